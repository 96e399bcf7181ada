#include "sched/pdsch/prbs.h"

#include "sched/grid/run.h"
#include "sched/link_adaptation/estimate.h"

enum {
	INTERLEAVED_TRIALS = 32
};

/* Whole Dch sets, and when none is left, single RBGs. */
static uint32_t pick_sets(const struct cell_params *params, uint32_t free, uint32_t count)
{
	const struct dch_layout *dch = &params->config->rrm->dch[DOWNLINK];
	uint32_t picked = 0;

	for (uint32_t i = 0; i < dch_set_count(dch) && count_bits(picked) < count; i++) {
		uint32_t set = dch_set_rbgs(dch, &params->rbgs, i);

		if ((free & set) == set)
			picked |= set;
	}
	FOR_EACH_BIT(rbg, free & ~picked)
		if (count_bits(picked) < count)
			picked |= 1U << rbg;
	return picked;
}

static uint32_t pick_rbgs(const struct dl_grid *grid, const struct ue *ue,
			  const struct allocation *allocation, uint32_t width)
{
	const struct rbg_layout *layout = &grid->params->rbgs;
	uint32_t free = dl_grid_free_rbgs(grid, allocation->symbols);
	uint32_t count = width >= rbg_prb_count(layout, free) ? count_bits(free)
							      : div_ceil(width, layout->size);

	if (allocation->placement == PLACEMENT_DCH)
		return pick_sets(grid->params, free, count);
	return dl_channel_best_rbgs(&ue->link->dl, free, count);
}

/* Interleaved VRBs seldom fill whole RBGs, so they go where they break the fewest. */
static struct prb_run pick_interleaved(const struct dl_grid *grid, const struct bearer *bearer,
				       uint16_t symbols, uint32_t width)
{
	struct prb_set free_prbs = dl_grid_free_prbs(grid, symbols), free_vrbs = {0};
	struct prb_run bwp = dedicated_bwp(bearer->dedicated), best;
	uint32_t bundle = bearer->pxsch->vrb_bundle, fewest = UINT32_MAX, trials = 0;
	uint32_t unbroken = dl_grid_free_rbgs(grid, symbols);

	for (uint32_t vrb = 0; vrb < bwp.count; vrb++)
		if (prb_set_has(&free_prbs, vrb_to_prb(bwp, bundle, vrb)))
			prb_set_put(&free_vrbs, vrb);
	best = run_first_fit(&free_vrbs, width);
	FOR_EACH_RUN(run, &free_vrbs) {
		for (struct prb_run trial = {run.first, best.count};
		     prb_run_end(trial) <= prb_run_end(run) && trials++ < INTERLEAVED_TRIALS;
		     trial.first = (uint16_t)(trial.first + bundle)) {
			struct prb_set prbs = vrb_prbs(bwp, bundle, trial);
			uint32_t broken =
				count_bits(rbg_touched(&grid->params->rbgs, &prbs) & unbroken);

			if (broken < fewest) {
				best = trial;
				fewest = broken;
			}
		}
	}
	return best;
}

static struct prb_run pick_run(const struct dl_grid *grid, const struct ue *ue,
			       const struct bearer *bearer, const struct allocation *allocation,
			       uint32_t width)
{
	struct prb_set free = dl_grid_free_prbs(grid, allocation->symbols);
	float efficiency[RBG_MAX];

	if (bearer->riv_grid.first || bearer->riv_grid.units != grid->params->rbgs.prbs)
		return run_first_fit_on(bearer->riv_grid, &free, width);
	if (!estimate_follows_subbands(ue, allocation))
		return run_first_fit(&free, width);
	dl_channel_list_efficiencies(&ue->link->dl, efficiency);
	return run_best_fit(&free, width, &grid->params->rbgs, efficiency);
}

void pdsch_pick_prbs(const struct dl_grid *grid, const struct ue *ue, const struct bearer *bearer,
		     uint32_t width, struct allocation *allocation)
{
	if (allocation->fdra == FDRA_BITMAP) {
		allocation_set_rbgs(allocation, bearer, pick_rbgs(grid, ue, allocation, width));
	} else if (allocation->fdra == FDRA_DCH) {
		struct prb_set free = dl_grid_free_prbs(grid, allocation->symbols);

		dch_pool_pick(&grid->slot.dchs, bearer, &free, width, allocation);
	} else if (allocation->fdra == FDRA_INTERLEAVED) {
		allocation->run = pick_interleaved(grid, bearer, allocation->symbols, width);
	} else {
		allocation->run = pick_run(grid, ue, bearer, allocation, width);
	}
}
