/* When system information and paging are sent: TS 38.331 5.2.2.3 and TS 38.304 7.1. */
#include "rrm/rrm.h"
#include "sim/checker/internal.h"

enum {
	MAX_SI_TBS_BITS = 2976, /* TS 38.214 5.1.3.2 */
	PAGING_WITH_PDSCH = 1	/* a bit of the short message indicator */
};

/* The monitoring occasions for paging that the slot's frame has had before it. */
static uint32_t earlier_occasions(const struct carrier *carrier, struct slot slot)
{
	uint32_t count = 0;

	for (int64_t age = slot_in_frame(slot, carrier->mu); age > 0; age--)
		count += !carrier->is_tdd ||
			 !(carrier_symbols(carrier, slot_add(slot, -age), UPLINK) &
			   symbol_run(0, carrier->common.coreset.symbols));
	return count;
}

static const char *broadcast_fault(const struct carrier *carrier, enum common_kind kind,
				   const struct ue_grant *grant)
{
	const struct common_channels *common = &carrier->common;
	struct slot slot = grant->dci_slot;

	if (kind != COMMON_PAGING && grant->table->id < MCS_NR_TABLES &&
	    grant->tbs_bits > MAX_SI_TBS_BITS)
		return "system information in a TB of more than 2976 bits";
	if (kind == COMMON_SIB1)
		return slot_is_due(slot, common->sib1) ? NULL : "SIB1 outside its slots";
	if (kind == COMMON_SI)
		return common_si_window(common, slot) < common->si_count
			       ? NULL
			       : "system information outside its windows";
	if (earlier_occasions(carrier, slot) != common->paging_occasion)
		return "paging outside its occasions";
	return grant->dci.paging_indicator & PAGING_WITH_PDSCH ? NULL
							       : "a paging DCI that names no PDSCH";
}

void checker_broadcast(struct checker *checker, enum common_kind kind, const struct ue_grant *grant)
{
	const char *fault = broadcast_fault(checker->carrier, kind, grant);

	if (fault)
		violation_report(checker->violations, VIOLATION_BROADCAST, grant->rnti, "%s",
				 fault);
	if (kind == COMMON_SIB1)
		checker->last_sib1 = grant->dci_slot;
	else if (kind == COMMON_SI)
		checker->last_si = grant->dci_slot;
}

void checker_broadcasts_due(struct checker *checker)
{
	const struct common_channels *common = &checker->carrier->common;
	struct slot slot = checker->air->slot, opened = slot_add(slot, 1 - common->si_window_slots);
	uint32_t window = common_si_window(common, slot);
	bool closes = window < common->si_count && !slot_in_period(opened, common->si_window_slots);

	if (rrm_has_warned(checker->config->cell.rrm, "scheduler.blocked_prbs"))
		return;
	if (slot_is_due(slot, common->sib1) && !slot_equal(checker->last_sib1, slot))
		violation_report(checker->violations, VIOLATION_BROADCAST, COMMON_SI_RNTI,
				 "SIB1 is missing");
	if (closes && slot_before(checker->last_si, opened) && !checker_has_lost(checker, opened))
		violation_report(checker->violations, VIOLATION_BROADCAST, COMMON_SI_RNTI,
				 "the window of message %u has passed without it", window);
}
