/* Feedback from the PHY. cell.h declares how it comes in. */
#pragma once

#include "sched/state.h"

/* Takes the feedback that is overdue as lost. */
void feedback_expire(struct cell *cell);
