/* The few of the waiting UEs that compete in one slot. */
#pragma once

#include "sched/state.h"

/*
 * Lists up to `room` of the best claims, down to the first that is of a worse tier than `tier`.
 * Guaranteed rates that are behind go first, and then slices that are owed. Returns their number.
 */
size_t shortlist_draw(const struct cell *cell, enum direction direction, enum tier tier,
		      struct heap_entry *entries, size_t room);

/* Whether an empty downlink list is for want of any PUCCH, and not just of its first UEs' bank. */
bool shortlist_lacks_pucchs(const struct cell *cell);
