/* The extended profile's Dchs in one slot and direction. Several UEs share their PRBs. */
#pragma once

#include "sched/params/allocation.h"

/* A zeroed one is empty. */
struct dch_pool {
	struct prb_set used; /* of Dchs, not of PRBs */
	uint32_t opened;     /* the sets whose RBGs it has reserved in the grid */
	uint16_t symbols, dmrs_symbols;
};

/*
 * Sets the allocation's run to `count` free Dchs in a row, or to as many as there are, where they
 * open the fewest sets. `free_prbs` are those that the grid has left in its symbols.
 */
void dch_pool_pick(const struct dch_pool *pool, const struct bearer *bearer,
		   const struct prb_set *free_prbs, uint32_t count, struct allocation *allocation);

/* Returns the RBGs of the sets that it opens, for the grid. */
uint32_t dch_pool_reserve(struct dch_pool *pool, const struct bearer *bearer,
			  const struct allocation *allocation);
