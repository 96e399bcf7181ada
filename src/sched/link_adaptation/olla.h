/* Outer-loop link adaptation: an offset on the SINR's estimate that keeps the BLER at its target.
 */
#pragma once

#include "sched/params/allocation.h"

/* Which ways the outcome of a first transmission may move the offset, as a mask. */
enum olla_step {
	OLLA_MAY_RAISE =
		1 << 0, /* the MCS was the highest that the estimate allowed, not the table */
	OLLA_MAY_LOWER = 1 << 1, /* there is a lower MCS */
};

/* One bearer's loops in one direction. A zeroed one is at its start. */
struct olla {
	float offset_db[3]; /* alone; with MU-MIMO, or the first of two codewords; the second */
};

static inline size_t olla_loop_of(const struct allocation *allocation)
{
	if (allocation->other_layers)
		return 1U + allocation->codeword;
	return allocation->mu_mimo_side > 0;
}

static inline float olla_offset_db(const struct olla *olla, const struct allocation *allocation)
{
	return olla->offset_db[olla_loop_of(allocation)];
}

static inline bool olla_may_step(uint32_t steps, bool failed)
{
	return steps & (failed ? OLLA_MAY_LOWER : OLLA_MAY_RAISE);
}

/* A NACK lowers the value by a fixed step, and an ACK raises it so that NACKs settle at the target.
 */
float olla_step_db(float value_db, double bler_target, bool failed);

void olla_update(struct olla *olla, const struct allocation *allocation, double bler_target,
		 bool failed);

/* For when the estimate that the offset corrected is given up. */
void olla_reset(struct olla *olla);
