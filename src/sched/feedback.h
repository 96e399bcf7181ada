/* Feedback from the PHY. cell.h declares how it comes in. */
#pragma once

#include "sched/state.h"

/* Takes the feedback that is still awaited for slots before `first` as lost. */
void feedback_expire(struct cell *cell, struct slot first);

/* The same for one UE, before its time. */
void feedback_expire_early(struct cell *cell, const struct ue *ue, struct slot first);

/* Stops awaiting the UE's SRs and CSI reports. */
void feedback_forget(struct cell *cell, const struct ue *ue);
