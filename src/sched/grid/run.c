#include "sched/grid/run.h"

struct prb_run run_first_fit(const struct prb_set *free, uint32_t width)
{
	struct prb_run best = {0};

	FOR_EACH_RUN(run, free)
		if (MIN((uint32_t)run.count, width) > best.count)
			best = (struct prb_run){run.first,
						(uint16_t)MIN((uint32_t)run.count, width)};
	return best;
}

struct prb_run run_first_fit_on(struct riv_grid grid, const struct prb_set *free, uint32_t width)
{
	struct prb_set whole = riv_grid_whole(grid, free);

	return run_first_fit(&whole, div_ceil(width, grid.scale) * grid.scale);
}

struct prb_run run_best_fit(const struct prb_set *free, uint32_t width,
			    const struct rbg_layout *layout, const float efficiency[RBG_MAX])
{
	struct prb_run best = {0};
	float best_mean = 0;

	FOR_EACH_RUN(run, free) {
		struct prb_run trial = {run.first, (uint16_t)MIN((uint32_t)run.count, width)};

		while (trial.count && trial.count >= best.count &&
		       prb_run_end(trial) <= prb_run_end(run)) {
			float mean = run_mean_efficiency(trial, layout, efficiency);

			if (trial.count > best.count || mean > best_mean) {
				best = trial;
				best_mean = mean;
			}
			trial.first = (uint16_t)prb_run_end(
				rbg_run(layout, rbg_of_prb(layout, trial.first)));
		}
	}
	return best;
}

float run_mean_efficiency(struct prb_run run, const struct rbg_layout *layout,
			  const float efficiency[RBG_MAX])
{
	float bits = 0;

	for (uint32_t prb = run.first, end; prb < prb_run_end(run); prb = end) {
		uint32_t rbg = rbg_of_prb(layout, prb);

		end = MIN(prb_run_end(rbg_run(layout, rbg)), prb_run_end(run));
		bits += efficiency[rbg] * (float)(end - prb);
	}
	return bits / (float)run.count;
}
