/*
 * A priority queue of small integers (UEs, timers), smallest key first. Any item's key can change
 * in logarithmic time. Equal keys go by item, so that the order never depends on history.
 */
#pragma once

#include "util/base.h"

struct heap_entry {
	int64_t key;
	uint32_t item;
};

struct heap {
	struct heap_entry *entries;
	uint32_t *places; /* by item: its index in `entries` plus one, or 0 */
	uint32_t count;
};

/* Items lie below `capacity`. False if memory is short; heap_free() is safe even then. */
bool heap_init(struct heap *heap, uint32_t capacity);
void heap_free(struct heap *heap);

/* Adds the item, or moves it. */
void heap_put(struct heap *heap, uint32_t item, int64_t key);

void heap_remove_present(struct heap *heap, uint32_t item);

/* NULL if the heap is empty. */
static inline const struct heap_entry *heap_top(const struct heap *heap)
{
	return heap->count ? &heap->entries[0] : NULL;
}

static inline bool heap_has(const struct heap *heap, uint32_t item)
{
	return heap->places[item] != 0;
}

/* Does nothing if the item is absent. An empty heap's places stay out of the cache. */
static inline void heap_remove(struct heap *heap, uint32_t item)
{
	if (heap->count && heap_has(heap, item))
		heap_remove_present(heap, item);
}

enum {
	HEAP_WALK_STEPS = 96
};

/* A look at the first entries in order. The heap must not change meanwhile. */
struct heap_walk {
	const struct heap *heap;
	uint32_t frontier[HEAP_WALK_STEPS + 1]; /* the unseen children of those seen, in no order */
	int64_t keys[HEAP_WALK_STEPS + 1];	/* theirs */
	uint32_t count, steps;
};

void heap_walk_start(struct heap_walk *walk, const struct heap *heap);

/* NULL after the last entry, or after HEAP_WALK_STEPS of them. */
const struct heap_entry *heap_walk_next(struct heap_walk *walk);
