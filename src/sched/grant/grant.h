/*
 * Turns a choice of UE and resources into a grant. grant_open() gets the control channels, and one
 * of the others then completes it: with its TB, its DCI, its place in the grid and its counters.
 */
#pragma once

#include "sched/harq/retx_queue.h"
#include "sched/pdcch/allocator.h"
#include "sched/policy/slices.h"
#include "sched/pucch/allocator.h"

struct grant_maker {
	const struct slot_clock *clock;
	struct result_writer *result;
	struct dl_grid *dl_grid;
	struct ul_grid *ul_grid;
	struct pdcch_allocator *pdcch;
	struct pucch_allocator *pucch;
	struct retx_queue *retx;
	struct slices *slices;
	struct stats *stats;
};

/*
 * Reserves the PDCCH, and in the downlink the PUCCH that answers HARQ process `id`. `pdcch` is a
 * mini-slot's own, or NULL for one at the slot's start. NULL, with nothing reserved, without room.
 */
struct grant *grant_open(const struct grant_maker *maker, struct ue *ue,
			 const struct bearer *bearer, uint32_t tdra_index, uint32_t id,
			 const struct pdcch *pdcch);

/* Starts a TB of the bearer's backlog, on the process that harq_next_id() names. */
struct harq_tb grant_start_tb(struct ue *ue, const struct bearer *bearer,
			      const struct allocation *allocation, struct tb_size size);

/* Completes the grant with the next round of a TB: its first, or a retransmission. */
void grant_send(const struct grant_maker *maker, struct grant *grant, const struct harq_tb *tb,
		const struct allocation *allocation);

/* Adds a second codeword to a completed uplink grant. */
void grant_add_codeword(const struct grant_maker *maker, struct grant *grant,
			const struct harq_tb *tb, const struct allocation *allocation);

/* Makes two completed downlink grants a MU-MIMO pair. */
void grant_pair(const struct grant_maker *maker, struct grant *a, struct grant *b);

/* ---- Without a DCI. The caller has asked the result for room. ---- */

void grant_send_sps_occasion(const struct grant_maker *maker, const struct harq_tb *tb);
void grant_await_cg_occasion(const struct grant_maker *maker, const struct harq_tb *tb);

/* ---- Without a transmission. False if the control channels have no room. ---- */

bool grant_activate_cg(const struct grant_maker *maker, struct ue *ue, const struct bearer *bearer,
		       const struct allocation *allocation, uint32_t mcs_index);
bool grant_release(const struct grant_maker *maker, struct ue *ue, const struct bearer *bearer,
		   uint32_t tdra_index);
