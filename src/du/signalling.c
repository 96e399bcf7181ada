#include "du/signalling.h"

#include "util/log.h"

struct f1ap_message *signalling_start(struct du *du, enum f1ap_type type)
{
	du->outgoing = (struct f1ap_message){.type = type};
	return &du->outgoing;
}

struct f1ap_message *signalling_start_for(struct du *du, enum f1ap_type type,
					  const struct ue_context *ue)
{
	struct f1ap_message *message = signalling_start(du, type);

	message->has_cu_ue_id = ue->has_cu_ue_id;
	message->cu_ue_id = ue->cu_ue_id;
	message->has_du_ue_id = true;
	message->du_ue_id = ue->du_ue_id;
	return message;
}

struct f1ap_message *signalling_start_answer(struct du *du, enum f1ap_type type)
{
	const struct f1ap_message *request = &du->received;
	struct f1ap_message *answer = signalling_start(du, type);

	answer->transaction = request->transaction;
	answer->has_cu_ue_id = request->has_cu_ue_id;
	answer->cu_ue_id = request->cu_ue_id;
	answer->has_du_ue_id = request->has_du_ue_id;
	answer->du_ue_id = request->du_ue_id;
	return answer;
}

void signalling_send(struct du *du)
{
	size_t size = f1ap_encode(&du->outgoing, du->encoded, sizeof(du->encoded));

	if (!size) {
		du->stats->bad_messages++;
		log_warning("F1: dropped a %s that does not fit %d bytes",
			    f1ap_type_name(du->outgoing.type), F1AP_MAX_BYTES);
		return;
	}
	du->stats->sent_messages++;
	du->stats->sent_errors += du->outgoing.type == F1AP_ERROR_INDICATION;
	du->host->send_f1ap(du->host, du->encoded, size);
}

void signalling_drop(struct du *du, const char *why)
{
	du->stats->bad_messages++;
	log_warning("F1: dropped the CU's %s: %s", f1ap_type_name(du->received.type), why);
}

static enum f1ap_type failure_of(enum f1ap_type request)
{
	switch (request) {
	case F1AP_CU_UPDATE:
		return F1AP_CU_UPDATE_FAILURE;
	case F1AP_UE_SETUP_REQUEST:
		return F1AP_UE_SETUP_FAILURE;
	case F1AP_UE_MODIFICATION_REQUEST:
		return F1AP_UE_MODIFICATION_FAILURE;
	default:
		return F1AP_ERROR_INDICATION;
	}
}

void signalling_refuse(struct du *du, enum f1ap_cause cause, const char *why)
{
	signalling_drop(du, why);
	signalling_start_answer(du, failure_of(du->received.type))->cause = cause;
	signalling_send(du);
}
