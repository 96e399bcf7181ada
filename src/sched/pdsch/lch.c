#include "sched/pdsch/lch.h"

#include "sched/link_adaptation/state.h"

enum {
	LEAST_SHARE_BYTES =
		2000 /* a smaller TB splits most packets, which are then lost more often */
};

struct contest {
	const struct pdsch_scheduler *scheduler;
	struct candidates *candidates;
	int64_t share_penalty;
	uint32_t rbg_count;		/* that there are to share */
	uint32_t granted;		/* a mask of candidates */
	int64_t bounds[MAX_CANDIDATES]; /* by candidate: its best choice ranks no better than this
					 */
};

/* A candidate's best RBGs among those that are free, and its rank on them. */
struct choice {
	int64_t rank;
	uint32_t rbgs;
};

static struct choice best_choice(const struct candidate *candidate, uint32_t free)
{
	const struct subband_cqi *subband = dl_channel_best_subband(&candidate->ue->link->dl, free);

	return (struct choice){candidate->rank - (int64_t)(subband->gain * POLICY_DOUBLING),
			       subband->rbgs & free};
}

static uint32_t best_candidate(const struct contest *contest, uint32_t competing)
{
	int64_t least = INT64_MAX;
	uint64_t best = 0;

	FOR_EACH_BIT(i, competing) {
		best = contest->bounds[i] < least ? i : best;
		least = MIN(contest->bounds[i], least);
	}
	return (uint32_t)best;
}

/* An even part of the RBGs, or as many as a weak UE needs for a TB that is worth its DCI. */
static uint32_t share_of(const struct contest *contest, const struct candidate *candidate)
{
	const struct allocation *allocation = &candidate->allocation;
	uint32_t shares = contest->candidates->shares;
	uint32_t even = contest->rbg_count / shares +
			(count_bits(contest->granted) < contest->rbg_count % shares);
	uint32_t rbg_res = count_bits(allocation->symbols) * PRB_SUBCARRIERS *
			   contest->scheduler->params->rbgs.size * allocation->layers;
	float rbg_bits = candidate->ue->link->dl.efficiency * (float)rbg_res;
	uint32_t least = (uint32_t)MIN(8 * LEAST_SHARE_BYTES / rbg_bits, RBG_MAX) + 1;

	return MAX(even, least);
}

static bool open_grant(struct contest *contest, struct candidate *candidate, uint32_t rbg)
{
	struct candidates *candidates = contest->candidates;

	allocation_set_rbgs(&candidate->allocation, candidate->bearer, 1U << rbg);
	if (!candidates->grants_left || !candidate_open(candidate, contest->scheduler->grants)) {
		allocation_set_rbgs(&candidate->allocation, candidate->bearer, 0);
		return false;
	}
	candidates->grants_left--;
	candidate->share = share_of(contest, candidate);
	contest->granted |= 1U << (candidate - candidates->list);
	return true;
}

/* Moves these RBGs from `*free` to it until it has its share. False if it wants or can get no more.
 */
static bool give(struct contest *contest, struct candidate *candidate, uint32_t rbgs,
		 uint32_t *free)
{
	struct allocation *allocation = &candidate->allocation;
	bool is_satisfied = false;

	if (!candidate->grant && !open_grant(contest, candidate, lowest_bit(rbgs)))
		return false;
	FOR_EACH_BIT(rbg, rbgs) {
		*free &= ~(1U << rbg);
		allocation->rbgs |= 1U << rbg;
		if (candidate->bytes < TBS_MAX_BYTES) {
			allocation_set_rbgs(allocation, candidate->bearer, allocation->rbgs);
			is_satisfied = candidate_is_satisfied(candidate);
		}
		if (--candidate->share == 0)
			candidate->rank += contest->share_penalty;
		if (is_satisfied || candidate->share == 0)
			break;
	}
	allocation_set_rbgs(allocation, candidate->bearer, allocation->rbgs);
	return !is_satisfied;
}

/*
 * The best choice of all goes first, so that a UE with little data gets its best RBGs. Choices only
 * get worse as `*free` shrinks, so only the one that seems best needs a second look.
 * Returns the candidates that would take more.
 */
static uint32_t allocate(struct contest *contest, uint32_t competing, uint32_t *free)
{
	struct candidate *list = contest->candidates->list;

	FOR_EACH_BIT(i, *free ? competing : 0)
		contest->bounds[i] = best_choice(&list[i], *free).rank;
	while (competing && *free) {
		uint32_t i = best_candidate(contest, competing);
		struct choice choice = best_choice(&list[i], *free);

		if (choice.rank == contest->bounds[i] &&
		    !give(contest, &list[i], choice.rbgs, free))
			competing &= ~(1U << i);
		if (*free)
			contest->bounds[i] = best_choice(&list[i], *free).rank;
	}
	return competing;
}

uint32_t lch_allocate(struct pdsch_scheduler *scheduler, struct candidates *candidates,
		      uint32_t competing)
{
	uint32_t all_whole = rbg_whole(&scheduler->params->rbgs);
	uint32_t free = dl_grid_free_rbgs(scheduler->grid, candidates->symbols);
	uint32_t whole = free & all_whole, edges = free & ~whole, wanting;
	struct contest contest = {
		scheduler, candidates,
		candidates->shares > 1 ? scheduler->source.waiting->policy->share_penalty : 0,
		.rbg_count = count_bits(whole)};

	FOR_EACH_BIT(i, competing)
		if (candidates->list[i].grant)
			competing &= ~(1U << i); /* it has become another's MU-MIMO partner */
	wanting = allocate(&contest, competing, &whole);
	if (competing && !contest.granted && candidates->grants_left && whole == all_whole)
		scheduler->lacked_control = true;

	/* A short RBG at the band's edge is hardly worth a DCI of its own. */
	allocate(&contest, wanting & contest.granted, &edges);
	allocate(&contest, wanting & ~contest.granted, &edges);
	return contest.granted;
}
