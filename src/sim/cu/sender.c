#include "sim/cu/sender.h"

#include <string.h>

#include "util/log.h"

enum {
	RRC_TRANSACTIONS = 4,
	LOGGED_COMPLAINTS = 10,
};

struct f1ap_message *cu_begin(struct cu *cu, enum f1ap_type type)
{
	memset(&cu->out, 0, sizeof(cu->out));
	cu->out.type = type;
	return &cu->out;
}

struct f1ap_message *cu_begin_for(struct cu *cu, const struct cu_ue *ue, enum f1ap_type type)
{
	struct f1ap_message *message = cu_begin(cu, type);

	message->has_cu_ue_id = message->has_du_ue_id = true;
	message->cu_ue_id = ue->cu_ue_id;
	message->du_ue_id = ue->du_ue_id;
	return message;
}

void cu_send(struct cu *cu)
{
	uint8_t bytes[F1AP_MAX_BYTES];
	size_t size = f1ap_encode(&cu->out, bytes, sizeof(bytes));

	if (size)
		cu->host->send_f1ap(cu->host, bytes, size);
	else
		cu_complain(cu, f1ap_type_name(cu->out.type), "it cannot be encoded");
}

void cu_send_with_rrc(struct cu *cu, struct cu_ue *ue, struct rrc_message *rrc)
{
	bool is_ccch = rrc->type == RRC_SETUP || rrc->type == RRC_REJECT;
	uint8_t pdu[CU_RRC_PDU_BYTES];
	size_t size;

	rrc->transaction = ue->transaction++ % RRC_TRANSACTIONS;
	size = rrc_write_message(rrc, pdu + (is_ccch ? 0 : PDCP_SRB_HEADER_BYTES),
				 RRC_MAX_MESSAGE_BYTES);
	cu->out.srb_id = !is_ccch;
	cu->out.rrc = (struct f1ap_octets){
		pdu, is_ccch ? size : pdcp_frame_srb(pdu, ue->srb1_count++, size)};
	cu_send(cu);
	cu->out.rrc = (struct f1ap_octets){0};
}

void cu_complain(struct cu *cu, const char *what, const char *why)
{
	if (cu->counters.bad_messages++ < LOGGED_COMPLAINTS)
		log_warning("the simulated CU: %s: %s", what, why);
}
