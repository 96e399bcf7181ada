/* The PUSCH scheduler: retransmissions and new data, in whole slots. */
#pragma once

#include "sched/grant/grant.h"
#include "sched/policy/shortlist.h"

struct pusch_scheduler {
	const struct cell_params *params;
	const struct slot_clock *clock;
	struct shortlist_source source;
	struct retx_queue *retx;
	struct ul_grid *grid;
	const struct pdcch_allocator *pdcch;
	const struct grant_maker *grants;
};

/* Whether this slot's PDCCH is the last in time for any uplink slot. */
static inline bool pusch_is_due(const struct pusch_scheduler *scheduler)
{
	return scheduler->params->due_k2s[scheduler->clock->phase] != 0;
}

/*
 * Grants those slots, and small PUSCHs in later ones. `before_downlink` is whether new downlink
 * data is yet to be served.
 */
void pusch_schedule(const struct pusch_scheduler *scheduler, bool before_downlink);

/* Asks one of the UEs just served for aperiodic CSI, if it has more data and its latest is old. */
void pusch_request_csi(const struct pusch_scheduler *scheduler);
