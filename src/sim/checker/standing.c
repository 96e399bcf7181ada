/* Semi-persistent PDSCHs and configured grants: TS 38.321 5.8 and TS 38.213 10.2. */
#include "nr/mac_pdu.h"
#include "sim/checker/steps.h"

enum {
	DOUBT_PERIODS = 8,	/* by then the MAC has repeated a DCI that no UE has confirmed */
	CONFIRMATION_SLOTS = 3, /* from the PUSCH to the MAC, besides its lead */
};

static uint16_t period_of(const struct record *record, enum direction direction)
{
	return record->member->dedicated->grant_free.period_slots[direction];
}

void checker_standing_attach(struct checker *checker, struct record *record)
{
	struct seen_standing *standing = &record->standing[UPLINK];

	record->next_with_standing = checker->with_standing;
	checker->with_standing = record;
	standing->active = ue_grant_configured(record->member, checker->config, &standing->grant);
	standing->when = record->member->resources.configured.when;
	standing->first = slot_add(record->unknown_until, 1);
}

void checker_standing_detach(struct checker *checker, const struct record *record)
{
	struct record **link = &checker->with_standing;

	while (*link && *link != record)
		link = &(*link)->next_with_standing;
	if (*link)
		*link = record->next_with_standing;
}

/* Whether the checker may have missed an activation or a release. */
static bool is_in_doubt(const struct checker *checker, const struct record *record,
			enum direction direction)
{
	int64_t slots = DOUBT_PERIODS * (int64_t)period_of(record, direction) + MAX_K2;

	return checker_is_blind(checker, record, slot_add(checker->air->slot, -slots));
}

void checker_activation(struct checker *checker, struct record *record,
			const struct ue_grant *grant)
{
	struct seen_standing *standing = &record->standing[grant->direction];
	uint16_t period = period_of(record, grant->direction);
	struct slot first = grant->footprint.slot;
	struct ue_grant assignment = *grant;

	if (!grant->tbs_bits) {
		breach_report(checker->breaches, BREACH_RESERVED_MCS, grant->rnti,
			      "MCS %u in an activation", grant->dci.mcs);
		return;
	}
	if (grant->direction == UPLINK) {
		checker_order(checker, record, grant);
		checker_clear_of_blocked(checker, &grant->footprint.prbs, grant->rnti, "PUSCH");
	} else {
		assignment.dci.harq =
			dedicated_grant_free_process(record->member->dedicated, DOWNLINK, first);
		checker_assignment(checker, record, &assignment);
		first = slot_add(first, period);
	}
	/* A repeated one leaves the occasions before its own as they were. */
	if (grant->direction == UPLINK && standing->active && slot_is_due(first, standing->when))
		first.count = MIN(first.count, standing->first.count);
	*standing = (struct seen_standing){
		.active = true,
		.when = {period, (uint16_t)slot_in_period(grant->footprint.slot, period)},
		.first = first,
		.grant = *grant,
	};
}

void checker_release(struct checker *checker, struct record *record, const struct ue_grant *grant)
{
	/* TS 38.213 10.2, by capability and numerology. */
	static const uint8_t ack_halves[][3] = {{20, 24, 44}, {10, 11, 22}};
	const struct dedicated_config *dedicated = record->member->dedicated;
	struct seen_standing *standing = &record->standing[grant->direction];

	standing->active = false;
	if (grant->direction == UPLINK)
		standing->listens_until = INT64_MAX;
	else
		checker_expect_ack(checker, record, grant,
				   2 * air_end(grant->dci_slot, grant->pdcch_symbols) +
					   ack_halves[dedicated->processing - 1][dedicated->mu]);
}

