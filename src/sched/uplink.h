/* Uplink grants, each one contiguous run of blocks. */
#pragma once

#include "sched/state.h"

/* Grants the coming slots for which this one has the last DCI in time. */
void uplink_schedule(struct cell *cell);

static inline bool uplink_is_due(const struct cell *cell)
{
	return cell->due_k2s[slot_in_period(cell->now, cell->carrier->tdd.slots)] != 0;
}
