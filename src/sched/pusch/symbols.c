#include "sched/pusch/symbols.h"

#include "sched/backlog/backlog.h"
#include "sched/link_adaptation/estimate.h"
#include "sched/pucch/harq_ack.h"

static const float least_efficiency = 0.06F; /* bits per RE of the lowest MCS of any NR table */

static const struct tdra *tdra_of(const struct pusch_request *request)
{
	return bearer_tdra(request->bearer, request->tdra_index);
}

static uint32_t data_symbols(const struct pusch_request *request)
{
	return tdra_of(request)->length -
	       count_bits(request->bearer->dmrs_symbols[request->tdra_index]);
}

uint32_t pusch_wanted_prbs(const struct pusch_request *request)
{
	uint32_t res_per_prb = PRB_SUBCARRIERS * MAX(data_symbols(request), 1U);
	const struct mcs_table *table = request->bearer->table.table;
	float efficiency;

	if (request->retx)
		return div_ceil(harq_pending_res(request->retx), res_per_prb);
	efficiency = MIN(MAX(estimate_rate(request->ue, UPLINK), least_efficiency),
			 (float)mcs_efficiency(table->entry[table->count - 1]));
	return 1 + (uint32_t)(8 * (float)backlog_tb_bytes(request->ue, UPLINK) /
			      (efficiency * (float)res_per_prb));
}

/* Turns to the TDRA that has the same start and K2, and this length. False if there is none. */
static bool set_length(struct pusch_request *request, uint32_t length)
{
	const struct tdra *usual = tdra_of(request);

	for (uint8_t i = 0; usual->length != length; i++) {
		const struct tdra *tdra = bearer_tdra(request->bearer, i);

		if (i == request->bearer->pxsch->tdra_count)
			return false;
		if (tdra->k2 == usual->k2 && tdra->start == usual->start &&
		    tdra->length == length) {
			request->tdra_index = i;
			break;
		}
	}
	return true;
}

static const struct grant *try_length(const struct pusch_scheduler *scheduler,
				      struct pusch_request request, uint32_t length)
{
	return set_length(&request, length) ? pusch_grant(scheduler->grants, &request) : NULL;
}

static struct slot slot_of(const struct pusch_scheduler *scheduler,
			   const struct pusch_request *request)
{
	return slot_add(scheduler->clock->now, tdra_of(request)->k2);
}

/*
 * Whether a PUSCH may have the PRBs of the PUCCH's symbols that are still free. A later PDSCH then
 * needs a longer K1 or must wait, so the downlink must be idle and have no deadlines.
 */
static bool pucch_can_spare(const struct pusch_scheduler *scheduler,
			    const struct pusch_request *request)
{
	return !request->is_early && !request->ue->resources.cs_rnti &&
	       !scheduler->params->has_urgent_drbs &&
	       !waiting_count(scheduler->source.waiting, DOWNLINK);
}

static bool can_multiplex_ack(const struct pusch_scheduler *scheduler,
			      const struct pusch_request *request)
{
	return !request->is_early && !request->ue->resources.cs_rnti && !tdra_of(request)->start &&
	       harq_ack_find(scheduler->source.pucch, request->ue, slot_of(scheduler, request));
}

/*
 * Whether to go on to the slot's end. Others' PUCCHs leave only pieces of the band there, and a
 * PUSCH in such a piece splits it for the rest too. So it must have more REs that way, unless it is
 * the last and fits.
 */
static bool gains_by_whole_slot(const struct pusch_scheduler *scheduler,
				const struct pusch_request *request)
{
	bool takes_ack = can_multiplex_ack(scheduler, request);
	struct pusch_request whole = *request;
	uint32_t prbs, whole_prbs;

	if (!(takes_ack || pucch_can_spare(scheduler, request)) ||
	    !set_length(&whole, SLOT_SYMBOLS - tdra_of(request)->start))
		return false;
	prbs = pusch_widest_prbs(scheduler->grants, request);
	if (!prbs || (!takes_ack && pusch_wanted_prbs(request) <= prbs))
		return false;
	whole_prbs = pusch_widest_prbs(scheduler->grants, &whole);
	return whole_prbs * data_symbols(&whole) > prbs * data_symbols(request) ||
	       (request->is_last && pusch_wanted_prbs(&whole) <= whole_prbs);
}

/* A slot that has only the PUCCH's symbols is worth a DCI to a UE that can fill it. */
static bool may_use_pucch_slot(const struct pusch_scheduler *scheduler,
			       const struct pusch_request *request)
{
	return !request->retx && request->bearer->tier == TIER_BULK &&
	       pucch_can_spare(scheduler, request) &&
	       pusch_wanted_prbs(request) > (uint32_t)SLOT_SYMBOLS * scheduler->params->rbgs.prbs;
}

/*
 * A TB whose TBS is to be stated again keeps its own length. Others end a symbol early before SRS,
 * and go on to the slot's end to take in the UE's HARQ-ACK or to carry more.
 */
const struct grant *pusch_grant_best_length(const struct pusch_scheduler *scheduler,
					    const struct pusch_request *request)
{
	const struct tdra *usual = tdra_of(request);
	const struct grant *grant = NULL;

	if (request->retx && !request->retx->process->ue_knows_tbs)
		return try_length(scheduler, *request,
				  count_bits(request->retx->process->first.symbols));
	if (pusch_timing_covers_pucch(request->bearer, usual))
		return may_use_pucch_slot(scheduler, request)
			       ? pusch_grant(scheduler->grants, request)
			       : NULL;
	if (ul_grid_has_srs(scheduler->grid, slot_of(scheduler, request)) &&
	    tdra_symbols(usual) & request->ue->ue_class->srs_symbols)
		return try_length(scheduler, *request, usual->length - 1U);
	if (ue_dedicated(request->ue)->uci.enabled && gains_by_whole_slot(scheduler, request))
		grant = try_length(scheduler, *request, SLOT_SYMBOLS - usual->start);
	return grant ? grant : pusch_grant(scheduler->grants, request);
}
