/* What a UE can monitor (TS 38.213 10.1), and what a PDCCH PDU can hold. */
#include "sim/air/ue_monitoring.h"
#include "sim/checker/internal.h"

enum {
	MOST_C_RNTI_SIZES = 3,
	FALLBACK_OTHER_BITS = 28, /* of DCI 1_0, beside its FDRA: TS 38.212 7.3.1.2.1 */
	MOST_DCIS_IN_A_PDU = 8,	  /* OpenAirInterface's array */
};

static uint32_t add_size(uint32_t *sizes, uint32_t count, uint32_t bits)
{
	for (uint32_t i = 0; i < count; i++)
		if (sizes[i] == bits)
			return count;
	sizes[count] = bits;
	return count + 1;
}

/* DCI 2_1 is the only size that is not for the C-RNTI, so three of these keep to four in all. */
static uint32_t count_c_rnti_sizes(const struct checker *checker, const struct rrc_context *rrc)
{
	const struct common_channels *common = &checker->carrier->common;
	uint32_t prbs = common->coreset.prbs.count, sizes[DCI_FORMATS + 1], count = 0;

	if (common->enabled)
		count = add_size(sizes, 0, log2_ceil(prbs * (prbs + 1) / 2) + FALLBACK_OTHER_BITS);
	for (size_t i = 0; i < rrc->dedicated->search_space_count; i++) {
		const struct search_space *space = &rrc->dedicated->search_spaces[i];

		for (enum direction direction = 0; direction < DIRECTIONS; direction++)
			count = add_size(
				sizes, count,
				rrc->layouts[dci_format_of(direction, space->fallback)].bits);
	}
	return count;
}

/* Whether only search spaces that the UE drops could bring it this DCI. */
static bool is_dropped(const struct checker *checker, const struct rrc_context *rrc,
		       const struct air_dci *dci, uint32_t spaces)
{
	struct slot slot = checker->air->slot;
	uint32_t dropped = spaces & ue_monitoring_dropped(rrc, slot, lowest_bit(dci->area.symbols));
	struct ue_grant grant;

	return dropped && !ue_grant_read(rrc, slot, dci, dropped, &grant) &&
	       ue_grant_read(rrc, slot, dci, spaces & ~dropped, &grant);
}

static void check_ue(struct checker *checker, const struct rrc_context *rrc,
		     const struct air_dci *dci)
{
	uint32_t found = ue_grant_search(rrc, checker->air->slot, dci);
	uint32_t sizes = count_c_rnti_sizes(checker, rrc);

	if (!found)
		return;
	if (sizes > MOST_C_RNTI_SIZES && !rrc->dedicated->extension)
		violation_report(checker->violations, VIOLATION_MONITORING, dci->pdu.rnti,
				 "the UE has %u DCI sizes for its C-RNTI", sizes);
	if (rrc->dedicated->monitoring == MONITORING_BY_SPAN &&
	    !feature_in(rrc->features, FEATURE_PDCCH_SPANS))
		violation_report(checker->violations, VIOLATION_FEATURE, dci->pdu.rnti, "%s",
				 feature_name(FEATURE_PDCCH_SPANS));
	if (is_dropped(checker, rrc, dci, found))
		violation_report(checker->violations, VIOLATION_MONITORING, dci->pdu.rnti,
				 "its search space is beyond the UE's blind decodes or CCEs");
}

void checker_pdcch(struct checker *checker)
{
	const struct air_slot *air = checker->air;

	for (const struct air_dci *dci = air->dcis; dci < air->dcis + air->dci_count; dci++) {
		const struct rrc_context *rrc = rrc_table_find(checker->rrc_table, dci->pdu.rnti);

		if (dci->index_in_pdu == MOST_DCIS_IN_A_PDU)
			violation_report(checker->violations, VIOLATION_BAD_DCI, dci->pdu.rnti,
					 "more than %u DCIs in one PDCCH PDU", dci->index_in_pdu);
		if (rrc)
			check_ue(checker, rrc, dci);
	}
}
