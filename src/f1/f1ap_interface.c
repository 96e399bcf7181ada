/* F1AP's messages for interface management and paging, TS 38.473 9.2.1 and 9.2.6. */
#include <string.h>

#include "f1/f1ap_cells.h"
#include "f1/f1ap_messages.h"

enum {
	MAX_ERRORS = 256,
	MAX_CONNECTIONS_TO_RESET = 65536,
	RRC_VERSION = 0x110300, /* 17.3.0, whose ASN.1 src/rrc follows */
	SHORTEST_PAGING_DRX_FRAMES = 32,
};

enum reset_type {
	RESET_ALL,
	RESET_PART,
	RESET_EXTENSION,
};

enum paging_identity {
	PAGING_BY_RAN,
	PAGING_BY_CN,
	PAGING_EXTENSION,
};

void f1ap_transaction_ie(struct f1ap_ies *ies, enum f1ap_criticality criticality,
			 struct f1ap_message *message)
{
	if (f1ap_mandatory(ies, IE_TRANSACTION_ID, criticality))
		message->transaction =
			(uint8_t)f1ap_number(ies->codec, message->transaction, 0, UINT8_MAX);
}

/* A message that lacks its cause counts all the same, 10.3.5. */
void f1ap_cause_ie(struct f1ap_ies *ies, struct f1ap_message *message)
{
	if (f1ap_mandatory(ies, IE_CAUSE, F1AP_IGNORE))
		f1ap_cause(ies->codec, &message->cause);
	else
		message->cause = F1AP_CAUSE_MISC_UNSPECIFIED;
}

static void diagnosed_ie(struct f1ap_codec *codec, struct f1ap_diagnosed_ie *ie)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 0);

	ie->criticality = per_index(&codec->per, ie->criticality, F1AP_NOTIFY + 1);
	ie->id = (uint16_t)per_integer(&codec->per, ie->id, 0, UINT16_MAX);
	ie->is_missing = per_extensible_index(&codec->per, ie->is_missing, 2) == 1;
	f1ap_end_sequence(codec, sequence);
}

/* A reader keeps the first few. */
static void diagnosed_ies(struct f1ap_codec *codec, struct f1ap_diagnostics *diagnostics)
{
	uint32_t count = (uint32_t)per_integer(&codec->per, diagnostics->count, 1, MAX_ERRORS);
	struct f1ap_diagnosed_ie other = {0};

	diagnostics->count = MIN(count, F1AP_MAX_DIAGNOSED_IES);
	for (uint32_t i = 0; i < count; i++)
		diagnosed_ie(codec, i < diagnostics->count ? &diagnostics->ies[i] : &other);
}

static void criticality_diagnostics(struct f1ap_codec *codec, struct f1ap_diagnostics *diagnostics)
{
	struct per *per = &codec->per;
	struct f1ap_sequence sequence = f1ap_sequence(
		codec, (diagnostics->has_procedure ? 7U : 0) | (diagnostics->count ? 16U : 0), 5);

	diagnostics->has_procedure = f1ap_has(sequence, 0);
	if (f1ap_has(sequence, 0))
		diagnostics->procedure = (uint8_t)per_integer(per, diagnostics->procedure, 0, 255);
	if (f1ap_has(sequence, 1))
		diagnostics->kind = per_index(per, diagnostics->kind, F1AP_UNSUCCESSFUL + 1);
	if (f1ap_has(sequence, 2))
		diagnostics->criticality =
			per_index(per, diagnostics->criticality, F1AP_NOTIFY + 1);
	if (f1ap_has(sequence, 3))
		per_extensible_integer(per, 0, 0, UINT8_MAX); /* transactionID */
	if (f1ap_has(sequence, 4))
		diagnosed_ies(codec, diagnostics);
	f1ap_end_sequence(codec, sequence);
}

void f1ap_diagnostics_ie(struct f1ap_ies *ies, struct f1ap_message *message)
{
	struct f1ap_diagnostics *diagnostics = &message->diagnostics;

	if (f1ap_optional(ies, IE_CRITICALITY_DIAGNOSTICS, F1AP_IGNORE,
			  diagnostics->has_procedure || diagnostics->count))
		criticality_diagnostics(ies->codec, diagnostics);
}

static void reset_ue(struct f1ap_codec *codec, struct f1ap_ue_ids *ue)
{
	struct f1ap_sequence sequence =
		f1ap_sequence(codec, (ue->has_cu_ue_id ? 1U : 0) | (ue->has_du_ue_id ? 2U : 0), 2);

	ue->has_cu_ue_id = f1ap_has(sequence, 0);
	ue->has_du_ue_id = f1ap_has(sequence, 1);
	if (ue->has_cu_ue_id)
		ue->cu_ue_id = f1ap_ue_id(codec, ue->cu_ue_id);
	if (ue->has_du_ue_id)
		ue->du_ue_id = f1ap_ue_id(codec, ue->du_ue_id);
	f1ap_end_sequence(codec, sequence);
}

