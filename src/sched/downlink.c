#include "sched/downlink.h"

#include "sched/fit.h"
#include "sched/lch.h"
#include "sched/pairing.h"
#include "sched/placement.h"
#include "sched/shortlist.h"
#include "sched/waiting.h"

struct shortlist {
	struct heap_entry entry[OFFER_MAX];
	size_t count;
	uint32_t shares;
};

static bool is_idle(const struct cell *cell, const struct ue *ue)
{
	return ue_is_free_from(ue, DOWNLINK, cell->now, 0);
}

/* Widens the offer's extent, in its own shape, until it holds what waits or has `most` blocks. */
static void widen(const struct cell *cell, struct offer *offer, uint32_t most)
{
	struct extent *extent = &offer->extent;
	uint32_t width = MIN(offer->wanted_prbs, most), before = 0;

	for (;;) {
		placement_pick(cell, offer->ue, offer->route, width, extent);
		if (width == most || extent->run.count == before || offer_is_met(offer, cell))
			return;
		before = extent->run.count;
		width = MIN(MAX(width, before) + 1 + before / 8, most);
	}
}

/* A run in RBGs that others have broken costs the bitmaps nothing. */
static bool fit_remainder(const struct cell *cell, struct offer *offer)
{
	struct prb_set free = cell_free_prbs(cell, offer->extent.symbols);
	struct prb_set unbroken =
		rbg_prbs(&cell->rbgs, rbg_grid_free(&cell->downlink.rbgs, offer->extent.symbols));
	struct offer trial = *offer;

	prb_set_remove(&free, &unbroken);
	trial.extent.shape = FDRA_RUN;
	for (uint32_t width = offer->wanted_prbs; width < 2U * cell->rbgs.size; width++) {
		trial.extent.run = placement_best_run(&cell->rbgs, NULL, &free, width);
		if (trial.extent.run.count < width)
			break;
		if (offer_is_met(&trial, cell)) {
			offer->extent = trial.extent;
			return true;
		}
	}
	return false;
}

/* Tries each row and each shape that the UE's mode allows. */
static bool fit_small_packet(const struct cell *cell, struct offer *offer, uint16_t symbols,
			     uint32_t most)
{
	const struct route *route = offer->route;
	enum placement mode = placement_mode(cell, offer->ue);
	struct extent trial = offer->extent;
	struct fit fit = {0};
	uint32_t width;

	if (trial.shape == FDRA_DCH)
		fit_try(&fit, cell, offer->ue, route, trial, offer->bytes, most);
	trial.shape = FDRA_RUN;
	trial.placement = PLACEMENT_WIDEBAND;
	for (uint32_t row = 0;
	     route->runs && mode != PLACEMENT_DCH && row < route->pxsch->tdra_count; row++) {
		extent_set_row(&trial, route, row);
		if (!(trial.symbols & ~symbols))
			fit_try(&fit, cell, offer->ue, route, trial, offer->bytes, most);
	}
	width = fit.extent.run.count;
	if (width)
		placement_pick(cell, offer->ue, route, width, &fit.extent);
	if (!width || fit.extent.run.count < width)
		return false;
	offer->extent = fit.extent;
	return true;
}

static bool seeks_remainder(const struct cell *cell, const struct offer *offer)
{
	return offer->extent.shape == FDRA_BITMAP && offer->extent.placement == PLACEMENT_LCH &&
	       offer->route->runs && offer->wanted_prbs < cell->rbgs.size;
}

static void make_grant(struct cell *cell, struct market *market, struct offer *offer)
{
	if (!offer_open(offer, cell))
		return;
	market->grants--;
	pairing_close(cell, market, offer);
}

/* Channels reach neither the gaps between their pieces nor the rest of a broken set. */
static void try_whole_blocks(const struct cell *cell, struct offer *offer, uint32_t most)
{
	struct offer trial = *offer;

	placement_leave_channels(offer->route, &trial.extent);
	widen(cell, &trial, most);
	if (trial.extent.run.count > offer->extent.run.count)
		offer->extent = trial.extent;
}

/* Gives the offer what it needs in its own shape, up to `most` blocks. */
static void place(struct cell *cell, struct market *market, struct offer *offer, uint32_t most)
{
	if (!fit_applies(offer->route, offer->bytes) ||
	    !fit_small_packet(cell, offer, market->symbols, most))
		widen(cell, offer, most);
	if (offer->extent.shape == FDRA_DCH && !offer_is_met(offer, cell))
		try_whole_blocks(cell, offer, most);
	make_grant(cell, market, offer);
}

static bool bids_by_rbg(const struct offer *offer)
{
	return offer->extent.shape == FDRA_BITMAP && offer->extent.placement == PLACEMENT_LCH &&
	       offer->route->tier == TIER_BULK && !fit_applies(offer->route, offer->bytes);
}

