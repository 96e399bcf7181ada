/* Timing rules for a UE's grants: order, overlap and N2. TS 38.214 5.1, 6.1 and 6.4. */
#include "sim/checker/internal.h"

enum {
	SLOT_BASED_PDCCH = 0x7 /* the first three symbols */
};

void checker_occupy(struct checker *checker, struct checked_ue *ue, const struct ue_grant *grant)
{
	const char *channels = grant->direction == DOWNLINK ? "PDSCHs" : "PUSCHs";
	struct grant_history *history = &ue->histories[grant->direction];
	bool slot_based =
		!ue_grant_is_mini_slot(&ue->rrc->dedicated->pxsch[grant->direction], grant->tdra);

	if (!slot_equal(history->slot, grant->footprint.slot)) {
		history->slot = grant->footprint.slot;
		history->symbols = 0;
		history->has_slot_based = false;
	}
	if (slot_based && history->has_slot_based)
		violation_report(checker->violations, VIOLATION_SECOND_GRANT, grant->rnti,
				 "two %s in a slot", channels);
	else if (history->symbols & grant->footprint.symbols)
		violation_report(checker->violations, VIOLATION_UE_OVERLAP, grant->rnti,
				 "two %s in symbol %u", channels,
				 lowest_bit(history->symbols & grant->footprint.symbols));
	history->symbols |= grant->footprint.symbols;
	history->has_slot_based |= slot_based;
}

static void check_in_order(struct checker *checker, struct checked_ue *ue,
			   const struct ue_grant *grant)
{
	struct grant_history *history = &ue->histories[grant->direction];
	int64_t dci_end = air_end(grant->dci_slot, grant->pdcch_symbols);
	bool downlink = grant->direction == DOWNLINK;

	if (dci_end > history->last_dci)
		history->earlier_end = history->end;
	if (ue_grant_start(grant) < history->earlier_end)
		violation_report(checker->violations,
				 downlink ? VIOLATION_PDSCH_ORDER : VIOLATION_PUSCH_ORDER,
				 grant->rnti, "a %s before the end of one granted earlier",
				 downlink ? "PDSCH" : "PUSCH");
	history->last_dci = dci_end;
	history->end = MAX(history->end, ue_grant_end(grant));
}

static int64_t least_delay_slots(const struct checked_ue *ue, uint32_t stated)
{
	return feature_in(ue->rrc->features, FEATURE_SHORT_K) ? stated : MAX(stated, 3U);
}

static void check_downlink(struct checker *checker, struct checked_ue *ue,
			   const struct ue_grant *grant)
{
	int64_t occasion = ue_grant_occasion(ue->rrc->dedicated, grant);
	int64_t k1 = slot_since(grant->feedback_slot, grant->footprint.slot);

	if (grant->tdra->mapping == MAPPING_A
		    ? grant->pdcch_symbols & ~SLOT_BASED_PDCCH
		    : grant->tdra->start < lowest_bit(grant->pdcch_symbols))
		violation_report(checker->violations, VIOLATION_BAD_DCI, grant->rnti,
				 "it comes too late for its PDSCH");
	if (k1 < least_delay_slots(ue, checker->config->cell.carrier.min_k1))
		violation_report(checker->violations, VIOLATION_N1, grant->rnti,
				 "K1 is %d, below the least", (int)k1);
	if (occasion < ue->last_occasion)
		violation_report(checker->violations, VIOLATION_ACK_ORDER, grant->rnti,
				 "feedback before that of an earlier PDSCH");
	else
		ue->last_occasion = occasion;
}

static void check_uplink(struct checker *checker, struct checked_ue *ue,
			 const struct ue_grant *grant)
{
	int64_t dci_end = air_end(grant->dci_slot, grant->pdcch_symbols);
	int64_t halves = checker_pusch_ready_halves(checker, ue, grant) - 2 * dci_end;

	if (grant->tdra->k2 < least_delay_slots(ue, checker->config->cell.carrier.min_k2))
		violation_report(checker->violations, VIOLATION_N2, grant->rnti,
				 "K2 is %u, below the least", grant->tdra->k2);
	if (2 * (ue_grant_start(grant) - dci_end) < halves)
		violation_report(checker->violations, VIOLATION_N2, grant->rnti,
				 "%d symbols to prepare a PUSCH that needs %.1f",
				 (int)(ue_grant_start(grant) - dci_end), (double)halves / 2);
}

void checker_timing(struct checker *checker, struct checked_ue *ue, const struct ue_grant *grant)
{
	check_in_order(checker, ue, grant);
	if (grant->direction == DOWNLINK)
		check_downlink(checker, ue, grant);
	else
		check_uplink(checker, ue, grant);
}
