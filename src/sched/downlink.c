#include "sched/downlink.h"

#include "sched/lch.h"
#include "sched/placement.h"

struct candidates {
	struct heap_entry entry[OFFER_MAX];
	size_t count;
};

/* A UE takes one PDSCH in a slot. */
static bool is_idle(const struct cell *cell, const struct ue *ue)
{
	return !slot_equal(ue->link[DOWNLINK].last_sent, cell->now);
}

static void gather(const struct cell *cell, bool only_urgent, struct candidates *candidates)
{
	const struct heap_entry *entry;
	struct heap_walk walk;

	candidates->count = 0;
	heap_walk_start(&walk, &cell->waiting[DOWNLINK]);
	while (candidates->count < OFFER_MAX && (entry = heap_walk_next(&walk))) {
		const struct ue *ue = &cell->ues[entry->item];

		if (only_urgent && !ue_route(ue, DOWNLINK, ue->link[DOWNLINK].lead)->urgent)
			break;
		if (is_idle(cell, ue))
			candidates->entry[candidates->count++] = *entry;
	}
}

/* Gives the offer what it needs in its own shape, up to `most` RBGs. */
static void place(struct cell *cell, struct offer *offer, struct pool *pool, uint32_t most)
{
	struct extent *extent = &offer->extent;

	for (uint32_t count = MIN(offer->wanted_rbgs, most); count <= most;
	     count = count_bits(extent->rbgs) + 1) {
		extent->rbgs = placement_pick(cell, offer->ue, offer->route, pool->rbgs, count);
		if (count_bits(extent->rbgs) < count || offer_is_met(offer, cell))
			break;
	}
	if (!extent->rbgs || !offer_open(offer, cell))
		return;
	pool->rbgs &= ~extent->rbgs;
	pool->grants--;
	offer_close(offer, cell);
}

static bool bids_by_rbg(const struct cell *cell, const struct offer *offer)
{
	return offer->route->bitmap && !offer->route->urgent &&
	       placement_of(cell, offer->ue, offer->route) == PLACEMENT_LCH;
}

/*
 * Dch and runs go first, because their shapes are fixed and a bitmap can go anywhere. But they
 * leave what the bidders of better rank will want.
 */
static void deal_area(struct cell *cell, struct offer *offers, size_t count, struct pool pool)
{
	uint32_t bidders = 0, promised = 0, passed_over = 0;

	for (uint32_t i = 0; i < count; i++) {
		if (bids_by_rbg(cell, &offers[i])) {
			bidders |= 1U << i;
			promised += offers[i].wanted_rbgs;
		} else if (promised < count_bits(pool.rbgs) && count_bits(bidders) < pool.grants) {
			place(cell, &offers[i], &pool, count_bits(pool.rbgs) - promised);
		} else {
			passed_over |= 1U << i;
		}
	}
	lch_schedule(cell, offers, bidders, &pool);
	FOR_EACH_BIT(i, passed_over)
		if (pool.rbgs && pool.grants)
			place(cell, &offers[i], &pool, count_bits(pool.rbgs));
}

static size_t make_offers(struct cell *cell, const struct candidates *candidates, uint16_t symbols,
			  struct offer offers[OFFER_MAX])
{
	size_t count = 0;

	for (size_t i = 0; i < candidates->count; i++) {
		struct ue *ue = &cell->ues[candidates->entry[i].item];

		if (is_idle(cell, ue) &&
		    offer_init(&offers[count], cell, ue, candidates->entry[i].key, symbols))
			count++;
	}
	return count;
}

static void serve(struct cell *cell, bool only_urgent)
{
	struct candidates candidates;
	struct area areas[RBG_MAX];
	size_t area_count;

	gather(cell, only_urgent, &candidates);
	area_count = candidates.count ? rbg_grid_areas(&cell->grid, areas) : 0;
	for (size_t i = 0; i < area_count; i++) {
		struct offer offers[OFFER_MAX];
		size_t count = make_offers(cell, &candidates, areas[i].symbols, offers);
		/* Each of the smaller areas needs a UE of its own. */
		size_t spared = only_urgent ? 0 : area_count - 1 - i;

		deal_area(cell, offers, count,
			  (struct pool){areas[i].rbgs,
					(uint32_t)(count > spared ? count - spared : 1)});
	}
}

void downlink_schedule_urgent(struct cell *cell)
{
	serve(cell, true);
}

void downlink_schedule(struct cell *cell)
{
	serve(cell, false);
}
