/* The few of the waiting UEs that compete in one slot. */
#pragma once

#include "sched/policy/waiting.h"
#include "sched/pucch/allocator.h"

/* What a shortlist is drawn from. */
struct shortlist_source {
	const struct waiting *waiting;
	const struct slices *slices;
	const struct pucch_allocator *pucch;
};

/*
 * Lists up to `room` of the best UEs with their ranks, down to the first that is of a worse tier
 * than `tier`. Bearers below their GBR go first, then slices below their minimum. Returns the
 * count.
 */
size_t shortlist_draw(const struct shortlist_source *source, enum direction direction,
		      enum tier tier, struct heap_entry *entries, size_t room);

/* Whether an empty downlink list is for want of any PUCCH, not just of its first UEs' PUCCH config.
 */
bool shortlist_lacks_pucchs(const struct shortlist_source *source);
