#include "sched/lch.h"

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

static bool admit(struct cell *cell, struct offer *offer, struct pool *pool)
{
	if (offer->grant)
		return true;
	if (pool->grants == 0 || !offer_open(offer, cell))
		return false;
	pool->grants--;
	return true;
}

/* Deals the pool's RBGs that are in `lot`. Returns the bidders that would take more. */
static uint32_t run_auction(struct cell *cell, struct offer *offers, uint32_t bidders,
			    struct pool *pool, uint32_t lot)
{
	struct auction auction = {offers, bidders, lot, {{0}}};

	while (auction.bidders && pool->rbgs & lot) {
		uint32_t rbg = next_rbg(&auction, pool->rbgs & lot);
		uint32_t winner = auction.best[rbg].offer;
		bool admitted = admit(cell, &offers[winner], pool);

		if (admitted) {
			offers[winner].extent.rbgs |= 1U << rbg;
			pool->rbgs &= ~(1U << rbg);
		}
		if (!admitted || offer_is_met(&offers[winner], cell))
			withdraw(&auction, winner, pool->rbgs & lot);
	}
	return auction.bidders;
}

static uint32_t with_grants(const struct offer *offers, uint32_t bidders)
{
	FOR_EACH_BIT(i, bidders)
		if (!offers[i].grant)
			bidders &= ~(1U << i);
	return bidders;
}

void lch_schedule(struct cell *cell, struct offer *offers, uint32_t bidders, struct pool *pool)
{
	uint32_t whole = bit_run(0, cell->rbgs.prbs / cell->rbgs.size);
	uint32_t hungry = run_auction(cell, offers, bidders, pool, whole);

	/* A short RBG at the band's edge is hardly worth a DCI of its own. */
	run_auction(cell, offers, with_grants(offers, hungry), pool, ~whole);
	run_auction(cell, offers, hungry & ~with_grants(offers, hungry), pool, ~whole);
	FOR_EACH_BIT(i, with_grants(offers, bidders))
		offer_close(&offers[i], cell);
}
