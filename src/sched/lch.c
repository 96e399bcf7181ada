#include "sched/lch.h"

#include "sched/pairing.h"
#include "sched/waiting.h"

struct auction {
	struct cell *cell;
	struct market *market;
	uint32_t rbgs, shares, opened; /* the whole lot, its parts, and how many have an owner */

	/* By offer: its best bid is no better than this. INT64_MAX once it has withdrawn. */
	int64_t bounds[OFFER_MAX];
};

struct bid {
	int64_t rank;
	uint32_t rbgs; /* those on which it is as good */
};

static struct bid best_bid(const struct offer *offer, uint32_t lot)
{
	const struct sight_grade *grade = sight_best_grade(&offer->ue->downlink, lot);

	return (struct bid){offer->rank - (int64_t)(grade->gain * POLICY_DOUBLING),
			    grade->rbgs & lot};
}

static uint32_t best_bidder(const struct auction *auction)
{
	int64_t least = auction->bounds[0];
	uint32_t best = 0;

	for (uint32_t i = 1; i < auction->market->count; i++) {
		best = auction->bounds[i] < least ? i : best;
		least = MIN(auction->bounds[i], least);
	}
	return best;
}

static bool open_grant(struct auction *auction, struct offer *offer, uint32_t rbg)
{
	extent_set_rbgs(&offer->extent, offer->route, 1U << rbg);
	if (!auction->market->grants || !offer_open(offer, auction->cell)) {
		extent_set_rbgs(&offer->extent, offer->route, 0);
		return false;
	}
	auction->market->grants--;
	offer->share = MAX(auction->rbgs / auction->shares +
				   (auction->opened < auction->rbgs % auction->shares),
			   1U);
	auction->opened++;
	return true;
}

/* Gives it these RBGs until it has its share. False if it wants or can get no more. */
static bool award(struct auction *auction, struct offer *offer, uint32_t rbgs, uint32_t *lot)
{
	if (!offer->grant && !open_grant(auction, offer, lowest_bit(rbgs)))
		return false;
	FOR_EACH_BIT(rbg, rbgs) {
		*lot &= ~(1U << rbg);
		extent_set_rbgs(&offer->extent, offer->route, offer->extent.rbgs | 1U << rbg);
		if (offer_is_met(offer, auction->cell))
			return false;
		if (auction->shares > 1 && --offer->share == 0) {
			offer->rank += auction->cell->policy->step_back;
			break;
		}
	}
	return true;
}

/*
 * The best bid of all goes first, so that a UE with little data gets its best RBGs. Bids only get
 * worse as the lot shrinks, so only the one that seems best needs a second look.
 * Deals from `*lot`. Returns the bidders that would take more.
 */
static uint32_t run_auction(struct auction *auction, uint32_t bidders, uint32_t *lot)
{
	struct offer *offers = auction->market->offers;

	for (uint32_t i = 0; *lot && bidders && i < auction->market->count; i++)
		auction->bounds[i] = bidders >> i & 1 ? best_bid(&offers[i], *lot).rank : INT64_MAX;
	while (bidders && *lot) {
		uint32_t i = best_bidder(auction);
		struct bid bid = best_bid(&offers[i], *lot);

		if (bid.rank == auction->bounds[i] && !award(auction, &offers[i], bid.rbgs, lot))
			bidders &= ~(1U << i);
		auction->bounds[i] =
			bidders >> i & 1 && *lot ? best_bid(&offers[i], *lot).rank : INT64_MAX;
	}
	return bidders;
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
	struct auction auction;

	auction.cell = cell;
	auction.market = market;
	auction.rbgs = count_bits(whole);
	auction.shares = turns_shares(&cell->turns, waiting_count(cell, DOWNLINK));
	auction.opened = 0;
	bidders &= ~with_grants(market, bidders); /* they are others' partners already */
	hungry = run_auction(&auction, bidders, &whole);
	cell->downlink.unsold |=
		bidders && !auction.opened && market->grants && whole == rbg_whole(&cell->rbgs);
	/* A short RBG at the band's edge is hardly worth a DCI of its own. */
	run_auction(&auction, with_grants(market, hungry), &edges);
	run_auction(&auction, hungry & ~with_grants(market, hungry), &edges);
	FOR_EACH_BIT(i, with_grants(market, bidders))
		pairing_close(cell, market, &market->offers[i]);
}
