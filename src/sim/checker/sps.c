/* SPS and configured grants: TS 38.321 5.8 and TS 38.213 10.2. */
#include "nr/mac_pdu.h"
#include "sim/checker/internal.h"

enum {
	DOUBT_PERIODS = 8, /* by then the MAC has repeated an unconfirmed activation or release */
	CONFIRMATION_SLOTS = 3, /* from the PUSCH to the MAC, besides its lead */
};

static uint16_t period_of(const struct checked_ue *ue, enum direction direction)
{
	return ue->rrc->dedicated->grant_free.period_slots[direction];
}

void checker_sps_attach(struct checker *checker, struct checked_ue *ue)
{
	struct seen_sps *sps = &ue->sps[UPLINK];

	ue->next_with_sps = checker->with_sps;
	checker->with_sps = ue;
	if (!ue->rrc->resources.configured.when.period)
		return;
	sps->active = ue_grant_configured(ue->rrc, checker->config, &sps->grant);
	sps->when = ue->rrc->resources.configured.when;
}

void checker_sps_detach(struct checker *checker, const struct checked_ue *ue)
{
	struct checked_ue **link = &checker->with_sps;

	while (*link && *link != ue)
		link = &(*link)->next_with_sps;
	if (*link)
		*link = ue->next_with_sps;
}

/* Whether the checker may have missed an activation or a release. */
static bool is_in_doubt(const struct checker *checker, const struct checked_ue *ue,
			enum direction direction)
{
	int64_t slots = DOUBT_PERIODS * (int64_t)period_of(ue, direction) + MAX_K2;

	return checker_is_blind(checker, ue, slot_add(checker->air->slot, -slots));
}

void checker_activation(struct checker *checker, struct checked_ue *ue,
			const struct ue_grant *grant)
{
	struct seen_sps *sps = &ue->sps[grant->direction];
	uint16_t period = period_of(ue, grant->direction);
	struct slot first = grant->footprint.slot;
	struct ue_grant assignment = *grant;

	if (!grant->tbs_bits) {
		violation_report(checker->violations, VIOLATION_RESERVED_MCS, grant->rnti,
				 "MCS %u in an activation", grant->dci.mcs);
		return;
	}
	if (grant->direction == UPLINK) {
		checker_timing(checker, ue, grant);
		checker_clear_of_barred(checker, &grant->footprint.prbs, grant->rnti, "PUSCH");
	} else {
		assignment.dci.harq =
			dedicated_grant_free_process(ue->rrc->dedicated, DOWNLINK, first);
		checker_assignment(checker, ue, &assignment);
		first = slot_add(first, period);
	}
	/* A repeated activation leaves the earlier occasions valid. */
	if (grant->direction == UPLINK && sps->active && slot_is_due(first, sps->when))
		first.count = MIN(first.count, sps->first.count);
	*sps = (struct seen_sps){
		.active = true,
		.when = {period, (uint16_t)slot_in_period(grant->footprint.slot, period)},
		.first = first,
		.grant = *grant,
	};
}

void checker_release(struct checker *checker, struct checked_ue *ue, const struct ue_grant *grant)
{
	/*
	 * The least time to the HARQ-ACK of an SPS release, by capability and numerology: TS 38.213
	 * 10.2.
	 */
	static const uint8_t ack_halves[][3] = {{20, 24, 44}, {10, 11, 22}};
	const struct dedicated_config *dedicated = ue->rrc->dedicated;
	struct seen_sps *sps = &ue->sps[grant->direction];

	sps->active = false;
	if (grant->direction == UPLINK)
		sps->listens_until = INT64_MAX;
	else
		checker_expect_ack(checker, ue, grant,
				   2 * air_end(grant->dci_slot, grant->pdcch_symbols) +
					   ack_halves[dedicated->processing - 1][dedicated->mu] +
					   checker_advance_halves(checker, ue));
}

void checker_observe_confirmation(struct checker *checker, struct checked_ue *ue, struct slot slot,
				  struct p7_bytes tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, tb.data, tb.size);
	struct seen_sps *sps = &ue->sps[UPLINK];
	struct mac_subpdu subpdu;

	if (sps->listens_until != INT64_MAX || !checker_trusts_indications(checker))
		return;
	while (mac_pdu_next(&reader, &subpdu))
		if (subpdu.lcid == LCID_UL_GRANT_CONFIRMATION)
			sps->listens_until =
				slot.count + CONFIRMATION_SLOTS +
				div_ceil(checker->config->cell.phy.lead_symbols, SLOT_SYMBOLS);
}

