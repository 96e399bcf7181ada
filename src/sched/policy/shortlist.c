#include "sched/policy/shortlist.h"

#include "sched/backlog/backlog.h"
#include "sched/harq/harq.h"
#include "sched/link_adaptation/state.h"
#include "sched/pucch/harq_ack.h"

enum {
	CACHED_UES = 256, /* about as many stay in the cache between their turns */
	PREFETCHED_UES = 8,
};

struct shortlist {
	struct heap_entry *entries;
	size_t count, room;
};

/* The worst falls out of a full list. */
static void insert(struct shortlist *list, struct heap_entry entry)
{
	size_t at = list->count;

	for (; at > 0 && list->entries[at - 1].key > entry.key; at--)
		if (at < list->room)
			list->entries[at] = list->entries[at - 1];
	if (at < list->room)
		list->entries[at] = entry;
	list->count = MIN(list->count + 1, list->room);
}

/* Those who will be listed in the next slot. */
static void prefetch_next(const struct waiting *waiting, enum direction direction,
			  struct heap_walk *walk)
{
	const struct ue *next[PREFETCHED_UES];
	const struct heap_entry *entry;
	size_t count = 0;

	while (count < PREFETCHED_UES && (entry = heap_walk_next(walk))) {
		slab_prefetch(&waiting->usage->by_ue[entry->item][direction],
			      sizeof(struct ue_usage));
		__builtin_prefetch(&waiting->places[direction][entry->item]);
		next[count] = &waiting->ues[entry->item];
		ue_prefetch(next[count++]);
	}
	for (size_t i = 0; i < count; i++) {
		link_prefetch(next[i]);
		backlog_prefetch(next[i], direction);
		harq_prefetch(next[i], direction);
		__builtin_prefetch(next[i]->pucch);
		__builtin_prefetch(&next[i]->dcis);
	}
}

/* `listed` counts by PUCCH config, since UEs that all need the same PUCCHs cannot all be served. */
static bool can_receive(const struct pucch_allocator *pucch, struct ue *ue,
			uint32_t listed[MAX_PUCCH_CONFIGS])
{
	if (!ue_has_no_pdsch(ue))
		return false;
	if (listed[ue->resources.pucch_config]++ <
	    harq_ack_room(pucch, ue, backlog_lead(ue, DOWNLINK)))
		return true;
	ue_note_limit(ue, DOWNLINK, CAUSE_NO_PUCCH);
	return false;
}

/* A UE that waits in several slices is listed from the one that its next TB is for. */
static bool is_for_other_slice(const struct waiting *waiting, const struct heap *heap,
			       struct ue *ue, enum direction direction)
{
	return waiting->params->config->slice_count &&
	       waiting_spans_slices(waiting, direction, ue) &&
	       heap != &waiting->slots[direction]
				      [waiting_elect_lead(waiting, ue, direction)->service->slice];
}

static void draw_from(const struct shortlist_source *source, const struct heap *heap,
		      enum direction direction, enum tier tier, int64_t boost,
		      struct shortlist *list)
{
	uint32_t listed[MAX_PUCCH_CONFIGS] = {0};
	const struct heap_entry *entry;
	struct heap_walk walk;
	size_t drawn = 0;

	heap_walk_start(&walk, heap);
	while (drawn < list->room && (entry = heap_walk_next(&walk))) {
		struct ue *ue = &source->waiting->ues[entry->item];
		bool is_in_tier;

		if (is_for_other_slice(source->waiting, heap, ue, direction))
			continue;
		is_in_tier = tier == TIER_BULK || backlog_lead(ue, direction)->tier <= tier;

		/* Bulk traffic that its GBR has boosted may stand before urgent traffic. */
		if (!is_in_tier && entry->key > -WAITING_SLICE_BOOST)
			break;
		if (!is_in_tier ||
		    (direction == DOWNLINK && !can_receive(source->pucch, ue, listed)))
			continue;
		insert(list, (struct heap_entry){entry->key - boost, entry->item});
		drawn++;
	}
	if (drawn == list->room && heap->count > CACHED_UES)
		prefetch_next(source->waiting, direction, &walk);
}

size_t shortlist_draw(const struct shortlist_source *source, enum direction direction,
		      enum tier tier, struct heap_entry *entries, size_t room)
{
	const struct waiting *waiting = source->waiting;
	struct shortlist list = {entries, 0, room};

	if (tier == TIER_MINI) {
		draw_from(source, &waiting->mini_slots[direction], direction, tier, 0, &list);
		return list.count;
	}
	for (uint32_t slice = 0; slice <= waiting->params->config->slice_count; slice++) {
		int64_t boost =
			slices_is_owed(source->slices, direction, slice) ? WAITING_SLICE_BOOST : 0;

		if (!slices_is_spent(source->slices, direction, slice))
			draw_from(source, &waiting->slots[direction][slice], direction, tier, boost,
				  &list);
	}
	return list.count;
}

bool shortlist_lacks_pucchs(const struct shortlist_source *source)
{
	const struct waiting *waiting = source->waiting;

	for (uint32_t slice = 0; slice <= waiting->params->config->slice_count; slice++) {
		const struct heap_entry *first = heap_top(&waiting->slots[DOWNLINK][slice]);

		if (first &&
		    harq_ack_is_exhausted(source->pucch,
					  backlog_lead(&waiting->ues[first->item], DOWNLINK)))
			return true;
	}
	return false;
}
