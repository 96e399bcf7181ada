/* The extended profile's Dchs in one slot and direction. Several UEs share their blocks. */
#pragma once

#include "sched/extent.h"

/* A zeroed one is empty. */
struct channel_pool {
	struct prb_set used; /* of channels */
	uint32_t opened;     /* the sets whose RBGs it has taken from the grid */
	uint16_t symbols, dmrs_symbols;
};

/*
 * Sets the extent's run to `count` free channels in a row, or to as many as there are, where they
 * open the fewest sets. `free_prbs` are the blocks that the grid has left in its symbols.
 */
void channels_pick(const struct channel_pool *pool, const struct route *route,
		   const struct prb_set *free_prbs, uint32_t count, struct extent *extent);

/* Returns the RBGs of the sets that it opens, for the grid. */
uint32_t channels_take(struct channel_pool *pool, const struct route *route,
		       const struct extent *extent);
