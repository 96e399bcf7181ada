/* Uplink grants, each one contiguous run of blocks. */
#pragma once

#include "sched/state.h"

/* Grants the coming slots for which this one has the last DCI in time. */
void uplink_schedule(struct cell *cell);

/* Asks one of the UEs just served for a CSI report, if it has more data and its latest is old. */
void uplink_request_csi(struct cell *cell);

static inline bool uplink_is_due(const struct cell *cell)
{
	return cell->due_k2s[slot_in_period(cell->now, cell->carrier->tdd.slots)] != 0;
}
