#include "sched/shortlist.h"

#include "sched/ack.h"
#include "sched/slices.h"
#include "sched/waiting.h"

enum {
	CACHED_UES = 256, /* about as many stay in the cache between their turns */
	PREFETCHED_UES = 8,
};

/* Returns the new count. The worst falls out of a full list. */
static size_t insert(struct heap_entry *entries, size_t count, size_t room, struct heap_entry entry)
{
	size_t at = count;

	for (; at > 0 && entries[at - 1].key > entry.key; at--)
		if (at < room)
			entries[at] = entries[at - 1];
	if (at < room)
		entries[at] = entry;
	return MIN(count + 1, room);
}

/* Those who will be listed in the next slot. */
static void prefetch_next(const struct cell *cell, enum direction direction, struct heap_walk *walk)
{
	const struct heap_entry *entry;

	for (size_t i = 0; i < PREFETCHED_UES && (entry = heap_walk_next(walk)); i++) {
		ue_prefetch(&cell->ues[entry->item]);
		ue_prefetch_link(&cell->ues[entry->item].link[direction]);
	}
}

/* `listed` counts by bank, since a list whose UEs all want the same PUCCHs is of little use. */
static bool can_receive(const struct cell *cell, struct ue *ue, uint32_t listed[MAX_PUCCH_CONFIGS])
{
	if (!ue_is_free_from(ue, DOWNLINK, cell->now, 0))
		return false;
	if (listed[ue->resources.pucch_config]++ < ack_room(cell, ue, ue_lead_route(ue, DOWNLINK)))
		return true;
	ue->link[DOWNLINK].hindered_ns[CAUSE_NO_PUCCH] = cell->now_ns;
	return false;
}

size_t shortlist_draw(const struct cell *cell, enum direction direction, enum tier tier,
		      struct heap_entry *entries, size_t room)
{
	size_t count = 0;

	for (uint32_t slice = 0; slice <= cell->config->slice_count; slice++) {
		int64_t boost = slices_is_owed(cell, direction, slice) ? WAITING_OWED : 0;
		const struct heap_entry *entry;
		struct heap_walk walk;
		size_t taken = 0;
		uint32_t listed[MAX_PUCCH_CONFIGS] = {0};

		heap_walk_start(&walk, tier == TIER_MINI ? &cell->waiting_mini[direction]
							 : &cell->waiting[direction][slice]);
		while (taken < room && !slices_is_spent(cell, direction, slice) &&
		       (entry = heap_walk_next(&walk))) {
			struct ue *ue = &cell->ues[entry->item];
			bool is_in_tier = ue_lead_route(ue, direction)->tier <= tier;

			if (!is_in_tier && entry->key > -WAITING_OWED)
				break;
			if (!is_in_tier ||
			    (direction == DOWNLINK && !can_receive(cell, ue, listed)))
				continue;
			count = insert(entries, count, room,
				       (struct heap_entry){entry->key - boost, entry->item});
			taken++;
		}
		if (taken == room && walk.heap->count > CACHED_UES)
			prefetch_next(cell, direction, &walk);
		if (tier == TIER_MINI)
			break;
	}
	return count;
}

bool shortlist_lacks_pucchs(const struct cell *cell)
{
	for (uint32_t slice = 0; slice <= cell->config->slice_count; slice++) {
		const struct heap_entry *first = heap_top(&cell->waiting[DOWNLINK][slice]);

		if (first &&
		    ack_is_sold_out(cell, ue_lead_route(&cell->ues[first->item], DOWNLINK)))
			return true;
	}
	return false;
}
