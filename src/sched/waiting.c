#include "sched/waiting.h"

#include "sched/placement.h"
#include "sched/reach.h"

enum {
	RATE_MEMORY_MS = 100, /* how far a bearer can fall behind a rate, or be ahead of it */
	SMALLEST_BURST_BYTES = 64,
	BURST_MS = 10, /* of its maximum rate, in one block */
};

/* Blocks have headers, and some are lost. */
static const double guarantee_overhead = 1.03;

static bool leads_before(const struct ue *ue, enum direction direction, uint32_t a, uint32_t b)
{
	const struct ue_flow *flows = ue->link[direction].flows;
	int order = ue_route(ue, direction, a)->service->priority -
		    ue_route(ue, direction, b)->service->priority;

	return order ? order < 0 : slot_before(flows[a].last_led, flows[b].last_led);
}

static uint8_t choose_lead(const struct ue *ue, enum direction direction, uint32_t waiting)
{
	uint32_t lead = lowest_bit(waiting);

	FOR_EACH_BIT(bearer, waiting & (waiting - 1))
		if (leads_before(ue, direction, (uint32_t)bearer, lead))
			lead = (uint32_t)bearer;
	return (uint8_t)lead;
}

float waiting_rate(const struct cell *cell, const struct ue *ue, enum direction direction)
{
	const struct downlink_sight *sight = &ue->downlink;

	if (direction == UPLINK)
		return link_efficiency(ue->uplink.snr_db.mean);
	if (placement_is_steady(cell, ue))
		return link_efficiency(sight_band_db(sight, sight->rank, true)) *
		       (float)sight->rank;
	return sight->efficiency * (float)sight->rank;
}

/* The waiting bearers by the state of their rates, and when that next changes. */
struct gates {
	uint32_t open, behind;
	int64_t next_ns;
};

static struct gates gates_of(const struct cell *cell, const struct ue *ue, enum direction direction)
{
	const struct ue_link *link = &ue->link[direction];
	struct gates gates = {link->waiting, 0, INT64_MAX};

	FOR_EACH_BIT(bearer, link->waiting & ue->group->rated) {
		const struct ue_flow *flow = &link->flows[bearer];

		if (flow->allowed_ns > cell->now_ns) {
			gates.open &= ~(1U << bearer);
			gates.next_ns = MIN(gates.next_ns, flow->allowed_ns);
		} else if (flow->guaranteed_ns > cell->now_ns) {
			gates.next_ns = MIN(gates.next_ns, flow->guaranteed_ns);
		} else if (ue_route(ue, direction, (uint32_t)bearer)->service->guaranteed_mbps >
			   0) {
			gates.behind |= 1U << bearer;
		}
	}
	FOR_EACH_BIT(bearer, link->waiting & link->probed) {
		if (link->reach[bearer].next_probe_ns > cell->now_ns) {
			gates.open &= ~(1U << bearer);
			gates.behind &= ~(1U << bearer);
			gates.next_ns = MIN(gates.next_ns, link->reach[bearer].next_probe_ns);
		}
	}
	return gates;
}

/* When the UE may next wake or fall asleep. */
static int64_t next_turn_ns(const struct cell *cell, const struct ue *ue)
{
	const struct drx_params *drx = &ue_radio(ue)->drx;
	uint32_t phase =
		slot_in_period(slot_add(cell->now, -ue->resources.drx_offset), drx->cycle_slots);
	struct slot turn = slot_add(
		cell->now, (phase < drx->on_slots ? drx->on_slots : drx->cycle_slots) - phase);

	if (slot_before(cell->now, ue->awake_until) && slot_before(ue->awake_until, turn))
		turn = ue->awake_until;
	return slot_symbol_ns(turn, 0, cell->carrier->mu);
}

