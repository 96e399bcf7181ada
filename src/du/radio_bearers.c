#include "du/radio_bearers.h"

#include "du/delivery.h"
#include "du/tunnels.h"
#include "util/log.h"

enum {
	DEFAULT_PDCP_SN_BITS = 18
};

bool srb_add(struct du *du, struct ue_context *ue, uint8_t id)
{
	struct rlc_bearer_config config;

	if (id < 1 || id > DU_SRBS)
		return false;
	if (ue->srbs[id - 1].exists)
		return true;
	config = profile_srb_config(id);
	ue->srbs[id - 1].exists = upper_add_bearer(du->mac, ue->index, &config,
						   du->config->f1.signalling_service) == MAC_DONE;
	return ue->srbs[id - 1].exists;
}

void srb2_remove(struct du *du, struct ue_context *ue)
{
	ue->srbs[LCID_SRB2 - 1] = (struct srb){0};
	upper_remove_bearer(du->mac, ue->index, LCID_SRB2);
}

struct drb *drb_with_id(struct ue_context *ue, uint8_t id)
{
	FOR_EACH_DRB(drb, ue)
		if (drb->request.id == id)
			return drb;
	return NULL;
}

struct drb *drb_with_lcid(struct ue_context *ue, uint8_t lcid)
{
	FOR_EACH_DRB(drb, ue)
		if (drb->request.lcid == lcid)
			return drb;
	return NULL;
}

static enum f1ap_cause cause_of(enum profile_verdict verdict)
{
	switch (verdict) {
	case PROFILE_ADMITTED:
		return F1AP_NO_CAUSE;
	case PROFILE_UNKNOWN_5QI:
		return F1AP_CAUSE_UNSUPPORTED_QCI;
	case PROFILE_UNKNOWN_SLICE:
		return F1AP_CAUSE_NO_RESOURCES_FOR_SLICE;
	default:
		return F1AP_CAUSE_NO_RADIO_RESOURCES;
	}
}

/* Asks for the UE's bearers, with `changed` in place of the DRB of its identity, or beside them. */
static enum profile_verdict admit(struct du *du, const struct ue_context *ue,
				  const struct drb_request *changed, struct admission *admission)
{
	struct profile_request request = {.capability = ue->capability,
					  .has_srb2 = ue->srbs[LCID_SRB2 - 1].exists};
	enum profile_verdict verdict;
	uint32_t class_index;

	FOR_EACH_DRB(drb, ue)
		if (!changed || drb->request.id != changed->id)
			request.drbs[request.drb_count++] = drb->request;
	if (changed)
		request.drbs[request.drb_count++] = *changed;
	verdict = profile_admit(du->config, ue->index, &request, &class_index);
	if (verdict == PROFILE_ADMITTED) {
		admission_end(du, admission);
		*admission = (struct admission){true, class_index};
	}
	return verdict;
}

enum f1ap_cause admission_finish(struct du *du, const struct ue_context *ue,
				 struct admission *admission)
{
	return admission->has_class ? F1AP_NO_CAUSE : cause_of(admit(du, ue, NULL, admission));
}

void admission_end(struct du *du, struct admission *admission)
{
	if (admission->has_class)
		profile_release(du->config, admission->class_index);
	admission->has_class = false;
}

static enum f1ap_cause refuse(struct du *du, const struct ue_context *ue,
			      const struct f1ap_drb *wanted, enum f1ap_cause cause, const char *why)
{
	du->stats->drb_refusals++;
	log_warning("F1: refused DRB %u of UE 0x%04x, with 5QI %u: %s", wanted->id, ue->rnti,
		    wanted->qos.five_qi, why);
	return cause;
}

static void read_qos(struct drb *drb, const struct f1ap_drb *wanted)
{
	const struct f1ap_qos *qos = &wanted->qos;
	struct drb_request *request = &drb->request;

	drb->rates = (struct upper_rates){0};
	if (qos->is_gbr)
		drb->rates = (struct upper_rates){
			.guaranteed_bps =
				{[DOWNLINK] = qos->dl_gbr_bps, [UPLINK] = qos->ul_gbr_bps},
			.maximum_bps = {[DOWNLINK] = qos->dl_mbr_bps, [UPLINK] = qos->ul_mbr_bps},
		};
	request->five_qi = qos->five_qi;
	request->priority_level = qos->priority;
	request->delay_budget_ms = qos->is_dynamic ? qos->delay_budget_half_ms / 2.0 : 0;
	request->snssai = (struct snssai){wanted->snssai.sst, wanted->snssai.sd};
	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		request->guaranteed_bps[direction] = drb->rates.guaranteed_bps[direction];
}

static uint64_t lcids_of(const struct configuration *configuration)
{
	uint64_t lcids = 0;

	for (size_t i = 0; i < configuration->group.bearer_count; i++)
		lcids |= UINT64_C(1) << configuration->group.bearers[i].lcid;
	return lcids;
}

/*
 * One that the UE may still have for another bearer would mix the PDUs of the two. One that it
 * never had is best, since OpenAirInterface's UE keeps a released bearer's RLC entity. 0 if there
 * is none.
 */
