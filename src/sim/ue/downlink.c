/* A UE's downlink HARQ, TS 38.321 5.3.2. */
#include "sim/air/match.h"
#include "sim/ue/sim_ue.h"

static void start_tb(const struct sim_ue *ue, struct sim_ue_dl_harq *tb, uint32_t tbs_bits,
		     struct code_blocks blocks)
{
	const struct dedicated_config *dedicated = ue->rrc->dedicated;
	const struct pxsch_config *pxsch = &dedicated->pxsch[DOWNLINK];

	tb->round = 0;
	soft_buffer_start(&tb->soft, tbs_bits, blocks,
			  tbs_lbrm_bits(dedicated->prbs, pxsch->max_layers,
					pxsch->mcs_table->id == MCS_QAM256));
}

static uint8_t acks_of(const struct sim_ue_dl_harq *tb)
{
	return (uint8_t)soft_buffer_decoded_cbgs(&tb->soft, MAX(tb->grant.max_cbgs, 1U));
}

struct assignment *sim_ue_note_assignment(struct sim_ue *ue, const struct ue_grant *grant,
					  uint8_t acks)
{
	struct assignment assignment = {
		.occasion = ue_grant_occasion(ue->rrc->dedicated, grant),
		.dai = (uint8_t)grant->dci.dai,
		.resource = (uint8_t)grant->dci.pri,
		.per_cbg = grant->max_cbgs > 0,
		.lacks_dci = grant->kind == UE_GRANT_OCCASION,
		.acks = acks,
	};

	return ue_codebook_add(&ue->codebook, assignment);
}

static bool toggles_ndi(const struct sim_ue_dl_harq *tb, const struct ue_grant *grant)
{
	if (grant->kind != UE_GRANT_DYNAMIC)
		return grant->kind != UE_GRANT_RETRANSMISSION;
	return !tb->used || tb->ndi != grant->dci.ndi;
}

/* A new size under the same NDI means that the UE has missed a whole TB in between. */
void sim_ue_apply_assignment(struct sim_ue *ue, const struct ue_grant *grant)
{
	struct sim_ue_dl_harq *tb = &ue->dl_harq[grant->dci.harq];
	uint16_t process = (uint16_t)(1U << grant->dci.harq);

	if (toggles_ndi(tb, grant))
		tb->soft.tbs_bits = 0;
	if (grant->tbs_bits && grant->tbs_bits != tb->soft.tbs_bits)
		start_tb(ue, tb, grant->tbs_bits, ue_grant_code_blocks(grant));
	tb->used = true;
	tb->ndi = grant->dci.ndi;
	tb->grant = *grant;
	tb->assignment = sim_ue_note_assignment(ue, grant, acks_of(tb));
	ue->erasable &= (uint16_t)~process;
	ue->awaited &= (uint16_t)~process;
	if (tb->soft.tbs_bits && !ue_grant_narrow(ue->rrc, &tb->grant, tb->soft.blocks.count,
						  (uint8_t)~tb->assignment->acks))
		ue->awaited |= process;
}

/* The HARQ process that expects exactly this PDSCH. One that expects another gets only noise. */
static struct sim_ue_dl_harq *find_process(struct sim_ue *ue, struct slot slot,
					   const struct air_pdsch *pdsch)
{
	FOR_EACH_BIT(harq, ue->awaited) {
		struct sim_ue_dl_harq *tb = &ue->dl_harq[harq];
		bool now = slot_equal(tb->grant.footprint.slot, slot);

		if (now && match_pdsch(&tb->grant, tb->soft.blocks.count, pdsch))
			continue;
		ue->awaited &= (uint16_t) ~(1U << harq);
		if (now)
			return tb;
	}
	return NULL;
}

static struct exposure exposure_of(const struct sim_ue *ue, const struct air_pdsch *pdsch)
{
	struct exposure exposure = {.gain = beam_gains_own(&ue->beam_gains, air_precoder(pdsch))};

	if (pdsch->partner) {
		exposure.shared = pdsch->partner->area;
		exposure.leak = beam_gains_for(&ue->beam_gains, air_precoder(pdsch->partner));
	}
	return exposure;
}

/* TS 38.321 6.1.3.16 and TS 38.214 5.2.4. The UE has one serving cell, and at most the report S0.
 */
static void apply_csi_activation(struct sim_ue *ue, const struct ue_grant *grant,
				 const uint8_t *element)
{
	const struct dedicated_config *dedicated = ue->rrc->dedicated;
	int64_t from = grant->feedback_slot.count + (CSI_ACTIVATION_MS << dedicated->mu) + 1;

	if (dedicated->sp_csi.quantity != CSI_NONE && element[0] == dedicated->bwp_id)
		ue->sp_csi_from.count =
			element[1] & 1 ? MIN(ue->sp_csi_from.count, from) : INT64_MAX;
}

