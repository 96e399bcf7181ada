#include "nr/allocation.h"

struct rbg_layout rbg_layout_sized(struct prb_run bwp, uint32_t size)
{
	uint32_t skew = bwp.first % size;

	return (struct rbg_layout){bwp.count, (uint8_t)size,
				   (uint8_t)div_ceil(bwp.count + skew, size), (uint8_t)skew};
}

/* The nominal RBG size P, TS 38.214 table 5.1.2.2.1-1. */
struct rbg_layout rbg_layout_of(struct prb_run bwp, uint32_t configuration)
{
	uint32_t size = bwp.count <= 36 ? 2 : bwp.count <= 72 ? 4 : bwp.count <= 144 ? 8 : 16;

	return rbg_layout_sized(bwp, MIN(size * configuration, 16U));
}

static uint32_t rbg_start(const struct rbg_layout *layout, uint32_t rbg)
{
	return rbg ? MIN(rbg * layout->size - layout->skew, (uint32_t)layout->prbs) : 0;
}

struct prb_run rbg_run(const struct rbg_layout *layout, uint32_t rbg)
{
	uint32_t first = rbg_start(layout, rbg);

	return (struct prb_run){(uint16_t)first, (uint16_t)(rbg_start(layout, rbg + 1) - first)};
}

uint32_t rbg_whole(const struct rbg_layout *layout)
{
	return bit_run(0, rbg_of_prb(layout, layout->prbs)) & ~(layout->skew ? 1U : 0U);
}

/* One word of the set of the PRBs below `end`. */
static uint64_t word_below(uint32_t end, size_t word)
{
	uint64_t partial = word == end / 64 ? (UINT64_C(1) << (end % 64)) - 1 : 0;

	return -(uint64_t)(word < end / 64) | partial;
}

/* Every word is worked out, so that the set stays in registers and no branch depends on a run. */
struct prb_set rbg_prbs(const struct rbg_layout *layout, uint32_t rbgs)
{
	struct prb_set prbs = {0};

	while (rbgs) {
		uint32_t first = lowest_bit(rbgs), end = lowest_bit(rbgs + (1U << first));
		uint32_t low = rbg_start(layout, first), high = rbg_start(layout, end);

		FOR_EACH_WORD(i)
			prbs.word[i] |= word_below(high, i) ^ word_below(low, i);
		rbgs &= ~bit_run(0, end);
	}
	return prbs;
}

uint32_t rbg_prb_count(const struct rbg_layout *layout, uint32_t rbgs)
{
	uint32_t count = count_bits(rbgs) * layout->size - (rbgs & 1 ? layout->skew : 0);

	if (rbgs >> (layout->count - 1))
		count -= (uint32_t)layout->count * layout->size - layout->skew - layout->prbs;
	return count;
}

uint32_t rbg_touched(const struct rbg_layout *layout, const struct prb_set *prbs)
{
	uint32_t rbgs = 0;

	FOR_EACH_RUN(run, prbs)
		rbgs |= bit_run(0, rbg_of_prb(layout, prb_run_end(run) - 1) + 1) &
			~bit_run(0, rbg_of_prb(layout, run.first));
	return rbgs;
}

uint32_t riv_bits(uint32_t prbs)
{
	return log2_ceil(prbs * (prbs + 1) / 2);
}

/* TS 38.214 5.1.2.2.2 */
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

/* The first and the last bundle, which may be short, each map to themselves. */
uint32_t vrb_to_prb(struct prb_run bwp, uint32_t bundle, uint32_t vrb)
{
	uint32_t skew = bwp.first % bundle, bundles = div_ceil(bwp.count + skew, bundle);
	uint32_t index = (vrb + skew) / bundle;

	if (index == bundles - 1)
		return vrb;
	return (index % 2 * (bundles / 2) + index / 2) * bundle + (vrb + skew) % bundle - skew;
}

struct prb_set vrb_prbs(struct prb_run bwp, uint32_t bundle, struct prb_run vrbs)
{
	struct prb_set prbs = {0};

	for (uint32_t vrb = vrbs.first; vrb < prb_run_end(vrbs); vrb++)
		prb_set_put(&prbs, vrb_to_prb(bwp, bundle, vrb));
	return prbs;
}

bool tdra_is_legal(const struct tdra *tdra, enum direction direction)
{
	if (tdra_end(tdra) > SLOT_SYMBOLS)
		return false;
	if (direction == UPLINK)
		return tdra->mapping == MAPPING_A ? tdra->start == 0 && tdra->length >= 4
						  : tdra->length >= 1;
	/* Type A may start at symbol 3 only with dmrs-TypeA-Position 3, and ours is 2. */
	return tdra->mapping == MAPPING_A ? tdra->start <= 2 && tdra->length >= 3
					  : tdra->length >= 2 && tdra->length <= 13;
}
