/*
 * The UEs that can take a new TB, in the policy's order: they have data that their rates allow, a
 * free HARQ process, and are in their DRX Active Time. It observes each UE, and so keeps itself
 * right. A UE waits in each slice in which it has such data, so that a slice can reach or leave its
 * share without any UE being ranked anew.
 */
#pragma once

#include "sched/policy/batching.h"
#include "sched/policy/policy.h"
#include "sched/policy/slices.h"
#include "sched/ue/ue.h"
#include "util/heap.h"

/* What is taken off a rank, for an SRB or a bearer below its GBR, and a slice below its share. */
#define WAITING_GBR_BOOST (INT64_C(1) << 62)
#define WAITING_SLICE_BOOST (INT64_C(1) << 61)

/* Where a UE waits for whole slots. */
struct waiting_places {
	uint32_t slices;  /* a mask */
	uint16_t leads;	  /* the first bearer of each of those, as a mask */
	uint16_t boosted; /* those of them that are SRBs, below their GBR, or more urgent */
};

struct urgency {
	uint8_t priority;
	double deadline_ms; /* infinite for none */
};

struct waiting {
	const struct cell_params *params;
	const struct slot_clock *clock;
	const struct slices *slices;
	const struct usage *usage;
	const struct batching *batching;
	struct ue *ues;

	struct ue_observer observer;
	const struct policy *policy;
	struct heap mini_slots[DIRECTIONS];    /* by deadline, under any policy */
	struct heap slots[DIRECTIONS][SLICES]; /* by rank */
	struct heap alarms; /* each UE and direction, by when the clock next changes its state */
	uint32_t counts[DIRECTIONS];
	struct urgency laxest_guarantee[DIRECTIONS]; /* of the bearers that a GBR has boosted */
	struct waiting_places places[DIRECTIONS][CONFIG_MAX_UES];
};

/* After the pointers are set. False if memory is short. */
bool waiting_init(struct waiting *waiting);
void waiting_free(struct waiting *waiting);

/* Takes up the configured policy, and ranks all UEs anew. */
void waiting_follow_config(struct waiting *waiting);

/* Ranks the UEs anew that have woken, fallen asleep, or reached a limit of their rates. */
void waiting_follow_clock(struct waiting *waiting);

/* Chooses the lead of a UE that waits in several slices, by what those have had until now. */
const struct bearer *waiting_elect_lead(const struct waiting *waiting, struct ue *ue,
					enum direction direction);

static inline bool waiting_spans_slices(const struct waiting *waiting, enum direction direction,
					const struct ue *ue)
{
	uint32_t slices = waiting->places[direction][ue->index].slices;

	return slices & (slices - 1);
}

/* The UEs that wait for whole slots. */
static inline uint32_t waiting_count(const struct waiting *waiting, enum direction direction)
{
	return waiting->counts[direction];
}

static inline bool waiting_has(const struct waiting *waiting, enum direction direction,
			       const struct ue *ue)
{
	return waiting->places[direction][ue->index].slices != 0;
}