/* MAC CEs come before the SDUs, TS 38.321 6.1.2. */
static void receive_tb(struct sim_ue *ue, const struct ue_grant *grant, struct p7_bytes bytes)
{
	const struct dedicated_config *dedicated = ue->rrc->dedicated;
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, bytes.data, bytes.size);
	struct mac_subpdu element;

	while (mac_pdu_next(&reader, &element) && element.lcid > LCID_LAST_CHANNEL)
		if (element.lcid == LCID_DL_TIMING_ADVANCE)
			transmitter_apply_advance(&ue->transmitter, grant->footprint.slot,
						  element.bytes[0]);
		else if (element.lcid == LCID_DL_SP_CSI)
			apply_csi_activation(ue, grant, element.bytes);
	demux_receive_tb(ue->demux[DOWNLINK], bytes,
			 symbols_ns(ue_grant_decoded_halves(dedicated, grant), dedicated->mu) / 2);
}

static void decode(struct sim_ue *ue, struct sim_ue_dl_harq *tb, const struct air_tb *sent,
		   const struct overlay *punctures)
{
	const struct ue_grant *grant = &tb->grant;
	struct exposure exposure = tb->exposure;
	struct soft_input input = sim_ue_soft_input(ue, grant, &exposure);
	struct attempt attempt = {sent->bytes, grant->table, (uint8_t)grant->dci.mcs,
				  .round = tb->round};

	/* Soft bits of two different TBs decode neither, and the UE starts again. */
	if (tb->round && tb->checksum != sent->checksum) {
		start_tb(ue, tb, tb->soft.tbs_bits, tb->soft.blocks);
		return;
	}
	exposure.punctures = punctures;
	soft_buffer_receive(&tb->soft, &input, &ue->context->information, ue->fading[DOWNLINK],
			    &ue->rng);
	tb->checksum = sent->checksum;
	tb->round++;
	attempt.failed = !soft_buffer_is_decoded(&tb->soft);
	demux_count_attempt(ue->demux[DOWNLINK], &attempt);
	if (attempt.failed)
		ue->erasable |= (uint16_t)(1U << grant->dci.harq);
	else
		receive_tb(ue, grant, sent->bytes);
}

static bool has_sdu(struct p7_bytes tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, tb.data, tb.size);
	struct mac_subpdu subpdu;

	while (mac_pdu_next(&reader, &subpdu))
		if (subpdu.lcid <= LCID_LAST_CHANNEL)
			return true;
	return false;
}

void sim_ue_receive_pdsch(struct sim_ue *ue, const struct air_slot *air,
			  const struct air_pdsch *pdsch)
{
	struct sim_ue_dl_harq *process = find_process(ue, air->slot, pdsch);
	const struct air_tb *tb = air_tb_of(air, &pdsch->pdu);
	bool punctured = !pdsch->amends && overlay_meets(&air->overlay, &pdsch->area);

	if (!process || !tb || soft_buffer_is_decoded(&process->soft) ||
	    tb->bytes.size * 8 != process->soft.tbs_bits ||
	    pdsch->pdu.base_graph != process->soft.blocks.base_graph ||
	    match_configured(ue->rrc->dedicated, process->soft.tbs_bits, process->soft.blocks,
			     pdsch))
		return;
	ue->context->stats->link[DOWNLINK].grant_free +=
		process->grant.kind == UE_GRANT_OCCASION && has_sdu(tb->bytes);
	process->exposure = exposure_of(ue, pdsch);
	decode(ue, process, tb, punctured ? &air->overlay : NULL);
	process->assignment->acks = acks_of(process);
}

/*
 * The pre-emption indication names whole symbols, so the UE also discards its own bits in them. TS
 * 38.213 11.2
 */
void sim_ue_erase(struct sim_ue *ue, struct slot slot, uint16_t symbols)
{
	FOR_EACH_BIT(harq, ue->erasable) {
		struct sim_ue_dl_harq *tb = &ue->dl_harq[harq];
		const struct footprint *footprint = &tb->grant.footprint;
		struct soft_input input = sim_ue_soft_input(ue, &tb->grant, &tb->exposure);

		ue->erasable &= (uint16_t) ~(1U << harq);
		tb->exposure.erased = symbols;
		if (slot_equal(footprint->slot, slot) && footprint->symbols & symbols)
			soft_buffer_erase(&tb->soft, &input, &ue->context->information,
					  ue->fading[DOWNLINK]);
	}
}
