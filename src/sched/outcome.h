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

struct failed_block {
	struct ue *ue;
	uint8_t harq;
};

/*
 * Lists the first blocks that wait for another round, the urgent or the others, and returns their
 * number. It drops those that have found no room for too long.
 */
size_t outcome_list_failed(struct cell *cell, enum direction direction, bool urgent,
			   struct failed_block blocks[HEAP_WALK_STEPS]);
void outcome_resent(struct cell *cell, enum direction direction, struct failed_block failed);

/* Drops the UE's blocks that wait for another round. */
void outcome_drop_failed(struct cell *cell, struct ue *ue, enum direction direction);
