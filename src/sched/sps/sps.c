#include "sched/sps/sps.h"

#include "sched/backlog/backlog.h"
#include "sched/link_adaptation/link.h"
#include "sched/pucch/harq_ack.h"

enum {
	REPORTS_BEFORE_ACTIVATION = 3
};

static bool has_data(const struct ue *ue)
{
	return backlog_has_data(ue, DOWNLINK, ue_dedicated(ue)->grant_free.bearer);
}

static struct harq_tb start_tb(struct ue *ue, uint32_t id)
{
	struct harq_tb tb = grant_free_start_tb(ue, DOWNLINK, id);

	backlog_serve(ue, tb.bearer, tb.process->tb_bytes);
	return tb;
}

static bool send_activation(const struct grant_free *grant_free, struct ue *ue, uint32_t id)
{
	struct grant_free_state *state = ue->grant_free[DOWNLINK];
	struct grant *grant = grant_open(grant_free->grants, ue, grant_free_bearer(ue, DOWNLINK),
					 state->allocation.tdra_index, id, NULL);
	struct harq_tb tb;

	if (!grant)
		return false;
	state->k1_index = (uint8_t)grant->pdcch.dci.k1_index;
	tb = start_tb(ue, id);
	grant_send(grant_free->grants, grant, &tb, &state->allocation);
	return true;
}

/* The UE answers every occasion, so each gets its HARQ-ACK bit even if it cannot be sent. */
static void send_without_dci(const struct grant_free *grant_free, struct ue *ue, uint32_t id,
			     bool has_process)
{
	const struct grant_maker *grants = grant_free->grants;
	uint32_t k1 =
		dedicated_k1(ue_dedicated(ue), grant_free_bearer(ue, DOWNLINK)->signal.fallback,
			     ue->grant_free[DOWNLINK]->k1_index);
	bool can_send = has_process && result_has_grant_room(grants->result, DOWNLINK);
	struct harq_tb tb;

	if (!harq_ack_reserve_sps(grants->pucch, ue, k1, can_send ? id : CODEBOOK_NOTHING) ||
	    !can_send)
		return;
	grant_free->stats->link[DOWNLINK].grant_free += has_data(ue);
	tb = start_tb(ue, id);
	grant_send_sps_occasion(grants, &tb);
}

static bool should_release(const struct grant_free *grant_free, struct ue *ue)
{
	struct grant_free_state *state = ue->grant_free[DOWNLINK];

	state->idle = (uint8_t)(has_data(ue) ? 0 : state->idle + 1);
	return state->idle >= GRANT_FREE_IDLE_OCCASIONS ||
	       !grant_free_suits_channel(grant_free, ue, DOWNLINK);
}

/* Until the UE has confirmed an activation or a release, that DCI takes each occasion's place. */
void sps_send_occasion(struct grant_free *grant_free, struct ue *ue)
{
	const struct grant_free_state *state = ue->grant_free[DOWNLINK];
	uint8_t id;
	bool has_process = grant_free_claim_process(grant_free, ue, DOWNLINK, &id);

	if (state->phase == GRANT_FREE_ACTIVE && should_release(grant_free, ue))
		grant_free_enter(grant_free, ue, DOWNLINK, GRANT_FREE_TO_RELEASE);
	if (state->phase >= GRANT_FREE_TO_RELEASE)
		grant_free_release(grant_free, ue, DOWNLINK);
	if (state->phase == GRANT_FREE_RELEASED ||
	    (state->phase == GRANT_FREE_ACTIVATED && has_process &&
	     send_activation(grant_free, ue, id)))
		return;
	send_without_dci(grant_free, ue, id, has_process);
}

/*
 * SPS waits for CSI, since at the initial SINR it would be far too wide, for good. A UE that is
 * configured without CQI reports has only its uplink to go by.
 */
static bool knows_channel(struct ue *ue)
{
	if (ue->resources.csi.when.period && ue_dedicated(ue)->csi.quantity == CSI_CQI)
		return ue->link->dl.wideband.samples >= REPORTS_BEFORE_ACTIVATION;
	link_estimate_downlink_from_uplink(ue);
	return true;
}

