/* The SRS, which a UE sends whether or not the MAC listens: TS 38.214 6.2.1. */
#include "sim/checker/steps.h"

static void check_pdu(struct checker *checker, const struct p7_srs *pdu)
{
	const struct member *member = roster_find(checker->roster, pdu->rnti);

	if (member &&
	    !air_is_sounding(pdu, checker->carrier, &member->resources.srs, checker->air->slot))
		breach_report(checker->breaches, BREACH_SRS, pdu->rnti,
			      "the UE does not sound there");
}

/* It does not if it has, or may have, another channel in that symbol. */
static bool sounds(const struct checker *checker, const struct record *record)
{
	const struct timeline *puschs = &record->timelines[UPLINK];
	struct slot slot = checker->air->slot;
	uint32_t busy = slot_equal(puschs->slot, slot) ? puschs->symbols : 0;

	if (slot_equal(record->pucch_checked, slot))
		busy |= record->pucch_symbols;
	return slot_is_due(slot, record->member->resources.srs.when) &&
	       !slot_equal(record->configured_slot, slot) &&
	       !(busy >> checker->carrier->srs.symbol & 1) &&
	       !checker_is_blind(checker, record,
				 slot_add(slot, -MAX(record->longest_k1, record->longest_k2)));
}

void checker_sounding(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	const struct srs_pool *pool = &checker->carrier->srs;
	struct prb_set prbs = prb_set_of(pool->prbs);
	uint32_t offset;

	for (size_t i = 0; i < air->srs_count; i++)
		check_pdu(checker, &air->srss[i]);
	if (!pool->period_slots ||
	    !prb_set_overlaps(&checker->canvas.used[UPLINK][pool->symbol], &prbs))
		return;
	offset = slot_in_period(air->slot, pool->period_slots) % CHECKER_CSI_OFFSETS;
	for (const struct record *record = checker->with_srs[offset]; record;
	     record = record->next_with_srs)
		if (sounds(checker, record))
			breach_report(checker->breaches, BREACH_OVERLAP,
				      record->member->resources.rnti,
				      "the UE's SRS on resources in use");
}
