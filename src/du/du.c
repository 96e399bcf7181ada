#include "du/du.h"

#include <stdlib.h>

#include "du/contexts.h"
#include "du/delivery.h"
#include "du/interface.h"
#include "du/modification.h"
#include "du/radio_bearers.h"
#include "du/reconfiguration.h"
#include "du/release.h"
#include "du/rrc_transfer.h"
#include "du/served_cell.h"
#include "du/signalling.h"
#include "du/tunnels.h"
#include "util/log.h"

enum {
	/* A clock that jumps further has been suspended or reset, and the air's has stopped after
	 * this. */
	LONGEST_STEP_MS = 1000
};

/* ---- From the MAC ---- */

static struct du *du_of(struct upper_listener *listener)
{
	return CONTAINER_OF(listener, struct du, listener);
}

static void on_ccch(struct upper_listener *listener, uint16_t rnti, const uint8_t *message,
		    size_t size)
{
	rrc_transfer_initial(du_of(listener), rnti, (struct f1ap_octets){message, size});
}

static void fail_access(struct du *du, struct ue_context *ue)
{
	if (!ue->has_cu_ue_id) {
		du->stats->timeouts++;
		log_warning("F1: the CU has not answered UE 0x%04x in time for Msg4", ue->rnti);
		interface_probe(du);
	}
	release_request(du, ue, F1AP_CAUSE_RL_FAILURE_OTHERS, "its random access has failed");
}

static void fail_link(struct du *du, struct ue_context *ue, enum f1ap_cause cause, const char *why)
{
	du->stats->radio_link_failures += ue->state != CONTEXT_RELEASING;
	release_request(du, ue, cause, why);
}

static void on_event(struct upper_listener *listener, uint32_t ue_index, enum upper_event event)
{
	struct du *du = du_of(listener);
	struct ue_context *ue = &du->ues[ue_index];

	switch (event) {
	case UPPER_CONNECTED:
		break;
	case UPPER_ACCESS_FAILED:
		fail_access(du, ue);
		break;
	case UPPER_SILENT:
		fail_link(du, ue, F1AP_CAUSE_RL_FAILURE_OTHERS, "it has fallen silent");
		break;
	case UPPER_RLC_FAILURE:
		fail_link(du, ue, F1AP_CAUSE_RL_FAILURE_RLC,
			  "RLC has reached its retransmission limit");
		break;
	case UPPER_RETURNED:
		modification_require_restoring(du, ue);
		break;
	}
}

static void on_sdu(struct upper_listener *listener, uint32_t ue_index, uint8_t lcid,
		   const uint8_t *sdu, size_t size)
{
	struct du *du = du_of(listener);
	struct ue_context *ue = &du->ues[ue_index];
	const struct drb *drb = drb_with_lcid(ue, lcid);

	if (drb) {
		du->stats->packets[UPLINK]++;
		tunnel_send(du, drb, (struct f1ap_octets){0}, (struct f1ap_octets){sdu, size});
	} else if (lcid <= DU_SRBS) {
		rrc_transfer_uplink(du, ue, lcid, (struct f1ap_octets){sdu, size});
	}
}

static void on_released(struct upper_listener *listener, uint32_t ue_index, uint8_t lcid,
			uint64_t sdu, bool is_delivered)
{
	struct du *du = du_of(listener);
	struct ue_context *ue = &du->ues[ue_index];
	struct drb *drb = drb_with_lcid(ue, lcid);

	if (drb) {
		delivery_see_progress(du, ue, drb);
	} else if (lcid <= DU_SRBS && is_delivered) {
		rrc_transfer_see_delivery(du, ue, (struct queued_message){lcid, sdu});
		release_see_delivery(du, ue, (struct queued_message){lcid, sdu});
	}
}

static void on_class_released(struct upper_listener *listener, uint32_t class_index)
{
	profile_release(du_of(listener)->config, class_index);
}

static void describe(struct upper_listener *listener, uint32_t ue_index,
		     struct ue_context_stats *stats)
{
	*stats = context_stats(&du_of(listener)->ues[ue_index]);
}

/* ---- Time ---- */

static int64_t step_ns(int64_t *last_ns, int64_t now_ns)
{
	int64_t step = CLAMP(now_ns - *last_ns, 0, DU_NS(LONGEST_STEP_MS));

	*last_ns = now_ns;
	return step;
}

static void advance(struct du_clocks *clocks, int64_t host_ns, int64_t air_ns)
{
	int64_t host_step = step_ns(&clocks->last_host_ns, host_ns);
	int64_t air_step = step_ns(&clocks->last_air_ns, air_ns);

	if (!clocks->has_ticked) {
		clocks->has_ticked = true;
		return;
	}
	clocks->f1_ns += host_step;
	clocks->still_ns = air_step ? 0 : clocks->still_ns + host_step;
	clocks->ue_ns += clocks->still_ns > DU_NS(LONGEST_STEP_MS) ? host_step : air_step;
}

