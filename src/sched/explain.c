#include "sched/explain.h"

#include "sched/link_adaptation/estimate.h"
#include "sched/state.h"
#include "sched/ue/drx.h"

/* A poor channel carries less than 2 bits on each resource element, a quarter of the most. */
static const float poor_db = 6;

static bool is_recent(const struct cell *cell, int64_t when_ns)
{
	return when_ns && cell->clock.now_ns - when_ns <= CAUSE_MEMORY_MS * NS_PER_MS;
}

static bool is_at_slice_limit(const struct cell *cell, const struct ue *ue,
			      enum direction direction)
{
	FOR_EACH_BIT(i, ue->backlog[direction]->waiting) {
		uint32_t slice = ue_bearer(ue, direction, (uint32_t)i)->service->slice;

		if (is_recent(cell, cell->slices.accounts[direction][slice].spent_ns))
			return true;
	}
	return false;
}

static bool is_at_mbr(const struct ue *ue, enum direction direction)
{
	return ue->backlog[direction]->waiting & ~ue->link->probed[direction] &
	       ~backlog_gates(ue, direction).open;
}

static uint32_t find_causes(const struct cell *cell, const struct ue *ue, enum direction direction,
			    const struct explanation *so_far)
{
	bool waits = so_far->waiting_bytes > 0;
	const bool holds[LIMITING_CAUSES] = {
		[CAUSE_NO_DATA] = !waits,
		[CAUSE_ASLEEP] = waits && !drx_is_active(ue),
		[CAUSE_NO_HARQ] = !harq_free_processes(ue, direction),
		[CAUSE_MAXIMUM_RATE] = is_at_mbr(ue, direction),
		[CAUSE_SLICE_LIMIT] = is_at_slice_limit(cell, ue, direction),
		[CAUSE_POOR_CHANNEL] =
			waits && (so_far->sinr_db < poor_db || ue->link->probed[direction]),
		[CAUSE_OTHERS] = waits && so_far->rivals,
	};
	uint32_t mask = 0;

	for (size_t i = 0; i < LIMITING_CAUSES; i++)
		mask |= (uint32_t)(holds[i] || is_recent(cell, ue->limited_ns[direction][i])) << i;
	return mask;
}

struct explanation cell_explain(const struct cell *cell, uint32_t ue_index,
				enum direction direction)
{
	const struct ue *ue = &cell->ues[ue_index];
	const struct backlog *backlog = ue->backlog[direction];
	struct explanation explanation = {
		.rivals = waiting_count(&cell->waiting, direction) -
			  waiting_has(&cell->waiting, direction, ue),
		.sinr_db =
			direction == DOWNLINK ? ue->link->dl.wideband_db : ue->link->ul.snr_db.mean,
		.mcs = ue->harq[direction]->stats.mcs,
		.harq_busy = (uint8_t)count_bits(ue->harq[direction]->busy),
	};

	FOR_EACH_BIT(i, backlog->waiting)
		explanation.waiting_bytes += backlog->bearers[i].bytes;
	explanation.causes = find_causes(cell, ue, direction, &explanation);
	return explanation;
}

struct ue_stats cell_ue_stats(const struct cell *cell, uint32_t ue_index)
{
	const struct ue *ue = &cell->ues[ue_index];

	return (struct ue_stats){
		.rnti = ue->resources.rnti,
		.cqi = ue->link->dl.cqi,
		.harq_busy = (uint8_t)(count_bits(ue->harq[DOWNLINK]->busy) +
				       count_bits(ue->harq[UPLINK]->busy)),
		.on_dch = estimate_placement(ue) == PLACEMENT_DCH,
		.link = {ue->harq[DOWNLINK]->stats, ue->harq[UPLINK]->stats},
	};
}
