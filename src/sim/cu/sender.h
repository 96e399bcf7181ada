/* Builds and sends the simulated CU's F1AP messages, and the RRC messages in them. */
#pragma once

#include "sim/air/pdcp.h"
#include "sim/cu/state.h"

enum {
	CU_RRC_PDU_BYTES = RRC_MAX_MESSAGE_BYTES + PDCP_SRB_OVERHEAD_BYTES
};

/* Both start the one message that cu_send() sends. */
struct f1ap_message *cu_begin(struct cu *cu, enum f1ap_type type);
struct f1ap_message *cu_begin_for(struct cu *cu, const struct cu_ue *ue, enum f1ap_type type);
void cu_send(struct cu *cu);

/* Sends it with an RRC message: on SRB0 if that is one of the CCCH, and else on SRB1. */
void cu_send_with_rrc(struct cu *cu, struct cu_ue *ue, struct rrc_message *rrc);

/* Counts and logs what the DU should not have sent. */
void cu_complain(struct cu *cu, const char *what, const char *why);
