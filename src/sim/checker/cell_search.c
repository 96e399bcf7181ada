/* What a UE needs to find the cell and read its MIB: TS 38.101-1 5.4.3, TS 38.213 11.1 and 13. */
#include "nr/band.h"
#include "rrm/rrm.h"
#include "sim/checker/internal.h"

/* The MIB's fields, TS 38.331 6.2.2. */
struct mib {
	uint32_t common_mu, subcarrier_offset, coreset_zero, search_space_zero;
};

/* The rows of tables 13-1 to 13-6 that differ only in their offset, of 1 or 2 symbols. */
static const struct coreset_rows {
	uint8_t trait, ssb_mu, mu, first_index, prbs, symbols, count, offsets[5];
} coreset_rows[] = {
	{0, 0, 0, 0, 24, 2, 3, {0, 2, 4}},
	{0, 0, 0, 6, 48, 1, 2, {12, 16}},
	{0, 0, 0, 8, 48, 2, 2, {12, 16}},
	{0, 0, 0, 12, 96, 1, 1, {38}},
	{0, 0, 0, 13, 96, 2, 1, {38}},
	{0, 0, 1, 0, 24, 2, 4, {5, 6, 7, 8}},
	{0, 0, 1, 8, 48, 1, 2, {18, 20}},
	{0, 0, 1, 10, 48, 2, 2, {18, 20}},
	{0, 1, 0, 0, 48, 1, 2, {2, 6}},
	{0, 1, 0, 2, 48, 2, 2, {2, 6}},
	{0, 1, 0, 6, 96, 1, 1, {28}},
	{0, 1, 0, 7, 96, 2, 1, {28}},
	{0, 1, 1, 0, 24, 2, 5, {0, 1, 2, 3, 4}},
	{0, 1, 1, 10, 48, 1, 3, {12, 14, 16}},
	{0, 1, 1, 13, 48, 2, 3, {12, 14, 16}},
	{BAND_SHARED_SPECTRUM, 1, 1, 0, 48, 1, 4, {0, 1, 2, 3}},
	{BAND_SHARED_SPECTRUM, 1, 1, 4, 48, 2, 4, {0, 1, 2, 3}},
	{BAND_WIDE_CORESET, 1, 0, 0, 48, 1, 1, {4}},
	{BAND_WIDE_CORESET, 1, 0, 1, 48, 2, 1, {4}},
	{BAND_WIDE_CORESET, 1, 0, 3, 96, 1, 2, {0, 56}},
	{BAND_WIDE_CORESET, 1, 0, 5, 96, 2, 2, {0, 56}},
	{BAND_WIDE_CORESET, 1, 1, 0, 24, 2, 2, {0, 4}},
	{BAND_WIDE_CORESET, 1, 1, 4, 48, 1, 2, {0, 28}},
	{BAND_WIDE_CORESET, 1, 1, 6, 48, 2, 2, {0, 28}},
};

static struct mib read_mib(uint32_t bits)
{
	return (struct mib){bits >> 16 & 1, bits >> 12 & 0xf, bits >> 7 & 0xf, bits >> 3 & 0xf};
}

/* Table 5.4.3.1-1; 0 if the frequency has no GSCN. */
static uint32_t gscn_at(uint32_t khz)
{
	uint32_t m = khz % 1200 / 50;

	if (khz >= 3000000)
		return (khz - 3000000) % 1440 ? 0 : 7499 + (khz - 3000000) / 1440;
	return khz % 100 == 50 && m <= 5 ? 3 * (khz / 1200) + m / 2 - 1 : 0;
}

static bool is_on_raster(const struct carrier *carrier, const struct p7_ssb *pdu)
{
	const struct band *band = band_numbered(carrier->band);
	uint32_t point_a_khz =
		carrier->center_khz[DOWNLINK] - (90U * carrier->grid_prbs << carrier->mu);
	uint32_t gscn = gscn_at(point_a_khz + 180U * pdu->offset_point_a +
				15U * pdu->subcarrier_offset + (1800U << carrier->ssb.mu));

	return band && gscn &&
	       band_next_gscn(band, carrier->ssb.mu, carrier_bandwidth_mhz(carrier), gscn - 1) ==
		       gscn;
}

static bool names_coreset(const struct carrier *carrier, const struct p7_ssb *pdu, uint32_t index)
{
	const struct band *band = band_numbered(carrier->band);
	const struct coreset *coreset = &carrier->common.coreset;
	uint32_t tables = BAND_WIDE_CORESET | (carrier->mu ? BAND_SHARED_SPECTRUM : 0);
	uint32_t trait = band && carrier->ssb.mu ? band->traits & tables : 0;

	for (const struct coreset_rows *rows = coreset_rows;
	     rows < coreset_rows + COUNT_OF(coreset_rows); rows++)
		if (rows->trait == trait && rows->ssb_mu == carrier->ssb.mu &&
		    rows->mu == carrier->mu && index - rows->first_index < rows->count)
			return coreset->prbs.count == rows->prbs &&
			       coreset->symbols == rows->symbols &&
			       carrier->first_prb + coreset->prbs.first +
					       rows->offsets[index - rows->first_index] ==
				       pdu->offset_point_a >> carrier->mu;
	return false;
}

