/* F1AP's messages for UE contexts and RRC transfer, TS 38.473 9.2.2 and 9.2.3. */
#include "f1/f1ap_bearers.h"
#include "f1/f1ap_messages.h"

enum {
	MAX_SRB_ID = 3,
	MAX_SRB_PDCP_SN = 4095,
};

static void cu_ue_id_ie(struct f1ap_ies *ies, struct f1ap_message *message)
{
	if (f1ap_mandatory(ies, IE_GNB_CU_UE_F1AP_ID, F1AP_REJECT)) {
		message->cu_ue_id = f1ap_ue_id(ies->codec, message->cu_ue_id);
		message->has_cu_ue_id = !ies->codec->per.fault;
	}
}

static void du_ue_id(struct f1ap_codec *codec, struct f1ap_message *message)
{
	message->du_ue_id = f1ap_ue_id(codec, message->du_ue_id);
	message->has_du_ue_id = !codec->per.fault;
}

void f1ap_optional_du_ue_id_ie(struct f1ap_ies *ies, struct f1ap_message *message)
{
	if (f1ap_optional(ies, IE_GNB_DU_UE_F1AP_ID, F1AP_IGNORE, message->has_du_ue_id))
		du_ue_id(ies->codec, message);
}

static void du_ue_id_ie(struct f1ap_ies *ies, struct f1ap_message *message)
{
	if (f1ap_mandatory(ies, IE_GNB_DU_UE_F1AP_ID, F1AP_REJECT))
		du_ue_id(ies->codec, message);
}

static void ue_id_ies(struct f1ap_ies *ies, struct f1ap_message *message)
{
	cu_ue_id_ie(ies, message);
	du_ue_id_ie(ies, message);
}

static void old_du_ue_id_ie(struct f1ap_ies *ies, enum f1ap_criticality criticality,
			    struct f1ap_message *message)
{
	message->has_old_du_ue_id = f1ap_optional(ies, IE_OLD_GNB_DU_UE_F1AP_ID, criticality,
						  message->has_old_du_ue_id);
	if (message->has_old_du_ue_id)
		message->old_du_ue_id = f1ap_ue_id(ies->codec, message->old_du_ue_id);
}

static void cgi(struct f1ap_codec *codec, struct f1ap_message *message)
{
	f1ap_cgi(codec, &message->cgi);
	message->has_cgi = true;
}

static void c_rnti(struct f1ap_codec *codec, struct f1ap_message *message)
{
	message->c_rnti = (uint16_t)f1ap_number(codec, message->c_rnti, 0, UINT16_MAX);
}

static void optional_c_rnti_ie(struct f1ap_ies *ies, struct f1ap_message *message)
{
	if (f1ap_optional(ies, IE_C_RNTI, F1AP_IGNORE, message->c_rnti))
		c_rnti(ies->codec, message);
}

static void srb_id(struct f1ap_codec *codec, struct f1ap_message *message)
{
	message->srb_id = (uint8_t)f1ap_number(codec, message->srb_id, 0, MAX_SRB_ID);
}

static void rrc_ie(struct f1ap_ies *ies, struct f1ap_message *message)
{
	if (f1ap_mandatory(ies, IE_RRC_CONTAINER, F1AP_REJECT))
		f1ap_octets(ies->codec, &message->rrc);
}

static void optional_rrc_ie(struct f1ap_ies *ies, enum f1ap_criticality criticality,
			    struct f1ap_message *message)
{
	if (f1ap_optional(ies, IE_RRC_CONTAINER, criticality, message->rrc.size))
		f1ap_octets(ies->codec, &message->rrc);
}

/* An IE whose type is ENUMERATED {true, ...}. */
static void flag_ie(struct f1ap_ies *ies, uint16_t id, enum f1ap_criticality criticality,
		    bool *flag)
{
	*flag = f1ap_optional(ies, id, criticality, *flag) &&
		!per_extensible_index(&ies->codec->per, 0, 1);
}

/* An IE whose type is ENUMERATED {a, ..., b}, as 0 if absent, 1 for a and 2 for b. */
static uint32_t indicator_ie(struct f1ap_ies *ies, uint16_t id, uint32_t value)
{
	if (!f1ap_optional(ies, id, F1AP_IGNORE, value))
		return 0;
	value = 1 + per_extensible_index(&ies->codec->per, value - 1, 1);
	return value <= 2 ? value : 0;
}

