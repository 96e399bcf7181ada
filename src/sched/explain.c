#include "sched/explain.h"

#include "sched/waiting.h"

/* Below this a channel carries less than 2 bits on each resource element, a quarter of the most. */
static const float poor_db = 6;

static bool is_recent(const struct cell *cell, int64_t until_ns)
{
	return until_ns && cell->now_ns - until_ns <= CAUSE_MEMORY_MS * NS_PER_MS;
}

static bool is_slice_spent(const struct cell *cell, const struct ue *ue, enum direction direction)
{
	FOR_EACH_BIT(bearer, ue->link[direction].waiting) {
		uint32_t slice = ue_route(ue, direction, (uint32_t)bearer)->service->slice;

		if (is_recent(cell, cell->slices[direction][slice].spent_ns))
			return true;
	}
	return false;
}

static uint32_t present_hindrances(const struct cell *cell, const struct ue *ue,
				   enum direction direction, const struct explanation *so_far)
{
	bool waits = so_far->waiting_bytes > 0;
	const bool holds[LIMITING_CAUSES] = {
		[CAUSE_NO_DATA] = !waits,
		[CAUSE_ASLEEP] = waits && !ue_is_awake(ue, cell->now),
		[CAUSE_NO_HARQ] = !harq_has_room(&ue->link[direction].harq),
		[CAUSE_MAXIMUM_RATE] = waiting_is_rationed(cell, ue, direction),
		[CAUSE_SLICE_LIMIT] = is_slice_spent(cell, ue, direction),
		[CAUSE_POOR_CHANNEL] =
			waits && (so_far->sinr_db < poor_db || ue->link[direction].probed),
		[CAUSE_OTHERS] = waits && so_far->rivals,
	};
	uint32_t mask = 0;

	for (size_t i = 0; i < LIMITING_CAUSES; i++)
		mask |= (uint32_t)(holds[i] || is_recent(cell, ue->link[direction].hindered_ns[i]))
			<< i;
	return mask;
}

struct explanation cell_explain(const struct cell *cell, uint32_t ue_index,
				enum direction direction)
{
	const struct ue *ue = &cell->ues[ue_index];
	const struct ue_link *link = &ue->link[direction];
	struct explanation explanation = {
		.rivals = waiting_count(cell, direction) -
			  heap_has(&cell->waiting[direction][link->slice], ue_index),
		.sinr_db = direction == DOWNLINK ? ue->downlink.band_db : ue->uplink.snr_db.mean,
		.mcs = link->stats.mcs,
		.harq_busy = (uint8_t)count_bits(link->harq.busy),
	};

	FOR_EACH_BIT(bearer, link->waiting)
		explanation.waiting_bytes += link->flows[bearer].backlog_bytes;
	explanation.causes = present_hindrances(cell, ue, direction, &explanation);
	return explanation;
}
