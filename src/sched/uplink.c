#include "sched/uplink.h"

#include "sched/grant.h"
#include "sched/outcome.h"
#include "sched/uci.h"
#include "sched/waiting.h"

enum {
	/* A report leaves out the RLC and MAC headers, and the next report needs room too. */
	HEADER_SHARE = 32,
	HEADER_BYTES = 8,
};

/* One coming slot, while it is granted. */
struct target {
	struct cell *cell;
	struct uplink_slot *uplink;
	uint32_t k2;
	uint32_t cces_before; /* in use before any uplink grant */
};

/* The UE's row for the target, if it can take a PUSCH there. */
static bool choose_row(const struct target *target, const struct ue *ue, uint8_t *row)
{
	const struct cell *cell = target->cell;
	const struct time_row *rows = ue_radio(ue)->link[UPLINK].rows;
	struct slot slot = target->uplink->slot;

	/* TS 38.214 6.1: a later DCI never grants an earlier PUSCH. */
	if (!slot_before(ue->link[UPLINK].last_sent, slot) ||
	    target->uplink->pusch_count == SLOT_MAX_GRANTS)
		return false;
	FOR_EACH_BIT(i,
		     ue->group->pusch_rows[slot_in_period(cell->now, cell->carrier->tdd.slots)]) {
		if (rows[i].k2 == target->k2) {
			*row = (uint8_t)i;
			return !(time_row_symbols(&rows[i]) & uci_periodic_symbols(ue, slot));
		}
	}
	return false;
}

/* The first free run of at least `prbs` blocks, or else the longest. */
static struct prb_run find_room(const struct target *target, const struct time_row *row,
				uint32_t prbs)
{
	uint16_t symbols = time_row_symbols(row);
	struct prb_set free = prb_set_of((struct prb_run){0, target->cell->carrier->prbs});
	struct prb_set granted = grid_taken(&target->uplink->grid, symbols);
	struct prb_set periodic = grid_taken(&target->cell->periodic_pucch, symbols);
	struct prb_run longest = {0};

	prb_set_remove(&free, &granted);
	prb_set_remove(&free, &periodic);
	for (struct prb_run run = prb_set_next_run(&free, 0); run.count && longest.count < prbs;
	     run = prb_set_next_run(&free, (uint32_t)run.first + run.count))
		if (run.count > longest.count)
			longest = run;
	return longest;
}

/* While downlink data is yet to be served, the uplink leaves it half of the PDCCH. */
static bool has_control_room(const struct target *target, const struct ue *ue,
			     const struct route *route)
{
	const struct cell *cell = target->cell;
	uint32_t cces = coreset_cces(&ue_radio(ue)->coresets[route->signal.space->coreset]);

	return route->urgent || cell->first_served == DOWNLINK ||
	       !heap_top(&cell->waiting[DOWNLINK]) ||
	       2 * (cell->used_cces - target->cces_before) < cces;
}

/* The same MCS and shape, so that a UE that missed the first DCI finds the same size. */
static bool resend_block(const struct target *target, struct ue *ue, uint32_t harq)
{
	const struct time_row *rows = ue_radio(ue)->link[UPLINK].rows;
	const struct harq_block *block = &ue->link[UPLINK].harq.block[harq];
	const struct route *route = ue_route(ue, UPLINK, block->bearer);
	struct extent extent = {.layers = block->layers};
	struct grant *grant;

	if (!choose_row(target, ue, &extent.row) ||
	    time_row_symbols(&rows[extent.row]) != time_row_symbols(&rows[block->row]) ||
	    !has_control_room(target, ue, route))
		return false;
	extent.run = find_room(target, &rows[extent.row], block->prbs);
	if (extent.run.count < block->prbs)
		return false;
	extent.run.count = block->prbs;
	grant = grant_open_uplink(target->cell, ue, route, harq);
	if (grant)
		grant_complete(target->cell, grant, &extent);
	return grant != NULL;
}

static void resend_blocks(const struct target *target, bool urgent)
{
	struct failed_block failed[HEAP_WALK_STEPS];
	size_t count = outcome_list_failed(target->cell, UPLINK, urgent, failed);

	for (size_t i = 0; i < count; i++)
		if (resend_block(target, failed[i].ue, failed[i].harq))
			outcome_resent(target->cell, UPLINK, failed[i]);
}

/* The fewest blocks, up to `most`, that hold `bytes`. */
static uint32_t prbs_for(const struct route *route, float sinr_db, uint32_t res_per_prb,
			 uint32_t bytes, uint32_t most)
{
	uint32_t low = 1;

	while (low < most) {
		uint32_t middle = (low + most) / 2;

		if (grant_size(route, sinr_db, middle * res_per_prb, 1).bytes < bytes)
			low = middle + 1;
		else
			most = middle;
	}
	return low;
}

static void grant_new_block(const struct target *target, struct ue *ue)
{
	const struct link_radio *radio = &ue_radio(ue)->link[UPLINK];
	const struct ue_link *link = &ue->link[UPLINK];
	const struct route *route = ue_route(ue, UPLINK, link->lead);
	uint32_t bytes = waiting_bytes(ue, UPLINK), res_per_prb, prbs;
	float sinr_db = ue->uplink.snr_db.mean + link->flows[link->lead].loop_db -
			route->sigmas * sight_uplink_doubt_db(&ue->uplink);
	struct extent extent = {.layers = 1};
	struct grant *grant;

	if (!choose_row(target, ue, &extent.row) || !has_control_room(target, ue, route))
		return;
	res_per_prb = route_res_per_prb(route, radio, extent.row, extent.layers);
	prbs = prbs_for(route, sinr_db, res_per_prb, bytes + bytes / HEADER_SHARE + HEADER_BYTES,
			target->cell->carrier->prbs);
	extent.run = find_room(target, &radio->rows[extent.row], prbs);
	extent.run.count = (uint16_t)MIN(extent.run.count, prbs);
	grant = extent.run.count
			? grant_open_uplink(target->cell, ue, route, harq_next(&link->harq))
			: NULL;
	if (!grant)
		return;
	grant_start_block(
		target->cell, ue, UPLINK, &extent,
		grant_size(route, sinr_db, extent.run.count * res_per_prb, extent.layers));
	grant_complete(target->cell, grant, &extent);
}

static void grant_new_blocks(const struct target *target, bool only_urgent)
{
	struct ue *ues[SLOT_MAX_GRANTS];
	const struct heap_entry *entry;
	struct heap_walk walk;
	size_t count = 0;

	heap_walk_start(&walk, &target->cell->waiting[UPLINK]);
	while (count < COUNT_OF(ues) && (entry = heap_walk_next(&walk))) {
		struct ue *ue = &target->cell->ues[entry->item];

		if (only_urgent && !ue_route(ue, UPLINK, ue->link[UPLINK].lead)->urgent)
			break;
		ues[count++] = ue;
	}
	for (size_t i = 0; i < count; i++)
		grant_new_block(target, ues[i]);
}

void uplink_schedule(struct cell *cell)
{
	uint32_t cces_before = cell->used_cces;

	FOR_EACH_BIT(k2, cell->due_k2s[slot_in_period(cell->now, cell->carrier->tdd.slots)]) {
		const struct target target = {
			cell, cell_open_uplink(cell, slot_add(cell->now, (int64_t)k2)),
			(uint32_t)k2, cces_before};

		resend_blocks(&target, true);
		grant_new_blocks(&target, true);
		resend_blocks(&target, false);
		grant_new_blocks(&target, false);
	}
}
