/* New downlink data, in whatever the slot has left. */
#pragma once

#include "sched/state.h"

/* Traffic with a deadline, as far as the policy ranks it first. */
void downlink_schedule_urgent(struct cell *cell);

void downlink_schedule(struct cell *cell);