static void set_alarm(struct cell *cell, const struct ue *ue, enum direction direction,
		      int64_t when_ns)
{
	uint32_t item = (uint32_t)ue->index * DIRECTIONS + direction;

	if (ue_radio(ue)->drx.cycle_slots && ue->link[direction].waiting)
		when_ns = MIN(when_ns, next_turn_ns(cell, ue));
	if (when_ns == INT64_MAX || ue->leaving)
		heap_remove(&cell->alarms, item);
	else
		heap_put(&cell->alarms, item, when_ns);
}

static void enter(struct cell *cell, struct ue *ue, const struct route *route, bool is_behind)
{
	struct ue_link *link = &ue->link[route->direction];
	const struct claim claim = {
		.service = route->service,
		.oldest_ns = MIN(link->flows[route->bearer].oldest_ns, cell->now_ns),
		.rate = waiting_rate(cell, ue, route->direction),
		.served = link->served,
		.last_served = link->last_served,
	};

	link->lead = route->bearer;
	link->slice = route->service->slice;
	if (route->tier == TIER_MINI)
		heap_put(&cell->waiting_mini[route->direction], ue->index,
			 policy_of(POLICY_QOS)->rank(&claim));
	else
		heap_put(&cell->waiting[route->direction][link->slice], ue->index,
			 cell->policy->rank(&claim) - (is_behind ? WAITING_GUARANTEED : 0));
}

static void note_hindrances(const struct cell *cell, struct ue *ue, enum direction direction,
			    struct gates gates)
{
	struct ue_link *link = &ue->link[direction];

	if (!gates.open && link->waiting & ~link->probed)
		link->hindered_ns[CAUSE_MAXIMUM_RATE] = cell->now_ns;
	if (!harq_has_room(&link->harq))
		link->hindered_ns[CAUSE_NO_HARQ] = cell->now_ns;
	if (!ue_is_awake(ue, cell->now))
		link->hindered_ns[CAUSE_ASLEEP] = cell->now_ns;
}

bool waiting_is_rationed(const struct cell *cell, const struct ue *ue, enum direction direction)
{
	const struct ue_link *link = &ue->link[direction];

	return link->waiting & ~link->probed & ~gates_of(cell, ue, direction).open;
}

void waiting_update(struct cell *cell, struct ue *ue, enum direction direction)
{
	struct ue_link *link = &ue->link[direction];
	struct gates gates = gates_of(cell, ue, direction);
	const struct route *route = NULL;

	if (gates.open && !ue->leaving && harq_has_room(&link->harq) && ue_is_awake(ue, cell->now))
		route = ue_route(ue, direction, choose_lead(ue, direction, gates.open));
	if (route && gates.behind && route->tier == TIER_BULK)
		route = ue_route(ue, direction, choose_lead(ue, direction, gates.behind));
	if (!route || route->tier == TIER_MINI || route->service->slice != link->slice)
		heap_remove(&cell->waiting[direction][link->slice], ue->index);
	if (!route || route->tier != TIER_MINI)
		heap_remove(&cell->waiting_mini[direction], ue->index);
	if (route)
		enter(cell, ue, route, gates.behind >> route->bearer & 1);
	else if (link->waiting)
		note_hindrances(cell, ue, direction, gates);
	set_alarm(cell, ue, direction, gates.next_ns);
}

void waiting_follow_clock(struct cell *cell)
{
	const struct heap_entry *next;

	while ((next = heap_top(&cell->alarms)) && next->key <= cell->now_ns)
		waiting_update(cell, &cell->ues[next->item / DIRECTIONS], next->item % DIRECTIONS);
}

uint32_t waiting_count(const struct cell *cell, enum direction direction)
{
	uint32_t count = 0;

	for (size_t slice = 0; slice <= cell->config->slice_count; slice++)
		count += cell->waiting[direction][slice].count;
	return count;
}

