/* The F1AP-PDU, and what TS 38.473 clause 10 makes of a faulty one. */
#include <string.h>

#include "f1/f1ap_messages.h"

/* ProcedureCode, 9.4.7 */
enum procedure {
	RESET,
	F1_SETUP,
	ERROR_INDICATION,
	DU_UPDATE,
	CU_UPDATE,
	UE_SETUP,
	UE_RELEASE,
	UE_MODIFICATION,
	UE_MODIFICATION_REQUIRED,
	UE_RELEASE_REQUEST = 10,
	INITIAL_UL_RRC,
	DL_RRC,
	UL_RRC,
	PAGING = 18,
	RRC_DELIVERY_REPORT = 25,
};

enum {
	PDU_CHOICES = 4, /* the three kinds, and a choice-extension */
};

struct header {
	enum f1ap_kind kind;
	uint8_t procedure;
	enum f1ap_criticality criticality;
};

#define REQUEST(procedure) \
	{ \
		F1AP_INITIATING, procedure, F1AP_REJECT \
	}
#define SUCCESS(procedure) \
	{ \
		F1AP_SUCCESSFUL, procedure, F1AP_REJECT \
	}
#define FAILURE(procedure) \
	{ \
		F1AP_UNSUCCESSFUL, procedure, F1AP_REJECT \
	}
#define NOTICE(procedure) \
	{ \
		F1AP_INITIATING, procedure, F1AP_IGNORE \
	}

static const struct {
	const char *name;
	struct header header;
	f1ap_contents *contents;
} types[F1AP_TYPES] = {
	[F1AP_UNKNOWN] = {.name = "unknown"},
	[F1AP_RESET] = {"Reset", REQUEST(RESET), f1ap_reset},
	[F1AP_RESET_ACKNOWLEDGE] = {"ResetAcknowledge", SUCCESS(RESET), f1ap_reset_acknowledge},
	[F1AP_ERROR_INDICATION] = {"ErrorIndication", NOTICE(ERROR_INDICATION),
				   f1ap_error_indication},
	[F1AP_SETUP_REQUEST] = {"F1SetupRequest", REQUEST(F1_SETUP), f1ap_setup_request},
	[F1AP_SETUP_RESPONSE] = {"F1SetupResponse", SUCCESS(F1_SETUP), f1ap_setup_response},
	[F1AP_SETUP_FAILURE] = {"F1SetupFailure", FAILURE(F1_SETUP), f1ap_interface_failure},
	[F1AP_DU_UPDATE] = {"GNBDUConfigurationUpdate", REQUEST(DU_UPDATE), f1ap_du_update},
	[F1AP_DU_UPDATE_ACKNOWLEDGE] = {"GNBDUConfigurationUpdateAcknowledge", SUCCESS(DU_UPDATE),
					f1ap_du_update_acknowledge},
	[F1AP_DU_UPDATE_FAILURE] = {"GNBDUConfigurationUpdateFailure", FAILURE(DU_UPDATE),
				    f1ap_interface_failure},
	[F1AP_CU_UPDATE] = {"GNBCUConfigurationUpdate", REQUEST(CU_UPDATE), f1ap_cu_update},
	[F1AP_CU_UPDATE_ACKNOWLEDGE] = {"GNBCUConfigurationUpdateAcknowledge", SUCCESS(CU_UPDATE),
					f1ap_cu_update_acknowledge},
	[F1AP_CU_UPDATE_FAILURE] = {"GNBCUConfigurationUpdateFailure", FAILURE(CU_UPDATE),
				    f1ap_interface_failure},
	[F1AP_INITIAL_UL_RRC] = {"InitialULRRCMessageTransfer", NOTICE(INITIAL_UL_RRC),
				 f1ap_initial_ul_rrc},
	[F1AP_DL_RRC] = {"DLRRCMessageTransfer", NOTICE(DL_RRC), f1ap_dl_rrc},
	[F1AP_UL_RRC] = {"ULRRCMessageTransfer", NOTICE(UL_RRC), f1ap_ul_rrc},
	[F1AP_RRC_DELIVERY_REPORT] = {"RRCDeliveryReport", NOTICE(RRC_DELIVERY_REPORT),
				      f1ap_rrc_delivery_report},
	[F1AP_UE_SETUP_REQUEST] = {"UEContextSetupRequest", REQUEST(UE_SETUP),
				   f1ap_ue_setup_request},
	[F1AP_UE_SETUP_RESPONSE] = {"UEContextSetupResponse", SUCCESS(UE_SETUP),
				    f1ap_ue_setup_response},
	[F1AP_UE_SETUP_FAILURE] = {"UEContextSetupFailure", FAILURE(UE_SETUP),
				   f1ap_ue_setup_failure},
	[F1AP_UE_MODIFICATION_REQUEST] = {"UEContextModificationRequest", REQUEST(UE_MODIFICATION),
					  f1ap_ue_modification_request},
	[F1AP_UE_MODIFICATION_RESPONSE] = {"UEContextModificationResponse",
					   SUCCESS(UE_MODIFICATION), f1ap_ue_modification_response},
	[F1AP_UE_MODIFICATION_FAILURE] = {"UEContextModificationFailure", FAILURE(UE_MODIFICATION),
					  f1ap_ue_modification_failure},
	[F1AP_UE_MODIFICATION_REQUIRED] = {"UEContextModificationRequired",
					   REQUEST(UE_MODIFICATION_REQUIRED),
					   f1ap_ue_modification_required},
	[F1AP_UE_MODIFICATION_CONFIRM] = {"UEContextModificationConfirm",
					  SUCCESS(UE_MODIFICATION_REQUIRED),
					  f1ap_ue_modification_confirm},
	[F1AP_UE_MODIFICATION_REFUSE] = {"UEContextModificationRefuse",
					 FAILURE(UE_MODIFICATION_REQUIRED),
					 f1ap_ue_modification_failure},
	[F1AP_UE_RELEASE_REQUEST] = {"UEContextReleaseRequest", NOTICE(UE_RELEASE_REQUEST),
				     f1ap_ue_release_request},
	[F1AP_UE_RELEASE_COMMAND] = {"UEContextReleaseCommand", REQUEST(UE_RELEASE),
				     f1ap_ue_release_command},
	[F1AP_UE_RELEASE_COMPLETE] = {"UEContextReleaseComplete", SUCCESS(UE_RELEASE),
				      f1ap_ue_release_complete},
	[F1AP_PAGING] = {"Paging", NOTICE(PAGING), f1ap_paging},
};

