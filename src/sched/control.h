/* Room on the PDCCH. */
#pragma once

#include "sched/state.h"

/* Finds free CCEs among the UE's candidates, at a level that its channel supports. */
bool control_find(const struct cell *cell, const struct ue *ue, const struct route *route,
		  struct control *control);
void control_take(struct cell *cell, const struct control *control);
