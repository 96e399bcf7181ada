/* One slot, from its first decision to its last amendment. */
#include <float.h>
#include <string.h>

#include "sched/access.h"
#include "sched/common.h"
#include "sched/downlink.h"
#include "sched/feedback.h"
#include "sched/mini.h"
#include "sched/puncture.h"
#include "sched/resend.h"
#include "sched/slices.h"
#include "sched/standing.h"
#include "sched/uci.h"
#include "sched/uplink.h"
#include "sched/waiting.h"

enum {
	LOAD_MEMORY_SLOTS = 256,
	NOTABLE_GAP_SLOTS = 8,
};

struct uplink_slot *cell_start_uplink(struct cell *cell, struct slot slot)
{
	uint32_t place = slot_in_period(slot, CELL_HORIZON_SLOTS);
	struct uplink_slot *uplink = &cell->uplink[place];
	const struct srs_pool *srs = &cell->carrier->srs;
	const struct common_channels *common = &cell->carrier->common;

	uplink->slot = cell->uplink_slots[place] = slot;
	uplink->pusch_count = uplink->ack_count = uplink->pucch_count = uplink->sounding_count = 0;
	uplink->grid.layers.count = 0;
	uplink->channels = (struct channel_pool){0};
	if (cell_sounds_in(cell, slot))
		grid_take_run(&uplink->grid, symbol_run(srs->symbol, 1), srs->prbs);
	if (slot_is_due(slot, common->prach))
		grid_take_run(&uplink->grid, symbol_run(0, COMMON_PRACH_SYMBOLS),
			      (struct prb_run){common->prach_first_prb, COMMON_PRACH_PRBS});
	uplink->msg3_count = 0;
	uplink->symbols = carrier_symbols(cell->carrier, slot, UPLINK);
	memset(uplink->spent_lanes, 0, sizeof(uplink->spent_lanes));
	standing_reserve(cell, uplink);
	return uplink;
}

struct prb_set cell_free_uplink(const struct cell *cell, const struct uplink_slot *uplink,
				uint16_t symbols)
{
	struct prb_set free = prb_set_of((struct prb_run){0, cell->carrier->prbs});
	struct prb_set granted = grid_taken(&uplink->grid, symbols),
		       periodic = grid_taken(&cell->periodic_pucch, symbols);

	prb_set_remove(&free, &granted);
	prb_set_remove(&free, &periodic);
	prb_set_remove(&free, &cell->blocked);
	return free;
}

struct prb_set cell_free_prbs(const struct cell *cell, uint16_t symbols)
{
	struct prb_set free = {0}, taken = grid_taken(&cell->downlink.grid, symbols);

	if (!(symbols & ~cell->downlink.data_symbols))
		prb_set_put_run(&free, (struct prb_run){0, cell->rbgs.prbs});
	prb_set_remove(&free, &taken);
	prb_set_remove(&free, &cell->blocked);
	return free;
}

void cell_take_downlink(struct cell *cell, uint16_t symbols, const struct prb_set *prbs,
			uint32_t rbgs)
{
	grid_take(&cell->downlink.grid, symbols, prbs);
	rbg_grid_take(&cell->downlink.rbgs, symbols, rbgs);
}

static void follow_urgent_load(struct cell *cell)
{
	float grants = (float)(cell->result.grant_count[DOWNLINK] - cell->slot_grants) +
		       (float)cell->downlink.has_mini_slot;

	cell->urgent_load += (grants - cell->urgent_load) / LOAD_MEMORY_SLOTS;
	if (cell->urgent_load < FLT_EPSILON)
		cell->urgent_load = 0; /* subnormal numbers are slow */
}

static void open_slot(struct cell *cell, struct slot now)
{
	struct slot_result *result = &cell->result;

	follow_urgent_load(cell);
	result->slot = cell->now = now;
	cell->now_ns = slot_symbol_ns(now, 0, cell->carrier->mu);
	cell->phase = slot_in_period(now, cell->carrier->tdd.slots);
	cell->first_symbol = 0;
	result->grant_count[DOWNLINK] = result->grant_count[UPLINK] = 0;
	result->amendment = false;
	result->sent = (struct result_mark){0};
	cell->downlink = (struct downlink_slot){
		.data_symbols = carrier_symbols(cell->carrier, now, DOWNLINK) &
				(uint16_t)~cell->pdcch_symbol_mask,
		.cces = cell->blocked_cces,
		.hash_factors = cell->hash_factors[slot_in_frame(now, cell->carrier->mu)],
	};
}

