/* The cell's TBs that wait for a retransmission, by direction and tier, oldest first. */
#pragma once

#include "sched/harq/harq.h"
#include "sched/params/cell_params.h"
#include "sched/result/listener.h"
#include "util/heap.h"

enum {
	RETX_LIST_SIZE = HEAP_WALK_STEPS
};

struct retx_queue {
	const struct cell_params *params;
	const struct slot_clock *clock;
	struct ue *ues;
	struct cell_listener *listener;
	struct stats *stats;

	struct heap waiting[DIRECTIONS][TIERS];
};

/* After the pointers are set. False if memory is short. */
bool retx_queue_init(struct retx_queue *queue);
void retx_queue_free(struct retx_queue *queue);

/* Ends a round: an ACK frees the process; anything else queues the TB, or after the last drops it.
 */
void retx_queue_receive_outcome(struct retx_queue *queue, const struct harq_tb *tb,
				enum harq_outcome outcome);

static inline bool retx_queue_is_empty(const struct retx_queue *queue, enum direction direction,
				       enum tier tier)
{
	return queue->waiting[direction][tier].count == 0;
}

/*
 * Lists the first TBs of a tier, and returns their number. It drops those that have found no room
 * for too long, and those that can no longer be on time.
 */
size_t retx_queue_list(struct retx_queue *queue, enum direction direction, enum tier tier,
		       struct harq_tb tbs[RETX_LIST_SIZE]);

/* False unless that process waits in the queue. */
bool retx_queue_find(const struct retx_queue *queue, enum direction direction,
		     struct harq_partner process, struct harq_tb *tb);

/* The TB's retransmission has been granted. */
void retx_queue_remove(struct retx_queue *queue, const struct harq_tb *tb);

/* Gives up the TB of one process, or of all the UE's, as far as they wait here. */
void retx_queue_drop(struct retx_queue *queue, const struct ue *ue, enum direction direction,
		     uint32_t id);
void retx_queue_drop_all(struct retx_queue *queue, const struct ue *ue, enum direction direction);

/* Moves the UE's TBs to the tiers that their bearers have now. */
void retx_queue_follow_tiers(struct retx_queue *queue, const struct ue *ue,
			     enum direction direction);