static void reset_ues(struct f1ap_codec *codec, enum f1ap_criticality criticality,
		      struct f1ap_reset_ues *ues)
{
	struct f1ap_list_type type = {0, IE_UE_ASSOCIATED_LOGICAL_F1_CONNECTION_ITEM, criticality};
	struct f1ap_bounds bounds = {MAX_CONNECTIONS_TO_RESET, F1AP_MAX_RESET_UES};
	struct f1ap_list list = f1ap_list(codec, type, bounds, ues->count);

	while (f1ap_next_item(&list))
		reset_ue(codec, &ues->items[list.count - 1]);
	ues->count = list.count;
}

/* A partial reset without one item that we understand must not read as a reset of everything. */
static void reset_type(struct f1ap_codec *codec, struct f1ap_reset_ues *ues)
{
	switch (per_index(&codec->per, ues->count ? RESET_PART : RESET_ALL, RESET_EXTENSION + 1)) {
	case RESET_ALL:
		per_extensible_index(&codec->per, 0, 1);
		break;
	case RESET_PART:
		reset_ues(codec, F1AP_REJECT, ues);
		codec->must_reject |= !ues->count;
		break;
	default:
		f1ap_unknown_choice(codec, true);
	}
}

void f1ap_reset(struct f1ap_ies *ies, struct f1ap_message *message)
{
	f1ap_transaction_ie(ies, F1AP_REJECT, message);
	f1ap_cause_ie(ies, message);
	if (f1ap_mandatory(ies, IE_RESET_TYPE, F1AP_REJECT))
		reset_type(ies->codec, &message->reset_ues);
}

void f1ap_reset_acknowledge(struct f1ap_ies *ies, struct f1ap_message *message)
{
	f1ap_transaction_ie(ies, F1AP_REJECT, message);
	if (f1ap_optional(ies, IE_UE_ASSOCIATED_LOGICAL_F1_CONNECTION_LIST_RES_ACK, F1AP_IGNORE,
			  message->reset_ues.count))
		reset_ues(ies->codec, F1AP_IGNORE, &message->reset_ues);
	f1ap_diagnostics_ie(ies, message);
}

void f1ap_error_indication(struct f1ap_ies *ies, struct f1ap_message *message)
{
	f1ap_transaction_ie(ies, F1AP_REJECT, message);
	message->has_cu_ue_id =
		f1ap_optional(ies, IE_GNB_CU_UE_F1AP_ID, F1AP_IGNORE, message->has_cu_ue_id);
	if (message->has_cu_ue_id)
		message->cu_ue_id = f1ap_ue_id(ies->codec, message->cu_ue_id);
	f1ap_optional_du_ue_id_ie(ies, message);
	if (f1ap_optional(ies, IE_CAUSE, F1AP_IGNORE, message->cause))
		f1ap_cause(ies->codec, &message->cause);
	f1ap_diagnostics_ie(ies, message);
}

static char printable(char character)
{
	bool is_letter = (character | ' ') >= 'a' && (character | ' ') <= 'z';

	if (is_letter || (character && strchr("0123456789 '()+,-./:=?", character)))
		return character;
	return '-';
}

/* PrintableString (SIZE (1..150, ...)). A reader cuts a longer one. */
static void name_ie(struct f1ap_ies *ies, uint16_t id, char name[F1AP_MAX_NAME + 1])
{
	struct per *per = &ies->codec->per;
	size_t size = strnlen(name, F1AP_MAX_NAME);

	if (!f1ap_optional(ies, id, F1AP_IGNORE, size))
		return;
	size = per_flag(per, false) ? per_length(per, 0)
				    : (size_t)per_integer(per, (int64_t)size, 1, F1AP_MAX_NAME);
	per_align(per);
	for (size_t i = 0; i < MIN(size, F1AP_MAX_NAME); i++)
		name[i] = printable((char)per_bits(per, (uint8_t)printable(name[i]), 8));
}

/* RRC Version, 9.3.1.70. A reader has no use for it. */
static void rrc_version_ie(struct f1ap_ies *ies, uint16_t id)
{
	struct f1ap_codec *codec = ies->codec;
	struct f1ap_ies extensions;

	if (!f1ap_mandatory(ies, id, F1AP_REJECT) || per_reads(&codec->per))
		return;
	f1ap_closed_sequence(codec, f1ap_with_extensions(true, 0), 0);
	per_bit_string(&codec->per, 0, 3);
	f1ap_begin_extensions(&extensions, codec);
	f1ap_mandatory(&extensions, IE_LATEST_RRC_VERSION_ENHANCED, F1AP_IGNORE);
	per_bit_string(&codec->per, RRC_VERSION, 24);
	f1ap_end_ies(&extensions);
}

void f1ap_setup_request(struct f1ap_ies *ies, struct f1ap_message *message)
{
	f1ap_transaction_ie(ies, F1AP_REJECT, message);
	if (f1ap_mandatory(ies, IE_GNB_DU_ID, F1AP_REJECT))
		message->du_id = (uint64_t)per_integer(&ies->codec->per, (int64_t)message->du_id, 0,
						       (INT64_C(1) << 36) - 1);
	name_ie(ies, IE_GNB_DU_NAME, message->name);
	f1ap_served_cells(ies, message);
	rrc_version_ie(ies, IE_GNB_DU_RRC_VERSION);
}

