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

/* Keys are seldom equal, so that branch is well predicted, and the rest needs none. */
static bool precedes(struct heap_entry a, struct heap_entry b)
{
	if (__builtin_expect(a.key == b.key, 0))
		return a.item < b.item;
	return a.key < b.key;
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

static void add_to_frontier(struct heap_walk *walk, uint32_t index)
{
	if (index >= walk->heap->count)
		return;
	walk->keys[walk->count] = walk->heap->entries[index].key;
	walk->frontier[walk->count++] = index;
}

void heap_walk_start(struct heap_walk *walk, const struct heap *heap)
{
	walk->heap = heap;
	walk->count = walk->steps = 0;
	add_to_frontier(walk, 0);
}

/* A scan has no branch to mispredict but for equal keys, and so beats a sorted frontier. */
static uint32_t first_of_frontier(const struct heap_walk *walk)
{
	const struct heap_entry *entries = walk->heap->entries;
	int64_t least = walk->keys[0];
	uint32_t first = 0;

	for (uint32_t i = 1; i < walk->count; i++) {
		int64_t key = walk->keys[i];

		if (__builtin_expect(key == least, 0) &&
		    entries[walk->frontier[i]].item < entries[walk->frontier[first]].item)
			first = i;
		first = key < least ? i : first;
		least = MIN(key, least);
	}
	return first;
}

const struct heap_entry *heap_walk_next(struct heap_walk *walk)
{
	uint32_t first, index;

	if (!walk->count || walk->steps == HEAP_WALK_STEPS)
		return NULL;
	first = first_of_frontier(walk);
	index = walk->frontier[first];
	walk->steps++;
	walk->count--;
	walk->keys[first] = walk->keys[walk->count];
	walk->frontier[first] = walk->frontier[walk->count];
	add_to_frontier(walk, 2 * index + 1);
	add_to_frontier(walk, 2 * index + 2);
	return &walk->heap->entries[index];
}
