/* Slices: each gets its minimum share while it has data, and lends what it leaves unused. */
#pragma once

#include "sched/grid/dl_grid.h"
#include "sched/policy/usage.h"
#include "stats/stats.h"

enum {
	SLICES = CONFIG_MAX_SLICES + 1 /* the first is for services that name none */
};

/* In resource elements: what a slice is owed of its minimum, and has left of its maximum. */
struct slice_account {
	int64_t owed, allowed;
	int64_t spent_ns; /* when it was last at its maximum, or 0 */
};

struct slices {
	const struct cell_params *params;
	const struct slot_clock *clock;
	struct stats *stats;
	struct usage *usage; /* told of every credit and charge */

	struct slice_account accounts[DIRECTIONS][SLICES];
};

/* Credits each slice with its shares of this slot. */
void slices_credit(struct slices *slices, const struct dl_grid *grid);
void slices_charge(struct slices *slices, const struct bearer *bearer,
		   const struct transmission *sent);

static inline bool slices_is_owed(const struct slices *slices, enum direction direction,
				  uint32_t slice)
{
	return slices->accounts[direction][slice].owed > 0;
}

static inline bool slices_is_spent(const struct slices *slices, enum direction direction,
				   uint32_t slice)
{
	return slices->accounts[direction][slice].allowed < 0;
}
