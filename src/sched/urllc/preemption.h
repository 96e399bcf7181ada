/* Pre-emption: what a mini-slot would puncture in a scheduled slot, and DCI 2_1, TS 38.213 11.2. */
#pragma once

#include "sched/pdcch/allocator.h"
#include "sched/result/writer.h"
#include "stats/stats.h"

struct preemption {
	const struct slot_clock *clock;
	struct ue *ues;
	const struct dl_grid *grid;
	struct pdcch_allocator *pdcch;
	struct result_writer *result;
	struct downlink_stats *stats;

	struct preemption_indication indication; /* for the next slot */
};

/* Some symbols of the slot. A mask of victims has a bit for each downlink grant. */
struct victim_map {
	uint32_t open; /* the RBGs that a mini-slot may take */
	uint64_t victims[RBG_MAX];
	uint16_t cost[SLOT_MAX_GRANTS]; /* grows with the code blocks that a victim would lose */
};

/* For a grant to `ue`, which cannot be its own victim. */
void preemption_map_victims(const struct preemption *preemption, const struct ue *ue,
			    uint16_t symbols, struct victim_map *map);
uint64_t preemption_victims(const struct victim_map *map, uint32_t rbgs);
uint32_t preemption_cost(const struct victim_map *map, uint64_t victims);

/* Notes what the grant's PDCCH and PDSCH have punctured. */
void preemption_apply(struct preemption *preemption, const struct grant *grant);

/* Sends DCI 2_1 for the slot scheduled before this one. */
void preemption_indicate(struct preemption *preemption, struct slot previous);
