/* Slices: each gets its minimum share while it has data, and lends what it leaves unused. */
#pragma once

#include "sched/state.h"

/* Credits each slice with its shares of this slot. */
void slices_open(struct cell *cell);
void slices_charge(struct cell *cell, const struct route *route, const struct transmission *sent);

static inline bool slices_is_owed(const struct cell *cell, enum direction direction, uint32_t slice)
{
	return cell->slices[direction][slice].owed > 0;
}

static inline bool slices_is_spent(const struct cell *cell, enum direction direction,
				   uint32_t slice)
{
	return cell->slices[direction][slice].allowed < 0;
}
