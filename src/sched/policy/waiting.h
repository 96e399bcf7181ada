/*
 * The UEs that can take a new TB, in the policy's order: they have data that their rates allow, a
 * free HARQ process, and are in their DRX Active Time. It observes each UE, and so keeps itself
 * right.
 */
#pragma once

#include "sched/policy/policy.h"
#include "sched/policy/slices.h"
#include "sched/ue/ue.h"
#include "util/heap.h"

/* What is taken off a rank, for an SRB or a bearer below its GBR, and a slice below its share. */
#define WAITING_GBR_BOOST (INT64_C(1) << 62)
#define WAITING_SLICE_BOOST (INT64_C(1) << 61)

struct waiting {
	const struct cell_params *params;
	const struct slot_clock *clock;
	struct ue *ues;

	struct ue_observer observer;
	const struct policy *policy;
	struct heap mini_slots[DIRECTIONS];    /* by deadline, under any policy */
	struct heap slots[DIRECTIONS][SLICES]; /* by rank */
	struct heap alarms; /* each UE and direction, by when the clock next changes its state */
	uint8_t slice_of[DIRECTIONS][CONFIG_MAX_UES]; /* whose heap had the UE last */
};

/* After the pointers are set. False if memory is short. */
bool waiting_init(struct waiting *waiting);
void waiting_free(struct waiting *waiting);

/* Takes up the configured policy, and ranks all UEs anew. */
void waiting_follow_config(struct waiting *waiting);

/* Ranks the UEs anew that have woken, fallen asleep, or reached a limit of their rates. */
void waiting_follow_clock(struct waiting *waiting);

/* Those that wait for whole slots. */
uint32_t waiting_count(const struct waiting *waiting, enum direction direction);

static inline bool waiting_has(const struct waiting *waiting, enum direction direction,
			       const struct ue *ue)
{
	return heap_has(&waiting->slots[direction][waiting->slice_of[direction][ue->index]],
			ue->index);
}
