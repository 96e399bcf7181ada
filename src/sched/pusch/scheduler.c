#include "sched/pusch/scheduler.h"

#include "sched/backlog/backlog.h"
#include "sched/grid/run.h"
#include "sched/link_adaptation/link.h"
#include "sched/pusch/symbols.h"

enum {
	LATE_SHARE = 4 /* early grants leave this part of a slot to what arrives after them */
};

/* One coming slot, while it is granted. */
struct target {
	const struct pusch_scheduler *scheduler;
	bool before_downlink;
	uint32_t k2;
	uint32_t cces_before;	/* in use before any uplink grant */
	uint32_t number, count; /* from 1, among the slots that this PDCCH grants */
	uint32_t grants_before; /* for the earlier ones */
	bool is_filled;		/* no wide run of PRBs is left */
};

/*
 * While downlink data is yet to be served, the uplink leaves it half of the PDCCH. The target slots
 * share the rest, or the last of a long run would stay empty.
 */
static bool has_pdcch_room(const struct target *target, const struct bearer *bearer)
{
	const struct pusch_scheduler *scheduler = target->scheduler;
	uint32_t cces = coreset_cces(bearer_coreset(bearer));
	uint32_t used = scheduler->pdcch->used_cces - target->cces_before, parts = 1;

	if (bearer->tier != TIER_BULK)
		return true;
	if (target->before_downlink && waiting_count(scheduler->source.waiting, DOWNLINK))
		parts = 2;
	if (target->number == target->count ||
	    result_grant_count(scheduler->grants->result, UPLINK) == target->grants_before)
		return parts * used < cces;
	return parts * (used + 1) * target->count <= cces * target->number;
}

static const struct pusch_timing *timing_of(const struct pusch_scheduler *scheduler,
					    const struct ue *ue)
{
	return &ue->ue_class->pusch_timing[scheduler->clock->phase];
}

/* Turns to the one of these TDRAs that reaches the target. False if none does. */
static bool aim(const struct target *target, struct pusch_request *request, uint32_t tdras)
{
	FOR_EACH_BIT(i, tdras) {
		request->tdra_index = (uint8_t)i;
		if (bearer_tdra(request->bearer, request->tdra_index)->k2 == target->k2)
			return true;
	}
	return false;
}

/* In the PUSCH's first symbol, since SRS or a PUCCH in its last only shortens it. */
static struct prb_set free_prbs(const struct target *target, const struct pusch_request *request)
{
	const struct pusch_scheduler *scheduler = target->scheduler;

	return ul_grid_free_prbs(
		scheduler->grid,
		ul_grid_open(scheduler->grid, slot_add(scheduler->clock->now, target->k2)),
		symbol_run(bearer_tdra(request->bearer, request->tdra_index)->start, 1));
}

/*
 * Small grants may use up the uplink's share of the PDCCH and leave most PRBs free. One DCI beyond
 * the share then goes to a UE that can fill them.
 */
static bool fills_slot(struct target *target, const struct pusch_request *request)
{
	const struct pusch_scheduler *scheduler = target->scheduler;
	uint32_t wide_prbs = scheduler->params->config->rrm->pusch_prbs.count / LATE_SHARE;
	struct prb_set free;

	if (target->is_filled || pusch_wanted_prbs(request) < wide_prbs)
		return false;
	free = free_prbs(target, request);
	target->is_filled = run_first_fit(&free, wide_prbs).count < wide_prbs;
	return !target->is_filled;
}

static void serve(struct target *target, struct pusch_request request)
{
	if (aim(target, &request, timing_of(target->scheduler, request.ue)->due) &&
	    (has_pdcch_room(target, request.bearer) || fills_slot(target, &request)))
		pusch_grant_best_length(target->scheduler, &request);
}

/* A TB that has just gone as another's second codeword finds its UE busy. */
static void grant_retx(struct target *target, enum tier tier)
{
	struct harq_tb tbs[RETX_LIST_SIZE];
	size_t count = retx_queue_list(target->scheduler->retx, UPLINK, tier, tbs);

	for (size_t i = 0; i < count; i++)
		serve(target, (struct pusch_request){tbs[i].ue, tbs[i].bearer, .retx = &tbs[i]});
}

static void grant_new_data(struct target *target, enum tier tier)
{
	const struct shortlist_source *source = &target->scheduler->source;
	struct heap_entry entries[SLOT_MAX_GRANTS];
	size_t count = shortlist_draw(source, UPLINK, tier, entries, COUNT_OF(entries));

	for (size_t i = 0; i < count; i++) {
		struct ue *ue = &source->waiting->ues[entries[i].item];

		serve(target, (struct pusch_request){
				      ue, backlog_lead(ue, UPLINK),
				      .is_last = waiting_count(source->waiting, UPLINK) == 1});
	}
}

static bool fits_early(const struct target *target, const struct pusch_request *request)
{
	const struct pusch_scheduler *scheduler = target->scheduler;
	uint32_t band = scheduler->params->config->rrm->pusch_prbs.count;
	uint32_t prbs = pusch_wanted_prbs(request) + band / LATE_SHARE;
	struct prb_set free;

	if (prbs > band)
		return false;
	free = free_prbs(target, request);
	return prbs <= prb_set_count(&free);
}

/*
 * The last DCI may be too late for a PUSCH that carries the UE's CSI report. A UE that has the
 * uplink to itself is then granted the slot before, or the slot would stay empty.
 */
