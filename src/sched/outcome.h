/* What follows from a transmission's success or failure. */
#pragma once

#include "sched/state.h"

enum outcome {
	OUTCOME_DECODED,
	OUTCOME_FAILED,
	OUTCOME_UNHEARD, /* counts as a failure, but tells nothing of the channel */
};

/* Frees the process, or queues the block for another round, or drops it after the last. */
void outcome_apply(struct cell *cell, struct ue *ue, enum direction direction, uint32_t harq,
		   enum outcome outcome);

/* A block that waits for another round. */
struct failed_block {
	struct ue *ue;
	uint8_t harq;
	struct harq_block *block;
	const struct route *route;
};

/*
 * Lists the first of a tier, and returns their number. It drops those that have found no room for
 * too long, and those that can no longer be on time.
 */
size_t outcome_list_failed(struct cell *cell, enum direction direction, enum tier tier,
			   struct failed_block blocks[HEAP_WALK_STEPS]);

/* False unless that process has such a block. */
bool outcome_find_failed(const struct cell *cell, enum direction direction, uint32_t ue_index,
			 uint32_t harq, struct failed_block *failed);
void outcome_resent(struct cell *cell, const struct failed_block *failed);

/* Drops the UE's blocks that wait for another round. */
void outcome_drop_failed(struct cell *cell, struct ue *ue, enum direction direction);

/* The same for one process. */
void outcome_free_process(struct cell *cell, struct ue *ue, enum direction direction,
			  uint32_t harq);

/* Moves the UE's failed blocks to the tiers that their routes have now. */
void outcome_follow_tiers(struct cell *cell, struct ue *ue, enum direction direction);
