#include "sched/pdsch/width.h"

#include "sched/grid/run.h"
#include "sched/link_adaptation/estimate.h"
#include "sched/link_adaptation/small_tb.h"
#include "sched/pdsch/prbs.h"

static void pick(struct candidate *candidate, const struct dl_grid *grid, uint32_t width)
{
	pdsch_pick_prbs(grid, candidate->ue, candidate->bearer, width, &candidate->allocation);
}

/* Widens the allocation until it holds what waits or has `most_prbs`. */
static void widen(struct candidate *candidate, const struct dl_grid *grid, uint32_t most_prbs)
{
	uint32_t width = MIN(candidate->wanted_prbs, most_prbs), before = 0;

	for (;;) {
		pick(candidate, grid, width);
		if (width == most_prbs || candidate->allocation.run.count == before ||
		    candidate_is_satisfied(candidate))
			return;
		before = candidate->allocation.run.count;
		width = MIN(MAX(width, before) + 1 + before / 8, most_prbs);
	}
}

/* Tries each TDRA and each FDRA that the UE's placement allows. */
static bool fit_small_tb(struct candidate *candidate, const struct dl_grid *grid, uint16_t symbols,
			 uint32_t most_prbs)
{
	const struct bearer *bearer = candidate->bearer;
	bool may_run = bearer->runs && estimate_placement(candidate->ue) != PLACEMENT_DCH;
	struct allocation trial = candidate->allocation;
	struct small_tb best = {0};
	uint32_t width;

	if (trial.fdra == FDRA_DCH)
		small_tb_try(&best, candidate->ue, bearer, trial, candidate->bytes, most_prbs);
	trial.fdra = FDRA_RUN;
	trial.placement = PLACEMENT_WIDEBAND;
	for (uint32_t i = 0; may_run && i < bearer->pxsch->tdra_count; i++) {
		allocation_set_tdra(&trial, bearer, i);
		if (!(trial.symbols & ~symbols))
			small_tb_try(&best, candidate->ue, bearer, trial, candidate->bytes,
				     most_prbs);
	}
	width = best.allocation.run.count;
	if (!width)
		return false;
	pdsch_pick_prbs(grid, candidate->ue, bearer, width, &best.allocation);
	if (best.allocation.run.count < width)
		return false;
	candidate->allocation = best.allocation;
	return true;
}

/* Whole PRBs also reach the gaps between the Dchs' pieces, and the rest of a broken set. */
static void try_whole_prbs(struct candidate *candidate, const struct dl_grid *grid,
			   uint32_t most_prbs)
{
	struct candidate trial = *candidate;

	allocation_leave_dchs(&trial.allocation, trial.bearer);
	widen(&trial, grid, most_prbs);
	if (trial.allocation.run.count > candidate->allocation.run.count)
		candidate->allocation = trial.allocation;
}

void width_fit_backlog(struct candidate *candidate, const struct dl_grid *grid, uint16_t symbols,
		       uint32_t most_prbs)
{
	if (!small_tb_applies(candidate->bearer, candidate->bytes) ||
	    !fit_small_tb(candidate, grid, symbols, most_prbs))
		widen(candidate, grid, most_prbs);
	if (candidate->allocation.fdra == FDRA_DCH && !candidate_is_satisfied(candidate))
		try_whole_prbs(candidate, grid, most_prbs);
}

static bool fit_run(struct candidate *candidate, const struct dl_grid *grid)
{
	const struct rbg_layout *rbgs = &grid->params->rbgs;
	struct prb_set free = dl_grid_free_prbs(grid, candidate->allocation.symbols);
	struct prb_set unbroken =
		rbg_prbs(rbgs, dl_grid_free_rbgs(grid, candidate->allocation.symbols));
	struct candidate trial = *candidate;

	prb_set_remove(&free, &unbroken);
	trial.allocation.fdra = FDRA_RUN;
	for (uint32_t width = candidate->wanted_prbs; width < 2U * rbgs->size; width++) {
		trial.allocation.run = run_first_fit(&free, width);
		if (trial.allocation.run.count < width)
			break;
		if (candidate_is_satisfied(&trial)) {
			candidate->allocation = trial.allocation;
			return true;
		}
	}
	return false;
}

bool width_fit_broken_rbgs(struct candidate *candidate, const struct dl_grid *grid)
{
	return candidate->wanted_prbs < grid->params->rbgs.size &&
	       candidate->allocation.fdra == FDRA_BITMAP &&
	       candidate->allocation.placement == PLACEMENT_LCH && candidate->bearer->runs &&
	       fit_run(candidate, grid);
}
