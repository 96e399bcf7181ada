#include "nr/coreset_zero.h"

#include "nr/band.h"

struct row {
	uint8_t prbs, symbols, offset_prbs;
};

/* Tables 13-1 to 13-4, by the numerologies of the SSB and of the PDCCH. */
static const struct row usual_rows[2][2][CORESET_ZERO_INDICES] = {
	{{{24, 2, 0},
	  {24, 2, 2},
	  {24, 2, 4},
	  {24, 3, 0},
	  {24, 3, 2},
	  {24, 3, 4},
	  {48, 1, 12},
	  {48, 1, 16},
	  {48, 2, 12},
	  {48, 2, 16},
	  {48, 3, 12},
	  {48, 3, 16},
	  {96, 1, 38},
	  {96, 2, 38},
	  {96, 3, 38}},
	 {{24, 2, 5},
	  {24, 2, 6},
	  {24, 2, 7},
	  {24, 2, 8},
	  {24, 3, 5},
	  {24, 3, 6},
	  {24, 3, 7},
	  {24, 3, 8},
	  {48, 1, 18},
	  {48, 1, 20},
	  {48, 2, 18},
	  {48, 2, 20},
	  {48, 3, 18},
	  {48, 3, 20}}},
	{{{48, 1, 2},
	  {48, 1, 6},
	  {48, 2, 2},
	  {48, 2, 6},
	  {48, 3, 2},
	  {48, 3, 6},
	  {96, 1, 28},
	  {96, 2, 28},
	  {96, 3, 28}},
	 {{24, 2, 0},
	  {24, 2, 1},
	  {24, 2, 2},
	  {24, 2, 3},
	  {24, 2, 4},
	  {24, 3, 0},
	  {24, 3, 1},
	  {24, 3, 2},
	  {24, 3, 3},
	  {24, 3, 4},
	  {48, 1, 12},
	  {48, 1, 14},
	  {48, 1, 16},
	  {48, 2, 12},
	  {48, 2, 14},
	  {48, 2, 16}}},
};

/* Tables 13-5 and 13-6, by the PDCCH's numerology. The SSB has 30 kHz. */
static const struct row wide_rows[2][CORESET_ZERO_INDICES] = {
	{{48, 1, 4},
	 {48, 2, 4},
	 {48, 3, 4},
	 {96, 1, 0},
	 {96, 1, 56},
	 {96, 2, 0},
	 {96, 2, 56},
	 {96, 3, 0},
	 {96, 3, 56}},
	{{24, 2, 0},
	 {24, 2, 4},
	 {24, 3, 0},
	 {24, 3, 4},
	 {48, 1, 0},
	 {48, 1, 28},
	 {48, 2, 0},
	 {48, 2, 28},
	 {48, 3, 0},
	 {48, 3, 28}},
};

/* Table 13-4A. Both have 30 kHz. */
static const struct row shared_rows[CORESET_ZERO_INDICES] = {
	{48, 1, 0}, {48, 1, 1}, {48, 1, 2}, {48, 1, 3},
	{48, 2, 0}, {48, 2, 1}, {48, 2, 2}, {48, 2, 3},
};

static const struct row *table_of(const struct carrier *carrier, uint32_t ssb_mu)
{
	const struct band *band = band_numbered(carrier->band);
	uint32_t traits = band && ssb_mu == 1 ? band->traits : 0U;

	if (traits & BAND_SHARED_SPECTRUM && carrier->mu == 1)
		return shared_rows;
	return traits & BAND_WIDE_CORESET ? wide_rows[carrier->mu]
					  : usual_rows[ssb_mu][carrier->mu];
}

bool coreset_zero_of(const struct carrier *carrier, const struct ssb *ssb, uint32_t index,
		     struct coreset *coreset)
{
	const struct row *row;

	if (carrier->mu > 1 || ssb->mu > 1 || index >= CORESET_ZERO_INDICES)
		return false;
	row = &table_of(carrier, ssb->mu)[index];
	if (!row->prbs || ssb->prbs.first < row->offset_prbs ||
	    ssb->prbs.first - row->offset_prbs + row->prbs > carrier->prbs)
		return false;
	/* TS 38.211 7.3.2.2 */
	*coreset = (struct coreset){0,
				    {(uint16_t)(ssb->prbs.first - row->offset_prbs), row->prbs},
				    row->symbols,
				    true,
				    PDCCH_CCE_REGS,
				    2,
				    carrier->pci};
	return true;
}

uint32_t coreset_zero_first_slot(uint32_t search_space_zero, uint32_t mu)
{
	static const uint8_t offsets_ms[] = {0, 2, 5, 7};

	return (uint32_t)offsets_ms[search_space_zero / 2 % COUNT_OF(offsets_ms)] << mu;
}
