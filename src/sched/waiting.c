#include "sched/waiting.h"

#include "sched/placement.h"

static bool leads_before(const struct ue *ue, enum direction direction, uint32_t a, uint32_t b)
{
	const struct ue_flow *flows = ue->link[direction].flows;
	int order = ue_route(ue, direction, a)->service->priority -
		    ue_route(ue, direction, b)->service->priority;

	return order ? order < 0 : slot_before(flows[a].last_led, flows[b].last_led);
}

static uint8_t choose_lead(const struct ue *ue, enum direction direction)
{
	uint32_t waiting = ue->link[direction].waiting, lead = lowest_bit(waiting);

	FOR_EACH_BIT(bearer, waiting & (waiting - 1))
		if (leads_before(ue, direction, (uint32_t)bearer, lead))
			lead = (uint32_t)bearer;
	return (uint8_t)lead;
}

static float expected_rate(const struct cell *cell, const struct ue *ue, enum direction direction)
{
	const struct downlink_sight *sight = &ue->downlink;

	if (direction == UPLINK)
		return link_efficiency(ue->uplink.snr_db.mean);
	if (placement_is_steady(cell, ue))
		return link_efficiency(sight_band_db(sight, sight->rank, true)) *
		       (float)sight->rank;
	return sight->efficiency * (float)sight->rank;
}

void waiting_update(struct cell *cell, struct ue *ue, enum direction direction)
{
	struct ue_link *link = &ue->link[direction];
	bool waits = link->waiting && !ue->leaving && harq_has_room(&link->harq), is_mini;
	struct claim claim;

	if (waits)
		link->lead = choose_lead(ue, direction);
	is_mini = ue_lead_route(ue, direction)->tier == TIER_MINI;
	if (!waits || is_mini)
		heap_remove(&cell->waiting[direction], ue->index);
	if (!waits || !is_mini)
		heap_remove(&cell->waiting_mini[direction], ue->index);
	if (!waits)
		return;
	claim = (struct claim){
		.service = ue_lead_route(ue, direction)->service,
		.oldest_ns = MIN(link->flows[link->lead].oldest_ns, cell->now_ns),
		.rate = expected_rate(cell, ue, direction),
		.served = link->served,
		.last_served = link->last_served,
	};
	if (is_mini)
		heap_put(&cell->waiting_mini[direction], ue->index,
			 policy_of(POLICY_QOS)->rank(&claim));
	else
		heap_put(&cell->waiting[direction], ue->index, cell->policy->rank(&claim));
}

void waiting_set_backlog(struct ue *ue, enum direction direction, uint32_t bearer, uint32_t bytes,
			 int64_t oldest_ns)
{
	const struct group_config *config = ue->group->config;
	struct ue_link *link = &ue->link[direction];

	if (direction == UPLINK && bearer == ue->group->by_priority[config->bearer_count - 1])
		bytes = MAX(bytes, config->standing_grant_bytes);
	link->flows[bearer].backlog_bytes = bytes;
	link->flows[bearer].oldest_ns = oldest_ns;
	link->waiting =
		(uint8_t)((link->waiting & ~(1U << bearer)) | (uint32_t)(bytes > 0) << bearer);
}

uint32_t waiting_bytes(const struct ue *ue, enum direction direction)
{
	const struct ue_link *link = &ue->link[direction];
	uint64_t bytes = 0;

	FOR_EACH_BIT(bearer, link->waiting & ue_lead_route(ue, direction)->equals)
		bytes += link->flows[bearer].backlog_bytes;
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

void waiting_serve(const struct cell *cell, struct ue *ue, enum direction direction, uint32_t bytes)
{
	struct ue_link *link = &ue->link[direction];

	link->served = policy_served(link->served, bytes, cell->now_ns);
	link->flows[link->lead].last_led = cell->now;
	bytes = drain(ue, direction, link->lead, bytes);
	FOR_EACH_BIT(bearer, link->waiting & ue_lead_route(ue, direction)->equals)
		bytes = drain(ue, direction, (uint32_t)bearer, bytes);
	/* A small urgent block must not cost the UE's other bearers their turn. */
	if (!link->waiting || link->waiting >> link->lead & 1)
		link->last_served = cell->now;
}
