#include "nr/allocation.h"

/* Table 5.1.2.2.1-1, configuration 1. */
struct rbg_layout rbg_layout_of(uint32_t prbs)
{
	uint8_t size = prbs <= 36 ? 2 : prbs <= 72 ? 4 : prbs <= 144 ? 8 : 16;

	return (struct rbg_layout){(uint16_t)prbs, size, (uint8_t)div_ceil(prbs, size)};
}

struct prb_run rbg_run(const struct rbg_layout *layout, uint32_t rbg)
{
	uint32_t first = rbg * layout->size;

	return (struct prb_run){(uint16_t)first, (uint16_t)MIN(layout->size, layout->prbs - first)};
}

struct prb_set rbg_prbs(const struct rbg_layout *layout, uint32_t rbgs)
{
	struct prb_set prbs = {0};

	FOR_EACH_BIT(rbg, rbgs) {
		struct prb_run run = rbg_run(layout, (uint32_t)rbg);

		/* RBG sizes divide 64, so none straddles two words. */
		prbs.word[run.first / 64] |= (uint64_t)bit_run(0, run.count) << (run.first % 64);
	}
	return prbs;
}

uint32_t rbg_prb_count(const struct rbg_layout *layout, uint32_t rbgs)
{
	uint32_t count = count_bits(rbgs) * layout->size;

	if (rbgs >> (layout->count - 1))
		count -= (uint32_t)layout->count * layout->size - layout->prbs;
	return count;
}

uint32_t rbg_touched(const struct rbg_layout *layout, const struct prb_set *prbs)
{
	uint32_t rbgs = 0;

	for (uint32_t rbg = 0; rbg < layout->count; rbg++) {
		struct prb_run run = rbg_run(layout, rbg);

		if (prbs->word[run.first / 64] >> (run.first % 64) & bit_run(0, run.count))
			rbgs |= 1U << rbg;
	}
	return rbgs;
}

uint32_t riv_bits(uint32_t prbs)
{
	return log2_ceil(prbs * (prbs + 1) / 2);
}

/* 5.1.2.2.2 */
uint32_t riv_encode(uint32_t prbs, struct prb_run run)
{
	if (run.count - 1U <= prbs / 2)
		return prbs * (run.count - 1U) + run.first;
	return prbs * (prbs - run.count + 1) + (prbs - 1 - run.first);
}

bool riv_decode(uint32_t prbs, uint32_t riv, struct prb_run *run)
{
	uint32_t count = riv / prbs + 1, first = riv % prbs;

	if (riv >= prbs * (prbs + 1) / 2)
		return false;
	if (first + count > prbs) {
		count = prbs + 2 - count;
		first = prbs - 1 - first;
	}
	*run = (struct prb_run){(uint16_t)first, (uint16_t)count};
	return true;
}

bool time_row_is_legal(const struct time_row *row, enum direction direction)
{
	if (time_row_end(row) > SLOT_SYMBOLS)
		return false;
	if (direction == UPLINK)
		return row->mapping == MAPPING_A ? row->start == 0 && row->length >= 4
						 : row->length >= 1;
	/* Type A may start at 3 only with its DMRS there, and ours is at 2. */
	return row->mapping == MAPPING_A ? row->start <= 2 && row->length >= 3
					 : row->length >= 2 && row->length <= 13;
}