static void serve_before_csi(const struct target *target, struct pusch_request request)
{
	const struct pusch_scheduler *scheduler = target->scheduler;
	struct slot slot = slot_add(scheduler->clock->now, target->k2);

	request.is_early = false;
	if (timing_of(scheduler, request.ue)->uci >> request.tdra_index & 1 &&
	    waiting_count(scheduler->source.waiting, UPLINK) <= 1 &&
	    (!scheduler->params->has_urgent_drbs || request.bearer->tier != TIER_BULK) &&
	    pucch_allocator_periodic_uci(request.ue, slot).csi)
		pusch_grant_best_length(scheduler, &request);
}

/*
 * False if the request is too large to be granted early, so that those behind it must wait too. A
 * UE with a TB under way is passed over: its BSR or its failure may yet change what it needs.
 */
static bool serve_early(const struct target *target, struct pusch_request request)
{
	request.is_early = true;
	if (!aim(target, &request, timing_of(target->scheduler, request.ue)->early))
		return true;
	if (!fits_early(target, &request)) {
		serve_before_csi(target, request);
		return false;
	}
	if ((request.retx || !request.ue->harq[UPLINK]->busy) &&
	    has_pdcch_room(target, request.bearer))
		pusch_grant_best_length(target->scheduler, &request);
	return true;
}

static bool grant_early_retx(const struct target *target, enum tier tier)
{
	struct harq_tb tbs[RETX_LIST_SIZE];
	size_t count = retx_queue_list(target->scheduler->retx, UPLINK, tier, tbs);

	for (size_t i = 0; i < count; i++)
		if (!serve_early(target,
				 (struct pusch_request){tbs[i].ue, tbs[i].bearer, .retx = &tbs[i]}))
			return false;
	return true;
}

static bool grant_early_data(const struct target *target, size_t most_ues)
{
	const struct shortlist_source *source = &target->scheduler->source;
	struct heap_entry entries[SLOT_MAX_GRANTS];
	size_t count = shortlist_draw(source, UPLINK, TIER_BULK, entries, most_ues);

	for (size_t i = 0; i < count; i++) {
		struct ue *ue = &source->waiting->ues[entries[i].item];

		if (!serve_early(target,
				 (struct pusch_request){ue, .bearer = backlog_lead(ue, UPLINK)}))
			return false;
	}
	return count > 0;
}

/*
 * Small grants go out as soon as they can, in the policy's order, and so leave the last PDCCH to
 * the large ones. The first UE is tried alone, since with full buffers it ends the search.
 */
static void grant_early(struct target *target)
{
	const struct pusch_scheduler *scheduler = target->scheduler;

	target->number = target->count = 1;
	FOR_EACH_BIT(k2, scheduler->params->early_k2s[scheduler->clock->phase]) {
		target->k2 = (uint32_t)k2;
		if (grant_early_retx(target, TIER_URGENT) && grant_early_retx(target, TIER_BULK) &&
		    grant_early_data(target, 1))
			grant_early_data(target, SLOT_MAX_GRANTS);
	}
}

static bool is_idle(const struct pusch_scheduler *scheduler)
{
	const struct waiting *waiting = scheduler->source.waiting;

	for (enum tier tier = 0; tier < TIERS; tier++)
		if (!retx_queue_is_empty(scheduler->retx, UPLINK, tier))
			return false;
	return !waiting_count(waiting, UPLINK) && !waiting->mini_slots[UPLINK].count;
}

/* TIER_MINI is served here too: across a run of uplink slots, no mini-slot's DCI may reach. */
void pusch_schedule(const struct pusch_scheduler *scheduler, bool before_downlink)
{
	uint64_t k2s = scheduler->params->due_k2s[scheduler->clock->phase];
	struct target target = {scheduler, before_downlink,
				.cces_before = scheduler->pdcch->used_cces,
				.count = count_bits(k2s)};

	if (is_idle(scheduler))
		return;
	FOR_EACH_BIT(k2, k2s) {
		target.k2 = (uint32_t)k2;
		target.number++;
		target.is_filled = false;
		target.grants_before = result_grant_count(scheduler->grants->result, UPLINK);
		for (enum tier tier = 0; tier < TIERS; tier++) {
			grant_retx(&target, tier);
			grant_new_data(&target, tier);
		}
	}
	grant_early(&target);
}

static bool needs_csi(const struct pusch_scheduler *scheduler, const struct ue *ue)
{
	const struct cell_params *params = scheduler->params;
	int64_t stale_slots = (int64_t)params->config->scheduler.uci.stale_csi_ms
			      << params->carrier->mu;

	return ue_dedicated(ue)->uci.aperiodic.quantity != CSI_NONE && !ue->is_held &&
	       (ue->backlog[DOWNLINK]->waiting || ue->resources.cs_rnti) &&
	       slot_since(scheduler->clock->now, ue->link->csi_slot) > stale_slots;
}

static bool request_csi(const struct pusch_scheduler *scheduler, struct ue *ue)
{
	struct pusch_request request = {ue, backlog_lead(ue, UPLINK), .wants_csi = true};

	FOR_EACH_BIT(i, timing_of(scheduler, ue)->csi) {
		const struct grant *grant;

		request.tdra_index = (uint8_t)i;
		grant = pusch_grant(scheduler->grants, &request);
		if (grant) {
			link_expect_csi(
				ue, slot_add(scheduler->clock->now, grant->transmission.tdra.k2));
			return true;
		}
	}
	return false;
}

void pusch_request_csi(const struct pusch_scheduler *scheduler)
{
	const struct result_writer *result = scheduler->grants->result;
	struct ue *ues = scheduler->source.waiting->ues;

	for (uint32_t i = 0; i < result_grant_count(result, DOWNLINK); i++) {
		uint16_t index = result_grant(result, DOWNLINK, i)->transmission.ue_index;

		if (index != NO_UE && needs_csi(scheduler, &ues[index]) &&
		    request_csi(scheduler, &ues[index]))
			return;
	}
}
