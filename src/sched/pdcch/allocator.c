#include "sched/pdcch/allocator.h"

#include "sched/pdcch/aggregation.h"

enum {
	RA_LEVEL_LOG2 = 2 /* broadcasts, which cannot be asked for again, first try the next */
};

/* A candidate is aligned to its level, so it lies within one word. */
static uint64_t cce_mask(uint32_t cce, uint32_t level)
{
	return (uint64_t)bit_run(0, level) << (cce % 64);
}

static void cover_coreset(struct cce_map *map, const struct coreset *coreset,
			  const struct prb_set *prbs)
{
	for (uint32_t cce = 0; cce < coreset_cces(coreset); cce++) {
		struct prb_set own = coreset_cce_prbs(coreset, cce, 1);

		if (prb_set_overlaps(&own, prbs))
			map->used[coreset->id][cce / 64] |= cce_mask(cce, 1);
	}
}

/* The CCEs of the cell's CORESETs that lie on any of these PRBs. */
static struct cce_map cces_on(const struct cell_params *params, const struct prb_set *prbs)
{
	struct cce_map map = {0};

	cover_coreset(&map, &params->carrier->common.coreset, prbs);
	FOR_EACH_BIT(i, params->known_classes) {
		const struct dedicated_config *dedicated = params->classes[i].dedicated;

		for (size_t k = 0; k < dedicated->coreset_count; k++)
			cover_coreset(&map, &dedicated->coresets[k], prbs);
	}
	return map;
}

void pdcch_init(struct pdcch_allocator *allocator, const struct cell_params *params,
		struct dl_grid *grid)
{
	*allocator = (struct pdcch_allocator){.params = params, .grid = grid};
	for (uint32_t slot = 0; slot < MAX_FRAME_SLOTS; slot++)
		for (uint32_t id = 0; id < PDCCH_HASHES; id++)
			allocator->frame_hash_factors[slot][id] = pdcch_hash_factor(id, slot);
}

void pdcch_follow_classes(struct pdcch_allocator *allocator)
{
	const struct cell_params *params = allocator->params;
	const struct common_channels *common = &params->carrier->common;

	pdcch_follow_barred(allocator);
	for (uint32_t cce = 0; common->enabled && cce < coreset_cces(&common->coreset); cce++) {
		struct prb_set prbs = coreset_cce_prbs(&common->coreset, cce, 1);

		allocator->under_coreset_0[cce] = cces_on(params, &prbs);
	}
}

void pdcch_follow_barred(struct pdcch_allocator *allocator)
{
	allocator->barred = cces_on(allocator->params, &allocator->grid->barred);
}

void pdcch_open_slot(struct pdcch_allocator *allocator, struct slot now)
{
	allocator->cces = allocator->barred;
	allocator->sent = (struct cce_map){0};
	allocator->used_cces = 0;
	allocator->hash_factors =
		allocator->frame_hash_factors[slot_in_frame(now, allocator->params->carrier->mu)];
}

void pdcch_forget_shortage(struct pdcch_allocator *allocator)
{
	allocator->ran_out[DOWNLINK] = allocator->ran_out[UPLINK] = false;
	allocator->has_urgent_uplink = false;
}

static bool meets_other_coresets(const struct pdcch_allocator *allocator,
				 struct pdcch_candidate candidate)
{
	uint64_t met = 0;

	for (uint32_t cce = candidate.cce; cce < (uint32_t)candidate.cce + candidate.level; cce++)
		for (size_t id = 1; id < CORESET_IDS; id++)
			for (size_t word = 0; word < CCE_WORDS; word++)
				met |= allocator->under_coreset_0[cce].used[id][word] &
				       allocator->sent.used[id][word];
	return met != 0;
}

static bool is_held(const struct pdcch_allocator *allocator, const struct coreset *coreset,
		    struct pdcch_candidate candidate)
{
	struct pdcch_candidate held = allocator->held;

	return allocator->held_coreset && allocator->held_coreset->id == coreset->id &&
	       candidate.cce < held.cce + held.level && held.cce < candidate.cce + candidate.level;
}

