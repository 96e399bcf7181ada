/* Picks the PRBs of a PDSCH: localized (Lch), distributed (Dch), or a plain run. */
#pragma once

#include "sched/grid/dl_grid.h"
#include "sched/ue/ue.h"

/*
 * Gives the allocation up to `width` free PRBs or Dchs in its symbols, or none. A bitmap rounds up
 * to whole RBGs, and as a Dch to whole sets.
 */
void pdsch_pick_prbs(const struct dl_grid *grid, const struct ue *ue, const struct bearer *bearer,
		     uint32_t width, struct allocation *allocation);
