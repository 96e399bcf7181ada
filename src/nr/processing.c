#include "nr/processing.h"

/* Capability 2 holds only without additional DMRS. */
static bool decodes_fast(const struct dedicated_config *dedicated)
{
	return dedicated->processing == 2 && dedicated->pxsch[DOWNLINK].dmrs_additional == 0;
}

/* d1,1: a short PDSCH leaves less time to estimate the channel. */
static uint32_t short_pdsch_symbols(const struct dedicated_config *dedicated,
				    const struct tdra *tdra, uint16_t pdcch_symbols)
{
	uint32_t overlap = count_bits(tdra_symbols(tdra) & pdcch_symbols);

	if (tdra->mapping == MAPPING_A)
		return tdra_end(tdra) < 8 ? 8 - tdra_end(tdra) : 0;
	if (tdra->length >= 7)
		return 0;
	if (decodes_fast(dedicated))
		return tdra->length == 2 && pdcch_symbols == symbol_run(tdra->start, 3) ? 3
											: overlap;
	if (tdra->length >= 4)
		return 7U - tdra->length;
	return 3 + (tdra->length == 3 ? MIN(overlap, 1U) : overlap);
}

uint32_t processing_pdsch_halves(const struct dedicated_config *dedicated, const struct tdra *tdra,
				 uint16_t pdcch_symbols)
{
	/* Tables 5.3-1 and 5.3-2 */
	static const uint8_t front_dmrs[] = {16, 20, 34}, more_dmrs[] = {26, 26, 40};
	static const uint8_t fast[] = {6, 9, 18};
	const uint8_t *n1 = decodes_fast(dedicated)			 ? fast
			    : dedicated->pxsch[DOWNLINK].dmrs_additional ? more_dmrs
									 : front_dmrs;

	return n1[dedicated->mu] + 2 * short_pdsch_symbols(dedicated, tdra, pdcch_symbols);
}

uint32_t processing_pusch_halves(const struct dedicated_config *dedicated,
				 bool starts_with_dmrs_alone)
{
	/* Tables 6.4-1 and 6.4-2 */
	static const uint8_t n2[][3] = {{20, 24, 46}, {10, 11, 22}};

	return n2[dedicated->processing - 1][dedicated->mu] + (starts_with_dmrs_alone ? 0U : 2U);
}

uint32_t processing_csi_halves(const struct dedicated_config *dedicated)
{
	static const uint8_t z1[] = {22, 33, 44}, z2[] = {40, 72, 141};
	const struct csi_format *format = &dedicated->uci.aperiodic;
	bool is_simple = !format->subbands.count && format->beams <= 2 * CSI_OVERSAMPLING;

	return 2U * (is_simple ? z1 : z2)[dedicated->mu];
}

uint32_t processing_advance_halves(uint32_t mu, uint32_t distance_m)
{
	enum {
		OFFSET_TC = 25600, /* TS 38.133 table 7.1.2-2 */
		ROUND_TRIP_TC_PER_KM = 13117,
		HALF_SYMBOL_TC = (2048 + 144) * 64 / 2, /* at 15 kHz */
	};

	return div_ceil(OFFSET_TC + div_ceil(distance_m * ROUND_TRIP_TC_PER_KM, 1000),
			(uint32_t)HALF_SYMBOL_TC >> mu);
}