/* Table 13-11, for SSB 0 and a CORESET from symbol 0. */
static bool names_sib1_slot(const struct carrier *carrier, uint32_t index)
{
	static const uint8_t offsets_ms[] = {0, 0, 2, 2, 5, 5, 7, 7, 0, 5};
	uint32_t slot = carrier->common.sib1.offset % (20U << carrier->mu);

	return index < COUNT_OF(offsets_ms) &&
	       slot - ((uint32_t)offsets_ms[index] << carrier->mu) < 2;
}

static const char *ssb_fault(const struct carrier *carrier, const struct p7_ssb *pdu)
{
	struct mib mib = read_mib(pdu->mib);

	if (pdu->subcarrier_offset >= 12U << mib.common_mu ||
	    pdu->offset_point_a % (1U << mib.common_mu))
		return "its offsets do not count from the common PRB under its first subcarrier";
	if (mib.subcarrier_offset != pdu->subcarrier_offset % 16U)
		return "the MIB has another k_SSB";
	if (!carrier->ssb.is_off_raster && !is_on_raster(carrier, pdu))
		return "it is off the synchronization raster";
	if (!carrier->common.enabled)
		return NULL;
	if (mib.common_mu != carrier->mu || !names_coreset(carrier, pdu, mib.coreset_zero))
		return "the MIB names another CORESET 0";
	return names_sib1_slot(carrier, mib.search_space_zero)
		       ? NULL
		       : "the MIB names other slots for SIB1";
}

static bool has_legal_period(const struct tdd_pattern *pattern, uint32_t mu)
{
	uint32_t quarters_ms = 4U * pattern->period_slots >> mu;

	return quarters_ms == 2 || quarters_ms == 5 || quarters_ms == 10 || quarters_ms == 40 ||
	       (quarters_ms % 4 == 0 && quarters_ms >= 4 && quarters_ms <= 20);
}

/* The direction that tdd-UL-DL-ConfigurationCommon gives a symbol; DIRECTIONS if it is flexible. */
static enum direction told_direction(const struct tdd_pattern *pattern, uint32_t symbol)
{
	symbol %= (uint32_t)SLOT_SYMBOLS * (pattern[0].period_slots + pattern[1].period_slots);
	if (symbol >= (uint32_t)SLOT_SYMBOLS * pattern->period_slots)
		symbol -= (uint32_t)SLOT_SYMBOLS * pattern++->period_slots;
	if (symbol < (uint32_t)SLOT_SYMBOLS * pattern->slots[DOWNLINK] + pattern->symbols[DOWNLINK])
		return DOWNLINK;
	return symbol + pattern->symbols[UPLINK] >=
			       (uint32_t)(SLOT_SYMBOLS *
					  (pattern->period_slots - pattern->slots[UPLINK]))
		       ? UPLINK
		       : DIRECTIONS;
}

static const char *tdd_fault(const struct carrier *carrier)
{
	const struct tdd_pattern *patterns = carrier->tdd.patterns;
	uint32_t cycle = 20U << carrier->mu, guard = carrier->mu < 2 ? 1 : 2;

	if (!has_legal_period(&patterns[0], carrier->mu) ||
	    (patterns[1].period_slots && !has_legal_period(&patterns[1], carrier->mu)) ||
	    cycle % ((uint32_t)patterns[0].period_slots + patterns[1].period_slots))
		return "SIB1 cannot state the TDD pattern";
	for (uint32_t symbol = 0; symbol < cycle * SLOT_SYMBOLS; symbol++) {
		const uint16_t *used =
			carrier->tdd.symbols[symbol / SLOT_SYMBOLS % carrier->tdd.slots];
		enum direction told = told_direction(patterns, symbol);

		for (enum direction direction = 0; direction < DIRECTIONS; direction++)
			if ((used[direction] >> symbol % SLOT_SYMBOLS & 1) != (told == direction))
				return "SIB1 states another TDD pattern";
		if (told == DOWNLINK && (told_direction(patterns, symbol + 1) == UPLINK ||
					 told_direction(patterns, symbol + guard) == UPLINK))
			return "the TDD pattern has no guard";
	}
	return NULL;
}

void checker_cell_search(struct checker *checker)
{
	const struct rrm_config *rrm = checker->config->cell.rrm;
	const char *fault;

	if (!checker->air->ssb_count)
		return;
	fault = ssb_fault(checker->carrier, &checker->air->ssb);
	if (fault)
		violation_report(checker->violations, VIOLATION_SSB, 0, "%s", fault);
	/* The pattern never changes, so once in each cycle of frame numbers is enough. */
	if (!checker->carrier->is_tdd ||
	    slot_in_period(checker->air->slot,
			   SLOT_FRAME_NUMBERS * slots_per_frame(checker->carrier->mu)) ||
	    rrm_has_warned(rrm, "cell.tdd.pattern") || rrm_has_warned(rrm, "cell.tdd.special"))
		return;
	fault = tdd_fault(checker->carrier);
	if (fault)
		violation_report(checker->violations, VIOLATION_DIRECTION, 0, "%s", fault);
}