bool pdcch_is_free(const struct pdcch_allocator *allocator, const struct coreset *coreset,
		   struct pdcch_candidate candidate)
{
	return !(allocator->cces.used[coreset->id][candidate.cce / 64] &
		 cce_mask(candidate.cce, candidate.level)) &&
	       !is_held(allocator, coreset, candidate) &&
	       (coreset->id || !meets_other_coresets(allocator, candidate));
}

static struct pdcch_candidate candidate_of(const struct coreset *coreset,
					   const struct search_space *space, uint32_t hash,
					   uint32_t level_log2, uint32_t m)
{
	uint32_t level = 1U << level_log2;
	uint32_t cce = pdcch_first_cce(hash, coreset_cces(coreset), level, m,
				       space->candidates[level_log2]);

	return (struct pdcch_candidate){(uint8_t)cce, (uint8_t)level};
}

/* A search for a UE's candidates: all of them, or with `only_free` just the first that is free. */
struct search {
	const struct pdcch_allocator *allocator;
	const struct bearer *bearer;
	const struct coreset *coreset;
	const struct search_space *space;
	uint32_t hash;
	bool only_free;
	struct pdcch_candidates *candidates;
};

/* Whether a common search space with DCIs of the same size has this candidate too. */
static bool is_ambiguous(const struct search *search, uint32_t level_log2, uint32_t cce)
{
	FOR_EACH_BIT(i, search->bearer->rival_spaces) {
		const struct search_space *rival = &search->bearer->dedicated->search_spaces[i];

		for (uint32_t m = 0;
		     rival->coreset == search->space->coreset && m < rival->candidates[level_log2];
		     m++)
			if (candidate_of(search->coreset, rival, 0, level_log2, m).cce == cce)
				return true;
	}
	return false;
}

/* Adds those of a level. False if each lies on barred PRBs, so that waiting would not help. */
static bool list_level(const struct search *search, uint32_t level_log2)
{
	const uint64_t *barred = search->allocator->barred.used[search->coreset->id];
	bool any_clear = false;

	for (uint32_t m = 0; m < search->space->candidates[level_log2]; m++) {
		struct pdcch_candidate candidate =
			candidate_of(search->coreset, search->space, search->hash, level_log2, m);

		if (is_ambiguous(search, level_log2, candidate.cce))
			continue;
		any_clear |=
			!(barred[candidate.cce / 64] & cce_mask(candidate.cce, candidate.level));
		if (search->only_free &&
		    !pdcch_is_free(search->allocator, search->coreset, candidate))
			continue;
		search->candidates->list[search->candidates->count++] = candidate;
		if (search->only_free)
			break;
	}
	return any_clear;
}

/* The nearest level that barred PRBs leave: a higher one, or else a lower one, at more risk. */
static void list_other_level(const struct search *search, uint32_t needed_log2)
{
	for (uint32_t i = needed_log2 + 2; i < PDCCH_LEVELS; i++)
		if (list_level(search, i))
			return;
	for (uint32_t i = needed_log2; i-- > 0;)
		if (list_level(search, i))
			return;
}

/* The next level has other CCEs. Beyond it, one DCI would displace too many. */
static void list(const struct pdcch_allocator *allocator, const struct ue *ue,
		 const struct bearer *bearer, const struct search_space *space, bool only_free,
		 struct pdcch_candidates *candidates)
{
	const struct coreset *coreset = &bearer->dedicated->coresets[space->coreset];
	uint32_t needed_log2 = aggregation_level_log2(ue, bearer, space);
	uint32_t factor = allocator->hash_factors[coreset->id % PDCCH_HASHES];
	uint32_t hash = space->common ? 0 : pdcch_hash_by(ue->resources.rnti, factor);
	const struct search search = {allocator, bearer,    coreset,   space,
				      hash,	 only_free, candidates};
	bool any_clear;

	candidates->count = 0;
	any_clear = list_level(&search, needed_log2);
	if (needed_log2 + 1 < PDCCH_LEVELS && !(only_free && candidates->count))
		any_clear |= list_level(&search, needed_log2 + 1);
	if (only_free && !any_clear)
		list_other_level(&search, needed_log2);
}