void checker_cs_rnti_process(struct checker *checker, const struct checked_ue *ue,
			     const struct ue_grant *grant)
{
	const struct seen_tb *tb = &ue->tbs[grant->direction][grant->dci.harq];
	uint16_t cs_rnti = ue->rrc->resources.cs_rnti;

	if (cs_rnti && (grant->rnti == cs_rnti) != (grant->dci.harq < GRANT_FREE_PROCESSES))
		violation_report(checker->violations, VIOLATION_GRANT_FREE, grant->rnti,
				 "process %u is not for this RNTI", grant->dci.harq);
	else if (grant->rnti == cs_rnti && !tb->used &&
		 !checker_is_blind(checker, ue, tb->dci_slot))
		violation_report(checker->violations, VIOLATION_GRANT_FREE, grant->rnti,
				 "a retransmission on process %u, which has had no block",
				 grant->dci.harq);
}

static uint16_t rnti_of(const struct air_slot *air, enum direction direction, size_t index)
{
	return direction == DOWNLINK ? air->pdschs[index].pdu.rnti : air->puschs[index].pdu.rnti;
}

/* Whether the slot has a PDU on the CS-RNTI that no DCI describes. */
static bool has_pdu(const struct checker *checker, const struct checked_ue *ue,
		    enum direction direction)
{
	const struct air_slot *air = checker->air;

	for (size_t i = 0; i < (direction == DOWNLINK ? air->pdsch_count : air->pusch_count); i++)
		if (!checker->claimed[direction][i] &&
		    rnti_of(air, direction, i) == ue->rrc->resources.cs_rnti)
			return true;
	return false;
}

/* A released configured grant lasts until the UE confirms the release, TS 38.321 5.8.2. */
static bool is_occasion(const struct seen_sps *sps, struct slot slot)
{
	return (sps->active || slot.count < sps->listens_until) && slot_is_due(slot, sps->when) &&
	       !slot_before(slot, sps->first);
}

static void report_missed(struct checker *checker, const struct checked_ue *ue,
			  enum direction direction)
{
	violation_report(checker->violations, VIOLATION_GRANT_FREE, ue->rrc->resources.cs_rnti,
			 "an occasion without its %s", direction == DOWNLINK ? "PDSCH" : "PUSCH");
}

/* A DU starts and stops serving occasions when it reconfigures a UE, so only a gap counts. */
static void check_occasion(struct checker *checker, struct checked_ue *ue, enum direction direction)
{
	struct seen_sps *sps = &ue->sps[direction];
	struct slot slot = checker->air->slot;
	bool is_due = is_occasion(sps, slot), is_there = has_pdu(checker, ue, direction);
	bool is_overridden = slot_equal(ue->histories[direction].slot, slot);
	struct ue_grant grant;

	if (is_due && is_there) {
		if (sps->was_missed)
			report_missed(checker, ue, direction);
		sps->was_served = true;
		sps->was_missed = false;
		grant = ue_grant_repeat(ue->rrc->dedicated, &sps->grant, slot);
		if (direction == DOWNLINK)
			checker_assignment(checker, ue, &grant);
		else
			checker_configured_pusch(checker, ue, &grant);
	} else if (is_due != is_there && is_in_doubt(checker, ue, direction)) {
		ue->unsure_until = slot;
	} else if (is_there) {
		violation_report(checker->violations, VIOLATION_GRANT_FREE,
				 ue->rrc->resources.cs_rnti,
				 "a %s outside the occasions of an active grant",
				 direction == DOWNLINK ? "PDSCH" : "PUSCH");
	} else if (is_due && sps->active && !is_overridden) {
		if (checker_is_du(checker))
			sps->was_missed = sps->was_served;
		else
			report_missed(checker, ue, direction);
	}
}

void checker_occasions(struct checker *checker, enum direction direction)
{
	for (struct checked_ue *ue = checker->with_sps; ue; ue = ue->next_with_sps)
		check_occasion(checker, ue, direction);
}