static enum f1ap_type type_of(enum f1ap_kind kind, uint8_t procedure)
{
	for (enum f1ap_type type = F1AP_RESET; type < F1AP_TYPES; type++)
		if (types[type].header.kind == kind && types[type].header.procedure == procedure)
			return type;
	return F1AP_UNKNOWN;
}

static struct header pdu_header(struct per *per, struct header header)
{
	header.kind = per_index(per, header.kind, PDU_CHOICES);
	if (header.kind > F1AP_UNSUCCESSFUL)
		per_fail(per, "it is no kind of message that we know");
	header.procedure = (uint8_t)per_integer(per, header.procedure, 0, UINT8_MAX);
	header.criticality = per_index(per, header.criticality, F1AP_NOTIFY + 1);
	return header;
}

static void pdu_value(struct f1ap_codec *codec, struct f1ap_message *message)
{
	struct per_open value = per_open(&codec->per);
	struct f1ap_ies ies;

	per_flag(&codec->per, false); /* any additions are skipped with the rest of the value */
	f1ap_begin_ies(&ies, codec);
	types[message->type].contents(&ies, message);
	f1ap_end_ies(&ies);
	per_close(&codec->per, value);
}

size_t f1ap_encode(const struct f1ap_message *message, uint8_t *buffer, size_t capacity)
{
	struct f1ap_codec codec = {.per = per_writer(PER_ALIGNED, buffer, capacity)};
	struct f1ap_message copy = *message; /* a description stores to its fields */

	if (message->type == F1AP_UNKNOWN || message->type >= F1AP_TYPES)
		return 0;
	pdu_header(&codec.per, types[message->type].header);
	pdu_value(&codec, &copy);
	return per_finish(&codec.per);
}

static struct f1ap_verdict refusal(enum f1ap_cause cause, const char *fault)
{
	return (struct f1ap_verdict){F1AP_DROP_AND_REPORT, fault, .cause = cause};
}

/* 10.3.4.1 */
static struct f1ap_verdict judge_unknown_procedure(enum f1ap_criticality criticality)
{
	struct f1ap_verdict verdict =
		refusal(criticality == F1AP_REJECT ? F1AP_CAUSE_ABSTRACT_SYNTAX_REJECT
						   : F1AP_CAUSE_ABSTRACT_SYNTAX_NOTIFY,
			"its procedure is not supported");

	if (criticality == F1AP_IGNORE)
		verdict.action = F1AP_DROP;
	return verdict;
}

/* 10.2, 10.3.4.2, 10.3.5 and 10.3.6 */
static struct f1ap_verdict judge_contents(const struct f1ap_codec *codec, enum f1ap_kind kind)
{
	struct f1ap_verdict verdict = {.action = F1AP_PROCEED};