void pdcch_list_candidates(const struct pdcch_allocator *allocator, const struct ue *ue,
			   const struct bearer *bearer, const struct search_space *space,
			   struct pdcch_candidates *candidates)
{
	list(allocator, ue, bearer, space, false, candidates);
}

struct pdcch pdcch_at(const struct bearer *bearer, const struct search_space *space,
		      struct pdcch_candidate candidate, uint32_t symbol)
{
	return (struct pdcch){
		.space = space,
		.coreset = &bearer->dedicated->coresets[space->coreset],
		.start_symbol = (uint8_t)symbol,
		.cce = candidate.cce,
		.level = candidate.level,
		.format = bearer->format,
	};
}

bool pdcch_find(struct pdcch_allocator *allocator, const struct ue *ue, const struct bearer *bearer,
		struct pdcch *pdcch)
{
	struct pdcch_candidates candidates;

	if (bearer->direction == UPLINK && bearer->tier != TIER_BULK) {
		allocator->has_urgent_uplink = true;
		allocator->urgent_uplink_level =
			(uint8_t)(1U << aggregation_level_log2(ue, bearer, bearer->space));
	}
	list(allocator, ue, bearer, bearer->space, true, &candidates);
	if (!candidates.count) {
		allocator->ran_out[bearer->direction] = true;
		return false;
	}
	*pdcch = pdcch_at(bearer, bearer->space, candidates.list[0], 0);
	return true;
}

bool pdcch_hold(struct pdcch_allocator *allocator, const struct ue *ue, const struct bearer *bearer)
{
	struct pdcch_candidates candidates;

	/* It would leave a DCI of that size no candidate, or only one. */
	if (3U * allocator->urgent_uplink_level > coreset_cces(bearer_coreset(bearer)))
		return false;
	list(allocator, ue, bearer, bearer->space, true, &candidates);
	if (!candidates.count)
		return false;
	allocator->held_coreset = bearer_coreset(bearer);
	allocator->held = candidates.list[0];
	return true;
}

static void cover_other_coresets(struct pdcch_allocator *allocator, const struct pdcch *pdcch)
{
	for (uint32_t cce = pdcch->cce; cce < (uint32_t)pdcch->cce + pdcch->level; cce++)
		for (size_t id = 1; id < CORESET_IDS; id++)
			for (size_t word = 0; word < CCE_WORDS; word++)
				allocator->cces.used[id][word] |=
					allocator->under_coreset_0[cce].used[id][word];
}

/* A mini-slot's PDCCH lies among the data, so it is reserved by its PRBs. */
void pdcch_reserve(struct pdcch_allocator *allocator, const struct pdcch *pdcch)
{
	if (pdcch->start_symbol > 0) {
		dl_grid_reserve_pdcch(allocator->grid, pdcch);
		return;
	}
	allocator->cces.used[pdcch->coreset->id][pdcch->cce / 64] |=
		cce_mask(pdcch->cce, pdcch->level);
	allocator->sent.used[pdcch->coreset->id][pdcch->cce / 64] |=
		cce_mask(pdcch->cce, pdcch->level);
	allocator->used_cces += pdcch->level;
	if (pdcch->coreset->id == 0)
		cover_other_coresets(allocator, pdcch);
}

bool pdcch_find_common(const struct pdcch_allocator *allocator, enum common_kind kind,
		       struct pdcch *pdcch)
{
	const struct common_channels *common = &allocator->params->carrier->common;

	for (uint32_t i = RA_LEVEL_LOG2 + (kind < COMMON_RAR); i >= RA_LEVEL_LOG2; i--) {
		for (uint32_t m = 0; m < common->space.candidates[i]; m++) {
			struct pdcch_candidate candidate =
				candidate_of(&common->coreset, &common->space, 0, i, m);

			if (!pdcch_is_free(allocator, &common->coreset, candidate))
				continue;
			*pdcch = (struct pdcch){&common->space,
						&common->coreset,
						0,
						candidate.cce,
						candidate.level,
						.format = kind == COMMON_MSG3 ? DCI_0_0 : DCI_1_0};
			return true;
		}
	}
	return false;
}
