#include "du/reconfiguration.h"

#include "du/contexts.h"
#include "du/delivery.h"
#include "rrm/drb.h"
#include "rrm/lcp.h"
#include "util/log.h"

enum {
	SRB_PDCP_BYTES = 6, /* the SN and the MAC-I, TS 38.323 6.2.2.1 */
	COMPLETE_BYTES = 2, /* RRCReconfigurationComplete without optional fields */
};

static void assign(struct du *du, struct configuration *to, const struct configuration *from)
{
	profile_hold(du->config, from->class_index);
	profile_release(du->config, to->class_index);
	*to = *from;
}

/* The CU's rates replace the service's. The UE's AMBR is for all of its DRBs, so it sets none. */
static struct lcp_demand demand_of(const struct du *du, const struct drb *drb)
{
	struct service_config service;

	drb_service(du->config, &drb->request, &service);
	if (drb->rates.guaranteed_bps[UPLINK])
		service.guaranteed_mbps = (double)drb->rates.guaranteed_bps[UPLINK] / 1e6;
	if (drb->rates.maximum_bps[UPLINK])
		service.maximum_mbps = (double)drb->rates.maximum_bps[UPLINK] / 1e6;
	return lcp_demand_of(du->config, &service);
}

/* A DRB's prioritised bit rate depends on the UE's other DRBs. */
static void add_drbs(struct rrc_cell_group *group, const struct du *du, const struct ue_context *ue)
{
	struct rlc_bearer_config *added = &group->bearers[group->bearer_count];
	struct lcp_demands demands = {0};

	FOR_EACH_DRB(drb, ue) {
		group->bearers[group->bearer_count++] = drb->config;
		demands.drbs[demands.count++] = demand_of(du, drb);
	}
	for (size_t i = 0; i < demands.count; i++)
		lcp_set_rate(&added[i].channel, &demands, i);
}

static void build(struct configuration *configuration, const struct du *du,
		  const struct ue_context *ue, uint32_t class_index)
{
	struct rrc_cell_group *group = &configuration->group;
	const struct grant_free_config *grant_free = &group->dedicated.grant_free;

	*configuration = (struct configuration){.class_index = class_index};
	group->dedicated = du->config->rrm->dedicated[class_index];
	group->resources = rrm_ue_resources(du->config, class_index, ue->index, ue->rnti);
	group->pusch_dbm = du->config->f1.power.pusch_dbm;
	if (grant_free->period_slots[UPLINK])
		group->grant_free_lcid =
			rrm_class(du->config, class_index)->bearers[grant_free->bearer].lcid;
	for (uint32_t id = 1; id <= DU_SRBS; id++)
		if (ue->srbs[id - 1].exists)
			group->bearers[group->bearer_count++] = profile_srb_config((uint8_t)id);
	add_drbs(group, du, ue);
}

void reconfiguration_init(struct du *du, struct ue_context *ue)
{
	struct reconfiguration *state = &ue->reconfiguration;

	build(&state->confirmed, du, ue, PROFILE_OF_SETUP);
	state->told = state->proposed = state->confirmed;
	profile_hold(du->config, state->confirmed.class_index);
	profile_hold(du->config, state->told.class_index);
	profile_hold(du->config, state->proposed.class_index);
}

void reconfiguration_end(struct du *du, struct ue_context *ue)
{
	const struct reconfiguration *state = &ue->reconfiguration;

	profile_release(du->config, state->confirmed.class_index);
	profile_release(du->config, state->told.class_index);
	profile_release(du->config, state->proposed.class_index);
}

static struct f1ap_octets encode(struct du *du, const struct rrc_cell_group *old,
				 const struct rrc_cell_group *next)
{
	size_t size;
	const char *fault =
		rrc_write_cell_group(&du->config->rrm->carrier, old, next, du->cell_group, &size);

	if (!fault)
		return (struct f1ap_octets){du->cell_group, size};
	log_warning("F1: RRC cannot express the configuration of UE 0x%04x: %s",
		    next->resources.rnti, fault);
	return (struct f1ap_octets){0};
}

struct f1ap_octets reconfiguration_describe(struct du *du, const struct ue_context *ue)
{
	return encode(du, NULL, &ue->reconfiguration.proposed.group);
}

static bool have_same_lcids(const struct rrc_cell_group *a, const struct rrc_cell_group *b)
{
	for (size_t i = 0; i < MIN(a->bearer_count, b->bearer_count); i++)
		if (a->bearers[i].lcid != b->bearers[i].lcid)
			return false;
	return a->bearer_count == b->bearer_count;
}

