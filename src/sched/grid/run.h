/* Choosing contiguous PRBs. */
#pragma once

#include "nr/riv_grid.h"

/* The first run of `width` of the free PRBs, or else the longest. */
struct prb_run run_first_fit(const struct prb_set *free, uint32_t width);

/* The same in the whole units that a RIV counts, to which `width` is rounded up. */
struct prb_run run_first_fit_on(struct riv_grid grid, const struct prb_set *free, uint32_t width);

/* As run_first_fit(), but of those that start on an RBG, the one with the highest mean efficiency.
 */
struct prb_run run_best_fit(const struct prb_set *free, uint32_t width,
			    const struct rbg_layout *layout, const float efficiency[RBG_MAX]);

float run_mean_efficiency(struct prb_run run, const struct rbg_layout *layout,
			  const float efficiency[RBG_MAX]);