static void delivery_request_ie(struct f1ap_ies *ies, struct f1ap_message *message)
{
	flag_ie(ies, IE_RRC_DELIVERY_STATUS_REQUEST, F1AP_IGNORE, &message->wants_delivery_report);
}

static void ul_ambr_ie(struct f1ap_ies *ies, struct f1ap_message *message)
{
	if (f1ap_optional(ies, IE_GNB_DU_UE_AMBR_UL, F1AP_IGNORE, message->ul_ambr_bps))
		message->ul_ambr_bps = f1ap_bit_rate(ies->codec, message->ul_ambr_bps);
}

static void skip_optional_octets(struct f1ap_codec *codec, struct f1ap_sequence sequence,
				 uint32_t optional)
{
	if (f1ap_has(sequence, optional))
		f1ap_octets(codec, &(struct f1ap_octets){0});
}

/* CU to DU RRC Information, 9.3.1.25 */
static void cu_to_du_rrc(struct f1ap_codec *codec, struct f1ap_octets *capabilities)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, capabilities->size ? 2 : 0, 3);

	skip_optional_octets(codec, sequence, 0); /* cG-ConfigInfo */
	if (f1ap_has(sequence, 1))
		f1ap_octets(codec, capabilities);
	skip_optional_octets(codec, sequence, 2); /* measConfig */
	f1ap_end_sequence(codec, sequence);
}

/* DU to CU RRC Information, 9.3.1.26 */
static void du_to_cu_rrc(struct f1ap_codec *codec, struct f1ap_octets *cell_group)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 2);

	f1ap_octets(codec, cell_group);
	skip_optional_octets(codec, sequence, 0); /* measGapConfig */
	skip_optional_octets(codec, sequence, 1); /* requestedP-MaxFR1 */
	f1ap_end_sequence(codec, sequence);
}

static void optional_cell_group_ie(struct f1ap_ies *ies, struct f1ap_message *message)
{
	if (f1ap_optional(ies, IE_DU_TO_CU_RRC_INFORMATION, F1AP_REJECT, message->cell_group.size))
		du_to_cu_rrc(ies->codec, &message->cell_group);
}

void f1ap_initial_ul_rrc(struct f1ap_ies *ies, struct f1ap_message *message)
{
	du_ue_id_ie(ies, message);
	if (f1ap_mandatory(ies, IE_NRCGI, F1AP_REJECT))
		cgi(ies->codec, message);
	if (f1ap_mandatory(ies, IE_C_RNTI, F1AP_REJECT))
		c_rnti(ies->codec, message);
	rrc_ie(ies, message);
	if (f1ap_optional(ies, IE_DU_TO_CU_RRC_CONTAINER, F1AP_REJECT, message->cell_group.size))
		f1ap_octets(ies->codec, &message->cell_group);
	f1ap_transaction_ie(ies, F1AP_IGNORE, message);
}

static void srb_and_rrc_ies(struct f1ap_ies *ies, struct f1ap_message *message)
{
	if (f1ap_mandatory(ies, IE_SRB_ID, F1AP_REJECT))
		srb_id(ies->codec, message);
	rrc_ie(ies, message);
}

void f1ap_dl_rrc(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	old_du_ue_id_ie(ies, F1AP_REJECT, message);
	srb_and_rrc_ies(ies, message);
	delivery_request_ie(ies, message);
	f1ap_pass_over(ies, IE_RAT_FREQUENCY_PRIORITY_INFORMATION);
	f1ap_pass_over(ies, IE_UE_CONTEXT_NOT_RETRIEVABLE);
}

void f1ap_ul_rrc(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	srb_and_rrc_ies(ies, message);
	f1ap_pass_over(ies, IE_SELECTED_PLMN_ID);
}

static void delivery_status(struct f1ap_codec *codec, struct f1ap_delivery *delivery)
{
	struct f1ap_sequence sequence = f1ap_closed_sequence(codec, 0, 0);

	delivery->highest_delivered_sn = (uint16_t)per_integer(
		&codec->per, delivery->highest_delivered_sn, 0, MAX_SRB_PDCP_SN);
	delivery->triggering_sn =
		(uint16_t)per_integer(&codec->per, delivery->triggering_sn, 0, MAX_SRB_PDCP_SN);
	f1ap_end_sequence(codec, sequence);
}

