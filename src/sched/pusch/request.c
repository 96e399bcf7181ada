#include "sched/pusch/request.h"

#include "nr/processing.h"
#include "sched/backlog/backlog.h"
#include "sched/link_adaptation/estimate.h"
#include "sched/pucch/harq_ack.h"
#include "sched/pucch/uci_on_pusch.h"
#include "sched/pusch/allocation.h"

enum {
	CSI_GRANT_BYTES =
		16,	    /* for a PUSCH that is granted for its CSI: room for a BSR and a PHR */
	RETX_UCI_SHARE = 4, /* a TB that is resent cannot grow, so UCI may take only this part */
};

/* A dynamic grant must not take a packet from a configured grant's occasion that comes sooner. */
static bool has_occasion_until(const struct ue *ue, struct slot last)
{
	for (struct slot slot = last; ue->resources.cs_rnti && !slot_before(slot, ue->clock->now);
	     slot.count--)
		if (ue_has_occasion(ue, UPLINK, slot))
			return true;
	return false;
}

/* N2 of TS 38.214 6.4, or Z of 5.4 for a CSI report. */
static bool leaves_processing_time(const struct pusch_request *request, const struct tdra *tdra)
{
	const struct bearer *bearer = request->bearer;
	bool starts_with_dmrs =
		tdra->mapping == MAPPING_B && (!bearer->signal.fallback || tdra->length > 2);
	uint32_t halves = request->wants_csi
				  ? processing_csi_halves(bearer->dedicated)
				  : processing_pusch_halves(bearer->dedicated, starts_with_dmrs);
	uint16_t pdcch =
		request->pdcch ? pdcch_symbol_mask(request->pdcch) : bearer_pdcch_symbols(bearer);

	return bearer_can_prepare(bearer, halves, pdcch, tdra);
}

static bool ue_can_send(const struct pusch_request *request, const struct tdra *tdra,
			struct slot slot)
{
	const struct ue *ue = request->ue;

	return ue_has_dci_room(ue, UPLINK) &&
	       !(tdra_symbols(tdra) & ~carrier_symbols(ue->clock->carrier, slot, UPLINK)) &&
	       !has_occasion_until(ue, slot) &&
	       ue_is_free_from(ue, UPLINK, slot,
			       request->bearer->tier == TIER_MINI ? tdra->start : 0) &&
	       leaves_processing_time(request, tdra);
}

static void send_codeword(const struct grant_maker *grants, struct grant *grant,
			  const struct harq_tb *tb, const struct allocation *codeword)
{
	if (codeword->codeword == 0)
		grant_send(grants, grant, tb, codeword);
	else
		grant_add_codeword(grants, grant, tb, codeword);
}

static struct grant *grant_new(const struct grant_maker *grants,
			       const struct pusch_request *request, const struct pusch_site *site,
			       uint16_t uci_bits)
{
	struct ue *ue = request->ue;
	const struct bearer *bearer = request->bearer;
	uint32_t bytes = MAX(backlog_tb_bytes(ue, UPLINK),
			     request->wants_csi ? (uint32_t)CSI_GRANT_BYTES : 0);
	struct pusch_allocation pusch;
	struct grant *grant;

	/* The least TB beside UCI. UCI's share grows as the TB shrinks, and below this the whole
	 * grows. */
	bytes = MAX(bytes, 3U * uci_bits / 2 / 8);
	if (!harq_free_processes(ue, UPLINK) || !pusch_allocate_new(site, bytes, uci_bits, &pusch))
		return NULL;
	grant = grant_open(grants, ue, bearer, request->tdra_index, harq_next_id(ue, UPLINK),
			   request->pdcch);
	for (size_t i = 0; grant && i < pusch.count; i++) {
		const struct allocation *codeword = &pusch.codewords[i];
		struct tb_size size = tb_size_for(bearer, codeword,
						  estimate_sinr_db(ue, bearer, codeword), bytes);
		struct harq_tb tb = grant_start_tb(ue, bearer, codeword, size);

		send_codeword(grants, grant, &tb, codeword);
	}
	return grant;
}

/* The TB that was the PUSCH's other codeword, if it has failed too and one DCI can speak for both.
 */
