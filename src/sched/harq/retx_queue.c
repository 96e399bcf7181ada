#include "sched/harq/retx_queue.h"

enum {
	FEEDBACK_DELAY_SLOTS = 8, /* the longest usual K1 or K2 */
	LONGEST_WAIT_SLOTS = 800, /* for a retransmission's grant, besides a DRX cycle */
};

bool retx_queue_init(struct retx_queue *queue)
{
	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		for (size_t tier = 0; tier < TIERS; tier++)
			if (!heap_init(&queue->waiting[direction][tier],
				       (uint32_t)queue->params->ue_capacity * HARQ_PROCESSES))
				return false;
	return true;
}

void retx_queue_free(struct retx_queue *queue)
{
	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		for (size_t tier = 0; tier < TIERS; tier++)
			heap_free(&queue->waiting[direction][tier]);
}

static uint32_t item_of(uint32_t ue_index, uint32_t id)
{
	return ue_index * HARQ_PROCESSES + id;
}

static struct harq_tb tb_of(const struct retx_queue *queue, enum direction direction, uint32_t item)
{
	return harq_tb_of(&queue->ues[item / HARQ_PROCESSES], direction, item % HARQ_PROCESSES);
}

static void add(struct retx_queue *queue, const struct harq_tb *tb)
{
	heap_put(&queue->waiting[tb->bearer->direction][tb->bearer->tier],
		 item_of(tb->ue->index, tb->id), queue->clock->now.count);
}

void retx_queue_remove(struct retx_queue *queue, const struct harq_tb *tb)
{
	heap_remove(&queue->waiting[tb->bearer->direction][tb->bearer->tier],
		    item_of(tb->ue->index, tb->id));
}

static void deliver(struct retx_queue *queue, const struct harq_tb *tb)
{
	harq_release(tb);
	if (tb->bearer->direction == DOWNLINK)
		queue->listener->delivered(queue->listener, tb->ue->index, tb->id,
					   tb->process->decoded_ns);
}

static void drop(struct retx_queue *queue, const struct harq_tb *tb)
{
	queue->stats->link[tb->bearer->direction].dropped_tbs++;
	tb->ue->harq[tb->bearer->direction]->stats.dropped_tbs++;
	retx_queue_remove(queue, tb);
	harq_release(tb);
	if (tb->bearer->direction == DOWNLINK)
		queue->listener->lost(queue->listener, tb->ue->index, tb->id);
}

void retx_queue_receive_outcome(struct retx_queue *queue, const struct harq_tb *tb,
				enum harq_outcome outcome)
{
	if (outcome == HARQ_ACK) {
		deliver(queue, tb);
	} else if (!harq_has_rounds_left(tb, queue->params->config->scheduler.harq_rounds) ||
		   tb->ue->is_leaving) {
		drop(queue, tb);
	} else {
		harq_prepare_retx(tb, outcome);
		add(queue, tb);
	}
}

/* Whether its feedback might still be awaited when the next grant-free occasion needs the process.
 */
static bool would_delay_occasion(const struct retx_queue *queue, const struct harq_tb *tb)
{
	enum direction direction = tb->bearer->direction;
	struct slot now = queue->clock->now;
	int64_t busy_slots = FEEDBACK_DELAY_SLOTS + queue->params->feedback_timeout_slots;

	for (struct slot slot = now;
	     tb->process->is_grant_free && slot_since(slot, now) <= busy_slots; slot.count++)
		if (ue_has_occasion(tb->ue, direction, slot) &&
		    dedicated_grant_free_process(tb->bearer->dedicated, direction, slot) == tb->id)
			return true;
	return false;
}

static bool is_too_late(const struct retx_queue *queue, const struct harq_tb *tb)
{
	return tb->process->expires_ns != INT64_MAX &&
	       clock_first_symbol_ns(queue->clock) + tb->bearer->least_delay_ns >
		       tb->process->expires_ns;
}

static bool has_waited_too_long(const struct retx_queue *queue, const struct harq_tb *tb,
				int64_t queued_slot)
{
	return queue->clock->now.count - queued_slot >
	       LONGEST_WAIT_SLOTS + (int64_t)tb->bearer->dedicated->drx.cycle_slots;
}

size_t retx_queue_list(struct retx_queue *queue, enum direction direction, enum tier tier,
		       struct harq_tb tbs[RETX_LIST_SIZE])
{
	const struct heap_entry *entry;
	struct heap_walk walk;
	bool is_stale[RETX_LIST_SIZE];
	size_t count = 0, kept = 0;

	if (retx_queue_is_empty(queue, direction, tier))
		return 0;
	heap_walk_start(&walk, &queue->waiting[direction][tier]);
	while ((entry = heap_walk_next(&walk))) {
		tbs[count] = tb_of(queue, direction, entry->item);
		is_stale[count] = has_waited_too_long(queue, &tbs[count], entry->key);
		count++;
	}
	for (size_t i = 0; i < count; i++) {
		if (is_stale[i] || is_too_late(queue, &tbs[i]) ||
		    would_delay_occasion(queue, &tbs[i]))
			drop(queue, &tbs[i]);
		else
			tbs[kept++] = tbs[i];
	}
	return kept;
}

bool retx_queue_find(const struct retx_queue *queue, enum direction direction,
		     struct harq_partner process, struct harq_tb *tb)
{
	uint32_t item = item_of(process.ue_index, process.id);

	for (size_t tier = 0; tier < TIERS; tier++) {
		if (heap_has(&queue->waiting[direction][tier], item)) {
			*tb = tb_of(queue, direction, item);
			return true;
		}
	}
	return false;
}

void retx_queue_drop(struct retx_queue *queue, const struct ue *ue, enum direction direction,
		     uint32_t id)
{
	struct harq_tb tb;

	if (retx_queue_find(queue, direction, (struct harq_partner){ue->index, (uint8_t)id}, &tb))
		drop(queue, &tb);
}

void retx_queue_drop_all(struct retx_queue *queue, const struct ue *ue, enum direction direction)
{
	FOR_EACH_BIT(id, ue->harq[direction]->busy)
		retx_queue_drop(queue, ue, direction, (uint32_t)id);
}

void retx_queue_follow_tiers(struct retx_queue *queue, const struct ue *ue,
			     enum direction direction)
{
	struct harq_tb tb;

	FOR_EACH_BIT(id, ue->harq[direction]->busy) {
		if (!retx_queue_find(queue, direction,
				     (struct harq_partner){ue->index, (uint8_t)id}, &tb))
			continue;
		for (size_t tier = 0; tier < TIERS; tier++)
			heap_remove(&queue->waiting[direction][tier], item_of(ue->index, tb.id));
		add(queue, &tb);
	}
}
