/* The PDSCH scheduler: retransmissions and new data, in whole slots. */
#pragma once

#include "sched/grant/grant.h"
#include "sched/pdsch/sharing.h"
#include "sched/policy/shortlist.h"

enum {
	MAX_BEAMS = 16
};

struct pdsch_scheduler {
	const struct cell_params *params;
	struct shortlist_source source;
	struct retx_queue *retx;
	struct dl_grid *grid;
	const struct grant_maker *grants;

	struct sharing sharing;
	struct batching batching;
	bool is_busy;	     /* the slot before left UEs waiting */
	uint8_t wary_slots;  /* left in which more UEs are listed, after one short of grants */
	bool lacked_control; /* in this slot, UEs waited for the whole band, and none had a PDCCH or
				PUCCH */
	float beam_leak[MAX_BEAMS]; /* MU-MIMO: by the distance between two beams */
};
