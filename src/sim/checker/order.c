/* A UE's grants in time: TS 38.214 5.1, 6.1 and 6.4. */
#include "sim/checker/steps.h"

enum {
	SLOT_BASED_PDCCH = 0x7 /* the first three symbols */
};

void checker_occupy(struct checker *checker, struct record *record, const struct ue_grant *grant)
{
	const char *channels = grant->direction == DOWNLINK ? "PDSCHs" : "PUSCHs";
	struct timeline *timeline = &record->timelines[grant->direction];
	bool slot_based = !ue_grant_is_mini_slot(
		&record->member->dedicated->pxsch[grant->direction], grant->tdra);

	if (!slot_equal(timeline->slot, grant->footprint.slot)) {
		timeline->slot = grant->footprint.slot;
		timeline->symbols = 0;
		timeline->has_slot_based = false;
	}
	if (slot_based && timeline->has_slot_based)
		breach_report(checker->breaches, BREACH_SECOND_GRANT, grant->rnti,
			      "two %s in a slot", channels);
	else if (timeline->symbols & grant->footprint.symbols)
		breach_report(checker->breaches, BREACH_UE_OVERLAP, grant->rnti,
			      "two %s in symbol %u", channels,
			      lowest_bit(timeline->symbols & grant->footprint.symbols));
	timeline->symbols |= grant->footprint.symbols;
	timeline->has_slot_based |= slot_based;
}

static void check_in_order(struct checker *checker, struct record *record,
			   const struct ue_grant *grant)
{
	struct timeline *timeline = &record->timelines[grant->direction];
	int64_t dci_end = air_end(grant->dci_slot, grant->pdcch_symbols);
	bool downlink = grant->direction == DOWNLINK;

	if (dci_end > timeline->last_dci)
		timeline->earlier_end = timeline->end;
	if (ue_grant_start(grant) < timeline->earlier_end)
		breach_report(checker->breaches, downlink ? BREACH_PDSCH_ORDER : BREACH_PUSCH_ORDER,
			      grant->rnti, "a %s before the end of one granted earlier",
			      downlink ? "PDSCH" : "PUSCH");
	timeline->last_dci = dci_end;
	timeline->end = MAX(timeline->end, ue_grant_end(grant));
}

static void check_downlink(struct checker *checker, struct record *record,
			   const struct ue_grant *grant)
{
	int64_t occasion = ue_grant_occasion(record->member->dedicated, grant);

	if (grant->tdra->mapping == MAPPING_A
		    ? grant->pdcch_symbols & ~SLOT_BASED_PDCCH
		    : grant->tdra->start < lowest_bit(grant->pdcch_symbols))
		breach_report(checker->breaches, BREACH_BAD_DCI, grant->rnti,
			      "it comes too late for its PDSCH");
	if (occasion < record->last_occasion)
		breach_report(checker->breaches, BREACH_ACK_ORDER, grant->rnti,
			      "feedback before that of an earlier PDSCH");
	else
		record->last_occasion = occasion;
}

static void check_uplink(struct checker *checker, struct record *record,
			 const struct ue_grant *grant)
{
	int64_t dci_end = air_end(grant->dci_slot, grant->pdcch_symbols);
	int64_t halves = ue_grant_prepared_halves(record->member->dedicated, grant) - 2 * dci_end;

	if (2 * (ue_grant_start(grant) - dci_end) < halves)
		breach_report(checker->breaches, BREACH_N2, grant->rnti,
			      "%d symbols to prepare a PUSCH that needs %.1f",
			      (int)(ue_grant_start(grant) - dci_end), (double)halves / 2);
}

void checker_order(struct checker *checker, struct record *record, const struct ue_grant *grant)
{
	check_in_order(checker, record, grant);
	if (grant->pdcch_symbols & ~SLOT_BASED_PDCCH &&
	    !(record->member->features & FEATURE_MINI_SLOTS))
		breach_report(checker->breaches, BREACH_FEATURE, grant->rnti, "mini-slots");
	if (grant->max_groups && !(record->member->features & FEATURE_CBG))
		breach_report(checker->breaches, BREACH_FEATURE, grant->rnti, "cbg");
	if (grant->direction == DOWNLINK)
		check_downlink(checker, record, grant);
	else
		check_uplink(checker, record, grant);
}
