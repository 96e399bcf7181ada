#include "sched/lch.h"

#include "sched/pairing.h"

enum {
	WORTHY_BYTES = 2000 /* smaller blocks split most packets, which are then lost more often */
};

struct auction {
	struct cell *cell;
	struct market *market;
	int64_t step_back;
	uint32_t rbgs;	  /* how many there are to share */
	uint32_t winners; /* the offers that have a grant */

	int64_t bounds[OFFER_MAX]; /* by offer: its best bid is no better than this */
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

static uint32_t best_bidder(const struct auction *auction, uint32_t bidders)
{
	int64_t least = INT64_MAX;
	uint64_t best = 0;

	FOR_EACH_BIT(i, bidders) {
		best = auction->bounds[i] < least ? i : best;
		least = MIN(auction->bounds[i], least);
	}
	return (uint32_t)best;
}

/* An even part of the lot, or as much as a weak UE needs for a block that is worth its DCI. */
static uint32_t share_of(const struct auction *auction, const struct offer *offer)
{
	uint32_t shares = auction->market->shares;
	uint32_t even =
		auction->rbgs / shares + (count_bits(auction->winners) < auction->rbgs % shares);
	float rbg_bits = offer->ue->downlink.efficiency *
			 (float)(count_bits(offer->extent.symbols) * PRB_SUBCARRIERS *
				 auction->cell->rbgs.size * offer->extent.layers);
	uint32_t worthy = (uint32_t)MIN(8 * WORTHY_BYTES / rbg_bits, RBG_MAX) + 1;

	return MAX(even, worthy);
}

static bool open_grant(struct auction *auction, struct offer *offer, uint32_t rbg)
{
	extent_set_rbgs(&offer->extent, offer->route, 1U << rbg);
	if (!auction->market->grants || !offer_open(offer, auction->cell)) {
		extent_set_rbgs(&offer->extent, offer->route, 0);
		return false;
	}
	auction->market->grants--;
	offer->share = share_of(auction, offer);
	auction->winners |= 1U << (offer - auction->market->offers);
	return true;
}

/* Gives it these RBGs until it has its share. False if it wants or can get no more. */
static bool award(struct auction *auction, struct offer *offer, uint32_t rbgs, uint32_t *lot)
{
	bool is_met = false;

	if (!offer->grant && !open_grant(auction, offer, lowest_bit(rbgs)))
		return false;
	FOR_EACH_BIT(rbg, rbgs) {
		*lot &= ~(1U << rbg);
		offer->extent.rbgs |= 1U << rbg;
		if (offer->bytes < TBS_MAX_BYTES) {
			extent_set_rbgs(&offer->extent, offer->route, offer->extent.rbgs);
			is_met = offer_is_met(offer, auction->cell);
		}
		if (--offer->share == 0)
			offer->rank += auction->step_back;
		if (is_met || offer->share == 0)
			break;
	}
	extent_set_rbgs(&offer->extent, offer->route, offer->extent.rbgs);
	return !is_met;
}

/*
 * The best bid of all goes first, so that a UE with little data gets its best RBGs. Bids only get
 * worse as the lot shrinks, so only the one that seems best needs a second look.
 * Deals from `*lot`. Returns the bidders that would take more.
 */
static uint32_t run_auction(struct auction *auction, uint32_t bidders, uint32_t *lot)
{
	struct offer *offers = auction->market->offers;

	FOR_EACH_BIT(i, *lot ? bidders : 0)
		auction->bounds[i] = best_bid(&offers[i], *lot).rank;
	while (bidders && *lot) {
		uint32_t i = best_bidder(auction, bidders);
		struct bid bid = best_bid(&offers[i], *lot);

		if (bid.rank == auction->bounds[i] && !award(auction, &offers[i], bid.rbgs, lot))
			bidders &= ~(1U << i);
		if (*lot)
			auction->bounds[i] = best_bid(&offers[i], *lot).rank;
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
	struct auction auction = {cell, market, market->shares > 1 ? cell->policy->step_back : 0,
				  .rbgs = count_bits(whole)};
	bidders &= ~with_grants(market, bidders); /* they are others' partners already */
	hungry = run_auction(&auction, bidders, &whole);
	if (bidders && !auction.winners && market->grants && whole == rbg_whole(&cell->rbgs))
		cell->downlink.unsold = true;
	/* A short RBG at the band's edge is hardly worth a DCI of its own. */
	run_auction(&auction, hungry & auction.winners, &edges);
	run_auction(&auction, hungry & ~auction.winners, &edges);
	FOR_EACH_BIT(i, auction.winners)
		pairing_close(cell, market, &market->offers[i]);
}
