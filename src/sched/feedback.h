/* Feedback that never comes. cell.h declares how the rest comes in. */
#pragma once

#include "sched/ue/ue.h"

struct cell;

/* Takes the feedback that is still awaited for slots before `first` as DTX. */
void feedback_expire(struct cell *cell, struct slot first);

/* The same for one UE, before its time. */
void feedback_expire_ue(struct cell *cell, const struct ue *ue, struct slot first);
