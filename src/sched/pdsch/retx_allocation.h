/* The symbols and PRBs of a downlink retransmission. Both functions are false if there is no room.
 */
#pragma once

#include "sched/grid/dl_grid.h"
#include "sched/harq/harq.h"

/* The whole TB. A UE that may have missed the first DCI must derive the same TBS from this one. */
bool retx_allocate_whole(const struct dl_grid *grid, const struct harq_tb *tb,
			 struct allocation *allocation);

/* How the failed CBGs are to be laid out. */
struct retx_layout {
	enum layout layout;
	uint32_t rbgs;	    /* just these, if not 0 */
	bool is_contiguous; /* so that a mini-slot and its PDCCH fit in what it leaves */
	bool keeps_symbols; /* it frees RBGs instead */
};

/* Only the failed CBGs. A user's layout table may make it resend some more. */
bool retx_allocate_cbgs(const struct dl_grid *grid, const struct harq_tb *tb,
			struct retx_layout wanted, struct allocation *allocation);
