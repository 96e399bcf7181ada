#include "sched/outcome.h"

#include "sched/waiting.h"

enum {
	LONGEST_WAIT_SLOTS = 400
};

/* A failed block's key is the slot of its failure, after this unless it is urgent. */
#define NOT_URGENT (INT64_C(1) << 60)

static uint32_t item_of(const struct ue *ue, uint32_t harq)
{
	return (uint32_t)ue->index * HARQ_PROCESSES + harq;
}

static void learn(struct cell *cell, struct ue *ue, enum direction direction,
		  const struct harq_block *block, bool failed)
{
	const struct route *route = ue_route(ue, direction, block->bearer);
	struct ue_link *link = &ue->link[direction];
	struct ue_flow *flow = &link->flows[block->bearer];
	double target = route->service->bler_target;

	bler_stats_count(&link->stats.bler, block->rounds - 1U, failed);
	bler_stats_count(&cell_flow_stats(cell, route, direction)->bler, block->rounds - 1U,
			 failed);
	if (block->rounds > 1 || !(block->lessons & (failed ? LESSON_LOWER : LESSON_RAISE)))
		return;
	/* Without reports this is all that tells of the channel, so the PDCCH needs it too. */
	if (direction == DOWNLINK && !ue->downlink.band.samples)
		sight_guess(&ue->downlink, link_outer_loop(ue->downlink.band_db, target, failed));
	else
		flow->loop_db = link_outer_loop(flow->loop_db, target, failed);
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

void outcome_apply(struct cell *cell, struct ue *ue, enum direction direction, uint32_t harq,
		   enum outcome outcome)
{
	struct harq_block *block = &ue->link[direction].harq.block[harq];

	if (outcome != OUTCOME_UNHEARD)
		learn(cell, ue, direction, block, outcome == OUTCOME_FAILED);
	if (outcome == OUTCOME_DECODED) {
		release(cell, ue, direction, harq);
		if (direction == DOWNLINK)
			cell->listener->delivered(cell->listener, ue->index, harq,
						  block->decoded_ns);
	} else if (block->rounds >= cell->config->scheduler.harq_rounds || ue->leaving) {
		drop(cell, ue, direction, harq);
	} else {
		bool urgent = ue_route(ue, direction, block->bearer)->urgent;

		if (outcome == OUTCOME_FAILED)
			block->versions++;
		heap_put(&cell->failed[direction], item_of(ue, harq),
			 cell->now.count + (urgent ? 0 : NOT_URGENT));
	}
}

static struct failed_block failed_of(const struct cell *cell, uint32_t item)
{
	return (struct failed_block){&cell->ues[item / HARQ_PROCESSES], item % HARQ_PROCESSES};
}

size_t outcome_list_failed(struct cell *cell, enum direction direction, bool urgent,
			   struct failed_block blocks[HEAP_WALK_STEPS])
{
	struct heap *failed = &cell->failed[direction];
	const struct heap_entry *entry;
	struct heap_walk walk;
	size_t count = 0;

	while ((entry = heap_top(failed)) &&
	       entry->key % NOT_URGENT + LONGEST_WAIT_SLOTS < cell->now.count) {
		struct failed_block stale = failed_of(cell, entry->item);

		heap_remove(failed, entry->item);
		drop(cell, stale.ue, direction, stale.harq);
	}
	heap_walk_start(&walk, failed);
	while ((entry = heap_walk_next(&walk)) && (!urgent || entry->key < NOT_URGENT))
		if (urgent || entry->key >= NOT_URGENT)
			blocks[count++] = failed_of(cell, entry->item);
	return count;
}

void outcome_resent(struct cell *cell, enum direction direction, struct failed_block failed)
{
	heap_remove(&cell->failed[direction], item_of(failed.ue, failed.harq));
}

void outcome_drop_failed(struct cell *cell, struct ue *ue, enum direction direction)
{
	for (uint32_t harq = 0; harq < HARQ_PROCESSES; harq++) {
		if (!heap_has(&cell->failed[direction], item_of(ue, harq)))
			continue;
		heap_remove(&cell->failed[direction], item_of(ue, harq));
		drop(cell, ue, direction, harq);
	}
}
