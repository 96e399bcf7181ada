#include "sched/mini_place.h"

#include <float.h>

#include "sched/control.h"
#include "sched/puncture.h"

enum {
	FADED_COST = 100 /* more than the victims of any other candidate */
};

/* In doublings of the rate: what an RBG loses by lying next to one that is taken, and fading with
 * it. */
static const float neighbour_penalty = 0.5F;

static uint32_t pick_spread(const struct downlink_sight *sight, uint32_t free, uint32_t count)
{
	uint32_t picked = 0;

	for (; count; count--) {
		uint32_t neighbours = picked << 1 | picked >> 1, best = 0;
		float best_gain = -FLT_MAX;

		FOR_EACH_BIT(rbg, free & ~picked) {
			float gain = sight_best_grade(sight, 1U << rbg)->gain -
				     (neighbours >> rbg & 1 ? neighbour_penalty : 0);

			if (gain > best_gain) {
				best = (uint32_t)rbg;
				best_gain = gain;
			}
		}
		picked |= 1U << best;
	}
	return picked;
}

/* Takes on one victim after the other, the cheapest first, until their RBGs are enough. */
static uint32_t cheapest_bitmap(const struct mini_need *need, const struct survey *survey,
				uint32_t open, uint32_t count, uint32_t victims)
{
	if (count_bits(open) < count)
		return 0;
	for (;;) {
		uint32_t paid = 0, next = 0, least = UINT32_MAX;

		FOR_EACH_BIT(rbg, open) {
			uint32_t more = survey->victims[rbg] & ~victims;

			if (!more) {
				paid |= 1U << rbg;
			} else if (puncture_cost(survey, more) < least) {
				least = puncture_cost(survey, more);
				next = more;
			}
		}
		if (count_bits(paid) >= count)
			return pick_spread(&need->ue->downlink, paid, count);
		victims |= next;
	}
}

static uint32_t cheapest_run(const struct survey *survey, uint32_t open, uint32_t count,
			     uint32_t victims)
{
	uint32_t best = 0, least = UINT32_MAX;

	FOR_EACH_BIT(first, open) {
		uint32_t run = bit_run((uint32_t)first, MIN(count, RBG_MAX - (uint32_t)first));
		uint32_t cost = puncture_cost(survey, victims | puncture_victims(survey, run));

		if (count_bits(run & open) == count && cost < least) {
			best = run;
			least = cost;
		}
	}
	return best;
}

static uint32_t longest_run(uint32_t rbgs)
{
	uint32_t length = 0;

	for (; rbgs; rbgs &= rbgs >> 1)
		length++;
	return length;
}

/* A fade deep enough to lose a DCI shows in the UE's report, as weak subbands all under it. */
static bool is_faded(const struct downlink_sight *sight, uint32_t rbgs)
{
	return rbgs && !sight->fast && sight_best_grade(sight, rbgs)->gain < 0;
}

/* The PDSCH beside a PDCCH on `control_rbgs`, if that is better than `*place` so far. */
static bool improve(const struct cell *cell, const struct mini_need *need,
		    const struct survey *survey, uint32_t control_rbgs, struct mini_place *place)
{
	struct extent *extent = &place->extent;
	uint32_t bare = rbg_grid_free(&cell->downlink.bare, extent->symbols) &
			rbg_whole(&cell->rbgs) & ~control_rbgs;
	uint32_t room = need->route->bitmaps ? count_bits(bare) : longest_run(bare);
	uint32_t count = need->may_shrink ? MIN(need->rbgs, room) : need->rbgs;
	uint32_t open = survey->open & ~control_rbgs,
		 victims = puncture_victims(survey, control_rbgs);
	uint32_t rbgs = need->route->bitmaps ? cheapest_bitmap(need, survey, open, count, victims)
					     : cheapest_run(survey, open, count, victims);
	uint32_t cost = puncture_cost(survey, victims | puncture_victims(survey, rbgs));

	if (is_faded(&need->ue->downlink, control_rbgs))
		cost += FADED_COST;
	if (!rbgs || cost >= place->cost)
		return false;
	extent_set_rbgs(extent, need->route, rbgs);
	extent->run.first = rbg_run(&cell->rbgs, lowest_bit(rbgs)).first;
	place->cost = cost;
	return true;
}

/* 0 unless they are all open. */
static uint32_t rbgs_under(const struct cell *cell, const struct pdcch *pdcch,
			   const struct survey *survey)
{
	struct prb_set prbs = coreset_cce_prbs(pdcch->coreset, pdcch->cce, pdcch->level);
	uint32_t rbgs = rbg_touched(&cell->rbgs, &prbs);

	return rbgs & ~survey->open ? 0 : rbgs;
}

bool mini_place_pdsch(const struct cell *cell, const struct mini_need *need,
		      struct mini_place *place)
{
	const struct route *route = need->route;
	struct candidates candidates = {0};
	struct survey survey;

	puncture_survey(cell, need->ue, place->extent.symbols, &survey);
	place->cost = UINT32_MAX;
	if (cell->result.amendment)
		control_list(cell, need->ue, route, route->mini_space, &candidates);
	else
		improve(cell, need, &survey, 0, place);
	for (size_t i = 0; i < candidates.count && place->cost > 0; i++) {
		struct pdcch pdcch = control_of(route, route->mini_space, candidates.list[i],
						lowest_bit(place->extent.symbols));
		uint32_t rbgs = rbgs_under(cell, &pdcch, &survey);

		if (rbgs && improve(cell, need, &survey, rbgs, place))
			place->pdcch = pdcch;
	}
	return place->cost < UINT32_MAX && extent_res(&place->extent, route) >= route->least_res;
}

bool mini_place_pdcch(const struct cell *cell, const struct ue *ue, const struct route *route,
		      struct pdcch *control)
{
	struct candidates candidates;
	uint32_t least = UINT32_MAX;

	control_list(cell, ue, route, route->mini_space, &candidates);
	FOR_EACH_BIT(symbol, route->mini_space->start_symbols & ~bit_run(0, cell->first_symbol)) {
		struct survey survey;

		puncture_survey(cell, ue, symbol_run((uint32_t)symbol, 1), &survey);
		for (size_t i = 0; i < candidates.count; i++) {
			struct pdcch trial = control_of(route, route->mini_space,
							candidates.list[i], (uint32_t)symbol);
			uint32_t rbgs = rbgs_under(cell, &trial, &survey);
			uint32_t cost = puncture_cost(&survey, puncture_victims(&survey, rbgs));

			if (rbgs && cost < least) {
				*control = trial;
				least = cost;
			}
		}
		if (least < UINT32_MAX)
			return true;
	}
	return false;
}
