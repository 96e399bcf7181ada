#include "sched/placement.h"

enum {
	SOUNDING_PERIODS = 3, /* after which a sounding is too old */
	INTERLEAVED_TRIALS = 32,
};

enum placement placement_mode(const struct cell *cell, const struct ue *ue)
{
	enum frequency_mode mode = cell->config->scheduler.frequency;

	if (mode == FREQUENCY_WIDEBAND)
		return PLACEMENT_WIDEBAND;
	return mode == FREQUENCY_DCH || (mode == FREQUENCY_AUTO && ue->downlink.fast)
		       ? PLACEMENT_DCH
		       : PLACEMENT_LCH;
}

bool placement_is_steady(const struct cell *cell, const struct ue *ue)
{
	return ue->downlink.fast && placement_mode(cell, ue) == PLACEMENT_DCH;
}

struct extent placement_start(const struct cell *cell, const struct ue *ue,
			      const struct route *route)
{
	struct extent extent = {
		route->bitmaps ? FDRA_BITMAP : FDRA_RUN, (uint8_t)placement_mode(cell, ue),
		.layers = route->direction == DOWNLINK ? MIN(ue->downlink.rank, route->max_layers)
						       : 1};

	/* Diversity serves a strict error target better than a report does. */
	if (route->reliable && cell->config->scheduler.frequency == FREQUENCY_AUTO)
		extent.placement = PLACEMENT_DCH;
	if (extent.placement != PLACEMENT_DCH)
		return extent;
	if (route->dch)
		extent.shape = FDRA_DCH;
	else if (route->interleaves)
		extent.shape = FDRA_INTERLEAVED;
	else if (!route->bitmaps)
		extent.placement = PLACEMENT_WIDEBAND;
	return extent;
}

void placement_leave_channels(const struct route *route, struct extent *extent)
{
	extent->shape = route->bitmaps ? FDRA_BITMAP : FDRA_RUN;
	extent->placement = route->bitmaps ? PLACEMENT_DCH : PLACEMENT_WIDEBAND;
}

uint32_t placement_best_rbgs(const struct downlink_sight *sight, uint32_t free, uint32_t count)
{
	uint32_t left = free;

	if (count >= count_bits(free))
		return free;
	for (; count; count--)
		left &= ~(1U << lowest_bit(sight_best_grade(sight, left)->rbgs & left));
	return free & ~left;
}

/* A UE that has every free set takes single RBGs too: it is spread as widely as can be. */
static uint32_t pick_sets(const struct cell *cell, uint32_t free, uint32_t count)
{
	const struct dch_layout *dch = &cell->dch[DOWNLINK];
	uint32_t picked = 0;

	for (uint32_t rank = 0; rank < dch_set_count(dch) && count_bits(picked) < count; rank++) {
		uint32_t set = dch_set_rbgs(dch, &cell->rbgs, rank);

		if ((free & set) == set)
			picked |= set;
	}
	FOR_EACH_BIT(rbg, picked ? free & ~picked : 0)
		if (count_bits(picked) < count)
			picked |= 1U << rbg;
	return picked;
}

