#include "du/rrc_transfer.h"

#include "du/contexts.h"
#include "du/interface.h"
#include "du/reconfiguration.h"
#include "du/release.h"
#include "du/served_cell.h"
#include "du/signalling.h"
#include "rrc/message.h"
#include "util/log.h"

enum {
	REJECT_WAIT_S = 2,
	SRB_PDCP_SNS = 1 << 12,
};

static void reject(struct du *du, uint16_t rnti, const char *why)
{
	uint8_t bytes[8];
	size_t size = rrc_write_message(
		&(struct rrc_message){.type = RRC_REJECT, .wait_s = REJECT_WAIT_S}, bytes,
		sizeof(bytes));

	du->stats->rejections++;
	log_warning("F1: rejected UE 0x%04x: %s", rnti, why);
	upper_send_ccch(du->mac, rnti, bytes, size);
}

static void announce(struct du *du, struct ue_context *ue, struct f1ap_octets message,
		     struct f1ap_octets cell_group)
{
	struct f1ap_message *initial = signalling_start_for(du, F1AP_INITIAL_UL_RRC, ue);

	initial->has_cgi = true;
	initial->cgi = served_cell_cgi(du);
	initial->c_rnti = ue->rnti;
	initial->rrc = message;
	initial->cell_group = cell_group;
	initial->transaction = interface_next_transaction(du);
	signalling_send(du);
	context_set_timer(du, ue, TIMER_SETUP, DU_UE_MS);
}

void rrc_transfer_initial(struct du *du, uint16_t rnti, struct f1ap_octets message)
{
	struct ue_context *ue;
	struct f1ap_octets cell_group;

	if (du->stats->state != F1_ACTIVE) {
		reject(du, rnti, "the cell is not active");
		return;
	}
	ue = context_create(du, rnti);
	if (!ue) {
		reject(du, rnti, "the cell is full; raise f1.max_ues");
		return;
	}
	cell_group = reconfiguration_describe(du, ue);
	if (cell_group.size) {
		announce(du, ue, message, cell_group);
		return;
	}
	context_remove(du, ue);
	reject(du, rnti, "it has no CellGroupConfig");
}

void rrc_transfer_uplink(struct du *du, struct ue_context *ue, uint8_t srb_id,
			 struct f1ap_octets pdu)
{
	struct f1ap_message *transfer;

	if (!ue->has_cu_ue_id)
		return;
	if (ue->state == CONTEXT_SETTING_UP) {
		ue->state = CONTEXT_CONNECTED;
		if (ue->timer == TIMER_SETUP)
			context_stop_timer(du, ue);
	}
	if (srb_id == LCID_SRB1)
		reconfiguration_see_uplink(du, ue, pdu.size);
	transfer = signalling_start_for(du, F1AP_UL_RRC, ue);
	transfer->srb_id = srb_id;
	transfer->rrc = pdu;
	signalling_send(du);
}

static void await_delivery(struct srb *srb, uint64_t sdu, struct f1ap_octets pdu)
{
	if (pdu.size >= 2 && srb->report_count < DU_MAX_DELIVERY_REPORTS)
		srb->reports[srb->report_count++] = (struct awaited_delivery){
			sdu, (uint16_t)((pdu.bytes[0] << 8 | pdu.bytes[1]) % SRB_PDCP_SNS)};
}

struct queued_message rrc_transfer_offer(struct du *du, struct ue_context *ue, uint8_t srb_id)
{
	struct f1ap_octets pdu = du->received.rrc;
	struct queued_message queued = {.lcid = srb_id};
	enum mac_verdict verdict;

