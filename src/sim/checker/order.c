/* A UE's grants in time: TS 38.214 5.1, 6.1 and 6.4. */
#include "nr/processing.h"
#include "sim/checker/steps.h"

enum {
	SLOT_BASED_PDCCH = 0x7 /* the first three symbols */
};

static void check_one_per_slot(struct checker *checker, struct record *record,
			       const struct ue_grant *grant)
{
	struct slot *last = &record->last_data[grant->direction];

	if (grant->pdcch_symbols & ~SLOT_BASED_PDCCH) {
		if (!(record->member->features & FEATURE_MINI_SLOTS))
			breach_report(checker->breaches, BREACH_FEATURE, grant->rnti, "mini-slots");
		return;
	}
	if (slot_equal(*last, grant->footprint.slot))
		breach_report(checker->breaches, BREACH_SECOND_GRANT, grant->rnti,
			      "two %s in a slot",
			      grant->direction == DOWNLINK ? "PDSCHs" : "PUSCHs");
	*last = grant->footprint.slot;
}

static void check_downlink(struct checker *checker, struct record *record,
			   const struct ue_grant *grant)
{
	if (grant->row->mapping == MAPPING_A ? grant->pdcch_symbols & ~SLOT_BASED_PDCCH
					     : grant->row->start < lowest_bit(grant->pdcch_symbols))
		breach_report(checker->breaches, BREACH_BAD_DCI, grant->rnti,
			      "it comes too late for its PDSCH");
	if (slot_before(grant->feedback_slot, record->last_feedback))
		breach_report(checker->breaches, BREACH_ACK_ORDER, grant->rnti,
			      "feedback before that of an earlier PDSCH");
	else
		record->last_feedback = grant->feedback_slot;
}

static void check_uplink(struct checker *checker, struct record *record,
			 const struct ue_grant *grant)
{
	const struct footprint *footprint = &grant->footprint;
	int64_t dci_end = air_end(grant->dci_slot, grant->pdcch_symbols);
	bool dmrs_alone = footprint->dmrs_symbols >> grant->row->start & 1 &&
			  footprint->dmrs_res == PRB_SUBCARRIERS;
	uint32_t halves = processing_pusch_halves(record->member->radio, dmrs_alone);

	if (2 * (ue_grant_start(grant) - dci_end) < halves)
		breach_report(checker->breaches, BREACH_N2, grant->rnti,
			      "%d symbols to prepare a PUSCH that needs %.1f",
			      (int)(ue_grant_start(grant) - dci_end), halves / 2.0);
	if (dci_end > record->last_ul_dci)
		record->earlier_pusch_end = record->pusch_end;
	if (ue_grant_start(grant) < record->earlier_pusch_end)
		breach_report(checker->breaches, BREACH_PUSCH_ORDER, grant->rnti,
			      "a PUSCH before the end of one granted earlier");
	record->last_ul_dci = dci_end;
	record->pusch_end = MAX(record->pusch_end, ue_grant_end(grant));
}

void checker_order(struct checker *checker, struct record *record, const struct ue_grant *grant)
{
	check_one_per_slot(checker, record, grant);
	if (grant->max_groups && !(record->member->features & FEATURE_CBG))
		breach_report(checker->breaches, BREACH_FEATURE, grant->rnti, "cbg");
	if (grant->direction == DOWNLINK)
		check_downlink(checker, record, grant);
	else
		check_uplink(checker, record, grant);
}