struct f1ap_octets reconfiguration_propose(struct du *du, struct ue_context *ue,
					   uint32_t class_index)
{
	struct reconfiguration *state = &ue->reconfiguration;
	struct configuration next;
	struct f1ap_octets delta;

	build(&next, du, ue, class_index);
	delta = encode(du, &state->told.group, &next.group);
	if (!delta.size)
		return delta;
	assign(du, &state->proposed, &next);
	/* What the scheduler would not notice needs no interim, and the CU may well drop it. */
	if (class_index == state->told.class_index &&
	    have_same_lcids(&next.group, &state->told.group))
		state->proposal_bytes = 0;
	else
		state->proposal_bytes = delta.size;
	return delta;
}

struct f1ap_octets reconfiguration_restore(struct du *du, struct ue_context *ue)
{
	struct reconfiguration *state = &ue->reconfiguration;
	struct rrc_cell_group left = state->told.group;
	struct f1ap_octets delta;

	left.resources.sr = left.resources.csi = (struct periodic_pucch){0};
	left.resources.srs = (struct srs_resource){0};
	delta = encode(du, &left, &state->proposed.group);
	state->proposal_bytes = delta.size;
	return delta;
}

void reconfiguration_withdraw(struct du *du, struct ue_context *ue)
{
	assign(du, &ue->reconfiguration.proposed, &ue->reconfiguration.told);
	ue->reconfiguration.proposal_bytes = 0;
}

/* A PDU that is too short to hold the proposal is some other message. */
void reconfiguration_see_downlink(struct du *du, struct ue_context *ue, size_t size)
{
	struct reconfiguration *state = &ue->reconfiguration;
	uint32_t present = state->is_interim ? state->interim_class : state->confirmed.class_index;

	if (!state->proposal_bytes || size <= state->proposal_bytes + SRB_PDCP_BYTES ||
	    ue->state == CONTEXT_RELEASING)
		return;
	state->interim_class = profile_interim(du->config, present, state->proposed.class_index);
	upper_begin_reconfiguration(du->mac, ue->index, state->interim_class,
				    state->proposed.class_index);
	assign(du, &state->told, &state->proposed);
	state->proposal_bytes = 0;
	state->is_interim = true;
	state->unanswered++;
	state->has_other_answer = false;
	state->carrier = (struct queued_message){
		LCID_SRB1, upper_queue(du->mac, ue->index, LCID_SRB1).accepted};
	context_set_timer(du, ue, TIMER_RECONFIGURATION, DU_UE_MS);
}

static bool has_sent_carrier(const struct du *du, const struct ue_context *ue)
{
	return upper_queue(du->mac, ue->index, LCID_SRB1).transmitted >
	       ue->reconfiguration.carrier.sdu;
}

/* The MAC is in the middle of a TB, so a timer commits. */
void reconfiguration_see_uplink(struct du *du, struct ue_context *ue, size_t size)
{
	struct reconfiguration *state = &ue->reconfiguration;

	if (!state->unanswered || ue->state == CONTEXT_RELEASING ||
	    (state->unanswered == 1 && !has_sent_carrier(du, ue)))
		return;
	if (size > COMPLETE_BYTES + SRB_PDCP_BYTES)
		state->has_other_answer = true;
	else if (--state->unanswered == 0)
		context_set_timer(du, ue, TIMER_COMMIT, 0);
}

static void leave_interim(struct du *du, struct ue_context *ue)
{
	struct reconfiguration *state = &ue->reconfiguration;

	state->is_interim = false;
	state->unanswered = 0;
	context_stop_timer(du, ue);
	profile_hold(du->config, state->confirmed.class_index);
	upper_commit_reconfiguration(du->mac, ue->index, state->confirmed.class_index);
}

void reconfiguration_commit(struct du *du, struct ue_context *ue)
{
	assign(du, &ue->reconfiguration.confirmed, &ue->reconfiguration.told);
	leave_interim(du, ue);
	du->stats->reconfigurations++;
	FOR_EACH_DRB(drb, ue)
		delivery_report(du, ue, drb);
}

/* An indicator without an answer that is still to be explained is of an earlier reconfiguration. */
void reconfiguration_indicate(struct du *du, struct ue_context *ue,
			      enum f1ap_reconfiguration outcome)
{
	struct reconfiguration *state = &ue->reconfiguration;

	if (!state->is_interim)
		return;
	if (outcome == F1AP_RECONFIGURATION_FAILED) {
		assign(du, &state->told, &state->confirmed);
		reconfiguration_withdraw(du, ue);
		leave_interim(du, ue);
	} else if (outcome == F1AP_RECONFIGURATION_COMPLETE && state->has_other_answer) {
		state->has_other_answer = false;
		if (--state->unanswered == 0)
			reconfiguration_commit(du, ue);
	}
}
