/*
 * Slots and symbols. A slot is counted from frame 0 and never wraps; only the SFN does. `mu` is the
 * numerology: the subcarrier spacing is 15 kHz << mu.
 */
#pragma once

#include "util/base.h"

enum {
	SLOT_SYMBOLS = 14,
	SLOT_ALL_SYMBOLS = (1 << SLOT_SYMBOLS) - 1, /* in a mask of symbols, bit s is symbol s */
	SLOT_FRAME_NUMBERS = 1024,
};

#define NS_PER_MS INT64_C(1000000)
#define NS_PER_SECOND INT64_C(1000000000)

struct slot {
	int64_t count;
};

/* Every `period` slots, `offset` slots into the period. A period of 0 means never. */
struct periodic {
	uint16_t period, offset;
};

static inline struct slot slot_add(struct slot slot, int64_t slots)
{
	return (struct slot){slot.count + slots};
}

static inline int64_t slot_since(struct slot later, struct slot earlier)
{
	return later.count - earlier.count;
}

static inline bool slot_before(struct slot a, struct slot b)
{
	return a.count < b.count;
}

static inline bool slot_equal(struct slot a, struct slot b)
{
	return a.count == b.count;
}

static inline uint32_t slot_in_period(struct slot slot, uint32_t period)
{
	int64_t rest = slot.count % period;

	return (uint32_t)(rest < 0 ? rest + period : rest);
}

static inline bool slot_is_due(struct slot slot, struct periodic when)
{
	return when.period && slot_in_period(slot, when.period) == when.offset;
}

static inline uint32_t slots_per_frame(uint32_t mu)
{
	return 10U << mu;
}

static inline uint16_t slot_in_frame(struct slot slot, uint32_t mu)
{
	return (uint16_t)slot_in_period(slot, slots_per_frame(mu));
}

static inline uint16_t slot_frame_number(struct slot slot, uint32_t mu)
{
	return (uint16_t)(slot_in_period(slot, SLOT_FRAME_NUMBERS * slots_per_frame(mu)) /
			  slots_per_frame(mu));
}

/* The first slot with this frame number and index that is not before `from`. */
static inline struct slot slot_next_numbered(struct slot from, uint32_t mu, uint32_t frame_number,
					     uint32_t index)
{
	struct slot numbered = {(int64_t)frame_number * slots_per_frame(mu) + index};

	return slot_add(from, slot_in_period(slot_add(numbered, -from.count),
					     SLOT_FRAME_NUMBERS * slots_per_frame(mu)));
}

/* The slot with this frame number and index that lies nearest to `near`. */
static inline struct slot slot_nearest_numbered(struct slot near, uint32_t mu,
						uint32_t frame_number, uint32_t index)
{
	int64_t half_cycle = (int64_t)SLOT_FRAME_NUMBERS / 2 * slots_per_frame(mu);

	return slot_next_numbered(slot_add(near, -half_cycle), mu, frame_number, index);
}

/* The duration of symbols, taken as equally long; a longer cyclic prefix adds 0.5 us to some. */
static inline int64_t symbols_ns(int64_t symbols, uint32_t mu)
{
	return symbols * (NS_PER_MS >> mu) / SLOT_SYMBOLS;
}

/* When a symbol starts. `symbol` may lie outside the slot, before or after it. */
static inline int64_t slot_symbol_ns(struct slot slot, int64_t symbol, uint32_t mu)
{
	return symbols_ns(slot.count * SLOT_SYMBOLS + symbol, mu);
}

static inline uint16_t symbol_run(uint32_t start, uint32_t length)
{
	return (uint16_t)bit_run(start, length);
}

/* Whether some slot is due for both. */
static inline bool periodic_meets(struct periodic a, struct periodic b)
{
	uint32_t divisor = a.period;

	if (!a.period || !b.period)
		return false;
	for (uint32_t rest = b.period; rest;) {
		uint32_t next = divisor % rest;

		divisor = rest;
		rest = next;
	}
	return a.offset % divisor == b.offset % divisor;
}
