/* F1AP's IEs that describe cells. Each function takes one optional IE of a message. */
#pragma once

#include "f1/f1ap_codec.h"

void f1ap_served_cells(struct f1ap_ies *ies, struct f1ap_message *message);
void f1ap_cells_to_modify(struct f1ap_ies *ies, struct f1ap_message *message);
void f1ap_cells_to_activate(struct f1ap_ies *ies, struct f1ap_cells *cells);
void f1ap_cells_to_deactivate(struct f1ap_ies *ies, struct f1ap_cells *cells);
void f1ap_cell_statuses(struct f1ap_ies *ies, struct f1ap_cells *cells);
void f1ap_failed_cells(struct f1ap_ies *ies, struct f1ap_cells *cells);
void f1ap_paging_cells(struct f1ap_ies *ies, struct f1ap_cells *cells);
