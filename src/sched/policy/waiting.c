#include "sched/policy/waiting.h"

#include <math.h>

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

static bool can_take_tb(const struct ue *ue, enum direction direction)
{
	return !ue->is_held && harq_free_processes(ue, direction) && drx_is_active(ue);
}

/* The bearers of a mask that are in the slice of its first. */
static uint32_t first_slice(const struct ue *ue, enum direction direction, uint32_t bearers)
{
	uint32_t same = 1U << lowest_bit(bearers);

	FOR_EACH_BIT(i, bearers & (bearers - 1))
		if (ue_bearer(ue, direction, (uint32_t)i)->service->slice ==
		    ue_bearer(ue, direction, lowest_bit(bearers))->service->slice)
			same |= 1U << i;
	return same;
}

/* The bearer of a mask to be served next. One below its GBR goes before the bulk. */
static const struct bearer *choose_lead(struct ue *ue, enum direction direction, uint32_t bearers,
					uint32_t below_gbr)
{
	const struct bearer *lead = backlog_choose_lead(ue, direction, bearers);

	if (bearers & below_gbr && lead->tier == TIER_BULK)
		return backlog_choose_lead(ue, direction, bearers & below_gbr);
	return lead;
}

static struct urgency urgency_of(const struct bearer *bearer)
{
	const struct service_config *service = bearer->service;

	return (struct urgency){service->priority,
				service->deadline_ms > 0 ? service->deadline_ms : INFINITY};
}

static void note_guarantee(struct waiting *waiting, const struct bearer *bearer)
{
	struct urgency *laxest = &waiting->laxest_guarantee[bearer->direction];
	struct urgency own = urgency_of(bearer);

	laxest->priority = MAX(laxest->priority, own.priority);
	laxest->deadline_ms = fmax(laxest->deadline_ms, own.deadline_ms);
}

/* Such a bearer shares the guarantees' boost, so that priority and deadline decide between them. */
static bool outranks_guarantee(const struct waiting *waiting, const struct bearer *bearer)
{
	const struct urgency *laxest = &waiting->laxest_guarantee[bearer->direction];

	return bearer->tier == TIER_URGENT && bearer->service->priority <= laxest->priority &&
	       bearer->service->deadline_ms < laxest->deadline_ms;
}

static struct waiting_places find_places(struct waiting *waiting, struct ue *ue,
					 enum direction direction, struct backlog_gates gates)
{
	struct waiting_places places = {0};

	for (uint32_t rest = gates.open, bearers; rest; rest &= ~bearers) {
		const struct bearer *lead;

		bearers = first_slice(ue, direction, rest);
		lead = choose_lead(ue, direction, bearers, gates.below_gbr);
		places.slices |= 1U << lead->service->slice;
		places.leads |= (uint16_t)(1U << lead->index);
		if (gates.below_gbr >> lead->index & 1)
			note_guarantee(waiting, lead);
		if (gates.below_gbr >> lead->index & 1 || bearer_is_srb(lead) ||
		    outranks_guarantee(waiting, lead))
			places.boosted |= (uint16_t)(1U << lead->index);
	}
	return places;
}

/* The order that holds between UEs too; lower goes first. Mini-slots heed no slice's maximum. */
static uint32_t precedence(const struct waiting *waiting, const struct bearer *lead,
			   bool is_boosted)
{
	uint32_t slice = lead->service->slice;
	bool is_spent =
		lead->tier != TIER_MINI && slices_is_spent(waiting->slices, lead->direction, slice);
	uint32_t tier = is_spent ? TIERS : lead->tier;

	return 4 * tier + 2U * !is_boosted +
	       !slices_is_owed(waiting->slices, lead->direction, slice);
}

static const struct bearer *elect(const struct waiting *waiting, struct ue *ue,
				  enum direction direction, struct waiting_places places)
{
	uint32_t best = UINT32_MAX, bearers = 0;

	FOR_EACH_BIT(i, places.leads) {
		uint32_t own = precedence(waiting, ue_bearer(ue, direction, (uint32_t)i),
					  places.boosted >> i & 1);

		if (own <= best)
			bearers = (own == best ? bearers : 0) | 1U << i;
		best = MIN(best, own);
	}
	return backlog_choose_lead(ue, direction, bearers);
}

const struct bearer *waiting_elect_lead(const struct waiting *waiting, struct ue *ue,
					enum direction direction)
{
	return elect(waiting, ue, direction, waiting->places[direction][ue->index]);
}

static int64_t rank(const struct waiting *waiting, const struct policy *policy, const struct ue *ue,
		    const struct bearer *lead)
{
	enum direction direction = lead->direction;
	const struct backlog *backlog = ue->backlog[direction];

	return policy->rank(&(struct policy_input){
		.service = lead->service,
		.oldest_ns = MIN(backlog->bearers[lead->index].oldest_ns, waiting->clock->now_ns),
		.rate = estimate_rate(ue, direction),
		.served_log2 = backlog->served_log2,
		.turn = waiting->usage->by_ue[ue->index][direction].turn,
	});
}

static void wait_for_slots(struct waiting *waiting, const struct ue *ue, enum direction direction,
			   struct waiting_places places)
{
	struct waiting_places *old = &waiting->places[direction][ue->index];

	FOR_EACH_BIT(slice, old->slices & ~places.slices)
		heap_remove(&waiting->slots[direction][slice], ue->index);
	FOR_EACH_BIT(i, places.leads) {
		const struct bearer *lead = ue_bearer(ue, direction, (uint32_t)i);

		heap_put(&waiting->slots[direction][lead->service->slice], ue->index,
			 rank(waiting, waiting->policy, ue, lead) -
				 (places.boosted >> i & 1 ? WAITING_GBR_BOOST : 0));
	}
	waiting->counts[direction] += (uint32_t)(places.slices != 0) - (old->slices != 0);
	*old = places;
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

/* Closes the gates of a UE whose packets may wait for more, until they are due. */
static void hold_batch(const struct waiting *waiting, const struct ue *ue,
		       struct backlog_gates *gates)
{
	int64_t due_ns = batching_due_ns(ue, gates->open);

	if (due_ns <= waiting->clock->now_ns)
		return;
	gates->open = 0;
	gates->next_change_ns = MIN(gates->next_change_ns, due_ns);
}

static void update(struct ue_observer *observer, struct ue *ue, enum direction direction)
{
	struct waiting *waiting = CONTAINER_OF(observer, struct waiting, observer);
	struct backlog_gates gates = backlog_gates(ue, direction);
	struct waiting_places places = {0};

	if (gates.open && can_take_tb(ue, direction)) {
		if (direction == DOWNLINK &&
		    batching_is_on(waiting->batching, waiting->clock->now_ns))
			hold_batch(waiting, ue, &gates);
		places = find_places(waiting, ue, direction, gates);
	} else if (ue->backlog[direction]->waiting) {
		note_limits(ue, direction, gates);
	}
	if (places.slices & (places.slices - 1))
		elect(waiting, ue, direction, places);
	if (places.leads && backlog_lead(ue, direction)->tier == TIER_MINI) {
		heap_put(&waiting->mini_slots[direction], ue->index,
			 rank(waiting, policy_of(POLICY_QOS), ue, backlog_lead(ue, direction)));
		places = (struct waiting_places){0};
	} else {
		heap_remove(&waiting->mini_slots[direction], ue->index);
	}
	wait_for_slots(waiting, ue, direction, places);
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
	waiting->laxest_guarantee[DOWNLINK] = waiting->laxest_guarantee[UPLINK] =
		(struct urgency){0};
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
