/* What a PUCCH resource indicator reserves: its resource in both sets, so the codebook can grow. */
#pragma once

#include "nr/pucch.h"
#include "sched/grid/ul_grid.h"

/* Its symbols count from the start of a sub-slot. */
struct pri_resources {
	uint16_t symbols;
	uint16_t capacity_bits; /* of the larger resource */
	uint8_t hop_count;
	struct pri_hop {
		uint16_t symbols;
		struct prb_set prbs;
	} hops[4];
};

void pri_init(struct pri_resources *resources, const struct dedicated_config *dedicated,
	      uint32_t pucch_config, uint32_t pri);

/* Reserves them in the sub-slot that starts at `symbol`. False if they are not free. */
bool pri_reserve(const struct pri_resources *resources, struct ul_grid *grid,
		 const struct ul_slot *slot, uint32_t symbol);
