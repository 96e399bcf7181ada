/* Small packets in the extended profile: the allocation whose block fits one best. */
#pragma once

#include "sched/state.h"

/* A zeroed one has found nothing yet. */
struct fit {
	struct extent extent;
	uint32_t cost; /* in blocks x symbols */
	uint32_t bytes;
};

static inline bool fit_applies(const struct route *route, uint32_t bytes)
{
	return route->dedicated->extension && 8 * bytes <= SERVICE_LARGEST_SIZE;
}

/*
 * Tries each MCS in the shape and row of `trial`, on up to `most` blocks, and keeps the best so
 * far: under a size rule an exact fit, if there is any, and otherwise the smallest allocation.
 * It finds the width; the caller places it.
 */
void fit_try(struct fit *fit, const struct cell *cell, const struct ue *ue,
	     const struct route *route, struct extent trial, uint32_t bytes, uint32_t most);
