/*
 * Mini-slots for urgent traffic, in both directions. At a slot's start they go before all else.
 * Later they are amendments, with a PDCCH of their own, and may pre-empt.
 */
#pragma once

#include "sched/grant/grant.h"
#include "sched/policy/waiting.h"
#include "sched/urllc/preemption.h"

struct mini_slot_scheduler {
	const struct cell_params *params;
	const struct slot_clock *clock;
	const struct waiting *waiting;
	struct retx_queue *retx;
	struct dl_grid *grid;
	struct preemption *preemption;
	const struct grant_maker *grants;
};

static inline bool mini_slot_is_wanted(const struct mini_slot_scheduler *scheduler)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		if (scheduler->waiting->mini_slots[direction].count ||
		    !retx_queue_is_empty(scheduler->retx, direction, TIER_MINI))
			return true;
	return false;
}

void mini_slot_schedule(const struct mini_slot_scheduler *scheduler);