	if (codec->per.fault)
		return refusal(F1AP_CAUSE_TRANSFER_SYNTAX, codec->per.fault);
	if (codec->has_repeated_ie)
		verdict = refusal(F1AP_CAUSE_FALSELY_CONSTRUCTED, "it has an IE twice");
	else if (codec->must_reject)
		verdict = refusal(F1AP_CAUSE_ABSTRACT_SYNTAX_REJECT,
				  "an IE of criticality reject is missing or not supported");
	else if (codec->must_notify)
		verdict = (struct f1ap_verdict){F1AP_PROCEED_AND_REPORT,
						"an IE of criticality notify is not supported",
						.cause = F1AP_CAUSE_ABSTRACT_SYNTAX_NOTIFY};
	if (verdict.action == F1AP_DROP_AND_REPORT && kind != F1AP_INITIATING)
		verdict.action = F1AP_DROP;
	verdict.diagnostics = codec->diagnostics;
	return verdict;
}

struct f1ap_verdict f1ap_decode(const uint8_t *bytes, size_t size, struct f1ap_message *message)
{
	struct f1ap_codec codec = {.per = per_reader(PER_ALIGNED, bytes, size)};
	struct header header = pdu_header(&codec.per, (struct header){0});
	struct f1ap_verdict verdict;

	memset(message, 0, sizeof(*message));
	if (size > F1AP_MAX_BYTES)
		per_fail(&codec.per, "it is longer than 16388 bytes");
	if (codec.per.fault)
		return refusal(F1AP_CAUSE_TRANSFER_SYNTAX, codec.per.fault);
	message->type = type_of(header.kind, header.procedure);
	if (message->type == F1AP_UNKNOWN) {
		verdict = judge_unknown_procedure(header.criticality);
	} else {
		pdu_value(&codec, message);
		verdict = judge_contents(&codec, header.kind);
	}
	/* 10.5: two nodes must not trade Error Indications for ever. */
	if (message->type == F1AP_ERROR_INDICATION)
		verdict.action = f1ap_proceeds(&verdict) ? F1AP_PROCEED : F1AP_DROP;
	verdict.diagnostics.has_procedure = true;
	verdict.diagnostics.procedure = header.procedure;
	verdict.diagnostics.kind = header.kind;
	verdict.diagnostics.criticality = header.criticality;
	return verdict;
}

static bool lacks_transaction(const struct f1ap_diagnostics *diagnostics)
{
	for (uint32_t i = 0; i < diagnostics->count; i++)
		if (diagnostics->ies[i].id == IE_TRANSACTION_ID)
			return true;
	return false;
}

/* Whether we know all that the procedure's failure message must carry. */
static bool can_fail(const struct f1ap_message *request, const struct f1ap_verdict *verdict)
{
	switch (request->type) {
	case F1AP_SETUP_REQUEST:
	case F1AP_DU_UPDATE:
	case F1AP_CU_UPDATE:
		return verdict->cause != F1AP_CAUSE_TRANSFER_SYNTAX &&
		       !lacks_transaction(&verdict->diagnostics);
	case F1AP_UE_SETUP_REQUEST:
		return request->has_cu_ue_id;
	case F1AP_UE_MODIFICATION_REQUEST:
	case F1AP_UE_MODIFICATION_REQUIRED:
		return request->has_cu_ue_id && request->has_du_ue_id;
	default:
		return false;
	}
}

void f1ap_report(const struct f1ap_message *received, const struct f1ap_verdict *verdict,
		 struct f1ap_message *answer)
{
	bool fails = !f1ap_proceeds(verdict) && can_fail(received, verdict);

	*answer = (struct f1ap_message){
		.type = fails ? type_of(F1AP_UNSUCCESSFUL, types[received->type].header.procedure)
			      : F1AP_ERROR_INDICATION,
		.transaction = received->transaction,
		.cause = verdict->cause,
		.diagnostics = verdict->diagnostics,
		.has_cu_ue_id = received->has_cu_ue_id,
		.has_du_ue_id = received->has_du_ue_id,
		.cu_ue_id = received->cu_ue_id,
		.du_ue_id = received->du_ue_id,
	};
	if (fails) /* 9.3.1.3: only an Error Indication names the procedure */
		answer->diagnostics.has_procedure = false;
}

bool f1ap_is_ue_associated(const uint8_t *bytes, size_t size)
{
	return size > 1 && bytes[1] >= UE_SETUP && bytes[1] != PAGING;
}

const char *f1ap_type_name(enum f1ap_type type)
{
	return types[type < F1AP_TYPES ? type : F1AP_UNKNOWN].name;
}