static uint8_t free_lcid(const struct ue_context *ue)
{
	const struct reconfiguration *state = &ue->reconfiguration;
	uint64_t used = bit_run(0, LCID_FIRST_DRB) | lcids_of(&state->confirmed) |
			lcids_of(&state->told) | lcids_of(&state->proposed);

	FOR_EACH_DRB(drb, ue)
		used |= UINT64_C(1) << drb->request.lcid;
	if (lowest_bit(~(used | ue->former_lcids)) <= LCID_LAST_DRB)
		used |= ue->former_lcids;
	return lowest_bit(~used) <= LCID_LAST_DRB ? (uint8_t)lowest_bit(~used) : 0;
}

static struct drb *free_drb(struct ue_context *ue)
{
	for (struct drb *drb = ue->drbs; drb < ue->drbs + DU_MAX_DRBS; drb++)
		if (!drb->teid)
			return drb;
	return NULL;
}

static enum f1ap_cause refuse_tunnel(struct du *du, const struct ue_context *ue,
				     const struct f1ap_drb *wanted)
{
	return refuse(du, ue, wanted, F1AP_CAUSE_TRANSPORT_UNAVAILABLE,
		      "its tunnel has no address in the IP version of f1.address");
}

/* A unidirectional UM bearer gets a bidirectional entity, of which one half stays idle. */
static struct drb new_drb(const struct ue_context *ue, const struct f1ap_drb *wanted)
{
	struct drb drb = {
		.request = {.id = wanted->id,
			    .lcid = free_lcid(ue),
			    .mode = wanted->rlc_mode == F1AP_RLC_AM ? RLC_AM : RLC_UM},
		.delivery.sns.bits =
			wanted->pdcp_sn_bits ? wanted->pdcp_sn_bits : DEFAULT_PDCP_SN_BITS,
	};

	read_qos(&drb, wanted);
	return drb;
}

enum f1ap_cause drb_add(struct du *du, struct ue_context *ue, const struct f1ap_drb *wanted,
			struct admission *admission)
{
	struct drb *place = free_drb(ue), drb = new_drb(ue, wanted);
	enum profile_verdict verdict;

	if (drb_with_id(ue, wanted->id))
		return refuse(du, ue, wanted, F1AP_CAUSE_MULTIPLE_DRB_IDS, "the UE has it already");
	if (!place || !drb.request.lcid)
		return refuse(du, ue, wanted, F1AP_CAUSE_NO_RADIO_RESOURCES,
			      "the UE has as many DRBs as it can");
	if (!tunnel_read(du, &wanted->tunnel, &drb))
		return refuse_tunnel(du, ue, wanted);
	verdict = admit(du, ue, &drb.request, admission);
	if (verdict != PROFILE_ADMITTED)
		return refuse(du, ue, wanted, cause_of(verdict), profile_verdict_text(verdict));
	drb.config = profile_drb_config(du->config, &ue->capability, &drb.request);
	drb.service = profile_drb_service(du->config, &drb.request);
	if (upper_add_bearer(du->mac, ue->index, &drb.config, drb.service) != MAC_DONE) {
		admission_end(du, admission);
		return refuse(du, ue, wanted, F1AP_CAUSE_NO_USER_PLANE_RESOURCES,
			      "memory is short");
	}
	*place = drb;
	tunnel_open(du, ue, place);
	du->stats->drb_setups++;
	return F1AP_NO_CAUSE;
}

/* The RLC entity stays, and so does the service that counts its packets. */
enum f1ap_cause drb_modify(struct du *du, struct ue_context *ue, const struct f1ap_drb *wanted,
			   struct admission *admission)
{
	struct drb *place = drb_with_id(ue, wanted->id), drb;

	if (!place)
		return refuse(du, ue, wanted, F1AP_CAUSE_UNKNOWN_DRB_ID, "the UE has no such DRB");
	drb = *place;
	if (!tunnel_read(du, &wanted->tunnel, &drb))
		return refuse_tunnel(du, ue, wanted);
	if (wanted->has_qos) {
		enum profile_verdict verdict;

		read_qos(&drb, wanted);
		verdict = admit(du, ue, &drb.request, admission);
		if (verdict != PROFILE_ADMITTED)
			return refuse(du, ue, wanted, cause_of(verdict),
				      profile_verdict_text(verdict));
		drb.config.channel =
			profile_drb_config(du->config, &ue->capability, &drb.request).channel;
	}
	drb.delivery.has_nr_u_sn &= drb.cu_teid == place->cu_teid;
	*place = drb;
	tunnels_remember(du, &place->cu);
	return F1AP_NO_CAUSE;
}

void drb_remove(struct du *du, struct ue_context *ue, struct drb *drb)
{
	delivery_end(du, ue, drb);
	drb->teid = 0;
	ue->former_lcids |= UINT64_C(1) << drb->request.lcid;
	upper_remove_bearer(du->mac, ue->index, drb->request.lcid);
}

void drb_apply_rates(struct du *du, const struct ue_context *ue)
{
	FOR_EACH_DRB(drb, ue) {
		struct upper_rates rates = drb->rates;

		if (!rates.maximum_bps[UPLINK] && !rates.guaranteed_bps[UPLINK])
			rates.maximum_bps[UPLINK] = ue->ul_ambr_bps;
		upper_set_rates(du->mac, ue->index, drb->request.lcid, &rates);
	}
}
