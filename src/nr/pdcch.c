#include "nr/pdcch.h"

#include "nr/slot.h"

/* TS 38.213 tables 10.1-2 and 10.1-3 */
struct pdcch_effort pdcch_slot_limit(uint32_t mu)
{
	static const struct pdcch_effort limits[] = {{44, 56}, {36, 56}, {22, 48}};

	return limits[mu];
}

/* TS 38.213 tables 10.1-2A and 10.1-3A, by the least separation X of two spans. */
struct pdcch_effort pdcch_span_limit(uint32_t mu, uint16_t start_symbols)
{
	static const struct {
		uint8_t separation, decodes[2], cces;
	} limits[] = {{7, {44, 36}, 56}, {4, {28, 24}, 36}, {2, {14, 12}, 18}};
	uint32_t least = SLOT_SYMBOLS, before = 0;

	FOR_EACH_BIT(start, (start_symbols & ~1U) | 1U << SLOT_SYMBOLS) {
		least = MIN(least, (uint32_t)start - before);
		before = (uint32_t)start;
	}
	for (size_t i = 0; mu <= 1 && i < COUNT_OF(limits); i++)
		if (least >= limits[i].separation)
			return (struct pdcch_effort){limits[i].decodes[mu], limits[i].cces};
	return (struct pdcch_effort){0};
}

static uint32_t bundle_place(const struct coreset *coreset, uint32_t bundle)
{
	uint32_t bundles = (uint32_t)coreset->prbs.count * coreset->symbols / coreset->bundle_regs;
	uint32_t rows = coreset->interleaver_rows;

	if (!coreset->interleaved)
		return bundle;
	return (bundle % rows * (bundles / rows) + bundle / rows + coreset->shift) % bundles;
}

struct prb_set coreset_cce_prbs(const struct coreset *coreset, uint32_t first_cce, uint32_t level)
{
	uint32_t per_cce = PDCCH_CCE_REGS / coreset->bundle_regs;
	uint32_t bundle_prbs = coreset->bundle_regs / coreset->symbols; /* REGs go time first */
	struct prb_set prbs = {0};

	for (uint32_t bundle = first_cce * per_cce; bundle < (first_cce + level) * per_cce;
	     bundle++) {
		uint32_t first = coreset->prbs.first + bundle_place(coreset, bundle) * bundle_prbs;

		for (uint32_t i = 0; i < bundle_prbs; i++)
			prb_set_put(&prbs, first + i);
	}
	return prbs;
}

/* The recursion Y(n) = A Y(n - 1) mod D of TS 38.213 10.1 unrolls to A^(n + 1) x RNTI. */
uint32_t pdcch_hash_factor(uint32_t coreset_id, uint32_t slot_in_frame)
{
	static const uint32_t multipliers[] = {39827, 39829, 39839};
	uint64_t square = multipliers[coreset_id % PDCCH_HASHES], hash = 1;

	for (uint32_t power = slot_in_frame + 1; power; power >>= 1) {
		if (power & 1)
			hash = hash * square % PDCCH_HASH_MODULUS;
		square = square * square % PDCCH_HASH_MODULUS;
	}
	return (uint32_t)hash;
}
