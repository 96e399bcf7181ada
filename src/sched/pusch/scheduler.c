#include "sched/pusch/scheduler.h"

#include "sched/backlog/backlog.h"
#include "sched/link_adaptation/link.h"
#include "sched/pucch/harq_ack.h"
#include "sched/pusch/request.h"

/* One coming slot, while it is granted. */
struct target {
	const struct pusch_scheduler *scheduler;
	bool before_downlink;
	uint32_t k2;
	uint32_t cces_before;	/* in use before any uplink grant */
	uint32_t number, count; /* from 1, among the slots that this PDCCH grants */
	uint32_t grants_before; /* for the earlier ones */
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

/* Tries the TDRA that has the start and K2 of `usual`, and this length. */
static bool try_length(const struct target *target, struct pusch_request request,
		       const struct tdra *usual, uint32_t length)
{
	for (request.tdra_index = 0; request.tdra_index < request.bearer->pxsch->tdra_count;
	     request.tdra_index++) {
		const struct tdra *tdra = bearer_tdra(request.bearer, request.tdra_index);

		if (tdra->k2 == usual->k2 && tdra->start == usual->start && tdra->length == length)
			return pusch_grant(target->scheduler->grants, &request) != NULL;
	}
	return false;
}

static bool can_multiplex_ack(const struct target *target, const struct ue *ue, struct slot slot)
{
	if (!ue_dedicated(ue)->uci.enabled || ue->resources.cs_rnti)
		return false;
	return harq_ack_find(target->scheduler->source.pucch, ue, slot) != NULL;
}

/*
 * A PUSCH takes in the UE's HARQ-ACK if it can, and ends a symbol early before SRS. A TB whose TBS
 * is to be stated again keeps its own length.
 */
static void try_lengths(const struct target *target, struct pusch_request request,
			const struct tdra *usual)
{
	struct slot slot = slot_add(target->scheduler->clock->now, target->k2);
	bool meets_srs = ul_grid_has_srs(target->scheduler->grid, slot) &&
			 tdra_symbols(usual) & request.ue->ue_class->srs_symbols;

	if (request.retx && !request.retx->process->ue_knows_tbs)
		try_length(target, request, usual,
			   count_bits(request.retx->process->first.symbols));
	else if (meets_srs)
		try_length(target, request, usual, usual->length - 1U);
	else if (!can_multiplex_ack(target, request.ue, slot) ||
		 !try_length(target, request, usual, SLOT_SYMBOLS))
		try_length(target, request, usual, usual->length);
}

static void serve(const struct target *target, struct pusch_request request)
{
	FOR_EACH_BIT(i, request.ue->ue_class->pusch_tdras[target->scheduler->clock->phase]) {
		const struct tdra *usual = bearer_tdra(request.bearer, (uint32_t)i);

		if (usual->k2 == target->k2 && has_pdcch_room(target, request.bearer))
			try_lengths(target, request, usual);
	}
}

/* A TB that has just gone as another's second codeword finds its UE busy. */
static void grant_retx(const struct target *target, enum tier tier)
{
	struct harq_tb tbs[RETX_LIST_SIZE];
	size_t count = retx_queue_list(target->scheduler->retx, UPLINK, tier, tbs);

	for (size_t i = 0; i < count; i++)
		serve(target, (struct pusch_request){tbs[i].ue, tbs[i].bearer, .retx = &tbs[i]});
}

static void grant_new_data(const struct target *target, enum tier tier)
{
	const struct shortlist_source *source = &target->scheduler->source;
	struct heap_entry entries[SLOT_MAX_GRANTS];
	size_t count = shortlist_draw(source, UPLINK, tier, entries, COUNT_OF(entries));

	for (size_t i = 0; i < count; i++) {
		struct ue *ue = &source->waiting->ues[entries[i].item];

		serve(target, (struct pusch_request){ue, .bearer = backlog_lead(ue, UPLINK)});
	}
}

/* TIER_MINI is served here too: across a run of uplink slots, no mini-slot's DCI may reach. */
void pusch_schedule(const struct pusch_scheduler *scheduler, bool before_downlink)
{
	uint64_t k2s = scheduler->params->due_k2s[scheduler->clock->phase];
	struct target target = {scheduler, before_downlink,
				.cces_before = scheduler->pdcch->used_cces,
				.count = count_bits(k2s)};

	FOR_EACH_BIT(k2, k2s) {
		target.k2 = (uint32_t)k2;
		target.number++;
		target.grants_before = result_grant_count(scheduler->grants->result, UPLINK);
		for (enum tier tier = 0; tier < TIERS; tier++) {
			grant_retx(&target, tier);
			grant_new_data(&target, tier);
		}
	}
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

	for (; request.tdra_index < request.bearer->pxsch->tdra_count; request.tdra_index++) {
		const struct grant *grant = pusch_grant(scheduler->grants, &request);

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
