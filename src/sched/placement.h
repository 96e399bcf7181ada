/* Where in the band a grant goes: localized (Lch), distributed (Dch), or in a plain run. */
#pragma once

#include "sched/state.h"

/* The UE's mode, as its reports and the configuration decide it. */
enum placement placement_mode(const struct cell *cell, const struct ue *ue);

/* Whether the mean of the UE's reports predicts better than the latest. */
bool placement_is_steady(const struct cell *cell, const struct ue *ue);

/* An extent without resources yet, in the placement and shape that suit the route. */
struct extent placement_start(const struct cell *cell, const struct ue *ue,
			      const struct route *route);

/* From the extended profile's channels to whole blocks, spread if the route has bitmaps. */
void placement_leave_channels(const struct route *route, struct extent *extent);

/*
 * Gives a downlink extent up to `width` free blocks or channels in its symbols, or none. A bitmap
 * rounds up to whole RBGs, and as a Dch to whole sets.
 */
void placement_pick(const struct cell *cell, const struct ue *ue, const struct route *route,
		    uint32_t width, struct extent *extent);

/* The `count` best RBGs of those free. */
uint32_t placement_best_rbgs(const struct downlink_sight *sight, uint32_t free, uint32_t count);

/*
 * A run of `width` of the free blocks, or the longest. It is the first, or the best if there are
 * efficiencies.
 */
struct prb_run placement_best_run(const struct rbg_layout *layout, const float *efficiency,
				  const struct prb_set *free, uint32_t width);

/* The UE's uplink efficiencies by RBG, if they are to be followed; otherwise NULL. */
const float *placement_sounding(const struct cell *cell, const struct ue *ue,
				const struct extent *extent);

/* The SINR of each layer that the reports and the outer loop suggest. */
float placement_likely_db(const struct cell *cell, const struct ue *ue, const struct route *route,
			  const struct extent *extent);

/* What the MCS may count on: that, less the margin for the service's error target. */
float placement_sinr_db(const struct cell *cell, const struct ue *ue, const struct route *route,
			const struct extent *extent);
