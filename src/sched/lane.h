/* What a DCI's PUCCH indicator takes: its resource in both sets, so that the codebook can grow. */
#pragma once

#include "nr/pucch.h"
#include "sched/grid.h"

/* Its symbols count from the start of a sub-slot. */
struct lane {
	uint16_t symbols;
	uint16_t capacity_bits; /* of the larger resource */
	uint8_t hop_count;
	struct lane_hop {
		uint16_t symbols;
		struct prb_set prbs;
	} hops[4];
};

void lane_init(struct lane *lane, const struct dedicated_config *dedicated, uint32_t bank,
	       uint32_t resource);

/* Both are for the sub-slot that starts at `symbol`. */
bool lane_is_free(const struct lane *lane, uint32_t symbol, const struct grid *grid,
		  const struct prb_set *blocked);
void lane_take(const struct lane *lane, uint32_t symbol, struct grid *grid);
