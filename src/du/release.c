#include "du/release.h"

#include "du/contexts.h"
#include "du/delivery.h"
#include "du/rrc_transfer.h"
#include "du/signalling.h"
#include "util/log.h"

enum {
	/*
	 * A UE may use its PUCCH for 60 ms after RRCRelease, TS 38.331 5.3.8.3, and takes up to 10
	 * ms to read it, clause 12.
	 */
	LINGER_MS = 70,
	DELIVERY_MS = 300, /* for RRCRelease: a few rounds of t-PollRetransmit */
};

void release_request(struct du *du, struct ue_context *ue, enum f1ap_cause cause, const char *why)
{
	if (ue->state == CONTEXT_RELEASING)
		return;
	if (!ue->has_cu_ue_id) {
		context_remove(du, ue);
		return;
	}
	log_info("F1: asking the CU to release UE 0x%04x: %s", ue->rnti, why);
	ue->state = CONTEXT_RELEASING;
	delivery_stop(du, ue, true, NR_U_RADIO_LINK_OUTAGE);
	context_set_timer(du, ue, TIMER_RELEASE_REQUEST, DU_ANSWER_MS);
	signalling_start_for(du, F1AP_UE_RELEASE_REQUEST, ue)->cause = cause;
	signalling_send(du);
}

void release_complete(struct du *du, struct ue_context *ue)
{
	context_remove(du, ue);
	signalling_start_for(du, F1AP_UE_RELEASE_COMPLETE, ue);
	signalling_send(du);
}

/* On SRB0 the container is an RRCReject, which the MAC sends to a UE that it no longer has. */
static void release(struct du *du, struct ue_context *ue, const struct f1ap_message *command)
{
	bool is_on_srb0 = command->rrc.size && command->srb_id == 0;

	ue->state = CONTEXT_RELEASING;
	if (command->rrc.size && !is_on_srb0)
		ue->rrc_release = rrc_transfer_offer(du, ue, command->srb_id);
	if (ue->rrc_release.lcid) {
		delivery_stop(du, ue, true, NR_U_NO_CAUSE);
		context_set_timer(du, ue, TIMER_RELEASE, DELIVERY_MS + du->config->f1.drx.cycle_ms);
		return;
	}
	release_complete(du, ue);
	if (is_on_srb0)
		upper_send_ccch(du->mac, ue->rnti, command->rrc.bytes, command->rrc.size);
}

/* A UE that is gone already is as the CU wants it. */
void release_receive_command(struct du *du)
{
	struct ue_context *ue = context_addressed(du);

	rrc_transfer_remove_old_context(du, ue);
	if (!ue) {
		signalling_start_answer(du, F1AP_UE_RELEASE_COMPLETE);
		signalling_send(du);
	} else if (!ue->rrc_release.lcid) {
		release(du, ue, &du->received);
	}
}

void release_see_delivery(struct du *du, struct ue_context *ue, struct queued_message message)
{
	if (message.lcid == ue->rrc_release.lcid && message.sdu == ue->rrc_release.sdu)
		context_set_timer(du, ue, TIMER_RELEASE, LINGER_MS);
}
