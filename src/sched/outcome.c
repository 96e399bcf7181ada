#include "sched/outcome.h"

#include "sched/reach.h"
#include "sched/waiting.h"

enum {
	FEEDBACK_DELAY_SLOTS = 8, /* the longest usual K1 or K2 */
	BELYING_ACKS = 8,
	LONGEST_WAIT_SLOTS = 800 /* longer than any UE sleeps */
};

/* No honest report is so far above what the channel bears. */
static const float belying_db = 6;

static uint32_t item_of(const struct ue *ue, uint32_t harq)
{
	return (uint32_t)ue->index * HARQ_PROCESSES + harq;
}

/* A CQI that never moves, and that the first transmissions contradict, is worse than none. */
static void check_reports(struct cell *cell, struct ue *ue, const struct route *route, bool failed)
{
	struct downlink_sight *sight = &ue->downlink;
	float loop_db = ue->link[DOWNLINK].flows[route->bearer].loop_db[0];

	if (sight_is_out_of_range(sight)) {
		sight->acks = failed ? 0 : sight->acks + 1;
		if (sight->acks < BELYING_ACKS)
			return;
		ue_distrust_reports(ue, route->ladder.required_db[0], false);
		reach_follow_sight(cell, ue);
	} else if (failed && loop_db < -belying_db && sight_is_stuck(sight)) {
		ue_distrust_reports(ue, sight->band_db + loop_db, true);
	}
}

static void learn(struct cell *cell, struct ue *ue, enum direction direction,
		  const struct harq_block *block, bool failed)
{
	const struct route *route = ue_route(ue, direction, block->bearer);
	struct ue_link *link = &ue->link[direction];
	float *loop_db = &link->flows[block->bearer].loop_db[extent_loop(&block->first)];
	double target = route->service->bler_target;

	bler_stats_count(&link->stats.bler, block->rounds - 1U, failed);
	bler_stats_count(&cell_flow_stats(cell, route, direction)->bler, block->rounds - 1U,
			 failed);
	if (block->rounds > 1 || block->punctured_cbgs)
		return;
	if (direction == DOWNLINK)
		check_reports(cell, ue, route, failed);
	if (!(block->lessons & (failed ? LESSON_LOWER : LESSON_RAISE)))
		return;
	/* Without reports this is all that tells of the channel, so the PDCCH needs it too. */
	if (direction == DOWNLINK && !ue->downlink.band.samples)
		sight_guess_again(&ue->downlink, target, failed);
	else
		*loop_db = link_outer_loop(*loop_db, target, failed);
}

static void release(struct cell *cell, struct ue *ue, enum direction direction, uint32_t harq)
{
	struct harq *processes = &ue->link[direction].harq;
	bool was_stalled = !harq_has_room(processes);

	harq_release(processes, harq);
	if (was_stalled)
		waiting_update(cell, ue, direction);
}

static void drop(struct cell *cell, struct ue *ue, enum direction direction, uint32_t harq)
{
	cell->stats->link[direction].dropped_blocks++;
	release(cell, ue, direction, harq);
	if (direction == DOWNLINK)
		cell->listener->lost(cell->listener, ue->index, harq);
}

/* A group that the cell punctured starts again at version 0, in place of its soft bits. */
static void prepare_next_round(struct harq_block *block, const struct route *route,
			       enum outcome outcome)
{
	const struct extension *extension = route->dedicated->extension;

	if (outcome == OUTCOME_FAILED) {
		block->spoilt_cbgs = 0;
		block->versions++;
	} else if (extension && extension->resent == RESENT_FORM_NACKS &&
		   route->direction == DOWNLINK) {
		harq_start_over(block, route->cbgs); /* nobody knows which groups the UE expects */
	}
	block->spoilt_cbgs |= block->punctured_cbgs & block->pending_cbgs;
	block->punctured_cbgs = 0;
	/* Unless each group has its own version, the others start again with it. */
	if (block->spoilt_cbgs && !route->pxsch->extended.per_group)
		block->versions = 0;
}

/* Only a DCI that the UE has surely had is trusted to have kept it awake. */
static void extend_wake(struct cell *cell, struct ue *ue, const struct harq_block *block)
{
	const struct drx_params *drx = &ue_radio(ue)->drx;
	struct slot until = slot_add(block->dci_slot, drx->inactivity_slots + 1);

	if (!drx->cycle_slots || block->rounds > 1 || !slot_before(ue->awake_until, until))
		return;
	ue->awake_until = until;
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		waiting_update(cell, ue, direction);
}

void outcome_apply(struct cell *cell, struct ue *ue, enum direction direction, uint32_t harq,
		   enum outcome outcome)
{
	struct harq_block *block = &ue->link[direction].harq.block[harq];
	const struct route *route = ue_route(ue, direction, block->bearer);

