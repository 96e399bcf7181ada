/* How many PRBs a candidate gets when it does not compete RBG by RBG. */
#pragma once

#include "sched/pdsch/candidate.h"

/* Gives it what it needs in its own FDRA, within these symbols and up to `most_prbs`. */
void width_fit_backlog(struct candidate *candidate, const struct dl_grid *grid, uint16_t symbols,
		       uint32_t most_prbs);

/* Whether its bitmap would round what waits up so far that a run of PRBs is likely to cost less. */
bool width_prefers_run(const struct candidate *candidate, const struct pdsch_scheduler *scheduler);

/* Gives it such a run, of up to `most_prbs`. False, with no change, if none holds what waits. */
bool width_fit_run(struct candidate *candidate, const struct pdsch_scheduler *scheduler,
		   uint32_t most_prbs);

/* Turns a bitmap of all the free RBGs into a run, if the rest of broken ones lets it carry more. */
void width_take_broken_rbgs(struct candidate *candidate, const struct dl_grid *grid);