static bool meets_trs(const struct trs *trs, const struct ue *ue, struct slot first)
{
	uint16_t period = ue_dedicated(ue)->grant_free.period_slots[DOWNLINK];

	for (int i = 0; i < trs->slots; i++) {
		uint32_t offset = slot_in_period(slot_add(first, -i), period);

		if (periodic_meets((struct periodic){period, (uint16_t)offset}, trs->when))
			return true;
	}
	return false;
}

/* Before the TRS if that has most of the band, or else beside it. */
static void avoid_trs(const struct carrier *carrier, const struct bearer *bearer, uint16_t *symbols,
		      struct prb_set *taken)
{
	uint16_t before = *symbols & symbol_run(0, lowest_bit(carrier->trs.symbols));
	uint8_t tdra_index;

	if (2 * carrier->trs.prbs.count > carrier->prbs &&
	    bearer_longest_tdra(bearer, before, &tdra_index))
		*symbols = before;
	else
		prb_set_put_run(taken, carrier->trs.prbs);
}

/* The occasions keep clear of the SSB, CORESET 0, the CSI-RS and the TRS, whichever have one. */
void sps_activate(struct grant_free *grant_free, struct ue *ue)
{
	const struct carrier *carrier = grant_free->params->carrier;
	const struct bearer *bearer = grant_free_bearer(ue, DOWNLINK);
	uint32_t csi_rs = carrier->csi_rs.when.period ? 1U << carrier->csi_rs.symbol : 0;
	uint16_t symbols = (uint16_t)(grant_free->dl_grid->slot.data_symbols & ~csi_rs);
	struct prb_set broadcast = prb_set_of(carrier->ssb.prbs);
	struct slot now = grant_free->clock->now;
	struct prb_set free;
	uint8_t tdra_index, id;

	if (ue->grant_free[DOWNLINK]->phase != GRANT_FREE_TO_ACTIVATE)
		return;
	grant_free_enter(grant_free, ue, DOWNLINK,
			 GRANT_FREE_OFF); /* the next packet tries again */
	if (meets_trs(&carrier->trs, ue, now))
		avoid_trs(carrier, bearer, &symbols, &broadcast);
	if (!has_data(ue) || !knows_channel(ue) || !ue_has_no_pdsch(ue) ||
	    !bearer_longest_tdra(bearer, symbols, &tdra_index) ||
	    !grant_free_claim_process(grant_free, ue, DOWNLINK, &id))
		return;
	free = dl_grid_free_prbs(grant_free->dl_grid, bearer->tdra_symbols[tdra_index]);
	prb_set_put_run(&broadcast, carrier->common.coreset.prbs);
	prb_set_remove(&free, &broadcast);
	if (!grant_free_allocate(grant_free, ue, DOWNLINK, tdra_index, now, &free) ||
	    !send_activation(grant_free, ue, id))
		return;
	grant_free_start(grant_free, ue, DOWNLINK, now);
	grant_free_enter(grant_free, ue, DOWNLINK, GRANT_FREE_ACTIVATED);
}

/* An ACK proves that the UE has an activation or a release, but a retransmission's ACK does not. */
static bool confirms(const struct ue *ue, uint32_t id)
{
	enum grant_free_phase phase = ue->grant_free[DOWNLINK]->phase;

	if (id >= HARQ_PROCESSES)
		return id == CODEBOOK_SPS_RELEASE && phase == GRANT_FREE_RELEASED;
	return phase == GRANT_FREE_ACTIVATED && ue->harq[DOWNLINK]->processes[id].is_grant_free &&
	       ue->harq[DOWNLINK]->processes[id].rounds == 1;
}

void sps_receive_ack(struct grant_free *grant_free, struct ue *ue, uint32_t id)
{
	if (ue->resources.cs_rnti && confirms(ue, id))
		grant_free_confirm(grant_free, ue, DOWNLINK);
}
