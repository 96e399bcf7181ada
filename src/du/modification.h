/* UE Context Setup, Modification and Modification Required, TS 38.473 8.3.1, 8.3.4 and 8.3.5. */
#pragma once

#include "du/state.h"

/* Each of these four handles the message that was received. */
void modification_receive_setup(struct du *du);
void modification_receive_request(struct du *du);
void modification_receive_confirm(struct du *du);
void modification_receive_refusal(struct du *du);

/* Asks the CU to give a UE that has come back by random access its PUCCH resources again. */
void modification_require_restoring(struct du *du, struct ue_context *ue);

/* Releases a DRB whose tunnel the CU does not know, and asks the CU to tell the UE. */
void modification_require_release(struct du *du, struct ue_context *ue, struct drb *drb);