void waiting_set_backlog(struct ue *ue, enum direction direction, uint32_t bearer, uint32_t bytes,
			 int64_t oldest_ns)
{
	const struct ue_class_config *config = ue->group->config;
	struct ue_link *link = &ue->link[direction];

	if (direction == UPLINK && bearer == ue->group->by_priority[config->bearer_count - 1])
		bytes = MAX(bytes, config->proactive_grant_bytes);
	if (direction == UPLINK &&
	    (link->standing.state == STANDING_PROBING || link->standing.state == STANDING_DUE))
		bytes = MAX(bytes, bearer == ue_radio(ue)->grant_free.bearer
					   ? ue->group->standing_bytes[direction]
					   : 0);
	link->flows[bearer].backlog_bytes = bytes;
	link->flows[bearer].oldest_ns = oldest_ns;
	link->waiting =
		(uint8_t)((link->waiting & ~(1U << bearer)) | (uint32_t)(bytes > 0) << bearer);
}

uint32_t waiting_bytes(const struct ue *ue, enum direction direction)
{
	const struct ue_link *link = &ue->link[direction];
	double maximum_mbps = ue_lead_route(ue, direction)->service->maximum_mbps;
	uint64_t bytes = 0;

	FOR_EACH_BIT(bearer, link->waiting & ue_lead_route(ue, direction)->equals)
		bytes += link->flows[bearer].backlog_bytes;
	if (maximum_mbps > 0)
		bytes = MIN(bytes,
			    (uint64_t)(maximum_mbps * BURST_MS * 1000 / 8) + SMALLEST_BURST_BYTES);
	if (link->probed >> link->lead & 1)
		bytes = MIN(bytes, (uint64_t)REACH_PROBE_BYTES);
	return (uint32_t)MIN(bytes, (uint64_t)TBS_MAX_BYTES);
}

/* Returns what is left of `bytes`. */
static uint32_t drain(struct ue *ue, enum direction direction, uint32_t bearer, uint32_t bytes)
{
	const struct ue_flow *flow = &ue->link[direction].flows[bearer];
	uint32_t taken = MIN(bytes, flow->backlog_bytes);

	waiting_set_backlog(ue, direction, bearer, flow->backlog_bytes - taken, flow->oldest_ns);
	return bytes - taken;
}

/* Moves the time until which a rate is used up. */
static int64_t spend(int64_t until_ns, int64_t now_ns, int64_t saved_ms, uint32_t bytes,
		     double mbps)
{
	return MAX(until_ns, now_ns - saved_ms * NS_PER_MS) + (int64_t)(8e3 * bytes / mbps);
}

static void charge_rates(const struct cell *cell, struct ue_flow *flow,
			 const struct service_config *service, uint32_t bytes)
{
	bytes = MIN(bytes, flow->backlog_bytes);
	if (service->maximum_mbps > 0)
		flow->allowed_ns = spend(flow->allowed_ns, cell->now_ns, BURST_MS, bytes,
					 service->maximum_mbps);
	if (service->guaranteed_mbps > 0)
		flow->guaranteed_ns =
			MIN(spend(flow->guaranteed_ns, cell->now_ns, RATE_MEMORY_MS, bytes,
				  service->guaranteed_mbps * guarantee_overhead),
			    cell->now_ns + RATE_MEMORY_MS * NS_PER_MS);
}

void waiting_serve(const struct cell *cell, struct ue *ue, const struct route *route,
		   uint32_t bytes)
{
	enum direction direction = route->direction;
	struct ue_link *link = &ue->link[direction];

	link->served = policy_served(link->served, bytes, cell->now_ns);
	link->flows[route->bearer].last_led = cell->now;
	if (link->probed >> route->bearer & 1)
		reach_note_probe(cell, ue, route);
	charge_rates(cell, &link->flows[route->bearer], route->service, bytes);
	bytes = drain(ue, direction, route->bearer, bytes);
	FOR_EACH_BIT(bearer, link->waiting & route->equals)
		bytes = drain(ue, direction, (uint32_t)bearer, bytes);
	/* A small urgent block must not cost the UE's other bearers their turn. */
	if (!link->waiting || link->waiting >> route->bearer & 1)
		link->last_served = cell->now;
}
