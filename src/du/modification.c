#include "du/modification.h"

#include "du/contexts.h"
#include "du/delivery.h"
#include "du/radio_bearers.h"
#include "du/reconfiguration.h"
#include "du/release.h"
#include "du/rrc_transfer.h"
#include "du/served_cell.h"
#include "du/signalling.h"
#include "du/tunnels.h"
#include "util/log.h"

static void read_capability(struct du *du, struct ue_context *ue, struct f1ap_octets list)
{
	const char *fault = rrc_read_capability(list.bytes, list.size, &du->config->rrm->carrier,
						&ue->capability);

	if (!fault)
		return;
	du->stats->bad_messages++;
	log_warning("F1: UE 0x%04x gets only mandatory features, as its capabilities cannot be "
		    "read: %s",
		    ue->rnti, fault);
}

static void list_bearer(struct f1ap_bearers *list, struct f1ap_bearer bearer)
{
	list->items[list->count++] = bearer;
}

static void release_bearers(struct du *du, struct ue_context *ue,
			    const struct f1ap_message *request)
{
	for (size_t i = 0; i < request->released_srbs.count; i++)
		if (request->released_srbs.items[i].id == LCID_SRB2)
			srb2_remove(du, ue);
	for (size_t i = 0; i < request->released_drbs.count; i++) {
		struct drb *drb = drb_with_id(ue, request->released_drbs.items[i].id);

		if (drb)
			drb_remove(du, ue, drb);
	}
}

/* An SRB's LCID is its identity. */
static void add_srbs(struct du *du, struct ue_context *ue, const struct f1ap_bearers *wanted,
		     struct f1ap_message *response)
{
	for (size_t i = 0; i < wanted->count; i++) {
		uint8_t id = wanted->items[i].id;

		if (srb_add(du, ue, id))
			list_bearer(&response->srbs, (struct f1ap_bearer){.id = id, .lcid = id});
		else
			list_bearer(&response->failed_srbs,
				    (struct f1ap_bearer){.id = id,
							 .cause = F1AP_CAUSE_NO_RADIO_RESOURCES});
	}
}

static void list_outcome(const struct du *du, struct ue_context *ue, struct f1ap_bearer outcome,
			 struct f1ap_drbs *done, struct f1ap_bearers *failed)
{
	const struct drb *drb = drb_with_id(ue, outcome.id);

	if (outcome.cause)
		list_bearer(failed, outcome);
	else
		done->items[done->count++] = (struct f1ap_drb){.id = outcome.id,
							       .lcid = drb->request.lcid,
							       .tunnel = tunnel_own_end(du, drb)};
}

static void change_drbs(struct du *du, struct ue_context *ue, struct f1ap_message *response,
			struct admission *admission)
{
	const struct f1ap_drbs *modified = &du->received.modified_drbs, *added = &du->received.drbs;

	for (const struct f1ap_drb *drb = modified->items; drb < modified->items + modified->count;
	     drb++)
		list_outcome(du, ue,
			     (struct f1ap_bearer){.id = drb->id,
						  .cause = drb_modify(du, ue, drb, admission)},
			     &response->modified_drbs, &response->unmodified_drbs);
	for (const struct f1ap_drb *drb = added->items; drb < added->items + added->count; drb++)
		list_outcome(du, ue,
			     (struct f1ap_bearer){.id = drb->id,
						  .cause = drb_add(du, ue, drb, admission)},
			     &response->drbs, &response->failed_drbs);
}

static bool may_change_radio(const struct f1ap_message *request)
{
	return request->type == F1AP_UE_SETUP_REQUEST || request->capabilities.size ||
	       request->srbs.count || request->drbs.count || request->modified_drbs.count ||
	       request->released_srbs.count || request->released_drbs.count;
}

/* Ends the admission. The CellGroupConfig is empty if the UE's bearers cannot be carried. */
static struct f1ap_octets propose(struct du *du, struct ue_context *ue, struct admission *admission)
{
	struct f1ap_octets cell_group = {0};

	if (admission_finish(du, ue, admission) == F1AP_NO_CAUSE)
		cell_group = reconfiguration_propose(du, ue, admission->class_index);
	admission_end(du, admission);
	return cell_group;
}

/* Takes back the DRBs of a request that has failed as a whole, and what was reserved for them. */
static void undo_drbs(struct du *du, struct ue_context *ue, const struct f1ap_drbs *added)
{
	struct admission admission = {0};

	for (size_t i = 0; i < added->count; i++)
		drb_remove(du, ue, drb_with_id(ue, added->items[i].id));
	admission_finish(du, ue, &admission);
	admission_end(du, &admission);
}

