#include "sched/placement.h"

enum placement placement_mode(const struct cell *cell, const struct ue *ue)
{
	enum frequency_mode mode = cell->config->scheduler.frequency;

	if (mode == FREQUENCY_WIDEBAND)
		return PLACEMENT_WIDEBAND;
	if (mode == FREQUENCY_LCH || dch_set_count(&cell->dch) == 0)
		return PLACEMENT_LCH;
	return mode == FREQUENCY_DCH || ue->downlink.fast ? PLACEMENT_DCH : PLACEMENT_LCH;
}

enum placement placement_of(const struct cell *cell, const struct ue *ue, const struct route *route)
{
	if (route->reliable && cell->config->scheduler.frequency == FREQUENCY_AUTO &&
	    dch_set_count(&cell->dch))
		return PLACEMENT_DCH;
	return placement_mode(cell, ue);
}

bool placement_is_steady(const struct cell *cell, const struct ue *ue)
{
	return ue->downlink.fast && placement_mode(cell, ue) == PLACEMENT_DCH;
}

static uint32_t pick_best(const struct downlink_sight *sight, uint32_t free, uint32_t count)
{
	uint32_t picked = 0;

	for (; count && free; count--) {
		uint32_t best = lowest_bit(free);

		FOR_EACH_BIT(rbg, free)
			if (sight->rbg_gain[rbg] > sight->rbg_gain[best])
				best = (uint32_t)rbg;
		picked |= 1U << best;
		free &= ~(1U << best);
	}
	return picked;
}

/* A UE that has every free set takes single RBGs too: it is spread as widely as can be. */
static uint32_t pick_sets(const struct dch_layout *dch, uint32_t free, uint32_t count)
{
	uint32_t picked = 0;

	for (uint32_t rank = 0; rank < dch_set_count(dch) && count_bits(picked) < count; rank++) {
		uint32_t set = dch_set_rbgs(dch, rank);

		if ((free & set) == set)
			picked |= set;
	}
	FOR_EACH_BIT(rbg, picked ? free & ~picked : 0)
		if (count_bits(picked) < count)
			picked |= 1U << rbg;
	return picked;
}

/* The longest run of at most `count`; among those the first, or with `sight` the best. */
static uint32_t pick_run(const struct downlink_sight *sight, uint32_t free, uint32_t count)
{
	uint32_t starts = free, length = 1, best;
	float best_bits = 0;

	if (!free || !count)
		return 0;
	for (; length < count && starts & free >> length; length++)
		starts &= free >> length;
	best = lowest_bit(starts);
	FOR_EACH_BIT(start, sight ? starts : 0) {
		float bits = 0;

		for (size_t i = 0; i < length; i++)
			bits += sight->rbg_efficiency[start + i];
		if (bits > best_bits) {
			best = (uint32_t)start;
			best_bits = bits;
		}
	}
	return bit_run(best, length);
}

uint32_t placement_pick(const struct cell *cell, const struct ue *ue, const struct route *route,
			uint32_t free, uint32_t count)
{
	enum placement placement = placement_of(cell, ue, route);

	if (!route->bitmap)
		return pick_run(placement == PLACEMENT_LCH ? &ue->downlink : NULL, free, count);
	if (placement == PLACEMENT_DCH)
		return pick_sets(&cell->dch, free, count);
	return pick_best(&ue->downlink, free, count);
}

float placement_sinr_db(const struct cell *cell, const struct ue *ue, uint32_t bearer,
			uint32_t rbgs, uint32_t layers)
{
	const struct downlink_sight *sight = &ue->downlink;
	const struct route *route = ue_route(ue, DOWNLINK, bearer);
	bool by_subband = sight->has_subbands && placement_of(cell, ue, route) == PLACEMENT_LCH;
	float sinr_db = by_subband ? sight_rbgs_db(sight, &cell->rbgs, rbgs, layers)
				   : sight_band_db(sight, layers, placement_is_steady(cell, ue));

	return sinr_db - route->sigmas * sight_doubt_db(sight, count_bits(rbgs)) +
	       ue->link[DOWNLINK].flows[bearer].loop_db;
}
