/* RRC messages between the CU and the UEs, TS 38.473 8.4 and 8.7. */
#pragma once

#include "du/state.h"

/* Gives the UE of a Msg3 a context and tells the CU, or rejects it. */
void rrc_transfer_initial(struct du *du, uint16_t rnti, struct f1ap_octets message);

void rrc_transfer_uplink(struct du *du, struct ue_context *ue, uint8_t srb_id,
			 struct f1ap_octets pdu);

/* Both handle the message that was received. */
void rrc_transfer_receive_downlink(struct du *du);
void rrc_transfer_receive_paging(struct du *du);

/* Queues that message's RRC container. The result has no LCID if it was dropped. */
struct queued_message rrc_transfer_offer(struct du *du, struct ue_context *ue, uint8_t srb_id);

/* Removes the context that the message names as the UE's old one, unless that is `ue` itself. */
void rrc_transfer_remove_old_context(struct du *du, const struct ue_context *ue);

/* The UE has acknowledged this SDU of an SRB. Sends RRCDeliveryReport if the CU asked for one. */
void rrc_transfer_see_delivery(struct du *du, struct ue_context *ue, struct queued_message message);
