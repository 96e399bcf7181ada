/* The IEs of each F1AP message, TS 38.473 9.2, in the order in which they are sent. */
#pragma once

#include "f1/f1ap_codec.h"

typedef void f1ap_contents(struct f1ap_ies *ies, struct f1ap_message *message);

/* f1ap_interface.c: messages that concern no one UE. */
f1ap_contents f1ap_reset, f1ap_reset_acknowledge, f1ap_error_indication, f1ap_setup_request,
	f1ap_setup_response, f1ap_interface_failure, f1ap_du_update, f1ap_du_update_acknowledge,
	f1ap_cu_update, f1ap_cu_update_acknowledge, f1ap_paging;

/* f1ap_ue.c */
f1ap_contents f1ap_initial_ul_rrc, f1ap_dl_rrc, f1ap_ul_rrc, f1ap_rrc_delivery_report,
	f1ap_ue_setup_request, f1ap_ue_setup_response, f1ap_ue_setup_failure,
	f1ap_ue_modification_request, f1ap_ue_modification_response, f1ap_ue_modification_failure,
	f1ap_ue_modification_required, f1ap_ue_modification_confirm, f1ap_ue_release_request,
	f1ap_ue_release_command, f1ap_ue_release_complete;

/* IEs that both kinds have. */
void f1ap_transaction_ie(struct f1ap_ies *ies, enum f1ap_criticality criticality,
			 struct f1ap_message *message);
f1ap_contents f1ap_cause_ie, f1ap_diagnostics_ie, f1ap_optional_du_ue_id_ie;
