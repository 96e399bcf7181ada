#include "util/heap.h"

#include <stdlib.h>

#include "util/slab.h"

bool heap_init(struct heap *heap, uint32_t capacity)
{
	*heap = (struct heap){
		.entries = calloc(capacity + 1, sizeof(*heap->entries)),
		.places = slab_allocate(capacity + 1, sizeof(*heap->places)),
	};
	return heap->entries && heap->places;
}

void heap_free(struct heap *heap)
{
	free(heap->entries);
	free(heap->places);
	*heap = (struct heap){0};
}

static bool precedes(struct heap_entry a, struct heap_entry b)
{
	return (a.key < b.key) |
	       ((a.key == b.key) & (a.item < b.item)); /* with no branch to mispredict */
}

static void place(struct heap *heap, uint32_t index, struct heap_entry entry)
{
	heap->entries[index] = entry;
	heap->places[entry.item] = index + 1;
}

/* Puts `entry` where it belongs, given a hole at `index`. */
static void settle(struct heap *heap, uint32_t index, struct heap_entry entry)
{
	while (index > 0 && precedes(entry, heap->entries[(index - 1) / 2])) {
		place(heap, index, heap->entries[(index - 1) / 2]);
		index = (index - 1) / 2;
	}
	for (uint32_t child; (child = 2 * index + 1) < heap->count; index = child) {
		child += child + 1 < heap->count &&
			 precedes(heap->entries[child + 1], heap->entries[child]);
		if (!precedes(heap->entries[child], entry))
			break;
		place(heap, index, heap->entries[child]);
	}
	place(heap, index, entry);
}

void heap_put(struct heap *heap, uint32_t item, int64_t key)
{
	uint32_t index = heap_has(heap, item) ? heap->places[item] - 1 : heap->count++;

	settle(heap, index, (struct heap_entry){key, item});
}

void heap_remove_present(struct heap *heap, uint32_t item)
{
	uint32_t index = heap->places[item] - 1;

	heap->places[item] = 0;
	if (index != --heap->count)
		settle(heap, index, heap->entries[heap->count]);
}

void heap_walk_start(struct heap_walk *walk, const struct heap *heap)
{
	walk->heap = heap;
	walk->frontier[0] = 0;
	walk->count = heap->count > 0;
	walk->steps = 0;
}

static void add_to_frontier(struct heap_walk *walk, uint32_t index)
{
	const struct heap_entry *entries = walk->heap->entries;
	uint32_t at = walk->count++;

	for (; at > walk->steps && precedes(entries[index], entries[walk->frontier[at - 1]]); at--)
		walk->frontier[at] = walk->frontier[at - 1];
	walk->frontier[at] = index;
}

const struct heap_entry *heap_walk_next(struct heap_walk *walk)
{
	uint32_t index;

	if (walk->steps == walk->count || walk->steps == HEAP_WALK_STEPS)
		return NULL;
	index = walk->frontier[walk->steps++];
	for (uint32_t child = 2 * index + 1; child <= 2 * index + 2 && child < walk->heap->count;
	     child++)
		add_to_frontier(walk, child);
	return &walk->heap->entries[index];
}