static void expire(struct du *du, struct ue_context *ue)
{
	switch (ue->timer) {
	case TIMER_SETUP:
	case TIMER_RECONFIGURATION:
		du->stats->timeouts++;
		if (!ue->has_cu_ue_id)
			interface_probe(du);
		release_request(du, ue, F1AP_CAUSE_RL_FAILURE_OTHERS,
				ue->timer == TIMER_SETUP
					? "it has not answered RRCSetup"
					: "it has not answered RRCReconfiguration");
		break;
	case TIMER_COMMIT:
		reconfiguration_commit(du, ue);
		break;
	case TIMER_RELEASE_REQUEST:
		du->stats->timeouts++;
		log_warning("F1: the CU has not released UE 0x%04x in %d s; removing it", ue->rnti,
			    DU_ANSWER_MS / 1000);
		context_remove(du, ue);
		interface_probe(du);
		break;
	case TIMER_RELEASE:
		release_complete(du, ue);
		break;
	}
}

static void run_ue_timers(struct du *du)
{
	const struct heap_entry *top;

	while ((top = heap_top(&du->ue_timers)) && top->key <= du->clocks.ue_ns) {
		struct ue_context *ue = &du->ues[top->item];

		context_stop_timer(du, ue);
		expire(du, ue);
	}
}

void du_tick(struct du *du, int64_t now_ns)
{
	advance(&du->clocks, now_ns, upper_now_ns(du->mac));
	interface_run_timer(du);
	run_ue_timers(du);
	delivery_run_timers(du);
}

/* ---- From the CU ---- */

static const struct procedure {
	void (*receive)(struct du *du);
	bool precedes_setup;
} procedures[F1AP_TYPES] = {
	[F1AP_SETUP_RESPONSE] = {interface_receive_response, true},
	[F1AP_SETUP_FAILURE] = {interface_receive_failure, true},
	[F1AP_ERROR_INDICATION] = {interface_receive_error, true},
	[F1AP_RESET] = {interface_receive_reset, false},
	[F1AP_DU_UPDATE_ACKNOWLEDGE] = {interface_receive_response, true},
	[F1AP_DU_UPDATE_FAILURE] = {interface_receive_failure, true},
	[F1AP_CU_UPDATE] = {interface_receive_cu_update, false},
	[F1AP_DL_RRC] = {rrc_transfer_receive_downlink, false},
	[F1AP_PAGING] = {rrc_transfer_receive_paging, false},
	[F1AP_UE_SETUP_REQUEST] = {modification_receive_setup, false},
	[F1AP_UE_MODIFICATION_REQUEST] = {modification_receive_request, false},
	[F1AP_UE_MODIFICATION_CONFIRM] = {modification_receive_confirm, false},
	[F1AP_UE_MODIFICATION_REFUSE] = {modification_receive_refusal, false},
	[F1AP_UE_RELEASE_COMMAND] = {release_receive_command, false},
};

static void dispatch(struct du *du)
{
	const struct procedure *procedure = &procedures[du->received.type];

	if (!procedure->receive)
		signalling_refuse(du, F1AP_CAUSE_WRONG_STATE, "a DU does not expect it");
	else if (!procedure->precedes_setup && !interface_is_set_up(du))
		signalling_refuse(du, F1AP_CAUSE_WRONG_STATE, "F1 is not set up");
	else
		procedure->receive(du);
}

/* A faulty response leaves its request to the timer. */
void du_receive_f1ap(struct du *du, const uint8_t *bytes, size_t size)
{
	struct f1ap_verdict verdict;

	if (du->stats->state == F1_CONNECTING)
		return;
	run_ue_timers(
		du); /* the message may follow from a reconfiguration that is yet to be committed */
	du->stats->received_messages++;
	verdict = f1ap_decode(bytes, size, &du->received);
	if (f1ap_proceeds(&verdict))
		dispatch(du);
	else
		signalling_drop(du, verdict.fault);
	if (f1ap_must_report(&verdict)) {
		f1ap_report(&du->received, &verdict, signalling_start(du, F1AP_ERROR_INDICATION));
		signalling_send(du);
	}
}

void du_receive_gtpu(struct du *du, const struct gtpu_peer *peer, const uint8_t *bytes, size_t size)
{
	tunnels_receive(du, peer, bytes, size);
}

void du_connected(struct du *du)
{
	interface_connect(du);
}

void du_disconnected(struct du *du)
{
	interface_disconnect(du);
}

/* ---- Life ---- */

void du_follow_config(struct du *du)
{
	if (served_cell_update(du))
		interface_update(du);
}

static void free_du(struct du *du)
{
	heap_free(&du->status_timers);
	heap_free(&du->ue_timers);
	free(du->ues);
	free(du);
}

struct du *du_create(const struct cell_config *config, struct mac *mac, struct du_host *host)
{
	struct du *du = calloc(1, sizeof(*du));

	if (!du)
		return NULL;
	du->ue_capacity = config->rrm->ue_capacity;
	du->ues = calloc(du->ue_capacity, sizeof(*du->ues));
	if (!du->ues || !heap_init(&du->ue_timers, du->ue_capacity) ||
	    !heap_init(&du->status_timers, du->ue_capacity * DU_MAX_DRBS)) {
		free_du(du);
		return NULL;
	}
	du->listener = (struct upper_listener){.ccch = on_ccch,
					       .event = on_event,
					       .deliver = on_sdu,
					       .released = on_released,
					       .release_class = on_class_released,
					       .describe = describe};
	du->config = config;
	du->mac = mac;
	du->host = host;
	du->stats = &mac_stats(mac)->f1;
	du->stats->state = F1_CONNECTING;
	upper_open(mac, &du->listener);
	served_cell_update(du);
	return du;
}

void du_destroy(struct du *du)
{
	if (!du)
		return;
	du->stats->state = F1_CONNECTING;
	context_remove_all(du);
	free_du(du);
}
