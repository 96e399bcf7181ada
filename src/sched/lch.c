#include "sched/lch.h"

#include "sched/pairing.h"

struct auction {
	struct offer *offers;
	uint32_t bidders;
	uint32_t stale; /* the RBGs whose best bid is not known */
	struct bid {
		int64_t rank;
		uint32_t offer;
	} best[RBG_MAX];
};

static struct bid best_bid(const struct auction *auction, uint64_t rbg)
{
	struct bid best = {INT64_MAX, 0};

	FOR_EACH_BIT(i, auction->bidders) {
		const struct offer *offer = &auction->offers[i];
		int64_t rank = offer->rank -
			       (int64_t)(offer->ue->downlink.rbg_gain[rbg] * POLICY_DOUBLING);

		if (rank < best.rank)
			best = (struct bid){rank, (uint32_t)i};
	}
	return best;
}

/* The best bid of all goes first, so that a UE with little data gets its best RBGs. */
static uint32_t next_rbg(struct auction *auction, uint32_t rbgs)
{
	uint32_t next = lowest_bit(rbgs);

	FOR_EACH_BIT(rbg, rbgs) {
		if (auction->stale >> rbg & 1)
			auction->best[rbg] = best_bid(auction, rbg);
		if (auction->best[rbg].rank < auction->best[next].rank)
			next = (uint32_t)rbg;
	}
	auction->stale &= ~rbgs;
	return next;
}

static void withdraw(struct auction *auction, uint32_t offer, uint32_t rbgs)
{
	auction->bidders &= ~(1U << offer);
	FOR_EACH_BIT(rbg, rbgs)
		if (auction->best[rbg].offer == offer)
			auction->stale |= 1U << rbg;
}

static bool award(struct cell *cell, struct market *market, struct offer *offer, uint32_t rbg)
{
	extent_set_rbgs(&offer->extent, offer->route, offer->extent.rbgs | 1U << rbg);
	if (offer->grant)
		return true;
	if (market->grants && offer_open(offer, cell)) {
		market->grants--;
		return true;
	}
	extent_set_rbgs(&offer->extent, offer->route, 0);
	return false;
}

/* Deals from `*lot`. Returns the bidders that would take more. */
static uint32_t run_auction(struct cell *cell, struct market *market, uint32_t bidders,
			    uint32_t *lot)
{
	struct auction auction = {market->offers, bidders, *lot, {{0}}};

	while (auction.bidders && *lot) {
		uint32_t rbg = next_rbg(&auction, *lot), winner = auction.best[rbg].offer;
		bool awarded = award(cell, market, &market->offers[winner], rbg);

		if (awarded)
			*lot &= ~(1U << rbg);
		if (!awarded || offer_is_met(&market->offers[winner], cell))
			withdraw(&auction, winner, *lot);
	}
	return auction.bidders;
}

static uint32_t with_grants(const struct market *market, uint32_t bidders)
{
	uint32_t granted = 0;

	FOR_EACH_BIT(i, bidders)
		granted |= market->offers[i].grant ? 1U << i : 0;
	return granted;
}

void lch_schedule(struct cell *cell, struct market *market, uint32_t bidders)
{
	uint32_t free = rbg_grid_free(&cell->downlink.rbgs, market->symbols);
	uint32_t whole = free & rbg_whole(&cell->rbgs), edges = free & ~whole, hungry;

	bidders &= ~with_grants(market, bidders); /* they are others' partners already */
	hungry = run_auction(cell, market, bidders, &whole);
	/* A short RBG at the band's edge is hardly worth a DCI of its own. */
	run_auction(cell, market, with_grants(market, hungry), &edges);
	run_auction(cell, market, hungry & ~with_grants(market, hungry), &edges);
	FOR_EACH_BIT(i, with_grants(market, bidders))
		pairing_close(cell, market, &market->offers[i]);
}
