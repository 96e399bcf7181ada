#include "sched/policy/waiting.h"

#include "sched/backlog/backlog.h"
#include "sched/harq/harq.h"
#include "sched/link_adaptation/estimate.h"
#include "sched/ue/drx.h"

static void set_alarm(struct waiting *waiting, const struct ue *ue, enum direction direction,
		      int64_t when_ns)
{
	uint32_t item = (uint32_t)ue->index * DIRECTIONS + direction;

	if (drx_is_configured(ue) && ue->backlog[direction]->waiting)
		when_ns =
			MIN(when_ns, slot_symbol_ns(drx_next_change(ue), 0, ue_dedicated(ue)->mu));
	if (when_ns == INT64_MAX || ue->is_leaving)
		heap_remove(&waiting->alarms, item);
	else
		heap_put(&waiting->alarms, item, when_ns);
}

/* The bearer to be served next, or NULL. One below its GBR goes before the bulk. */
static const struct bearer *choose_lead(struct ue *ue, enum direction direction,
					struct backlog_gates gates)
{
	const struct bearer *lead;

	if (!gates.open || ue->is_held || !harq_free_processes(ue, direction) || !drx_is_active(ue))
		return NULL;
	lead = backlog_choose_lead(ue, direction, gates.open);
	if (gates.below_gbr && lead->tier == TIER_BULK)
		return backlog_choose_lead(ue, direction, gates.below_gbr);
	return lead;
}

static void rank(struct waiting *waiting, const struct ue *ue, const struct bearer *lead,
		 bool is_owed)
{
	enum direction direction = lead->direction;
	const struct backlog *backlog = ue->backlog[direction];
	const struct policy_input input = {
		.service = lead->service,
		.oldest_ns = MIN(backlog->bearers[lead->index].oldest_ns, waiting->clock->now_ns),
		.rate = estimate_rate(ue, direction),
		.served_log2 = backlog->served_log2,
		.last_served = backlog->last_served,
	};

	waiting->slice_of[direction][ue->index] = lead->service->slice;
	if (lead->tier == TIER_MINI)
		heap_put(&waiting->mini_slots[direction], ue->index,
			 policy_of(POLICY_QOS)->rank(&input));
	else
		heap_put(&waiting->slots[direction][lead->service->slice], ue->index,
			 waiting->policy->rank(&input) - (is_owed ? WAITING_GBR_BOOST : 0));
}

static void note_limits(struct ue *ue, enum direction direction, struct backlog_gates gates)
{
	if (!gates.open && ue->backlog[direction]->waiting & ~ue->link->probed[direction])
		ue_note_limit(ue, direction, CAUSE_MAXIMUM_RATE);
	if (!harq_free_processes(ue, direction))
		ue_note_limit(ue, direction, CAUSE_NO_HARQ);
	if (!drx_is_active(ue))
		ue_note_limit(ue, direction, CAUSE_ASLEEP);
}

static void update(struct ue_observer *observer, struct ue *ue, enum direction direction)
{
	struct waiting *waiting = CONTAINER_OF(observer, struct waiting, observer);
	struct backlog_gates gates = backlog_gates(ue, direction);
	const struct bearer *lead = choose_lead(ue, direction, gates);
	uint8_t slice = waiting->slice_of[direction][ue->index];

	if (!lead || lead->tier == TIER_MINI || lead->service->slice != slice)
		heap_remove(&waiting->slots[direction][slice], ue->index);
	if (!lead || lead->tier != TIER_MINI)
		heap_remove(&waiting->mini_slots[direction], ue->index);
	if (lead)
		rank(waiting, ue, lead, gates.below_gbr >> lead->index & 1 || bearer_is_srb(lead));
	else if (ue->backlog[direction]->waiting)
		note_limits(ue, direction, gates);
	set_alarm(waiting, ue, direction, gates.next_change_ns);
}

bool waiting_init(struct waiting *waiting)
{
	uint32_t capacity = waiting->params->ue_capacity;
	bool allocated = heap_init(&waiting->alarms, DIRECTIONS * capacity);

	waiting->observer.changed = update;
	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		allocated = allocated && heap_init(&waiting->mini_slots[direction], capacity);
		for (size_t slice = 0; slice < SLICES; slice++)
			allocated =
				allocated && heap_init(&waiting->slots[direction][slice], capacity);
	}
	return allocated;
}

void waiting_free(struct waiting *waiting)
{
	heap_free(&waiting->alarms);
	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		heap_free(&waiting->mini_slots[direction]);
		for (size_t slice = 0; slice < SLICES; slice++)
			heap_free(&waiting->slots[direction][slice]);
	}
}

void waiting_follow_config(struct waiting *waiting)
{
	waiting->policy = policy_of(waiting->params->config->scheduler.policy);
	for (size_t i = 0; i < waiting->params->ue_capacity; i++)
		if (waiting->ues[i].ue_class)
			ue_changed_both_ways(&waiting->ues[i]);
}

void waiting_follow_clock(struct waiting *waiting)
{
	const struct heap_entry *next;

	while ((next = heap_top(&waiting->alarms)) && next->key <= waiting->clock->now_ns)
		update(&waiting->observer, &waiting->ues[next->item / DIRECTIONS],
		       next->item % DIRECTIONS);
}

uint32_t waiting_count(const struct waiting *waiting, enum direction direction)
{
	uint32_t count = 0;

	for (size_t slice = 0; slice <= waiting->params->config->slice_count; slice++)
		count += waiting->slots[direction][slice].count;
	return count;
}
