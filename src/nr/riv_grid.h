/*
 * The PRBs that the RIV of a DCI counts: `units` units of `scale` PRBs each, from PRB `first` of
 * the BWP. It is the BWP itself except for DCI 1_0: TS 38.214 5.1.2.2 and 5.1.2.2.2.
 */
#pragma once

#include "nr/allocation.h"

struct riv_grid {
	uint16_t first, units;
	uint8_t scale; /* K */
};

static inline uint32_t riv_grid_end(struct riv_grid grid)
{
	return grid.first + (uint32_t)grid.units * grid.scale;
}

/* The whole units within a run; it has no PRBs if there are none. */
struct prb_run riv_grid_trim(struct riv_grid grid, struct prb_run run);
/* The whole units within a set. */
struct prb_set riv_grid_whole(struct riv_grid grid, const struct prb_set *prbs);

/* `run` is made of whole units. */
uint32_t riv_grid_encode(struct riv_grid grid, struct prb_run run);
bool riv_grid_decode(struct riv_grid grid, uint32_t riv, struct prb_run *run);
