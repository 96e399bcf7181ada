/* Uplink grants, each one contiguous run of blocks. */
#pragma once

#include "sched/state.h"

/* Grants the coming slots for which this one has the last DCI in time. */
void uplink_schedule(struct cell *cell);
