#include "sched/sps/occasions.h"

#include "sched/sps/configured_grant.h"
#include "sched/sps/sps.h"

void occasions_attach(struct grant_free *grant_free, struct ue *ue)
{
	*ue->grant_free[DOWNLINK] = *ue->grant_free[UPLINK] = (struct grant_free_state){0};
	cg_attach(grant_free, ue);
}

static void serve_occasions(struct grant_free *grant_free, enum direction direction)
{
	struct slot now = grant_free->clock->now;
	uint16_t due[SLOT_MAX_GRANTS];
	size_t count = calendar_due(&grant_free->occasions[direction], now, due, COUNT_OF(due));

	for (size_t i = 0; i < count; i++) {
		struct ue *ue = &grant_free->ues[due[i]];

		if (ue_has_occasion(ue, direction, now))
			(direction == DOWNLINK ? sps_send_occasion : cg_await_occasion)(grant_free,
											ue);
	}
}

static void serve_pending(struct grant_free *grant_free)
{
	uint32_t items[HEAP_WALK_STEPS];
	const struct heap_entry *entry;
	struct heap_walk walk;
	size_t count = 0;

	heap_walk_start(&walk, &grant_free->pending);
	while ((entry = heap_walk_next(&walk)))
		items[count++] = entry->item;
	for (size_t i = 0; i < count; i++) {
		struct ue *ue = &grant_free->ues[items[i] / DIRECTIONS];

		(items[i] % DIRECTIONS == DOWNLINK ? sps_activate : cg_advance)(grant_free, ue);
	}
}

void occasions_schedule(struct grant_free *grant_free)
{
	if (!grant_free->params->config->rrm->sps_ues)
		return;
	serve_occasions(grant_free, DOWNLINK);
	serve_occasions(grant_free, UPLINK);
	if (cell_params_has_pdcch(grant_free->params, grant_free->clock))
		serve_pending(grant_free);
}
