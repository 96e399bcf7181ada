#include "sched/mini.h"

#include "sched/control.h"
#include "sched/grant.h"
#include "sched/mini_place.h"
#include "sched/outcome.h"
#include "sched/placement.h"
#include "sched/puncture.h"
#include "sched/pusch.h"
#include "sched/waiting.h"

/* One block to be sent. */
struct job {
	struct ue *ue;
	const struct route *route;
	const struct failed_block *failed; /* NULL for a new one */
	int64_t due_ns;
};

/* What a mini-slot must carry, if the UE can count on one in each slot until the deadline. */
static uint32_t share_bytes(const struct cell *cell, const struct job *job, uint32_t bytes)
{
	uint32_t mu = cell->carrier->mu;
	int64_t left_ns = job->due_ns - slot_symbol_ns(cell->now, cell->first_symbol, mu);

	return div_ceil(bytes,
			(uint32_t)CLAMP(left_ns / symbols_ns(SLOT_SYMBOLS, mu), 1, UINT16_MAX));
}

/* A margin that would make the packet late protects nothing, so it gives way as far as it must. */
static struct block_size size_block(const struct cell *cell, const struct job *job,
				    const struct extent *extent)
{
	const struct route *route = job->route;
	uint32_t bytes = waiting_bytes(job->ue, DOWNLINK), share = share_bytes(cell, job, bytes);
	struct block_size safe = size_for(route, extent,
					  placement_sinr_db(cell, job->ue, route, extent), bytes),
			  bold;

	if (safe.bytes >= share)
		return safe;
	bold = size_for(route, extent, placement_likely_db(cell, job->ue, route, extent), share);
	bold.lessons = 0;
	return bold.bytes > safe.bytes ? bold : safe;
}

static bool grant_downlink(struct cell *cell, const struct job *job, const struct mini_place *place)
{
	const struct extent *extent = &place->extent;
	struct ue *ue = job->ue;
	struct grant *grant =
		grant_open(cell, ue, job->route, extent->row,
			   job->failed ? job->failed->harq : harq_next(&ue->link[DOWNLINK].harq),
			   cell->result.amendment ? &place->pdcch : NULL);

	if (!grant)
		return false;
	if (job->failed)
		outcome_resent(cell, job->failed);
	else
		grant_start_block(cell, ue, job->route, extent, size_block(cell, job, extent));
	grant_complete(cell, grant, extent);
	if (cell->result.amendment)
		puncture_apply(cell, grant);
	else
		cell->downlink.has_mini_slot = true;
	return true;
}

/* The fewest whole RBGs that hold the block, wherever they lie. */
static uint32_t wanted_rbgs(const struct cell *cell, const struct job *job, struct extent extent)
{
	uint32_t bytes = waiting_bytes(job->ue, DOWNLINK), count = 1;

	if (job->failed)
		return (uint32_t)job->failed->block->first.run.count / cell->rbgs.size;
	for (; count < cell->rbgs.count; count++) {
		extent.run.count = (uint16_t)(count * cell->rbgs.size);
		if (size_largest(job->route, &extent,
				 placement_sinr_db(cell, job->ue, job->route, &extent))
			    .bytes >= bytes)
			break;
	}
	return count;
}

static bool is_on_time(const struct job *job, struct slot slot, const struct tdra *tdra)
{
	return grant_decoded_ns(job->route->dedicated, slot, tdra, symbol_run(tdra->start, 1)) <=
	       job->due_ns;
}

/* The next slot's first mini-slot is free, as it is placed before all else. */
static bool can_wait_for_next_slot(const struct cell *cell, const struct job *job)
{
	const struct tdra *first = &job->route->pxsch->tdras[lowest_bit(job->route->mini_rows)];
	struct slot next = slot_add(cell->now, 1);

	return !(tdra_symbols(first) & ~carrier_symbols(cell->carrier, next, DOWNLINK)) &&
	       is_on_time(job, next, first);
}

static bool can_start(const struct cell *cell, const struct job *job, const struct tdra *tdra)
{
	return tdra->start >= cell->first_symbol &&
	       ue_is_free_from(job->ue, DOWNLINK, cell->now, tdra->start) &&
	       (!cell->result.amendment ||
		job->route->mini_space->start_symbols >> tdra->start & 1);
}