void f1ap_rrc_delivery_report(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	if (f1ap_mandatory(ies, IE_RRC_DELIVERY_STATUS, F1AP_IGNORE))
		delivery_status(ies->codec, &message->delivery);
	if (f1ap_mandatory(ies, IE_SRB_ID, F1AP_IGNORE))
		srb_id(ies->codec, message);
}

void f1ap_ue_setup_request(struct f1ap_ies *ies, struct f1ap_message *message)
{
	cu_ue_id_ie(ies, message);
	f1ap_optional_du_ue_id_ie(ies, message);
	if (f1ap_mandatory(ies, IE_SPCELL_ID, F1AP_REJECT))
		cgi(ies->codec, message);
	if (f1ap_mandatory(ies, IE_SERV_CELL_INDEX, F1AP_REJECT))
		f1ap_number(ies->codec, 0, 0, 31);
	if (f1ap_mandatory(ies, IE_CU_TO_DU_RRC_INFORMATION, F1AP_REJECT))
		cu_to_du_rrc(ies->codec, &message->capabilities);
	f1ap_srb_list(ies, F1AP_LIST(IE_SRBS_TO_BE_SETUP, F1AP_REJECT), F1AP_WITH_DUPLICATION,
		      &message->srbs);
	f1ap_drbs_to_set_up(ies, F1AP_LIST(IE_DRBS_TO_BE_SETUP, F1AP_REJECT), &message->drbs);
	optional_rrc_ie(ies, F1AP_IGNORE, message);
	ul_ambr_ie(ies, message);
	delivery_request_ie(ies, message);
	f1ap_pass_over(ies, IE_RAT_FREQUENCY_PRIORITY_INFORMATION);
}

void f1ap_ue_setup_response(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	if (f1ap_mandatory(ies, IE_DU_TO_CU_RRC_INFORMATION, F1AP_REJECT))
		du_to_cu_rrc(ies->codec, &message->cell_group);
	optional_c_rnti_ie(ies, message);
	flag_ie(ies, IE_FULL_CONFIGURATION, F1AP_REJECT, &message->is_full_configuration);
	f1ap_admitted_drbs(ies, F1AP_LIST(IE_DRBS_SETUP, F1AP_IGNORE), &message->drbs);
	f1ap_srb_list(ies, F1AP_LIST(IE_SRBS_FAILED_TO_BE_SETUP, F1AP_IGNORE), F1AP_WITH_CAUSE,
		      &message->failed_srbs);
	f1ap_drb_list(ies, F1AP_LIST(IE_DRBS_FAILED_TO_BE_SETUP, F1AP_IGNORE), F1AP_WITH_CAUSE,
		      &message->failed_drbs);
	f1ap_diagnostics_ie(ies, message);
	f1ap_srb_list(ies, F1AP_LIST(IE_SRBS_SETUP, F1AP_IGNORE), F1AP_WITH_LCID, &message->srbs);
}

void f1ap_ue_setup_failure(struct f1ap_ies *ies, struct f1ap_message *message)
{
	cu_ue_id_ie(ies, message);
	f1ap_optional_du_ue_id_ie(ies, message);
	f1ap_cause_ie(ies, message);
	f1ap_diagnostics_ie(ies, message);
}

static void bearer_change_ies(struct f1ap_ies *ies, struct f1ap_message *message)
{
	f1ap_srb_list(ies, F1AP_LIST(IE_SRBS_TO_BE_SETUP_MOD, F1AP_REJECT), F1AP_WITH_DUPLICATION,
		      &message->srbs);
	f1ap_drbs_to_set_up(ies, F1AP_LIST(IE_DRBS_TO_BE_SETUP_MOD, F1AP_REJECT), &message->drbs);
	f1ap_drbs_to_modify(ies, F1AP_LIST(IE_DRBS_TO_BE_MODIFIED, F1AP_REJECT),
			    &message->modified_drbs);
	f1ap_srb_list(ies, F1AP_LIST(IE_SRBS_TO_BE_RELEASED, F1AP_REJECT), F1AP_ID_ALONE,
		      &message->released_srbs);
	f1ap_drb_list(ies, F1AP_LIST(IE_DRBS_TO_BE_RELEASED, F1AP_REJECT), F1AP_ID_ALONE,
		      &message->released_drbs);
}

