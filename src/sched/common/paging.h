/* Paging: each message waits for its UE's paging occasion, TS 38.304 7.1. */
#pragma once

#include "sched/common/sender.h"
#include "stats/stats.h"

enum {
	PAGING_MAX_WAITING = 64
};

struct paging_scheduler {
	const struct common_sender *sender;
	struct access_stats *stats;

	uint64_t serial;
	struct page {
		struct periodic when; /* its period is 0 if this one is free */
		uint64_t serial;
		struct opaque message;
	} pages[PAGING_MAX_WAITING];
};

/* Returns NULL, or why the message cannot be sent. */
const char *paging_add(struct paging_scheduler *paging, uint32_t ue_id,
		       const struct opaque *message);

void paging_schedule(struct paging_scheduler *paging);