struct prb_run placement_best_run(const struct rbg_layout *layout, const float *efficiency,
				  const struct prb_set *free, uint32_t width)
{
	struct prb_run best = {0};
	float best_mean = 0;

	FOR_EACH_RUN(run, free) {
		struct prb_run trial = {run.first, (uint16_t)MIN((uint32_t)run.count, width)};

		if (!efficiency && trial.count > best.count)
			best = trial;
		while (efficiency && trial.count && trial.count >= best.count &&
		       prb_run_end(trial) <= prb_run_end(run)) {
			float mean = sight_mean_on_run(efficiency, layout, trial);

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

/* Interleaved blocks seldom fill whole RBGs, so they go where they break the fewest. */
static struct prb_run pick_interleaved(const struct cell *cell, const struct route *route,
				       const struct extent *extent, uint32_t width)
{
	struct prb_set prbs = cell_free_prbs(cell, extent->symbols), vrbs = {0};
	struct prb_run bwp = dedicated_bwp(route->dedicated), best;
	uint32_t bundle = route->pxsch->vrb_bundle, fewest = UINT32_MAX, trials = 0;
	uint32_t unbroken = rbg_grid_free(&cell->downlink.rbgs, extent->symbols);

	for (uint32_t vrb = 0; vrb < bwp.count; vrb++)
		if (prb_set_has(&prbs, vrb_to_prb(bwp, bundle, vrb)))
			prb_set_put(&vrbs, vrb);
	best = placement_best_run(&cell->rbgs, NULL, &vrbs, width);
	FOR_EACH_RUN(run, &vrbs) {
		for (struct prb_run trial = {run.first, best.count};
		     prb_run_end(trial) <= prb_run_end(run) && trials++ < INTERLEAVED_TRIALS;
		     trial.first = (uint16_t)(trial.first + bundle)) {
			struct prb_set taken = vrb_prbs(bwp, bundle, trial);
			uint32_t broken = count_bits(rbg_touched(&cell->rbgs, &taken) & unbroken);

			if (broken < fewest) {
				best = trial;
				fewest = broken;
			}
		}
	}
	return best;
}

static bool follows_subbands(const struct ue *ue, const struct extent *extent)
{
	return extent->placement == PLACEMENT_LCH && ue->downlink.has_subbands;
}

static struct prb_run pick_run(const struct cell *cell, const struct ue *ue,
			       const struct extent *extent, const struct prb_set *free,
			       uint32_t width)
{
	float efficiency[RBG_MAX];

	if (!follows_subbands(ue, extent))
		return placement_best_run(&cell->rbgs, NULL, free, width);
	sight_list_efficiencies(&ue->downlink, efficiency);
	return placement_best_run(&cell->rbgs, efficiency, free, width);
}

void placement_pick(const struct cell *cell, const struct ue *ue, const struct route *route,
		    uint32_t width, struct extent *extent)
{
	struct prb_set free;

	if (extent->shape == FDRA_BITMAP) {
		uint32_t rbgs = rbg_grid_free(&cell->downlink.rbgs, extent->symbols);
		uint32_t count = div_ceil(width, cell->rbgs.size);

		if (width >= rbg_prb_count(&cell->rbgs, rbgs))
			count = count_bits(rbgs);
		extent_set_rbgs(extent, route,
				extent->placement == PLACEMENT_DCH
					? pick_sets(cell, rbgs, count)
					: placement_best_rbgs(&ue->downlink, rbgs, count));
		return;
	}
	free = cell_free_prbs(cell, extent->symbols);
	if (extent->shape == FDRA_DCH)
		channels_pick(&cell->downlink.channels, route, &free, width, extent);
	else if (extent->shape == FDRA_INTERLEAVED)
		extent->run = pick_interleaved(cell, route, extent, width);
	else
		extent->run = pick_run(cell, ue, extent, &free, width);
}

const float *placement_sounding(const struct cell *cell, const struct ue *ue,
				const struct extent *extent)
{
	bool is_fresh = ue->uplink.has_sounding &&
			slot_since(cell->now, ue->uplink.sounded) <=
				(int64_t)SOUNDING_PERIODS * cell->carrier->srs.period_slots;

	return is_fresh && extent->placement == PLACEMENT_LCH &&
			       extent->layers + extent->other_layers == 1
		       ? ue->uplink.rbg_efficiency
		       : NULL;
}

static float downlink_db(const struct cell *cell, const struct ue *ue, const struct extent *extent)
{
	const struct downlink_sight *sight = &ue->downlink;
	float efficiency[RBG_MAX];

	if (!follows_subbands(ue, extent))
		return sight_band_db(sight, extent->layers, placement_is_steady(cell, ue));
	if (extent->shape == FDRA_BITMAP)
		return sight_rbgs_db(sight, sight_mean_on_rbgs(sight, &cell->rbgs, extent->rbgs),
				     extent->layers);
	sight_list_efficiencies(sight, efficiency);
	return sight_rbgs_db(sight, sight_mean_on_run(efficiency, &cell->rbgs, extent->run),
			     extent->layers);
}

static float uplink_db(const struct cell *cell, const struct ue *ue, const struct extent *extent)
{
	const float *efficiency = placement_sounding(cell, ue, extent);

	return efficiency
		       ? link_required_db(sight_mean_on_run(efficiency, &cell->rbgs, extent->run))
		       : sight_codeword_db(&ue->uplink, extent->codeword,
					   (uint32_t)extent->layers + extent->other_layers);
}

float placement_likely_db(const struct cell *cell, const struct ue *ue, const struct route *route,
			  const struct extent *extent)
{
	enum direction direction = route->direction;
	const struct ue_flow *flow = &ue->link[direction].flows[route->bearer];

	return flow->loop_db[extent_loop(extent)] +
	       (direction == UPLINK ? uplink_db(cell, ue, extent) : downlink_db(cell, ue, extent));
}

static float margin_db(const struct ue *ue, const struct route *route, const struct extent *extent)
{
	float pieces = extent_pieces(extent, route);

	return link_margin_db(&route->margin, route->direction == UPLINK
						      ? sight_uplink_variance(&ue->uplink, pieces)
						      : sight_variance(&ue->downlink, pieces));
}

float placement_sinr_db(const struct cell *cell, const struct ue *ue, const struct route *route,
			const struct extent *extent)
{
	return placement_likely_db(cell, ue, route, extent) -
	       (route->margin.is_learnt ? 0 : margin_db(ue, route, extent));
}