void f1ap_ue_modification_request(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	if (f1ap_optional(ies, IE_SPCELL_ID, F1AP_IGNORE, message->has_cgi))
		cgi(ies->codec, message);
	if (f1ap_optional(ies, IE_CU_TO_DU_RRC_INFORMATION, F1AP_REJECT,
			  message->capabilities.size))
		cu_to_du_rrc(ies->codec, &message->capabilities);
	message->transmission =
		indicator_ie(ies, IE_TRANSMISSION_ACTION_INDICATOR, message->transmission);
	message->reconfiguration = indicator_ie(ies, IE_RRC_RECONFIGURATION_COMPLETE_INDICATOR,
						message->reconfiguration);
	optional_rrc_ie(ies, F1AP_REJECT, message);
	bearer_change_ies(ies, message);
	flag_ie(ies, IE_GNB_DU_CONFIGURATION_QUERY, F1AP_REJECT, &message->wants_cell_group);
	ul_ambr_ie(ies, message);
	delivery_request_ie(ies, message);
	flag_ie(ies, IE_FULL_CONFIGURATION, F1AP_REJECT, &message->is_full_configuration);
	f1ap_pass_over(ies, IE_SERV_CELL_INDEX);
	f1ap_pass_over(ies, IE_RAT_FREQUENCY_PRIORITY_INFORMATION);
}

void f1ap_ue_modification_response(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	optional_cell_group_ie(ies, message);
	f1ap_admitted_drbs(ies, F1AP_LIST(IE_DRBS_SETUP_MOD, F1AP_IGNORE), &message->drbs);
	f1ap_admitted_drbs(ies, F1AP_LIST(IE_DRBS_MODIFIED, F1AP_IGNORE), &message->modified_drbs);
	f1ap_srb_list(ies, F1AP_LIST(IE_SRBS_FAILED_TO_BE_SETUP_MOD, F1AP_IGNORE), F1AP_WITH_CAUSE,
		      &message->failed_srbs);
	f1ap_drb_list(ies, F1AP_LIST(IE_DRBS_FAILED_TO_BE_SETUP_MOD, F1AP_IGNORE), F1AP_WITH_CAUSE,
		      &message->failed_drbs);
	f1ap_drb_list(ies, F1AP_LIST(IE_DRBS_FAILED_TO_BE_MODIFIED, F1AP_IGNORE), F1AP_WITH_CAUSE,
		      &message->unmodified_drbs);
	f1ap_diagnostics_ie(ies, message);
	optional_c_rnti_ie(ies, message);
	f1ap_srb_list(ies, F1AP_LIST(IE_SRBS_SETUP_MOD, F1AP_IGNORE), F1AP_WITH_LCID,
		      &message->srbs);
	flag_ie(ies, IE_FULL_CONFIGURATION, F1AP_REJECT, &message->is_full_configuration);
}

void f1ap_ue_modification_failure(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	f1ap_cause_ie(ies, message);
	f1ap_diagnostics_ie(ies, message);
}

void f1ap_ue_modification_required(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	optional_cell_group_ie(ies, message);
	f1ap_srb_list(ies, F1AP_LIST(IE_SRBS_REQUIRED_TO_BE_RELEASED, F1AP_REJECT), F1AP_ID_ALONE,
		      &message->released_srbs);
	f1ap_drb_list(ies, F1AP_LIST(IE_DRBS_REQUIRED_TO_BE_RELEASED, F1AP_REJECT), F1AP_ID_ALONE,
		      &message->released_drbs);
	f1ap_cause_ie(ies, message);
}

void f1ap_ue_modification_confirm(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	optional_rrc_ie(ies, F1AP_IGNORE, message);
	f1ap_diagnostics_ie(ies, message);
}

void f1ap_ue_release_request(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	f1ap_cause_ie(ies, message);
}

/* An RRC message whose SRB is not named goes on SRB1, as an RRCRelease does. */
void f1ap_ue_release_command(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	f1ap_cause_ie(ies, message);
	optional_rrc_ie(ies, F1AP_IGNORE, message);
	if (f1ap_optional(ies, IE_SRB_ID, F1AP_IGNORE, message->rrc.size))
		srb_id(ies->codec, message);
	else if (message->rrc.size)
		message->srb_id = 1;
	old_du_ue_id_ie(ies, F1AP_IGNORE, message);
	delivery_request_ie(ies, message);
}

void f1ap_ue_release_complete(struct f1ap_ies *ies, struct f1ap_message *message)
{
	ue_id_ies(ies, message);
	f1ap_diagnostics_ie(ies, message);
}