void checker_hear_confirmation(struct checker *checker, struct record *record, struct slot slot,
			       struct p7_bytes block)
{
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, block.data, block.size);
	struct seen_standing *standing = &record->standing[UPLINK];
	struct mac_subpdu subpdu;

	if (standing->listens_until != INT64_MAX || !checker_trusts_indications(checker))
		return;
	while (mac_pdu_next(&reader, &subpdu))
		if (subpdu.lcid == LCID_UL_GRANT_CONFIRMATION)
			standing->listens_until =
				slot.count + CONFIRMATION_SLOTS +
				div_ceil(checker->config->cell.phy.lead_symbols, SLOT_SYMBOLS);
}

void checker_process(struct checker *checker, const struct record *record,
		     const struct ue_grant *grant)
{
	const struct seen_block *block = &record->blocks[grant->direction][grant->dci.harq];
	uint16_t cs_rnti = record->member->resources.cs_rnti;

	if (cs_rnti && (grant->rnti == cs_rnti) != (grant->dci.harq < GRANT_FREE_PROCESSES))
		breach_report(checker->breaches, BREACH_GRANT_FREE, grant->rnti,
			      "process %u is not for this RNTI", grant->dci.harq);
	else if (grant->rnti == cs_rnti && !block->used &&
		 !checker_is_blind(checker, record, block->dci_slot))
		breach_report(checker->breaches, BREACH_GRANT_FREE, grant->rnti,
			      "a retransmission on process %u, which has had no block",
			      grant->dci.harq);
}

static uint16_t rnti_of(const struct air_slot *air, enum direction direction, size_t index)
{
	return direction == DOWNLINK ? air->pdschs[index].pdu.rnti : air->puschs[index].pdu.rnti;
}

/* On the CS-RNTI, and not described by a DCI. */
static bool has_pdu(const struct checker *checker, const struct record *record,
		    enum direction direction)
{
	const struct air_slot *air = checker->air;

	for (size_t i = 0; i < (direction == DOWNLINK ? air->pdsch_count : air->pusch_count); i++)
		if (!checker->claimed[direction][i] &&
		    rnti_of(air, direction, i) == record->member->resources.cs_rnti)
			return true;
	return false;
}

/* A released uplink grant lasts until the UE has confirmed that, which it may do in an occasion. */
static bool is_occasion(const struct seen_standing *standing, struct slot slot)
{
	return (standing->active || slot.count < standing->listens_until) &&
	       slot_is_due(slot, standing->when) && !slot_before(slot, standing->first);
}

static void check_occasion(struct checker *checker, struct record *record, enum direction direction)
{
	const struct seen_standing *standing = &record->standing[direction];
	struct slot slot = checker->air->slot;
	bool is_due = is_occasion(standing, slot), is_there = has_pdu(checker, record, direction);
	bool is_overridden = slot_equal(record->timelines[direction].slot, slot);
	struct ue_grant grant;

	if (direction == UPLINK && (is_there || (is_due && standing->active)))
		record->configured_slot = slot;
	if (is_due && is_there) {
		grant = ue_grant_repeat(record->member->dedicated, &standing->grant, slot);
		if (direction == DOWNLINK)
			checker_assignment(checker, record, &grant);
		else
			checker_configured_pusch(checker, record, &grant);
	} else if (is_due != is_there && is_in_doubt(checker, record, direction)) {
		record->unsure_until = slot;
	} else if (is_there) {
		breach_report(checker->breaches, BREACH_GRANT_FREE,
			      record->member->resources.cs_rnti,
			      "a %s outside the occasions of an active grant",
			      direction == DOWNLINK ? "PDSCH" : "PUSCH");
	} else if (is_due && standing->active && !is_overridden) {
		breach_report(checker->breaches, BREACH_GRANT_FREE,
			      record->member->resources.cs_rnti, "an occasion without its %s",
			      direction == DOWNLINK ? "PDSCH" : "PUSCH");
	}
}

void checker_occasions(struct checker *checker, enum direction direction)
{
	for (struct record *record = checker->with_standing; record;
	     record = record->next_with_standing)
		check_occasion(checker, record, direction);
}
