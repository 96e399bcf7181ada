/* The UEs that wait for a new block, in the policy's order. */
#pragma once

#include "sched/state.h"

/* What is taken off a rank, for a guaranteed rate that is behind, and for a slice that is. */
#define WAITING_GUARANTEED (INT64_C(1) << 62)
#define WAITING_OWED (INT64_C(1) << 61)

/* To be called whenever a UE's backlog, channel, service or free processes have changed. */
void waiting_update(struct cell *cell, struct ue *ue, enum direction direction);

/* These two leave waiting_update() to the caller. */
void waiting_set_backlog(struct ue *ue, enum direction direction, uint32_t bearer, uint32_t bytes,
			 int64_t oldest_ns);
void waiting_serve(const struct cell *cell, struct ue *ue, const struct route *route,
		   uint32_t bytes);

/* What the UE's next block should hold. */
uint32_t waiting_bytes(const struct ue *ue, enum direction direction);

/* Updates the UEs that have woken, fallen asleep, or come to a limit of their rates. */
void waiting_follow_clock(struct cell *cell);

uint32_t waiting_count(const struct cell *cell, enum direction direction);

/* In bits per resource element: what the UE's rank assumes of its channel. */
float waiting_rate(const struct cell *cell, const struct ue *ue, enum direction direction);

/* Whether a bearer with data has used up its maximum rate. */
bool waiting_is_rationed(const struct cell *cell, const struct ue *ue, enum direction direction);
