/*
 * Mini-slots for urgent traffic, in both directions. At a slot's start they go before all else.
 * Later they are amendments, with a PDCCH of their own, and may puncture.
 */
#pragma once

#include "sched/state.h"

void mini_schedule(struct cell *cell);

static inline bool mini_waits(const struct cell *cell)
{
	return heap_top(&cell->waiting_mini[DOWNLINK]) ||
	       heap_top(&cell->failed[DOWNLINK][TIER_MINI]) ||
	       heap_top(&cell->waiting_mini[UPLINK]) || heap_top(&cell->failed[UPLINK][TIER_MINI]);
}
