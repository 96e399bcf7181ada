/* Small packets in the extended profile: the allocation whose TBS fits one best. */
#pragma once

#include "sched/params/allocation.h"
#include "sched/ue/ue.h"

/* A zeroed one has found nothing yet. */
struct small_tb {
	struct allocation allocation;
	uint32_t cost; /* in PRBs x symbols */
	uint32_t bytes;
};

static inline bool small_tb_applies(const struct bearer *bearer, uint32_t bytes)
{
	return bearer->dedicated->extension && 8 * bytes <= SERVICE_LARGEST_SIZE;
}

/*
 * Tries each MCS in the FDRA and TDRA of `trial`, on up to `most_prbs`, and keeps the best so far:
 * under a size rule an exact fit, if there is any, and otherwise the smallest allocation.
 * It finds the width; the caller picks the PRBs.
 */
void small_tb_try(struct small_tb *best, const struct ue *ue, const struct bearer *bearer,
		  struct allocation trial, uint32_t bytes, uint32_t most_prbs);
