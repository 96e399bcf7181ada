/* Turning a choice of UE and resources into a grant: its block, its channels and its counters. */
#pragma once

#include "sched/size.h"
#include "sched/state.h"

/*
 * Takes the PDCCH, and for a PDSCH the PUCCH, of a transmission on this process. `control` is a
 * mini-slot's own, or NULL for one at the slot's start. Returns the grant, which the caller must
 * then complete; or NULL, with nothing taken, if there is no room.
 */
struct grant *grant_open(struct cell *cell, struct ue *ue, const struct route *route, uint32_t row,
			 uint32_t harq, const struct pdcch *pdcch);

/* Starts a block of the route's bearer, on the process that harq_next() names. */
void grant_start_block(struct cell *cell, struct ue *ue, const struct route *route,
		       const struct extent *extent, struct block_size size);

/* The same on any process, and without a word to the policy. */
struct harq_block *grant_fill_process(struct cell *cell, struct ue *ue, const struct route *route,
				      uint32_t harq, const struct extent *extent,
				      struct block_size size);

/* Sends the next round of the process's block, with its pending code block groups. */
void grant_complete(struct cell *cell, struct grant *grant, const struct extent *extent);

/* Adds the block on another process to a completed uplink grant, as its second codeword. */
void grant_add_codeword(struct cell *cell, struct grant *grant, uint32_t harq,
			const struct extent *extent);

/* When a UE is done with a PDSCH of this row. */
int64_t grant_decoded_ns(const struct dedicated_config *dedicated, struct slot slot,
			 const struct tdra *tdra, uint16_t pdcch_symbols);
