#include "sched/explain.h"

#include "sched/link_adaptation/estimate.h"
#include "sched/state.h"
#include "sched/ue/drx.h"

/* A poor channel carries less than 2 bits on each resource element, a quarter of the most. */
static const float poor_db = 6;

/* Control channels, SSBs, PRACH and odd PRBs take up to a fifth, so a full cell shows this load. */
static const float full_load = 0.8F;

static bool is_recent(const struct cell *cell, int64_t when_ns)
{
	return when_ns && cell->clock.now_ns - when_ns <= CAUSE_MEMORY_MS * NS_PER_MS;
}

/* The index plus one of a slice that has held back one of the UE's bearers, or 0. */
static uint8_t capped_slice(const struct cell *cell, const struct ue *ue, enum direction direction)
{
	FOR_EACH_BIT(i, ue->backlog[direction]->waiting) {
		uint8_t slice = ue_bearer(ue, direction, (uint32_t)i)->service->slice;

		if (is_recent(cell, cell->slices.accounts[direction][slice].spent_ns))
			return slice;
	}
	return 0;
}

static uint32_t bearers_at_mbr(const struct ue *ue, enum direction direction)
{
	return ue->backlog[direction]->waiting & ~ue->link->probed[direction] &
	       ~backlog_gates(ue, direction).open;
}

/* A bearer that is at its MBR, or else one that may have been. */
static uint8_t capped_service(const struct ue *ue, enum direction direction)
{
	uint32_t bearers = bearers_at_mbr(ue, direction);

	for (uint32_t i = 0; !bearers && i < ue_bearer_count(ue); i++)
		if (ue_bearer(ue, direction, i)->service->maximum_mbps > 0)
			bearers = 1U << i;
	return (bearers ? ue_bearer(ue, direction, lowest_bit(bearers))
			: backlog_lead(ue, direction))
		->service_index;
}

static uint32_t find_causes(const struct cell *cell, const struct ue *ue, enum direction direction,
			    const struct explanation *so_far)
{
	bool waits = so_far->waiting_bytes > 0;
	const bool holds[LIMITING_CAUSES] = {
		[CAUSE_NO_DATA] = !waits,
		[CAUSE_ASLEEP] = waits && !drx_is_active(ue),
		[CAUSE_NO_HARQ] = !harq_free_processes(ue, direction),
		[CAUSE_MAXIMUM_RATE] = bearers_at_mbr(ue, direction) != 0,
		[CAUSE_SLICE_LIMIT] = so_far->capped_slice != 0,
		[CAUSE_POOR_CHANNEL] =
			waits && (so_far->sinr_db < poor_db || ue->link->probed[direction]),
		[CAUSE_OTHERS] = waits && so_far->rivals,
	};
	uint32_t mask = 0;

	for (size_t i = 0; i < LIMITING_CAUSES; i++)
		mask |= (uint32_t)(holds[i] || is_recent(cell, ue->limited_ns[direction][i])) << i;
	return mask;
}

static uint64_t had_by_all(const struct usage *usage, enum direction direction,
			   enum shared_resource resource)
{
	uint64_t all = 0;

	for (size_t i = 0; i < CONFIG_MAX_SERVICES; i++)
		all += usage_lately(usage, &usage->services[direction][i], resource);
	return all;
}

static float share_of(uint64_t part, uint64_t whole)
{
	return whole ? MIN((float)part / (float)whole, 1.0F) : 0;
}

static float prb_load(const struct usage *usage, enum direction direction)
{
	return share_of(had_by_all(usage, direction, RESOURCE_PRBS),
			usage_lately(usage, &usage->offered[direction], RESOURCE_PRBS));
}

static struct bottleneck find_holders(const struct cell *cell, const struct ue *ue,
				      enum direction direction, enum shared_resource resource)
{
	const struct usage *usage = &cell->usage;
	uint64_t all = had_by_all(usage, direction, resource);
	struct bottleneck found = {.exists = true, .resource = resource};