static bool change_radio(struct du *du, struct ue_context *ue, struct f1ap_message *response)
{
	const struct f1ap_message *request = &du->received;
	struct admission admission = {0};

	if (request->capabilities.size)
		read_capability(du, ue, request->capabilities);
	release_bearers(du, ue, request);
	add_srbs(du, ue, &request->srbs, response);
	change_drbs(du, ue, response, &admission);
	response->cell_group = propose(du, ue, &admission);
	if (!response->cell_group.size) {
		undo_drbs(du, ue, &response->drbs);
		return false;
	}
	if (request->type == F1AP_UE_MODIFICATION_REQUEST && !ue->reconfiguration.proposal_bytes)
		response->cell_group = (struct f1ap_octets){0};
	return true;
}

static bool can_serve(struct du *du, const struct ue_context *ue)
{
	const struct f1ap_message *request = &du->received;

	if (request->has_cgi && !f1ap_cgi_equal(request->cgi, served_cell_cgi(du)))
		signalling_refuse(du, F1AP_CAUSE_CELL_NOT_AVAILABLE, "it names another cell");
	else if (ue->state == CONTEXT_RELEASING)
		signalling_refuse(du, F1AP_CAUSE_INTERACTION_WITH_OTHER_PROCEDURE,
				  "the UE is being released");
	else if (request->is_full_configuration)
		signalling_refuse(du, F1AP_CAUSE_RADIO_UNSPECIFIED,
				  "the DU makes no full configuration");
	else
		return true;
	return false;
}

/* The RRC container goes first: it was written before the CU knew of this proposal. */
static void serve(struct du *du, enum f1ap_type response_type)
{
	const struct f1ap_message *request = &du->received;
	struct ue_context *ue = context_required(du);
	struct f1ap_message *response;

	if (!ue || !can_serve(du, ue))
		return;
	reconfiguration_indicate(du, ue, request->reconfiguration);
	if (request->rrc.size)
		rrc_transfer_offer(du, ue, LCID_SRB1);
	response = signalling_start_for(du, response_type, ue);
	if (may_change_radio(request) && !change_radio(du, ue, response)) {
		signalling_refuse(du, F1AP_CAUSE_NO_RADIO_RESOURCES,
				  "no configuration carries its bearers");
		return;
	}
	if (request->wants_cell_group && !response->cell_group.size)
		response->cell_group = reconfiguration_describe(du, ue);
	if (request->ul_ambr_bps)
		ue->ul_ambr_bps = request->ul_ambr_bps;
	if (request->transmission != F1AP_TRANSMISSION_UNCHANGED)
		delivery_stop(du, ue, request->transmission == F1AP_TRANSMISSION_STOP,
			      NR_U_NO_CAUSE);
	drb_apply_rates(du, ue);
	ue->is_set_up = true;
	signalling_send(du);
}

void modification_receive_setup(struct du *du)
{
	serve(du, F1AP_UE_SETUP_RESPONSE);
}

void modification_receive_request(struct du *du)
{
	serve(du, F1AP_UE_MODIFICATION_RESPONSE);
}

void modification_receive_confirm(struct du *du)
{
	struct ue_context *ue = context_required(du);

	if (ue && du->received.rrc.size)
		rrc_transfer_offer(du, ue, LCID_SRB1);
}

void modification_receive_refusal(struct du *du)
{
	struct ue_context *ue = context_required(du);

	if (!ue)
		return;
	log_warning("F1: the CU refused to reconfigure UE 0x%04x: %s", ue->rnti,
		    f1ap_cause_name(du->received.cause));
	reconfiguration_withdraw(du, ue);
}

/* Before the context is set up, the reconfiguration that restores them is still to come. */
void modification_require_restoring(struct du *du, struct ue_context *ue)
{
	struct f1ap_message *required;

	if (ue->state != CONTEXT_CONNECTED || !ue->is_set_up || reconfiguration_is_under_way(ue))
		return;
	required = signalling_start_for(du, F1AP_UE_MODIFICATION_REQUIRED, ue);
	required->cause = F1AP_CAUSE_DESIRABLE_FOR_RADIO_REASONS;
	required->cell_group = reconfiguration_restore(du, ue);
	signalling_send(du);
}

void modification_require_release(struct du *du, struct ue_context *ue, struct drb *drb)
{
	struct f1ap_message *required = signalling_start_for(du, F1AP_UE_MODIFICATION_REQUIRED, ue);
	struct admission admission = {0};

	required->cause = F1AP_CAUSE_TRANSPORT_UNAVAILABLE;
	list_bearer(&required->released_drbs, (struct f1ap_bearer){.id = drb->request.id});
	drb_remove(du, ue, drb);
	required->cell_group = propose(du, ue, &admission);
	if (required->cell_group.size)
		signalling_send(du);
	else
		release_request(du, ue, F1AP_CAUSE_TRANSPORT_UNAVAILABLE,
				"no configuration carries its other bearers");
}
