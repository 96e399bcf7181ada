/*
 * Batching: while the control channels leave the band idle, a small packet with a distant deadline
 * waits for the next ones of its bearer, so that one DCI and one PUCCH serve them all.
 */
#pragma once

#include "sched/ue/ue.h"

/* A zeroed one holds nothing back. */
struct batching {
	float shortage;	  /* the share of the latest slots in which they did */
	int64_t until_ns; /* when it ends */
};

/* After each slot with a PDCCH. `was_short`: UEs found no PDCCH or PUCCH, though PRBs were free. */
void batching_follow(struct batching *batching, int64_t now_ns, bool was_short);

static inline bool batching_is_on(const struct batching *batching, int64_t now_ns)
{
	return now_ns < batching->until_ns;
}

/* Until when the data of these downlink bearers may wait for more. 0 if any of it may not. */
int64_t batching_due_ns(const struct ue *ue, uint32_t bearers);
