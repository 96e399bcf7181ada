/* The inside of a cell, for the files of this folder. */
#pragma once

#include "plan/plan.h"
#include "sched/calendar.h"
#include "sched/cell.h"
#include "sched/grid.h"
#include "sched/policy.h"
#include "sched/ue.h"
#include "util/heap.h"

enum {
	CORESET_IDS = 12,
	CCE_WORDS = 3,
};

/* The dynamic codebook has one part for whole blocks, and after it one for groups. */
enum codebook {
	CODEBOOK_BLOCKS,
	CODEBOOK_CBGS,
	CODEBOOKS,
};

/* The PDSCHs that one UE acknowledges in one slot. */
struct ack_group {
	uint16_t ue;
	uint8_t resource;
	bool answered;
	uint8_t count[CODEBOOKS];
	uint8_t harq[CODEBOOKS][HARQ_PROCESSES]; /* in the order of their DAIs */
};

/* One slot's uplink, from the first grant for it until its feedback is overdue. */
struct uplink_slot {
	struct slot slot;
	uint8_t pusch_count, ack_count, pucch_count;
	struct grid grid;
	struct planned_pusch puschs[SLOT_MAX_GRANTS];
	struct ack_group acks[SLOT_MAX_GRANTS];
	struct planned_pucch pucchs[SLOT_MAX_PUCCHS];
};

struct cell {
	const struct config *config;
	const struct carrier *carrier;
	const struct policy *policy;
	struct cell_listener *listener;
	struct stats *stats;
	struct rbg_layout rbgs;
	struct dch_layout dch;
	uint16_t control_symbols; /* kept for the PDCCH */
	uint16_t feedback_timeout_slots;
	struct grid periodic_pucch;	 /* every seat's, which PUSCH stays clear of */
	uint64_t due_k2s[TDD_MAX_SLOTS]; /* by slot of the pattern: those of any group, as a mask */

	struct group *groups;
	struct ue *ues;			 /* by seat */
	struct heap waiting[DIRECTIONS]; /* UEs with data and a free process, by rank */
	struct heap failed[DIRECTIONS];	 /* blocks to resend, oldest first */
	struct calendar reports;	 /* SR and CSI occasions */
	struct uplink_slot *uplink;	 /* a ring of CELL_HORIZON_SLOTS */
	struct slot unexpired;		 /* the first slot whose feedback may still come */

	/* The slot being scheduled. */
	struct slot now;
	int64_t now_ns;
	struct slot_plan plan;
	struct rbg_grid grid;
	uint32_t freed_rbgs; /* those in which a partial retransmission left symbols */
	uint64_t cces[CORESET_IDS][CCE_WORDS];
	uint32_t used_cces;
	bool crowded_out[DIRECTIONS]; /* a DCI of that direction found no CCEs */
	enum direction first_served;  /* of the two that share the PDCCH */
};

static inline struct flow_stats *cell_flow_stats(const struct cell *cell, const struct route *route,
						 enum direction direction)
{
	return &cell->stats->services[route->service_index].flow[direction];
}

/* NULL if nothing was planned for the slot, or it is forgotten. */
static inline struct uplink_slot *cell_find_uplink(const struct cell *cell, struct slot slot)
{
	struct uplink_slot *uplink = &cell->uplink[slot_in_period(slot, CELL_HORIZON_SLOTS)];

	return slot_equal(uplink->slot, slot) ? uplink : NULL;
}

/* For the present slot or a coming one. */
struct uplink_slot *cell_open_uplink(struct cell *cell, struct slot slot);
