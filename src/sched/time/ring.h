/* The index of a ring that has an entry for each recent or coming slot. */
#pragma once

#include "nr/slot.h"

enum {
	RING_SLOTS = 128 /* more than the longest K2 and the longest feedback timeout together */
};

/* A slot before anything that the cell remembers. */
#define LONG_AGO ((struct slot){-RING_SLOTS})

/* Whose each entry is. This is kept apart from the entries, so a lookup reads few cache lines. */
struct slot_ring {
	struct slot slots[RING_SLOTS];
};

static inline void ring_init(struct slot_ring *ring)
{
	for (size_t i = 0; i < RING_SLOTS; i++)
		ring->slots[i] = LONG_AGO;
}

static inline size_t ring_index(struct slot slot)
{
	return (uint64_t)slot.count % RING_SLOTS;
}

static inline bool ring_has(const struct slot_ring *ring, struct slot slot)
{
	return slot_equal(ring->slots[ring_index(slot)], slot);
}

/* Gives the slot its entry. True if that was another slot's, and must be cleared. */
static inline bool ring_claim(struct slot_ring *ring, struct slot slot)
{
	if (ring_has(ring, slot))
		return false;
	ring->slots[ring_index(slot)] = slot;
	return true;
}