/* The first free unit within the wait; failing that, the one where the fewest code blocks die. */
static bool place_downlink(const struct cell *cell, const struct job *job, struct mini_place *best)
{
	const struct route *route = job->route;
	struct mini_need need = {job->ue, route, .may_shrink = !job->failed};
	struct mini_place trial = {.extent = {route->bitmaps ? FDRA_BITMAP : FDRA_RUN,
					      route->bitmaps ? PLACEMENT_DCH : PLACEMENT_WIDEBAND,
					      .layers = 1}};
	uint32_t units = 0, wait_units = cell->config->scheduler.wait_units;

	best->cost = UINT32_MAX;
	extent_set_row(&trial.extent, route, lowest_bit(route->mini_rows));
	need.rbgs = wanted_rbgs(cell, job, trial.extent);
	FOR_EACH_BIT(i, route->mini_rows) {
		const struct tdra *tdra = &route->pxsch->tdras[i];

		if (!can_start(cell, job, tdra))
			continue;
		if (best->cost < UINT32_MAX &&
		    (best->cost == 0 || units > wait_units || !is_on_time(job, cell->now, tdra)))
			return true;
		units++;
		extent_set_row(&trial.extent, route, (uint32_t)i);
		if (mini_place_pdsch(cell, &need, &trial) && trial.cost < best->cost)
			*best = trial;
	}
	return best->cost == 0 || (best->cost < UINT32_MAX &&
				   (units > wait_units || !can_wait_for_next_slot(cell, job)));
}

/* The first row with room, from the first PDCCH that can be had. PUSCHs are never punctured. */
static bool serve_uplink(struct cell *cell, const struct job *job)
{
	struct pusch_order order = {job->ue, job->route, .failed = job->failed};
	struct pdcch pdcch;

	if (cell->result.amendment) {
		if (!mini_place_pdcch(cell, job->ue, job->route, &pdcch))
			return false;
		order.pdcch = &pdcch;
	}
	FOR_EACH_BIT(row, job->route->mini_rows) {
		const struct grant *grant;

		order.row = (uint8_t)row;
		grant = pusch_grant(cell, &order);
		if (grant && order.pdcch)
			puncture_apply(cell, grant);
		if (grant)
			return true;
	}
	return false;
}

static bool serve(struct cell *cell, const struct job *job)
{
	struct mini_place place = {0};

	if (cell->result.amendment && !job->route->mini_space)
		return false;
	if (job->route->direction == UPLINK)
		return serve_uplink(cell, job);
	return place_downlink(cell, job, &place) && grant_downlink(cell, job, &place);
}

static void resend_blocks(struct cell *cell, enum direction direction)
{
	struct failed_block failed[HEAP_WALK_STEPS];
	size_t count = outcome_list_failed(cell, direction, TIER_MINI, failed);

	for (size_t i = 0; i < count; i++) {
		harq_start_over(failed[i].block, failed[i].route->cbgs);
		serve(cell, &(struct job){failed[i].ue, failed[i].route, &failed[i],
					  failed[i].block->expires_ns});
	}
}

static int64_t due_ns(const struct ue *ue, enum direction direction)
{
	const struct ue_link *link = &ue->link[direction];
	int64_t deadline_ns =
		(int64_t)(ue_lead_route(ue, direction)->service->deadline_ms * NS_PER_MS);
	int64_t oldest_ns = link->flows[link->lead].oldest_ns;

	return deadline_ns && oldest_ns < INT64_MAX - deadline_ns ? oldest_ns + deadline_ns
								  : INT64_MAX;
}

/* Standing grants have no end, so they come once, at the slot's start, and puncture nothing. */
static void serve_ue(struct cell *cell, struct ue *ue, enum direction direction)
{
	for (bool first = !cell->result.amendment;
	     heap_has(&cell->waiting_mini[direction], ue->index); first = false) {
		bool is_standing =
			direction == UPLINK &&
			waiting_bytes(ue, UPLINK) <= ue->group->config->proactive_grant_bytes;

		if ((is_standing && !first) ||
		    !serve(cell, &(struct job){ue, ue_lead_route(ue, direction), NULL,
					       due_ns(ue, direction)}))
			return;
	}
}

static void send_new_blocks(struct cell *cell, enum direction direction)
{
	struct heap *waiting = &cell->waiting_mini[direction];
	struct ue *ues[HEAP_WALK_STEPS];
	const struct heap_entry *entry;
	struct heap_walk walk;
	size_t count = 0;

	for (heap_walk_start(&walk, waiting); (entry = heap_walk_next(&walk));)
		ues[count++] = &cell->ues[entry->item];
	/* A packet that one mini-slot cannot hold goes on in the next. */
	for (size_t i = 0; i < count; i++)
		serve_ue(cell, ues[i], direction);
}

void mini_schedule(struct cell *cell)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		resend_blocks(cell, direction);
		send_new_blocks(cell, direction);
	}
}
