/* UE Context Release Request and UE Context Release, TS 38.473 8.3.2 and 8.3.3. */
#pragma once

#include "du/state.h"

/* Asks the CU to release the UE. One that the CU has not named yet is removed at once. */
void release_request(struct du *du, struct ue_context *ue, enum f1ap_cause cause, const char *why);

void release_receive_command(struct du *du);

/* The UE has acknowledged this SDU of an SRB, which may be its RRCRelease. */
void release_see_delivery(struct du *du, struct ue_context *ue, struct queued_message message);

/* Removes the UE, and answers the command. */
void release_complete(struct du *du, struct ue_context *ue);
