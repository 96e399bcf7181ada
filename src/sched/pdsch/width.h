/* How many PRBs a candidate gets when it does not compete RBG by RBG. */
#pragma once

#include "sched/pdsch/candidate.h"

/* Gives it what it needs in its own FDRA, within these symbols and up to `most_prbs`. */
void width_fit_backlog(struct candidate *candidate, const struct dl_grid *grid, uint16_t symbols,
		       uint32_t most_prbs);

/* A run in RBGs that others have broken, which costs the bitmaps nothing. False if none suits it.
 */
bool width_fit_broken_rbgs(struct candidate *candidate, const struct dl_grid *grid);