	if (outcome == OUTCOME_DECODED || block->size_known)
		extend_wake(cell, ue, block);
	if (outcome != OUTCOME_UNHEARD)
		learn(cell, ue, direction, block, outcome == OUTCOME_FAILED);
	if (outcome != OUTCOME_DECODED)
		reach_take_failure(cell, ue, route, block);
	else if (ue->link[direction].failing >> block->bearer & 1)
		reach_take_success(cell, ue, route);
	if (outcome == OUTCOME_DECODED) {
		ue->heard = cell->now;
		release(cell, ue, direction, harq);
		if (direction == DOWNLINK)
			cell->listener->delivered(cell->listener, ue->index, harq,
						  block->decoded_ns);
	} else if (block->rounds >= cell->config->scheduler.harq_rounds || ue->leaving) {
		drop(cell, ue, direction, harq);
	} else {
		prepare_next_round(block, route, outcome);
		heap_put(&cell->failed[direction][route->tier], item_of(ue, harq), cell->now.count);
	}
}

static struct failed_block failed_of(const struct cell *cell, enum direction direction,
				     uint32_t item)
{
	struct ue *ue = &cell->ues[item / HARQ_PROCESSES];
	struct harq_block *block = &ue->link[direction].harq.block[item % HARQ_PROCESSES];

	return (struct failed_block){ue, item % HARQ_PROCESSES, block,
				     ue_route(ue, direction, block->bearer)};
}

void outcome_resent(struct cell *cell, const struct failed_block *failed)
{
	heap_remove(&cell->failed[failed->route->direction][failed->route->tier],
		    item_of(failed->ue, failed->harq));
}

static void give_up(struct cell *cell, const struct failed_block *failed)
{
	outcome_resent(cell, failed);
	drop(cell, failed->ue, failed->route->direction, failed->harq);
}

/* Its feedback might still be awaited when the next occasion needs the process. */
static bool would_block_occasion(const struct cell *cell, const struct failed_block *failed)
{
	enum direction direction = failed->route->direction;
	int64_t reach = FEEDBACK_DELAY_SLOTS + cell->feedback_timeout_slots;

	for (struct slot slot = cell->now;
	     failed->block->grant_free && slot_since(slot, cell->now) <= reach; slot.count++)
		if (ue_has_occasion(failed->ue, direction, slot) &&
		    dedicated_grant_free_process(failed->route->dedicated, direction, slot) ==
			    failed->harq)
			return true;
	return false;
}

static bool is_too_late(const struct cell *cell, const struct failed_block *failed)
{
	return failed->block->expires_ns != INT64_MAX &&
	       slot_symbol_ns(cell->now, cell->first_symbol, cell->carrier->mu) +
			       failed->route->least_delay_ns >
		       failed->block->expires_ns;
}

size_t outcome_list_failed(struct cell *cell, enum direction direction, enum tier tier,
			   struct failed_block blocks[HEAP_WALK_STEPS])
{
	const struct heap_entry *entry;
	struct heap_walk walk;
	size_t count = 0, stale = 0, kept = 0;

	if (!cell->failed[direction][tier].count)
		return 0;
	heap_walk_start(&walk, &cell->failed[direction][tier]);
	while ((entry = heap_walk_next(&walk))) {
		stale += entry->key + LONGEST_WAIT_SLOTS < cell->now.count;
		blocks[count++] = failed_of(cell, direction, entry->item);
	}
	for (size_t i = 0; i < count; i++) {
		if (i < stale || is_too_late(cell, &blocks[i]) ||
		    would_block_occasion(cell, &blocks[i]))
			give_up(cell, &blocks[i]);
		else
			blocks[kept++] = blocks[i];
	}
	return kept;
}

bool outcome_find_failed(const struct cell *cell, enum direction direction, uint32_t ue_index,
			 uint32_t harq, struct failed_block *failed)
{
	uint32_t item = ue_index * HARQ_PROCESSES + harq;

	for (size_t tier = 0; tier < TIERS; tier++) {
		if (heap_has(&cell->failed[direction][tier], item)) {
			*failed = failed_of(cell, direction, item);
			return true;
		}
	}
	return false;
}

void outcome_drop_failed(struct cell *cell, struct ue *ue, enum direction direction)
{
	FOR_EACH_BIT(harq, ue->link[direction].harq.busy)
		outcome_free_process(cell, ue, direction, (uint32_t)harq);
}

void outcome_free_process(struct cell *cell, struct ue *ue, enum direction direction, uint32_t harq)
{
	struct failed_block failed;

	if (outcome_find_failed(cell, direction, ue->index, harq, &failed))
		give_up(cell, &failed);
}

void outcome_follow_tiers(struct cell *cell, struct ue *ue, enum direction direction)
{
	struct failed_block failed;

	FOR_EACH_BIT(harq, ue->link[direction].harq.busy) {
		uint32_t item = item_of(ue, (uint32_t)harq);

		if (!outcome_find_failed(cell, direction, ue->index, (uint32_t)harq, &failed))
			continue;
		for (size_t tier = 0; tier < TIERS; tier++)
			heap_remove(&cell->failed[direction][tier], item);
		heap_put(&cell->failed[direction][failed.route->tier], item, cell->now.count);
	}
}