static void broadcast_schedule(struct cell *cell)
{
	const struct carrier *carrier = cell->carrier;
	struct downlink_slot *downlink = &cell->downlink;

	cell->result.ssb = slot_is_due(cell->now, carrier->ssb.when);
	cell->result.csi_rs = slot_is_due(cell->now, carrier->csi_rs.when);
	cell->result.prach = slot_is_due(cell->now, carrier->common.prach);
	if (cell->result.csi_rs)
		downlink->data_symbols &= (uint16_t)~symbol_run(carrier->csi_rs.symbol, 1);
	rbg_grid_open(&downlink->rbgs, bit_run(0, cell->rbgs.count) & ~cell->blocked_rbgs,
		      downlink->data_symbols);
	if (cell->result.ssb) {
		struct prb_set prbs = prb_set_of(carrier->ssb.prbs);

		cell_take_downlink(cell, carrier->ssb.symbols, &prbs,
				   rbg_touched(&cell->rbgs, &prbs));
	}
	downlink->bare = downlink->rbgs;
}

/* The directions share the PDCCH. Where both had DCIs to send, the one left short goes first next.
 */
static void bulk_schedule(struct cell *cell)
{
	enum direction second = cell->first_served == UPLINK ? DOWNLINK : UPLINK;

	cell->crowded_out[DOWNLINK] = cell->crowded_out[UPLINK] = false;
	if (second == DOWNLINK)
		uplink_schedule(cell);
	downlink_schedule(cell);
	if (second == UPLINK)
		uplink_schedule(cell);
	if (cell->crowded_out[second] && uplink_is_due(cell))
		cell->first_served = second;
	turns_follow(&cell->turns, cell->now, cell->downlink.unsold || cell->crowded_out[UPLINK]);
}

static const struct slot_result *close_plan(struct cell *cell)
{
	const struct uplink_slot *uplink = cell_find_uplink(cell, cell->now);
	struct slot_result *result = &cell->result;

	if (!uplink) {
		result->pusch_count = result->pucch_count = result->sounding_count = 0;
		return result;
	}

	result->puschs = uplink->puschs;
	result->pusch_count = uplink->pusch_count;
	result->pucchs = uplink->pucchs;
	result->pucch_count = uplink->pucch_count;
	result->soundings = uplink->soundings;
	result->sounding_count = uplink->sounding_count;
	return result;
}

/* What is for no one seat. A broadcast has only its own slots, so it goes before DCI 2_1. */
static void announce(struct cell *cell, struct slot previous)
{
	bool has_common = cell->common && cell_has_pdcch(cell);

	cell->downlink.own_cces = cell->downlink.cces;
	if (has_common)
		common_schedule(cell);
	puncture_announce(cell, previous);
	if (cell->result.preemption.symbols)
		cell->downlink.own_cces = cell->downlink.cces;
	if (has_common)
		access_schedule(cell);
}

/* No UE can be heard in the slots that the PHY skips, so they are not held against it. */
static void excuse_silence(struct cell *cell, int64_t skipped)
{
	for (size_t ue_index = 0; ue_index < cell->config->rrm->ue_capacity; ue_index++)
		cell->ues[ue_index].heard = slot_add(cell->ues[ue_index].heard, skipped);
}

const struct slot_result *cell_run_slot(struct cell *cell, struct slot now)
{
	struct slot previous = cell->now;

	if (slot_since(now, previous) > NOTABLE_GAP_SLOTS)
		excuse_silence(cell, slot_since(now, previous) - 1);
	open_slot(cell, now);
	feedback_expire(cell, slot_add(now, 1 - cell->feedback_timeout_slots));
	broadcast_schedule(cell);
	slices_open(cell);
	waiting_follow_clock(cell);
	announce(cell, previous);
	standing_schedule(cell);
	if (cell_has_pdcch(cell)) {
		if (cell->config->rrm->mini_slot)
			mini_schedule(cell);
		resend_schedule(cell, TIER_URGENT);
		downlink_schedule_urgent(cell);
		resend_schedule(cell, TIER_BULK);
		bulk_schedule(cell);
		uplink_request_csi(cell);
	}
	if (cell->carrier->tdd.symbols[cell->phase][UPLINK])
		uci_schedule(cell);
	cell->slot_grants = cell->result.grant_count[DOWNLINK];
	return close_plan(cell);
}

const struct slot_result *cell_amend(struct cell *cell, uint32_t first_symbol)
{
	struct slot_result *result = &cell->result;
	uint32_t first_group;

	if (!mini_waits(cell) || first_symbol >= SLOT_SYMBOLS)
		return NULL;
	first_group = cell_open_uplink(cell, cell->now)->ack_count;
	cell->first_symbol = MAX(first_symbol, cell->first_symbol);
	result->amendment = true;
	result->sent =
		(struct result_mark){{result->grant_count[DOWNLINK], result->grant_count[UPLINK]},
				     result->pusch_count,
				     result->pucch_count};
	mini_schedule(cell);
	if (result->grant_count[DOWNLINK] == result->sent.grants[DOWNLINK] &&
	    result->grant_count[UPLINK] == result->sent.grants[UPLINK])
		return NULL;
	uci_amend(cell, first_group);
	return close_plan(cell);
}
