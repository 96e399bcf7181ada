#include "sched/urllc/placement.h"

#include <float.h>

#include "sched/link_adaptation/state.h"

enum {
	FADED_COST = 100 /* of a PDCCH in a fade: more than the victims of any other candidate */
};

/* What an RBG loses next to one that is picked, since they fade together. In doublings of the rate.
 */
static const float neighbour_penalty = 0.5F;

static uint32_t pick_spread(const struct dl_channel *channel, uint32_t free, uint32_t count)
{
	uint32_t picked = 0;

	for (; count; count--) {
		uint32_t neighbours = picked << 1 | picked >> 1, best = 0;
		float best_gain = -FLT_MAX;

		FOR_EACH_BIT(rbg, free & ~picked) {
			float gain = dl_channel_best_subband(channel, 1U << rbg)->gain -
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

/* Adds one victim after the other, the cheapest first, until their RBGs are enough. */
static uint32_t cheapest_bitmap(const struct dl_channel *channel, const struct victim_map *map,
				uint32_t open, uint32_t count, uint64_t victims)
{
	if (count_bits(open) < count)
		return 0;
	for (;;) {
		uint32_t available = 0, least = UINT32_MAX;
		uint64_t next = 0;

		FOR_EACH_BIT(rbg, open) {
			uint64_t more = map->victims[rbg] & ~victims;

			if (!more) {
				available |= 1U << rbg;
			} else if (preemption_cost(map, more) < least) {
				least = preemption_cost(map, more);
				next = more;
			}
		}
		if (count_bits(available) >= count)
			return pick_spread(channel, available, count);
		victims |= next;
	}
}

static uint32_t cheapest_run(const struct victim_map *map, uint32_t open, uint32_t count,
			     uint64_t victims)
{
	uint32_t best = 0, least = UINT32_MAX;

	FOR_EACH_BIT(first, open) {
		uint32_t run = bit_run((uint32_t)first, MIN(count, RBG_MAX - (uint32_t)first));
		uint32_t cost = preemption_cost(map, victims | preemption_victims(map, run));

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
static bool is_faded(const struct dl_channel *channel, uint32_t rbgs)
{
	return rbgs && !channel->is_fast && dl_channel_best_subband(channel, rbgs)->gain < 0;
}

/* The PDSCH beside a PDCCH on `pdcch_rbgs`, if that is better than `*place` so far. */
static bool improve(const struct dl_grid *grid, const struct mini_slot_need *need,
		    const struct victim_map *map, uint32_t pdcch_rbgs,
		    struct mini_slot_place *place)
{
	const struct dl_channel *channel = &need->ue->link->dl;
	struct allocation *allocation = &place->allocation;
	uint32_t allowed = need->bearer->reachable_rbgs & ~pdcch_rbgs;
	uint32_t possible = dl_grid_puncturable_rbgs(grid, allocation->symbols) & allowed;
	uint32_t room = need->bearer->bitmaps ? count_bits(possible) : longest_run(possible);
	uint32_t count = need->may_shrink ? MIN(need->rbgs, room) : need->rbgs;
	uint32_t open = map->open & allowed;
	uint64_t victims = preemption_victims(map, pdcch_rbgs);
	uint32_t rbgs = need->bearer->bitmaps ? cheapest_bitmap(channel, map, open, count, victims)
					      : cheapest_run(map, open, count, victims);
	uint32_t cost = preemption_cost(map, victims | preemption_victims(map, rbgs));

	if (is_faded(channel, pdcch_rbgs))
		cost += FADED_COST;
	if (!rbgs || cost >= place->cost)
		return false;
	allocation_set_rbgs(allocation, need->bearer, rbgs);
	allocation->run.first = rbg_run(&grid->params->rbgs, lowest_bit(rbgs)).first;
	if (!need->bearer->bitmaps)
		allocation->run = riv_grid_trim(need->bearer->riv_grid, allocation->run);
	place->cost = cost;
	return true;
}

/* 0 unless they are all open. */
static uint32_t rbgs_under(const struct dl_grid *grid, const struct pdcch *pdcch,
			   const struct victim_map *map)
{
	struct prb_set prbs = coreset_cce_prbs(pdcch->coreset, pdcch->cce, pdcch->level);
	uint32_t rbgs = rbg_touched(&grid->params->rbgs, &prbs);

	return rbgs & ~map->open ? 0 : rbgs;
}

bool placement_find_pdsch(const struct preemption *preemption, const struct mini_slot_need *need,
			  struct mini_slot_place *place)
{
	const struct bearer *bearer = need->bearer;
	struct pdcch_candidates candidates = {0};
	struct victim_map map;

	preemption_map_victims(preemption, need->ue, place->allocation.symbols, &map);
	place->cost = UINT32_MAX;
	if (preemption->clock->is_amending)
		pdcch_list_candidates(preemption->pdcch, need->ue, bearer, bearer->mini_space,
				      &candidates);
	else
		improve(preemption->grid, need, &map, 0, place);
	for (size_t i = 0; i < candidates.count && place->cost > 0; i++) {
		struct pdcch pdcch = pdcch_at(bearer, bearer->mini_space, candidates.list[i],
					      lowest_bit(place->allocation.symbols));
		uint32_t rbgs = rbgs_under(preemption->grid, &pdcch, &map);

		if (rbgs && improve(preemption->grid, need, &map, rbgs, place))
			place->pdcch = pdcch;
	}
	return place->cost < UINT32_MAX && allocation_is_useful(&place->allocation, bearer);
}

bool placement_find_pdcch(const struct preemption *preemption, const struct ue *ue,
			  const struct bearer *bearer, struct pdcch *pdcch)
{
	uint32_t occasions =
		bearer->mini_space->start_symbols & ~bit_run(0, preemption->clock->first_symbol);
	struct pdcch_candidates candidates;
	uint32_t least = UINT32_MAX;

	pdcch_list_candidates(preemption->pdcch, ue, bearer, bearer->mini_space, &candidates);
	FOR_EACH_BIT(symbol, occasions) {
		struct victim_map map;

		preemption_map_victims(preemption, ue, symbol_run((uint32_t)symbol, 1), &map);
		for (size_t i = 0; i < candidates.count; i++) {
			struct pdcch trial = pdcch_at(bearer, bearer->mini_space,
						      candidates.list[i], (uint32_t)symbol);
			uint32_t rbgs = rbgs_under(preemption->grid, &trial, &map);
			uint32_t cost = preemption_cost(&map, preemption_victims(&map, rbgs));

			if (rbgs && cost < least) {
				*pdcch = trial;
				least = cost;
			}
		}
		if (least < UINT32_MAX)
			return true;
	}
	return false;
}