void f1ap_setup_response(struct f1ap_ies *ies, struct f1ap_message *message)
{
	f1ap_transaction_ie(ies, F1AP_REJECT, message);
	name_ie(ies, IE_GNB_CU_NAME, message->name);
	f1ap_cells_to_activate(ies, &message->activate);
	rrc_version_ie(ies, IE_GNB_CU_RRC_VERSION);
}

/* Time to wait, 9.3.1.13. A value that it lacks counts as the next longer one, or the longest. */
static uint8_t time_to_wait_s(struct per *per, uint8_t wait_s)
{
	static const uint8_t values_s[] = {1, 2, 5, 10, 20, 60};
	uint32_t last = COUNT_OF(values_s) - 1, index = 0;

	while (index < last && values_s[index] < wait_s)
		index++;
	index = per_extensible_index(per, index, COUNT_OF(values_s));
	return values_s[MIN(index, last)];
}

void f1ap_interface_failure(struct f1ap_ies *ies, struct f1ap_message *message)
{
	f1ap_transaction_ie(ies, F1AP_REJECT, message);
	f1ap_cause_ie(ies, message);
	if (f1ap_optional(ies, IE_TIME_TO_WAIT, F1AP_IGNORE, message->time_to_wait_s))
		message->time_to_wait_s = time_to_wait_s(&ies->codec->per, message->time_to_wait_s);
	f1ap_diagnostics_ie(ies, message);
}

void f1ap_du_update(struct f1ap_ies *ies, struct f1ap_message *message)
{
	f1ap_transaction_ie(ies, F1AP_REJECT, message);
	f1ap_cells_to_modify(ies, message);
	f1ap_cell_statuses(ies, &message->cell_status);
	f1ap_pass_over(ies, IE_GNB_DU_ID);
}

void f1ap_du_update_acknowledge(struct f1ap_ies *ies, struct f1ap_message *message)
{
	f1ap_transaction_ie(ies, F1AP_REJECT, message);
	f1ap_cells_to_activate(ies, &message->activate);
	f1ap_diagnostics_ie(ies, message);
	f1ap_cells_to_deactivate(ies, &message->deactivate);
}

void f1ap_cu_update(struct f1ap_ies *ies, struct f1ap_message *message)
{
	f1ap_transaction_ie(ies, F1AP_REJECT, message);
	f1ap_cells_to_activate(ies, &message->activate);
	f1ap_cells_to_deactivate(ies, &message->deactivate);
}

void f1ap_cu_update_acknowledge(struct f1ap_ies *ies, struct f1ap_message *message)
{
	f1ap_transaction_ie(ies, F1AP_REJECT, message);
	f1ap_failed_cells(ies, &message->failed_cells);
	f1ap_diagnostics_ie(ies, message);
}

/* A CHOICE between a BIT STRING and a choice-extension. */
static uint64_t chosen_bit_string(struct f1ap_codec *codec, uint64_t value, uint32_t bits)
{
	if (!per_flag(&codec->per, false))
		return per_bit_string(&codec->per, value, bits);
	f1ap_unknown_choice(codec, true);
	return 0;
}

static void paging_identity(struct f1ap_codec *codec, struct f1ap_paging *paging)
{
	enum paging_identity choice = per_index(
		&codec->per, paging->is_ran ? PAGING_BY_RAN : PAGING_BY_CN, PAGING_EXTENSION + 1);

	paging->is_ran = choice == PAGING_BY_RAN;
	if (choice == PAGING_BY_RAN) {
		struct f1ap_sequence sequence = f1ap_closed_sequence(codec, 0, 0);

		paging->identity = per_bit_string(&codec->per, paging->identity, 40);
		f1ap_end_sequence(codec, sequence);
	} else if (choice == PAGING_BY_CN) {
		paging->identity = chosen_bit_string(codec, paging->identity, 48);
	} else {
		f1ap_unknown_choice(codec, true);
	}
}

static uint16_t paging_drx_frames(struct per *per, uint16_t frames)
{
	uint32_t index =
		per_extensible_index(per, log2_ceil(frames / SHORTEST_PAGING_DRX_FRAMES), 4);

	return index < 4 ? (uint16_t)(SHORTEST_PAGING_DRX_FRAMES << index) : 0;
}

void f1ap_paging(struct f1ap_ies *ies, struct f1ap_message *message)
{
	struct f1ap_paging *paging = &message->paging;

	if (f1ap_mandatory(ies, IE_UE_IDENTITY_INDEX_VALUE, F1AP_REJECT))
		paging->ue_index = (uint16_t)chosen_bit_string(ies->codec, paging->ue_index, 10);
	if (f1ap_mandatory(ies, IE_PAGING_IDENTITY, F1AP_REJECT))
		paging_identity(ies->codec, paging);
	if (f1ap_optional(ies, IE_PAGING_DRX, F1AP_IGNORE, paging->drx_frames))
		paging->drx_frames = paging_drx_frames(&ies->codec->per, paging->drx_frames);
	f1ap_paging_cells(ies, &message->paging_cells);
}
