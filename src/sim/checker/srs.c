/* The SRS, which a UE sends whether or not the MAC listens: TS 38.214 6.2.1. */
#include "sim/checker/internal.h"

static void check_pdu(struct checker *checker, const struct p7_srs *pdu)
{
	const struct checked_ue *ue = checker_find_ue(checker, pdu->rnti);

	if (ue && !checker_is_settling(checker, ue) &&
	    !air_is_ue_srs(pdu, checker->carrier, ue->rrc->dedicated, &ue->rrc->resources.srs,
			   checker->air->slot))
		violation_report(checker->violations, VIOLATION_SRS, pdu->rnti,
				 "the UE does not sound there");
}

/* A UE drops its SRS if it has, or may have, another channel in that symbol. */
static bool sends_srs(const struct checker *checker, const struct checked_ue *ue)
{
	const struct grant_history *puschs = &ue->histories[UPLINK];
	struct slot slot = checker->air->slot;
	uint32_t busy = slot_equal(puschs->slot, slot) ? puschs->symbols : 0;

	if (slot_equal(ue->pucch_checked, slot))
		busy |= ue->pucch_symbols;
	return slot_is_due(slot, ue->rrc->resources.srs.when) && !checker_is_dropped(checker, ue) &&
	       !(busy >> checker->carrier->srs.symbol & 1) &&
	       !checker_is_blind(checker, ue, slot_add(slot, -MAX(ue->longest_k1, ue->longest_k2)));
}

void checker_srs(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	const struct srs_pool *pool = &checker->carrier->srs;
	struct prb_set prbs = prb_set_of(pool->prbs);
	uint32_t offset;

	for (size_t i = 0; i < air->srs_count; i++)
		check_pdu(checker, &air->srss[i]);
	if (!pool->period_slots ||
	    !prb_set_overlaps(&checker->occupancy.used[UPLINK][pool->symbol], &prbs))
		return;
	offset = slot_in_period(air->slot, pool->period_slots) % CHECKER_CSI_OFFSETS;
	for (const struct checked_ue *ue = checker->with_srs[offset]; ue; ue = ue->next_with_srs)
		if (sends_srs(checker, ue))
			violation_report(checker->violations, VIOLATION_OVERLAP,
					 ue->rrc->resources.rnti,
					 "the UE's SRS on resources in use");
}
