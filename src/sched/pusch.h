/* The resources of one uplink grant. */
#pragma once

#include "sched/state.h"

/* Whether a DCI that ends before `end_symbol` of this slot can give the UE this row. */
bool pusch_is_possible(struct cell *cell, const struct ue *ue, const struct route *route,
		       uint32_t row, uint32_t end_symbol);

/* For the next round of `block`, or if that is NULL for what waits. False if there is no room. */
bool pusch_place(struct cell *cell, const struct ue *ue, const struct route *route,
		 const struct harq_block *block, uint32_t row, struct extent *extent);
