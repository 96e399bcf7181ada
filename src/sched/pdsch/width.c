#include "sched/pdsch/width.h"

#include "sched/grid/run.h"
#include "sched/link_adaptation/estimate.h"
#include "sched/link_adaptation/small_tb.h"
#include "sched/pdsch/prbs.h"

enum {
	BITMAP_GAIN_DIVISOR = 8 /* Lch gains up to 18% over a run, and Dch 5%: see nrsched(7) */
};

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

/* The PRBs by which a bitmap grows: an RBG, or as a Dch a set of them. */
static uint32_t bitmap_step_prbs(const struct candidate *candidate,
				 const struct cell_params *params)
{
	bool is_dch = candidate->allocation.placement == PLACEMENT_DCH;

	return params->rbgs.size * (is_dch ? (uint32_t)params->config->scheduler.dch.parts : 1U);
}

/*
 * Whether a run of this width saves more PRBs than a bitmap's free choice of RBGs is worth. Where
 * nobody lacks them, spare PRBs buy reliability, up to as many again as the TB needs.
 */
static bool run_pays(const struct candidate *candidate, const struct pdsch_scheduler *scheduler,
		     uint32_t width)
{
	uint32_t step = bitmap_step_prbs(candidate, scheduler->params);
	uint32_t bitmap_prbs = div_ceil(candidate->wanted_prbs, step) * step;
	bool gains = candidate->allocation.placement == PLACEMENT_DCH ||
		     estimate_follows_subbands(candidate->ue, &candidate->allocation);

	if (!scheduler->is_busy)
		return 2 * width < bitmap_prbs;
	return width + (gains ? width / BITMAP_GAIN_DIVISOR : 0) < bitmap_prbs;
}

static struct candidate as_run(const struct candidate *candidate)
{
	struct candidate run = *candidate;

	run.allocation.fdra = FDRA_RUN;
	run.allocation.run = (struct prb_run){0};
	if (run.allocation.placement == PLACEMENT_DCH)
		run.allocation.placement = PLACEMENT_WIDEBAND;
	return run;
}

/* Starts where another grant ends within an RBG, since no bitmap can have the rest of that. */
static bool fit_broken_rbg(struct candidate *run, const struct dl_grid *grid, uint32_t most_prbs)
{
	const struct rbg_layout *rbgs = &grid->params->rbgs;
	struct prb_set free = dl_grid_free_prbs(grid, run->allocation.symbols);
	uint32_t unbroken = dl_grid_free_rbgs(grid, run->allocation.symbols);

	FOR_EACH_RUN(gap, &free) {
		uint32_t widest = MIN(MIN((uint32_t)gap.count, most_prbs), (uint32_t)rbgs->size);

		if (unbroken >> rbg_of_prb(rbgs, gap.first) & 1)
			continue;
		for (uint32_t width = run->wanted_prbs; width <= widest; width++) {
			run->allocation.run = (struct prb_run){gap.first, (uint16_t)width};
			if (candidate_is_satisfied(run))
				return true;
		}
	}
	return false;
}

static bool may_switch_to_run(const struct candidate *candidate)
{
	return candidate->allocation.fdra == FDRA_BITMAP && candidate->bearer->runs;
}

bool width_prefers_run(const struct candidate *candidate, const struct pdsch_scheduler *scheduler)
{
	return candidate->wanted_prbs < scheduler->params->rbgs.prbs &&
	       may_switch_to_run(candidate) &&
	       !small_tb_applies(candidate->bearer, candidate->bytes) &&
	       run_pays(candidate, scheduler, candidate->wanted_prbs);
}

bool width_fit_run(struct candidate *candidate, const struct pdsch_scheduler *scheduler,
		   uint32_t most_prbs)
{
	struct candidate run = as_run(candidate);

	if (!fit_broken_rbg(&run, scheduler->grid, most_prbs)) {
		widen(&run, scheduler->grid, most_prbs);
		if (!candidate_is_satisfied(&run) ||
		    !run_pays(candidate, scheduler, run.allocation.run.count))
			return false;
	}
	candidate->allocation = run.allocation;
	return true;
}

void width_take_broken_rbgs(struct candidate *candidate, const struct dl_grid *grid)
{
	struct prb_set free;
	struct prb_run longest;
	struct candidate run;

	if (!may_switch_to_run(candidate) ||
	    dl_grid_free_rbgs(grid, candidate->allocation.symbols) != candidate->allocation.rbgs)
		return;
	free = dl_grid_free_prbs(grid, candidate->allocation.symbols);
	if (prb_set_count(&free) <= candidate->allocation.run.count)
		return;
	longest = run_first_fit(&free, PRB_MAX);
	if (longest.count <= candidate->allocation.run.count || candidate_is_satisfied(candidate))
		return;
	run = as_run(candidate);
	run.allocation.run = longest;
	if (candidate_tb_bytes(&run) > candidate_tb_bytes(candidate))
		candidate->allocation = run.allocation;
}