/* With the Dchs that are left in opened sets. */
static uint32_t room_prbs(const struct cell *cell, const struct market *market,
			  const struct offer *offer)
{
	const struct channel_pool *pool = &cell->downlink.channels;
	struct prb_set free = cell_free_prbs(cell, market->symbols);
	uint32_t per_set = (uint32_t)cell->dch[DOWNLINK].settings.parts * cell->rbgs.size;

	if (offer->extent.shape != FDRA_DCH)
		return prb_set_count(&free);
	return prb_set_count(&free) + count_bits(pool->opened) * per_set -
	       prb_set_count(&pool->used);
}

/*
 * Dch and runs go first, because their shapes are fixed and a bitmap can go anywhere. But they
 * leave what the bidders of better rank will want.
 */
static void deal(struct cell *cell, struct market *market)
{
	uint32_t bidders = 0, promised = 0, passed_over = 0;

	for (uint32_t i = 0; i < market->count; i++) {
		struct offer *offer = &market->offers[i];
		bool has_turn = count_bits(bidders) < market->grants;
		uint32_t room;

		if (offer->grant)
			continue;
		if (has_turn && seeks_remainder(cell, offer) && fit_remainder(cell, offer)) {
			make_grant(cell, market, offer);
		} else if (bids_by_rbg(offer)) {
			bidders |= 1U << i;
			promised += div_ceil(offer->wanted_prbs, cell->rbgs.size) * cell->rbgs.size;
		} else if (has_turn && (room = room_prbs(cell, market, offer)) > promised) {
			place(cell, market, offer, room - promised);
		} else {
			passed_over |= 1U << i;
		}
	}
	lch_schedule(cell, market, bidders);
	FOR_EACH_BIT(i, passed_over) {
		struct offer *offer = &market->offers[i];
		uint32_t room =
			offer->grant || !market->grants ? 0 : room_prbs(cell, market, offer);

		if (room)
			place(cell, market, offer, room);
	}
}

static void open_market(struct cell *cell, const struct shortlist *shortlist, uint16_t symbols,
			struct market *market)
{
	market->symbols = symbols;
	market->count = 0;
	market->shares = shortlist->shares;
	for (size_t i = 0; i < shortlist->count; i++) {
		struct ue *ue = &cell->ues[shortlist->entry[i].item];

		if (is_idle(cell, ue) && offer_init(&market->offers[market->count], cell, ue,
						    shortlist->entry[i].key, symbols))
			market->count++;
	}
}

/* Without subbands or beams to weigh, the first UEs win. Can they take all? */
static bool is_foregone(const struct cell *cell, const struct shortlist *shortlist)
{
	for (size_t i = 0; i < shortlist->count; i++)
		if (waiting_bytes(&cell->ues[shortlist->entry[i].item], DOWNLINK) < TBS_MAX_BYTES)
			return false;
	return true;
}

static void draw_up(const struct cell *cell, enum tier tier, struct shortlist *shortlist)
{
	shortlist->shares = turns_shares(&cell->turns, waiting_count(cell, DOWNLINK));
	if (tier == TIER_BULK && shortlist->shares > 1 && !cell->knows_places) {
		shortlist->count = shortlist_draw(cell, DOWNLINK, tier, shortlist->entry,
						  shortlist->shares + 1);
		if (is_foregone(cell, shortlist))
			return;
	}
	shortlist->count = shortlist_draw(cell, DOWNLINK, tier, shortlist->entry, OFFER_MAX);
}

static void serve(struct cell *cell, bool only_urgent)
{
	struct shortlist shortlist;
	struct area areas[RBG_MAX];
	size_t area_count;

	draw_up(cell, only_urgent ? TIER_URGENT : TIER_BULK, &shortlist);
	if (!only_urgent && !shortlist.count && shortlist.shares > 1 &&
	    !cell->result.grant_count[DOWNLINK] && shortlist_lacks_pucchs(cell))
		cell->downlink.unsold = true;
	area_count = shortlist.count ? rbg_grid_areas(&cell->downlink.rbgs, areas) : 0;
	for (size_t i = 0; i < area_count; i++) {
		/* Each of the smaller areas needs a UE of its own. */
		size_t spared = only_urgent ? 0 : area_count - 1 - i;
		struct market market;

		open_market(cell, &shortlist, areas[i].symbols, &market);
		market.grants = (uint32_t)(market.count > spared ? market.count - spared : 1);
		deal(cell, &market);
	}
}

void downlink_schedule_urgent(struct cell *cell)
{
	if (cell->has_urgent_tier)
		serve(cell, true);
}

void downlink_schedule(struct cell *cell)
{
	struct prb_set stranded;

	serve(cell, false);
	stranded = dch_stranded(&cell->rbgs, &cell->downlink.dch_prbs);
	cell->stats->dl.stranded_rbs += prb_set_count(&stranded);
}
