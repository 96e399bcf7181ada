/* The table of UE contexts, and their timers. */
#pragma once

#include "du/state.h"

/* Reserves a UE in the MAC, with SRB1. NULL if there is no room. */
struct ue_context *context_create(struct du *du, uint16_t rnti);

/* Ends the UE here and in the MAC, and tells the CU nothing on F1-C. */
void context_remove(struct du *du, struct ue_context *ue);
void context_remove_all(struct du *du);

/* NULL if there is none. A context that the CU has not named yet matches any ID of the CU. */
struct ue_context *context_find(struct du *du, struct f1ap_ue_ids ids);

/* The UE of the message that was received, which learns the CU's ID from it; or NULL. */
struct ue_context *context_addressed(struct du *du);

/* The same, but a message for no UE is refused, TS 38.473 10.6. */
struct ue_context *context_required(struct du *du);

/* Replaces the UE's one timer. */
void context_set_timer(struct du *du, struct ue_context *ue, enum ue_timer timer, uint32_t ms);
void context_stop_timer(struct du *du, const struct ue_context *ue);

struct ue_context_stats context_stats(const struct ue_context *ue);
