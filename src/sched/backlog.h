/* What the cell believes to wait in a UE. cell.h declares how buffer reports come in. */
#pragma once

#include "sched/state.h"

/* For a scheduling request that was sent from this symbol of this slot. */
void backlog_take_sr(struct cell *cell, struct ue *ue, struct slot slot, uint32_t symbol);
