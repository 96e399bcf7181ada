#include "sched/reach.h"

#include "sched/waiting.h"

enum {
	/* Both must be reached: neither a lost PUCCH nor a short fade cuts a bearer off. */
	FAILURES = 12,
	FAILING_MS = 50,

	/* Probes come this many times in the time that the bearer has been failing. */
	PROBES = 4,
	SHORTEST_PAUSE_MS = 10,
	LONGEST_PAUSE_MS = 320,
};

static bool is_cut_off(const struct reach *reach)
{
	return reach->failures >= FAILURES &&
	       reach->failed_ns - reach->since_ns >= FAILING_MS * NS_PER_MS;
}

/* What has a deadline is tried whatever the report says, and a standing grant is unconditional. */
static bool needs_probes(const struct ue *ue, const struct route *route)
{
	if (route->direction == UPLINK && ue->group->config->proactive_grant_bytes)
		return false;
	return is_cut_off(&ue->link[route->direction].reach[route->bearer]) ||
	       (route->direction == DOWNLINK && route->tier == TIER_BULK &&
		sight_is_out_of_range(&ue->downlink));
}

static void review(struct cell *cell, struct ue *ue, const struct route *route)
{
	struct ue_link *link = &ue->link[route->direction];

	if (needs_probes(ue, route) == (link->probed >> route->bearer & 1))
		return;
	link->probed ^= (uint8_t)(1U << route->bearer);
	link->reach[route->bearer].next_probe_ns = cell->now_ns;
	waiting_update(cell, ue, route->direction);
}

/* A UE that is heard and gets nothing probably misses its DCIs, of which no NACK tells. */
static bool is_overrated(const struct ue *ue, const struct route *route,
			 const struct harq_block *block)
{
	return route->direction == DOWNLINK && route->margin.is_learnt &&
	       route->service->mcs == CONFIG_AUTO &&
	       (!ue->downlink.band.samples ||
		(ue->downlink.cqi > 0 && slot_before(block->dci_slot, ue->heard)));
}

void reach_take_failure(struct cell *cell, struct ue *ue, const struct route *route,
			const struct harq_block *block)
{
	struct ue_link *link = &ue->link[route->direction];
	struct reach *reach = &link->reach[route->bearer];

	if (reach->failures == 0)
		reach->since_ns = cell->now_ns;
	reach->failures = (uint8_t)MIN(reach->failures + 1, FAILURES);
	reach->failed_ns = cell->now_ns;
	link->failing |= (uint8_t)(1U << route->bearer);
	if (!is_cut_off(reach))
		return;
	if (is_overrated(ue, route, block))
		ue_distrust_reports(ue, route->ladder.required_db[0], false);
	review(cell, ue, route);
}

void reach_take_success(struct cell *cell, struct ue *ue, const struct route *route)
{
	struct ue_link *link = &ue->link[route->direction];

	link->reach[route->bearer].failures = 0;
	link->failing &= (uint8_t) ~(1U << route->bearer);
	review(cell, ue, route);
	reach_take_sign(cell, ue, route->direction);
}

void reach_take_sign(struct cell *cell, struct ue *ue, enum direction direction)
{
	struct ue_link *link = &ue->link[direction];

	FOR_EACH_BIT(bearer, link->probed) {
		struct reach *reach = &link->reach[bearer];

		reach->next_probe_ns =
			MIN(reach->next_probe_ns, reach->probed_ns + SHORTEST_PAUSE_MS * NS_PER_MS);
	}
	if (link->probed)
		waiting_update(cell, ue, direction);
}

void reach_follow_sight(struct cell *cell, struct ue *ue)
{
	if (!ue->link[DOWNLINK].probed && !sight_is_out_of_range(&ue->downlink))
		return;
	for (uint32_t bearer = 0; bearer < ue->group->config->bearer_count; bearer++)
		review(cell, ue, ue_route(ue, DOWNLINK, bearer));
}

void reach_note_probe(const struct cell *cell, struct ue *ue, const struct route *route)
{
	struct reach *reach = &ue->link[route->direction].reach[route->bearer];
	int64_t pause_ns = reach->failures ? (cell->now_ns - reach->since_ns) / PROBES : 0;

	reach->probed_ns = cell->now_ns;
	reach->next_probe_ns = cell->now_ns + CLAMP(pause_ns, SHORTEST_PAUSE_MS * NS_PER_MS,
						    LONGEST_PAUSE_MS * NS_PER_MS);
}
