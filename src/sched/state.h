/* The whole cell: one member for each owner. Only the files at the top of this folder see it. */
#pragma once

#include "sched/backlog/backlog.h"
#include "sched/backlog/forecast.h"
#include "sched/cell.h"
#include "sched/common/paging.h"
#include "sched/common/ra.h"
#include "sched/common/si.h"
#include "sched/link_adaptation/state.h"
#include "sched/pdsch/scheduler.h"
#include "sched/pusch/scheduler.h"
#include "sched/sps/grant_free.h"
#include "sched/urllc/mini_slot.h"

/* What the owners keep of one UE, side by side for the cache's sake. struct ue points into it. */
struct ue_state {
	_Alignas(CACHE_LINE_BYTES) struct pucch_state pucch;
	struct link_state link;
	struct {
		_Alignas(CACHE_LINE_BYTES) struct backlog backlog;
		struct grant_free_state grant_free;
		_Alignas(CACHE_LINE_BYTES) struct harq_entity harq;
	} directions[DIRECTIONS];
};

struct cell {
	struct cell_params params;
	struct slot_clock clock;
	struct stats *stats;
	struct cell_listener *listener;
	struct ue *ues; /* by UE index */
	struct ue_state *ue_states;
	struct class_change *class_changes; /* see class_change.h */
	struct heap changing_ues;	    /* by the slot in which each is to be looked at next */
	bool is_off;
	enum direction first_served; /* of the two that share the PDCCH */

	/* Who gets what. */
	struct pdsch_scheduler pdsch;
	struct pusch_scheduler pusch;
	struct mini_slot_scheduler mini_slots;
	struct preemption preemption;
	struct grant_free grant_free;
	struct grant_free_host grant_free_host;
	struct common_sender common;
	struct si_scheduler si;
	struct paging_scheduler paging;
	struct ra_scheduler ra;

	/* Who waits. */
	struct retx_queue retx;
	struct forecaster forecaster;
	struct slices slices;
	struct waiting waiting;
	struct usage usage;

	/* What is left to give. */
	struct grant_maker grants;
	struct dl_grid dl_grid;
	struct pdcch_allocator pdcch;
	struct pucch_allocator pucch;
	struct ul_grid ul_grid;
	struct result_writer result;
};