static bool find_other_codeword(const struct retx_queue *queue, const struct harq_tb *tb,
				struct harq_tb *other)
{
	const struct harq_process *process = tb->process;

	return process->first.other_layers &&
	       retx_queue_find(queue, UPLINK, process->partner, other) &&
	       other->process->first.other_layers &&
	       other->process->first.codeword != process->first.codeword &&
	       other->process->partner.id == tb->id &&
	       other->process->ue_knows_tbs == process->ue_knows_tbs;
}

static struct grant *grant_retx(const struct grant_maker *grants,
				const struct pusch_request *request, const struct pusch_site *site,
				uint16_t uci_bits)
{
	struct harq_tb tbs[2], other;
	bool has_two = find_other_codeword(grants->retx, request->retx, &other);
	struct pusch_allocation pusch;
	struct grant *grant;

	tbs[0] = *request->retx;
	if (has_two) {
		tbs[request->retx->process->first.codeword] = *request->retx;
		tbs[other.process->first.codeword] = other;
	}
	if (RETX_UCI_SHARE * uci_bits >
		    tbs[0].process->code_blocks.bits * harq_pending_code_blocks(&tbs[0]) ||
	    !pusch_allocate_retx(site, &tbs[0], has_two ? &tbs[1] : NULL, &pusch))
		return NULL;
	grant = grant_open(grants, request->ue, request->bearer, request->tdra_index, tbs[0].id,
			   request->pdcch);
	if (grant)
		grant_send(grants, grant, &tbs[0], &pusch.codewords[0]);
	if (grant && has_two)
		grant_add_codeword(grants, grant, &tbs[1], &pusch.codewords[1]);
	return grant;
}

/* The resources of the HARQ-ACK that the UE has in the slot. NULL for the PUCCH of SPS. */
static const struct pri_resources *ack_pucch(const struct pucch_allocator *pucch,
					     const struct ue *ue, struct slot slot)
{
	uint32_t pri = harq_ack_find(pucch, ue, slot)->pri;

	return pri == PUCCH_SPS_RESOURCE
		       ? NULL
		       : &ue->pucch->pucch_class->pris[ue->resources.pucch_config][pri];
}

static struct pusch_site site_of(const struct grant_maker *grants,
				 const struct pusch_request *request, struct slot slot)
{
	return (struct pusch_site){grants->ul_grid,	ul_grid_open(grants->ul_grid, slot),
				   request->ue,		request->bearer,
				   request->tdra_index, .may_split_band = request->is_last};
}

uint32_t pusch_widest_prbs(const struct grant_maker *grants, const struct pusch_request *request)
{
	const struct tdra *tdra = bearer_tdra(request->bearer, request->tdra_index);
	struct slot slot = slot_add(grants->clock->now, tdra->k2);
	struct pusch_site site = site_of(grants, request, slot);

	if (tdra->start + tdra->length == SLOT_SYMBOLS &&
	    harq_ack_find(grants->pucch, request->ue, slot))
		site.unsent = ack_pucch(grants->pucch, request->ue, slot);
	return pusch_site_widest_prbs(&site);
}

const struct grant *pusch_grant(const struct grant_maker *grants,
				const struct pusch_request *request)
{
	const struct tdra *tdra = bearer_tdra(request->bearer, request->tdra_index);
	struct slot slot = slot_add(grants->clock->now, tdra->k2);
	struct pusch_site site;
	struct pusch_uci uci;
	struct grant *grant;

	if (!ue_can_send(request, tdra, slot))
		return NULL;
	site = site_of(grants, request, slot);
	if (!result_has_pusch_room(grants->result, slot, site.slot->cg_count + 2U) ||
	    !uci_on_pusch_find(grants->pucch, request->ue, request->bearer, tdra,
			       request->wants_csi, &uci))
		return NULL;
	if (uci.load.bits[UCI_ACK])
		site.unsent = ack_pucch(grants->pucch, request->ue, slot);
	grant = (request->retx ? grant_retx : grant_new)(grants, request, &site,
							 uci_on_pusch_cost_bits(&uci));
	if (grant)
		uci_on_pusch_apply(grants->pucch, grant, uci);
	return grant;
}
