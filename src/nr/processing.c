#include "nr/processing.h"

/* Capability 2 holds only without additional DMRS. */
static bool decodes_fast(const struct radio *radio)
{
	return radio->processing == 2 && radio->link[DOWNLINK].dmrs_additional == 0;
}

/* d1,1: a short PDSCH leaves less time to estimate the channel. */
static uint32_t short_pdsch_symbols(const struct radio *radio, const struct time_row *row,
				    uint16_t pdcch_symbols)
{
	uint32_t overlap = count_bits(time_row_symbols(row) & pdcch_symbols);

	if (row->mapping == MAPPING_A)
		return time_row_end(row) < 8 ? 8 - time_row_end(row) : 0;
	if (row->length >= 7)
		return 0;
	if (decodes_fast(radio))
		return overlap;
	if (row->length >= 4)
		return 7U - row->length;
	return 3 + (row->length == 3 ? MIN(overlap, 1U) : overlap);
}

uint32_t processing_pdsch_halves(const struct radio *radio, const struct time_row *row,
				 uint16_t pdcch_symbols)
{
	/* Tables 5.3-1 and 5.3-2 */
	static const uint8_t front_dmrs[] = {16, 20, 34}, more_dmrs[] = {26, 26, 40};
	static const uint8_t fast[] = {6, 9, 18};
	const uint8_t *n1 = decodes_fast(radio)			    ? fast
			    : radio->link[DOWNLINK].dmrs_additional ? more_dmrs
								    : front_dmrs;

	return n1[radio->mu] + 2 * short_pdsch_symbols(radio, row, pdcch_symbols);
}

uint32_t processing_pusch_halves(const struct radio *radio, bool starts_with_dmrs_alone)
{
	/* Tables 6.4-1 and 6.4-2 */
	static const uint8_t n2[][3] = {{20, 24, 46}, {10, 11, 22}};

	return n2[radio->processing - 1][radio->mu] + (starts_with_dmrs_alone ? 0U : 2U);
}

uint32_t processing_csi_halves(const struct radio *radio)
{
	static const uint8_t z1[] = {22, 33, 44}, z2[] = {40, 72, 141};
	const struct csi_format *format = &radio->uci.aperiodic;
	bool is_simple = !format->subbands.count && format->beams <= 2 * CSI_OVERSAMPLING;

	return 2U * (is_simple ? z1 : z2)[radio->mu];
}
