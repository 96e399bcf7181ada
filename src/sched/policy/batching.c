#include "sched/policy/batching.h"

#include "sched/backlog/backlog.h"
#include "sched/ue/drx.h"

enum {
	MEMORY_SLOTS = 64, /* several TDD periods, so that one burst does not count */
	LASTING_MS = 1000, /* it hides the shortage, so it must end to see whether that has gone */
	HARQ_MS = 20,	   /* four rounds, in a TDD period of 5 ms */
	SMALL_BYTES = 1500 /* an IP packet: more than that is worth a DCI of its own */
};

static const float notable_shortage = 0.25F;

void batching_follow(struct batching *batching, int64_t now_ns, bool was_short)
{
	if (!was_short && batching->shortage < 1.0F / (MEMORY_SLOTS * MEMORY_SLOTS))
		return;
	batching->shortage += ((float)was_short - batching->shortage) / MEMORY_SLOTS;
	if (batching->shortage > notable_shortage)
		batching->until_ns = now_ns + (int64_t)LASTING_MS * NS_PER_MS;
}

/* Half the deadline is left for the queue and for HARQ. A UE with DRX batches by itself. */
int64_t batching_due_ns(const struct ue *ue, uint32_t bearers)
{
	int64_t due_ns = INT64_MAX;

	if (drx_is_configured(ue))
		return 0;
	FOR_EACH_BIT(i, bearers) {
		const struct bearer *bearer = ue_bearer(ue, DOWNLINK, (uint32_t)i);
		const struct bearer_backlog *queued = &ue->backlog[DOWNLINK]->bearers[i];
		double wait_ms = bearer->service->deadline_ms / 2;

		if (bearer->tier != TIER_URGENT || wait_ms < HARQ_MS ||
		    queued->bytes > SMALL_BYTES || queued->oldest_ns > ue->clock->now_ns)
			return 0;
		due_ns = MIN(due_ns, queued->oldest_ns + (int64_t)(wait_ms * NS_PER_MS));
	}
	return due_ns;
}
