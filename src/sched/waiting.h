/* The UEs that wait for a new block, in the policy's order. */
#pragma once

#include "sched/state.h"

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

/*
 * Lists up to `room` of the best claims, down to the first that is of a worse tier than `tier`.
 * Guaranteed rates that are behind go first, and then slices that are owed. Returns their number.
 */
size_t waiting_list(const struct cell *cell, enum direction direction, enum tier tier,
		    struct heap_entry *entries, size_t room);
uint32_t waiting_count(const struct cell *cell, enum direction direction);

/* In bits per resource element: what the UE's rank assumes of its channel. */
float waiting_rate(const struct cell *cell, const struct ue *ue, enum direction direction);

/* Whether a bearer with data has used up its maximum rate. */
bool waiting_is_rationed(const struct cell *cell, const struct ue *ue, enum direction direction);
