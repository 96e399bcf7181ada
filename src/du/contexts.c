#include "du/contexts.h"

#include "du/radio_bearers.h"
#include "du/reconfiguration.h"
#include "du/signalling.h"

/* gNB-DU UE F1AP ID: a serial number above the UE index, so that a late message finds no other UE.
 */
enum {
	ID_SERIALS = INT32_MAX / CONFIG_MAX_UES
};

_Static_assert((int)DU_MAX_DRBS <= (int)STATS_MAX_DRBS, "the stats show every DRB");

struct ue_context *context_create(struct du *du, uint16_t rnti)
{
	struct ue_context *ue;
	uint32_t index;

	if (upper_reserve_ue(du->mac, rnti, PROFILE_OF_SETUP, &index) != MAC_DONE)
		return NULL;
	profile_hold(du->config, PROFILE_OF_SETUP);
	ue = &du->ues[index];
	*ue = (struct ue_context){
		.index = index,
		.rnti = rnti,
		.du_ue_id = (du->ue_serial++ % ID_SERIALS + 1) * CONFIG_MAX_UES + index,
		.capability = rrc_least_capability(),
	};
	if (!srb_add(du, ue, LCID_SRB1)) {
		upper_release_ue(du->mac, index);
		return NULL;
	}
	ue->state = CONTEXT_SETTING_UP;
	reconfiguration_init(du, ue);
	du->stats->attaches++;
	return ue;
}

void context_remove(struct du *du, struct ue_context *ue)
{
	FOR_EACH_DRB(drb, ue)
		drb_remove(du, ue, drb);
	context_stop_timer(du, ue);
	upper_release_ue(du->mac, ue->index);
	reconfiguration_end(du, ue);
	profile_dismiss(du->config, ue->index);
	ue->state = CONTEXT_NONE;
	du->stats->releases++;
}

void context_remove_all(struct du *du)
{
	FOR_EACH_CONTEXT(ue, du)
		context_remove(du, ue);
}

static struct ue_context *find_by_du_id(struct du *du, uint32_t id)
{
	uint32_t index = id % CONFIG_MAX_UES;
	struct ue_context *ue = index < du->ue_capacity ? &du->ues[index] : NULL;

	return ue && ue->state != CONTEXT_NONE && ue->du_ue_id == id ? ue : NULL;
}

static struct ue_context *find_by_cu_id(struct du *du, uint32_t id)
{
	FOR_EACH_CONTEXT(ue, du)
		if (ue->has_cu_ue_id && ue->cu_ue_id == id)
			return ue;
	return NULL;
}

struct ue_context *context_find(struct du *du, struct f1ap_ue_ids ids)
{
	struct ue_context *ue;

	if (!ids.has_du_ue_id)
		return ids.has_cu_ue_id ? find_by_cu_id(du, ids.cu_ue_id) : NULL;
	ue = find_by_du_id(du, ids.du_ue_id);
	return ue && ue->has_cu_ue_id && ids.has_cu_ue_id && ue->cu_ue_id != ids.cu_ue_id ? NULL
											  : ue;
}

struct ue_context *context_addressed(struct du *du)
{
	const struct f1ap_message *message = &du->received;
	struct ue_context *ue =
		context_find(du, (struct f1ap_ue_ids){message->has_cu_ue_id, message->has_du_ue_id,
						      message->cu_ue_id, message->du_ue_id});

	if (ue && message->has_cu_ue_id) {
		ue->has_cu_ue_id = true;
		ue->cu_ue_id = message->cu_ue_id;
	}
	return ue;
}

struct ue_context *context_required(struct du *du)
{
	struct ue_context *ue = context_addressed(du);

	if (ue)
		return ue;
	if (!du->received.has_du_ue_id)
		signalling_refuse(du, F1AP_CAUSE_UNKNOWN_CU_UE_ID,
				  "the UE is not in this cell, and the DU takes no handover");
	else if (find_by_du_id(du, du->received.du_ue_id))
		signalling_refuse(du, F1AP_CAUSE_UNKNOWN_PAIR_OF_UE_IDS,
				  "its UE IDs are not of one UE");
	else
		signalling_refuse(du, F1AP_CAUSE_UNKNOWN_DU_UE_ID, "there is no such UE");
	return NULL;
}

void context_set_timer(struct du *du, struct ue_context *ue, enum ue_timer timer, uint32_t ms)
{
	ue->timer = timer;
	heap_put(&du->ue_timers, ue->index, du->clocks.ue_ns + DU_NS(ms));
}

void context_stop_timer(struct du *du, const struct ue_context *ue)
{
	heap_remove(&du->ue_timers, ue->index);
}

struct ue_context_stats context_stats(const struct ue_context *ue)
{
	struct ue_context_stats stats = {
		.state = ue->state,
		.du_ue_id = ue->du_ue_id,
		.cu_ue_id = ue->has_cu_ue_id ? (int64_t)ue->cu_ue_id : -1,
	};

	if (ue->state == CONTEXT_CONNECTED && reconfiguration_is_under_way(ue))
		stats.state = CONTEXT_RECONFIGURING;
	FOR_EACH_DRB(drb, ue)
		stats.drbs[stats.drb_count++] = (struct drb_stats){
			.id = drb->request.id,
			.lcid = drb->request.lcid,
			.service = drb->service,
			.five_qi = (uint8_t)drb->request.five_qi,
			.is_am = drb->request.mode == RLC_AM,
		};
	return stats;
}