	for (size_t i = 0; i < CONFIG_MAX_SERVICES; i++) {
		float share = share_of(
			usage_lately(usage, &usage->services[direction][i], resource), all);

		found.service = share > found.service_share ? (uint8_t)i : found.service;
		found.service_share = MAX(found.service_share, share);
	}
	for (size_t i = 0; i < cell->params.ue_capacity; i++) {
		float share = share_of(
			usage_lately(usage, &usage->by_ue[i][direction].recent, resource), all);

		if (i == ue->index)
			found.own_share = share;
		if (share > found.ue_share && cell->ues[i].ue_class) {
			found.rnti = cell->ues[i].resources.rnti;
			found.ue_share = share;
		}
	}
	return found;
}

/* The control channel that most UEs have lacked. One at the queue's end is never even tried. */
static enum shared_resource scarcest_control(const struct cell *cell, enum direction direction)
{
	uint32_t pdcch = 0, pucch = 0;

	for (size_t i = 0; i < cell->params.ue_capacity; i++) {
		pdcch += is_recent(cell, cell->ues[i].limited_ns[direction][CAUSE_NO_PDCCH]);
		pucch += is_recent(cell, cell->ues[i].limited_ns[direction][CAUSE_NO_PUCCH]);
	}
	if (!pdcch && !pucch)
		return SHARED_RESOURCES;
	return pdcch >= pucch ? RESOURCE_PDCCH : RESOURCE_PUCCH;
}

/*
 * SHARED_RESOURCES if none has run out. More control would bring nothing while the PRBs are full,
 * except to a UE that has had no grant for want of it.
 */
static enum shared_resource scarce_resource(const struct cell *cell, const struct ue *ue,
					    enum direction direction,
					    const struct explanation *so_far)
{
	const struct recent_use *own = &cell->usage.by_ue[ue->index][direction].recent;
	uint32_t lacked = so_far->causes & (1U << CAUSE_NO_PDCCH | 1U << CAUSE_NO_PUCCH);
	bool waits = waiting_has(&cell->waiting, direction, ue) ||
		     heap_has(&cell->waiting.mini_slots[direction], ue->index) ||
		     (so_far->waiting_bytes && so_far->rivals);

	if (!waits && !lacked)
		return SHARED_RESOURCES;
	if (so_far->prb_load >= full_load &&
	    (!lacked || usage_lately(&cell->usage, own, RESOURCE_PRBS)))
		return RESOURCE_PRBS;
	if (lacked == 1U << CAUSE_NO_PDCCH)
		return RESOURCE_PDCCH;
	if (lacked == 1U << CAUSE_NO_PUCCH)
		return RESOURCE_PUCCH;
	return scarcest_control(cell, direction);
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
		.prb_load = prb_load(&cell->usage, direction),
		.service = backlog_lead(ue, direction)->service_index,
		.capped_service = capped_service(ue, direction),
		.capped_slice = capped_slice(cell, ue, direction),
	};
	enum shared_resource scarce;

	FOR_EACH_BIT(i, backlog->waiting)
		explanation.waiting_bytes += backlog->bearers[i].bytes;
	explanation.causes = find_causes(cell, ue, direction, &explanation);
	scarce = scarce_resource(cell, ue, direction, &explanation);
	if (scarce != SHARED_RESOURCES)
		explanation.bottleneck =
			find_holders(cell, ue, usage_account(scarce, direction), scarce);
	return explanation;
}

struct ue_stats cell_ue_stats(const struct cell *cell, uint32_t ue_index)
{
	const struct ue *ue = &cell->ues[ue_index];
	struct ue_stats stats = {
		.rnti = ue->resources.rnti,
		.cqi = ue->link->dl.cqi,
		.harq_busy = (uint8_t)(count_bits(ue->harq[DOWNLINK]->busy) +
				       count_bits(ue->harq[UPLINK]->busy)),
		.on_dch = estimate_placement(ue) == PLACEMENT_DCH,
		.link = {ue->harq[DOWNLINK]->stats, ue->harq[UPLINK]->stats},
	};

	_Static_assert((int)STATS_MAX_BEARERS >= CONFIG_MAX_BEARERS, "the stats show every bearer");
	for (uint32_t i = 0; i < ue_bearer_count(ue); i++)
		stats.bearers[i] = (struct bearer_stats){ue_bearer(ue, DOWNLINK, i)->service_index,
							 {ue->backlog[DOWNLINK]->bearers[i].bytes,
							  ue->backlog[UPLINK]->bearers[i].bytes}};
	return stats;
}
