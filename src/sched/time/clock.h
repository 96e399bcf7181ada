/* The slot that is being decided. Only the cell moves it; everyone else reads it. */
#pragma once

#include "nr/carrier.h"

struct slot_clock {
	const struct carrier *carrier;
	struct slot now;
	int64_t now_ns;
	uint32_t phase;	       /* the slot's place in the TDD pattern */
	uint32_t first_symbol; /* the earliest that is still the PHY's lead away */
	bool is_amending;      /* the PHY has this slot's requests already */
};

static inline void clock_start_slot(struct slot_clock *clock, struct slot now)
{
	clock->now = now;
	clock->now_ns = slot_symbol_ns(now, 0, clock->carrier->mu);
	clock->phase = slot_in_period(now, clock->carrier->tdd.slots);
	clock->first_symbol = 0;
	clock->is_amending = false;
}

static inline void clock_start_amendment(struct slot_clock *clock, uint32_t first_symbol)
{
	clock->first_symbol = MAX(first_symbol, clock->first_symbol);
	clock->is_amending = true;
}

/* The symbols that the TDD pattern gives to a direction in this slot. */
static inline uint16_t clock_symbols(const struct slot_clock *clock, enum direction direction)
{
	return clock->carrier->tdd.symbols[clock->phase][direction];
}

/* When the first symbol that can still be scheduled starts. */
static inline int64_t clock_first_symbol_ns(const struct slot_clock *clock)
{
	return slot_symbol_ns(clock->now, clock->first_symbol, clock->carrier->mu);
}
