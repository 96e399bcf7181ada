#include "sched/control.h"

enum {
	INTERLEAVED_PIECES = 3 /* the places in the band over which even one CCE is spread */
};

static float level_pieces(const struct route *route, const struct coreset *coreset,
			  uint32_t level_log2)
{
	uint32_t prbs = ((uint32_t)PDCCH_CCE_REGS << level_log2) / coreset->symbols;

	return (float)MAX(prbs / route->dedicated->rbgs.size,
			  coreset->interleaved ? INTERLEAVED_PIECES : 1U);
}

static bool level_is_enough(const struct ue *ue, const struct route *route,
			    const struct coreset *coreset, uint32_t level_log2)
{
	const struct downlink_sight *sight = &ue->downlink;
	float room_db = sight_band_db(sight, 1, sight->fast) - route->level_db[level_log2];

	/* The first guess is a pessimist's, and a margin below it would crowd out other DCIs. */
	if (!sight->band.samples &&
	    route->level_db[level_log2] <= MIN(sight->band_db, SIGHT_FIRST_GUESS_DB))
		return true;
	/* Reports hide the fades of single blocks, which a code of level 1 is too weak to bridge.
	 */
	if (route->reliable && level_log2 == 0)
		return false;
	/* A strong channel has room for the deepest margin. */
	if (route->control_margin.db[LINK_MARGIN_STEPS - 1] <= room_db)
		return true;
	return link_margin_db(&route->control_margin,
			      sight_variance(sight, level_pieces(route, coreset, level_log2))) <=
	       room_db;
}

/* The log2 of the lowest level that is enough, or of the highest that the UE has. */
static uint32_t lowest_level(const struct ue *ue, const struct route *route,
			     const struct search_space *space)
{
	uint32_t level = 0;

	for (uint32_t i = 0; i < PDCCH_LEVELS; i++) {
		if (!space->candidates[i])
			continue;
		level = i;
		if (level_is_enough(ue, route, &route->dedicated->coresets[space->coreset], i))
			break;
	}
	return level;
}

/* Lists the UE's candidates, or with `only_free` just the first that is free. */
static void list(const struct cell *cell, const struct ue *ue, const struct route *route,
		 bool only_free, struct candidates *candidates)
{
	const struct search_space *space = candidates->space;
	const struct coreset *coreset = &route->dedicated->coresets[space->coreset];
	uint32_t lowest = lowest_level(ue, route, space), cces = coreset_cces(coreset);
	uint32_t factor = cell->downlink.hash_factors[coreset->id % PDCCH_HASHES];
	uint32_t hash = space->common ? 0 : pdcch_hash_by(ue->resources.rnti, factor);

	candidates->count = 0;
	/* The next level has other candidates; beyond it, a DCI would crowd out too many. */
	for (uint32_t i = lowest; i <= lowest + 1 && i < PDCCH_LEVELS; i++) {
		for (uint32_t m = 0; m < space->candidates[i]; m++) {
			struct candidate candidate = {
				(uint8_t)pdcch_first_cce(hash, cces, 1U << i, m,
							 space->candidates[i]),
				(uint8_t)(1U << i)};

			if (only_free && !control_is_free(cell, coreset, candidate))
				continue;
			candidates->list[candidates->count++] = candidate;
			if (only_free)
				return;
		}
	}
}

void control_list(const struct cell *cell, const struct ue *ue, const struct route *route,
		  const struct search_space *space, struct candidates *candidates)
{
	candidates->space = space;
	list(cell, ue, route, false, candidates);
}

struct pdcch control_of(const struct route *route, const struct search_space *space,
			struct candidate candidate, uint32_t symbol)
{
	return (struct pdcch){space,	       &route->dedicated->coresets[space->coreset],
			      (uint8_t)symbol, candidate.cce,
			      candidate.level, .format = route->format};
}

static uint64_t cce_mask(uint32_t cce, uint32_t level)
{
	return (uint64_t)bit_run(0, level) << (cce % 64); /* aligned, so within one word */
}

bool control_is_free(const struct cell *cell, const struct coreset *coreset,
		     struct candidate candidate)
{
	return !(cell->downlink.cces.taken[coreset->id][candidate.cce / 64] &
		 cce_mask(candidate.cce, candidate.level));
}

bool control_find(const struct cell *cell, const struct ue *ue, const struct route *route,
		  struct pdcch *control)
{
	struct candidates candidates;

	candidates.space = route->space;
	list(cell, ue, route, true, &candidates);
	if (candidates.count)
		*control = control_of(route, route->space, candidates.list[0], 0);
	return candidates.count;
}

/* A mini-slot's PDCCH lies among the data, so it is booked by its blocks. */
void control_take(struct cell *cell, const struct pdcch *pdcch)
{
	struct downlink_slot *downlink = &cell->downlink;
	struct prb_set prbs;

	if (pdcch->start_symbol == 0) {
		downlink->cces.taken[pdcch->coreset->id][pdcch->cce / 64] |=
			cce_mask(pdcch->cce, pdcch->level);
		downlink->used_cces += pdcch->level;
		return;
	}
	prbs = coreset_cce_prbs(pdcch->coreset, pdcch->cce, pdcch->level);
	rbg_grid_take(&downlink->bare, pdcch_symbol_mask(pdcch), rbg_touched(&cell->rbgs, &prbs));
}

void control_cover(struct cce_map *map, const struct coreset *coreset, const struct prb_set *prbs)
{
	for (uint32_t cce = 0; cce < coreset_cces(coreset); cce++) {
		struct prb_set own = coreset_cce_prbs(coreset, cce, 1);

		if (prb_set_overlaps(&own, prbs))
			map->taken[coreset->id][cce / 64] |= cce_mask(cce, 1);
	}
}

void control_block(struct cell *cell)
{
	cell->blocked_cces = (struct cce_map){0};
	for (size_t group = 0; group < cell->config->ue_class_count; group++)
		for (size_t i = 0; i < cell->groups[group].dedicated->coreset_count; i++)
			control_cover(&cell->blocked_cces,
				      &cell->groups[group].dedicated->coresets[i], &cell->blocked);
}

void control_init(struct cell *cell)
{
	for (uint32_t slot = 0; slot < MAX_FRAME_SLOTS; slot++)
		for (uint32_t id = 0; id < PDCCH_HASHES; id++)
			cell->hash_factors[slot][id] = pdcch_hash_factor(id, slot);
}
