/* F1AP's lists of SRBs and DRBs. Each function takes one optional IE of a message. */
#pragma once

#include "f1/f1ap_codec.h"

void f1ap_drbs_to_set_up(struct f1ap_ies *ies, struct f1ap_list_type type, struct f1ap_drbs *drbs);
void f1ap_drbs_to_modify(struct f1ap_ies *ies, struct f1ap_list_type type, struct f1ap_drbs *drbs);
void f1ap_admitted_drbs(struct f1ap_ies *ies, struct f1ap_list_type type, struct f1ap_drbs *drbs);

/* What an item has beside its bearer's ID. */
enum f1ap_item {
	F1AP_ID_ALONE,
	F1AP_WITH_DUPLICATION,
	F1AP_WITH_LCID,
	F1AP_WITH_CAUSE,
};

void f1ap_srb_list(struct f1ap_ies *ies, struct f1ap_list_type type, enum f1ap_item item,
		   struct f1ap_bearers *srbs);
void f1ap_drb_list(struct f1ap_ies *ies, struct f1ap_list_type type, enum f1ap_item item,
		   struct f1ap_bearers *drbs);
