/* F1AP messages to the CU. One is built at a time. */
#pragma once

#include "du/state.h"

/* Starts an empty message; the second has the UE's IDs. */
struct f1ap_message *signalling_start(struct du *du, enum f1ap_type type);
struct f1ap_message *signalling_start_for(struct du *du, enum f1ap_type type,
					  const struct ue_context *ue);

/* Starts the answer to the message that was received, with its transaction and its UE IDs. */
struct f1ap_message *signalling_start_answer(struct du *du, enum f1ap_type type);

void signalling_send(struct du *du);

/* Counts and logs the message that was received as one that cannot be used. */
void signalling_drop(struct du *du, const char *why);

/* Also answers it, with its procedure's failure message or an ErrorIndication. */
void signalling_refuse(struct du *du, enum f1ap_cause cause, const char *why);