	if (srb_id < 1 || srb_id > DU_SRBS || !ue->srbs[srb_id - 1].exists) {
		signalling_drop(du, "the UE has no such SRB");
		return (struct queued_message){0};
	}
	if (srb_id == LCID_SRB1)
		reconfiguration_see_downlink(du, ue, pdu.size);
	queued.sdu = upper_queue(du->mac, ue->index, srb_id).accepted;
	verdict = upper_offer(du->mac, ue->index, srb_id, pdu.bytes, pdu.size);
	if (verdict != MAC_DONE) {
		signalling_drop(du, mac_verdict_text(verdict));
		return (struct queued_message){0};
	}
	if (du->received.wants_delivery_report)
		await_delivery(&ue->srbs[srb_id - 1], queued.sdu, pdu);
	return queued;
}

void rrc_transfer_see_delivery(struct du *du, struct ue_context *ue, struct queued_message message)
{
	struct srb *srb = &ue->srbs[message.lcid - 1];

	for (size_t i = 0; i < srb->report_count; i++) {
		uint16_t sn = srb->reports[i].pdcp_sn;
		struct f1ap_message *report;

		if (srb->reports[i].sdu != message.sdu)
			continue;
		srb->reports[i] = srb->reports[--srb->report_count];
		report = signalling_start_for(du, F1AP_RRC_DELIVERY_REPORT, ue);
		report->srb_id = message.lcid;
		report->delivery = (struct f1ap_delivery){sn, sn};
		signalling_send(du);
		return;
	}
}

static bool is_rejection(struct f1ap_octets ccch)
{
	struct rrc_message message;

	return !rrc_read_message(RRC_DL_CCCH, ccch.bytes, ccch.size, &message) &&
	       message.type == RRC_REJECT;
}

static void send_msg4(struct du *du, struct ue_context *ue, struct f1ap_octets ccch)
{
	enum mac_verdict verdict;

	if (is_rejection(ccch)) {
		du->stats->rejections++;
		context_remove(du, ue);
	}
	verdict = upper_send_ccch(du->mac, ue->rnti, ccch.bytes, ccch.size);
	if (verdict != MAC_DONE)
		signalling_drop(du, verdict == MAC_UNKNOWN_UE
					    ? "the UE's random access is over"
					    : "its RRC message does not fit Msg4");
}

void rrc_transfer_remove_old_context(struct du *du, const struct ue_context *ue)
{
	struct ue_context *old =
		context_find(du, (struct f1ap_ue_ids){.has_du_ue_id = du->received.has_old_du_ue_id,
						      .du_ue_id = du->received.old_du_ue_id});

	if (old && old != ue)
		context_remove(du, old);
}

void rrc_transfer_receive_downlink(struct du *du)
{
	const struct f1ap_message *transfer = &du->received;
	struct ue_context *ue = context_required(du);

	if (!ue)
		return;
	rrc_transfer_remove_old_context(du, ue);
	if (transfer->srb_id == 0) {
		send_msg4(du, ue, transfer->rrc);
	} else if (transfer->has_old_du_ue_id) {
		/* The UE's T301 expires, and it sets up a new connection. */
		release_request(du, ue, F1AP_CAUSE_RL_FAILURE_OTHERS,
				"the DU cannot re-establish a connection");
	} else {
		rrc_transfer_offer(du, ue, transfer->srb_id);
	}
}

/* A UE with a shorter cycle of its own listens to the default cycle's occasion too, TS 38.304 7.1.
 */
void rrc_transfer_receive_paging(struct du *du)
{
	const struct f1ap_paging *paging = &du->received.paging;
	struct rrc_paging records = {{{.identity = paging->identity, .is_i_rnti = paging->is_ran}},
				     1};
	struct opaque message;
	const char *fault;

	if (!served_cell_find(du, &du->received.paging_cells))
		return;
	message.size = (uint16_t)rrc_write_paging(&records, message.bytes, sizeof(message.bytes));
	fault = du->stats->state == F1_ACTIVE ? mac_page(du->mac, paging->ue_index, &message)
					      : "the cell is not active";
	if (fault) {
		du->stats->dropped_pages++;
		log_warning("F1: dropped a page: %s", fault);
	}
}
