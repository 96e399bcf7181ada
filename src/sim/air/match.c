#include "sim/air/match.h"

#include "sim/link/soft_buffer.h"

bool match_dch_layout(const struct dch_layout *a, const struct dch_layout *b)
{
	return a->settings.parts == b->settings.parts && a->settings.order == b->settings.order &&
	       a->settings.cut == b->settings.cut && a->rbg_size == b->rbg_size &&
	       a->first_prb == b->first_prb && a->width_prbs == b->width_prbs &&
	       a->gap_prbs == b->gap_prbs;
}

static bool same_channels(const struct footprint *footprint, const struct p7_dch *dch)
{
	if (!footprint->dch)
		return !dch->channels.count;
	return dch->channels.first == footprint->channels.first &&
	       dch->channels.count == footprint->channels.count &&
	       match_dch_layout(&dch->layout, footprint->dch);
}

static const char *area_difference(const struct ue_grant *grant, const struct area *area,
				   const struct p7_allocation *allocation,
				   const struct p7_extension *extension)
{
	if (!air_same_prbs(&area->prbs, &grant->footprint.prbs) ||
	    2 * allocation->vrb_to_prb != grant->vrb_bundle)
		return "resource blocks";
	if (!same_channels(&grant->footprint, &extension->dch))
		return "Dch channels";
	return area->symbols != grant->footprint.symbols || !match_tdra(grant->tdra, allocation)
		       ? "symbols"
		       : NULL;
}

static const char *cbg_difference(const struct ue_grant *grant, uint32_t code_blocks,
				  const struct p7_resent *resent)
{
	uint32_t all = ue_grant_all_cbgs(grant, code_blocks);
	uint32_t rvs = resent->per_cbg ? resent->rvs : soft_buffer_same_rvs(grant->dci.rv);

	if ((match_sent_cbgs(resent) ^ grant->cbg_mask) & all ||
	    (resent->max_cbgs && MIN(resent->max_cbgs, code_blocks) != count_bits(all)))
		return "code block groups";
	FOR_EACH_BIT(cbg, grant->cbg_mask & all)
		if (soft_buffer_rv(rvs ^ grant->rvs, cbg))
			return "a group's redundancy version";
	return NULL;
}

/* A PUSCH with the whole TB need not list its code blocks. */
static bool lists_sent_code_blocks(const struct ue_grant *grant, uint32_t code_blocks,
				   const struct p7_code_blocks *present)
{
	uint32_t all = ue_grant_all_cbgs(grant, code_blocks);

	if (!present->count || !code_blocks)
		return (grant->cbg_mask & all) == all;
	if (present->count != code_blocks)
		return false;
	FOR_EACH_BIT(cbg, all) {
		struct cbg_span span = cbg_span(code_blocks, count_bits(all), (uint32_t)cbg);

		for (uint32_t i = 0; i < span.count; i++)
			if (p7_code_block_flag(present, span.first + i) !=
			    (grant->cbg_mask >> cbg & 1))
				return false;
	}
	return true;
}

static const char *signal_difference(const struct ue_grant *grant,
				     const struct p7_modulation *modulation,
				     const struct p7_dmrs *dmrs, uint32_t layers)
{
	if (modulation->mcs_table != grant->table->id)
		return "MCS table";
	if (modulation->mcs != grant->dci.mcs || modulation->qm != grant->footprint.qm)
		return "MCS";
	if (grant->tbs_bits &&
	    modulation->rate_x10240 != mcs_rate_x10240(grant->table->entry[grant->dci.mcs]))
		return "code rate";
	if (layers != grant->footprint.layers)
		return "layers";
	if (dmrs->symbols != grant->footprint.dmrs_symbols || dmrs->type != 0 ||
	    dmrs->cdm_groups != grant->ports.cdm_groups || dmrs->ports != grant->ports.ports ||
	    dmrs->scid != grant->dci.dmrs_init)
		return "DMRS";
	return NULL;
}

static const char *coding_difference(const struct ue_grant *grant, uint32_t rnti, uint32_t rv,
				     uint64_t bytes)
{
	if (rnti != grant->rnti)
		return "RNTI";
	if (rv != grant->dci.rv)
		return "redundancy version";
	return grant->tbs_bits && bytes * 8 != grant->tbs_bits ? "size" : NULL;
}

/* SIB1's DMRS counts from CORESET 0, and every other from point A: TS 38.211 7.4.1.1.2. */
static const char *sequence_difference(const struct ue_grant *grant, const struct air_pdsch *pdsch)
{
	bool is_sib1 = grant->rnti == COMMON_SI_RNTI && !grant->dci.si_indicator;

	if (!(is_sib1 ? pdsch->dmrs_from_coreset_zero : pdsch->dmrs_from_point_a))
		return "reference point";
	return pdsch->scrambled_by_pci ? NULL : "scrambling";
}

const char *match_pdsch(const struct ue_grant *grant, uint32_t code_blocks,
			const struct air_pdsch *pdsch)
{
	const struct p7_pdsch *pdu = &pdsch->pdu;
	const struct p7_codeword *word = &pdu->codewords[0];
	const char *difference =
		area_difference(grant, &pdsch->area, &pdu->allocation, &pdu->extension);

	if (pdu->codeword_count != 1)
		return "codewords";
	if (!difference)
		difference = sequence_difference(grant, pdsch);
	if (!difference)
		difference = cbg_difference(grant, code_blocks, &pdu->extension.resent);
	if (!difference)
		difference = signal_difference(grant, &word->modulation, &pdu->dmrs, pdu->layers);
	return difference ? difference
			  : coding_difference(grant, pdu->rnti, word->rv, word->tb_bytes);
}

/* The length of a code block's circular buffer, TS 38.212 5.4.2.1, without its filler. */
static uint32_t buffer_bits(uint32_t size_bits, struct code_blocks blocks, uint64_t lbrm_bits)
{
	uint64_t limit_bits = MIN(lbrm_bits * 3 / (2U * blocks.count), UINT32_MAX);

	return tbs_ldpc_sizes(size_bits, blocks, (uint32_t)limit_bits).coded_bits;
}

const char *match_configured(const struct dedicated_config *dedicated, uint32_t size_bits,
			     struct code_blocks blocks, const struct air_pdsch *pdsch)
{
	const struct pxsch_config *pxsch = &dedicated->pxsch[DOWNLINK];
	uint32_t lbrm_bits = tbs_lbrm_bits(dedicated->prbs, pxsch->max_layers,
					   pxsch->mcs_table->id == MCS_QAM256);
	uint32_t precoder = air_precoder(pdsch);

	if (precoder != PRECODER_NONE &&
	    precoder_at(csi_pmi_ports(&dedicated->csi), precoder).layers != pdsch->pdu.layers)
		return "the precoder's layers";
	if (size_bits && pdsch->pdu.lbrm_size != lbrm_bits &&
	    buffer_bits(size_bits, blocks, pdsch->pdu.lbrm_size) !=
		    buffer_bits(size_bits, blocks, lbrm_bits))
		return "LBRM";
	return NULL;
}

const char *match_pusch(const struct ue_grant *grant, uint32_t code_blocks,
			const struct air_pusch *pusch)
{
	const struct p7_pusch *pdu = &pusch->pdu;
	const char *difference =
		area_difference(grant, &pusch->area, &pdu->allocation, &pdu->extension);

	if (!(pdu->parts & P7_PUSCH_DATA) || pdu->data.harq != grant->dci.harq)
		return "HARQ process";
	if (pdu->extension.codeword.index != grant->footprint.codeword ||
	    pdu->extension.codeword.other_layers != grant->footprint.other_layers)
		return "codewords";
	if (pdu->transform_precoding != P7_TRANSFORM_PRECODING_OFF || pdu->hopping ||
	    pdu->shift_7p5)
		return "waveform";
	if (!pusch->scrambled_by_pci)
		return "scrambling";
	if (pdu->lbrm_size) /* no UE is configured with limitedBufferRM */
		return "LBRM";
	if (!lists_sent_code_blocks(grant, code_blocks, &pdu->data.present))
		return "the code blocks that are present";
	if (!difference)
		difference = cbg_difference(grant, code_blocks, &pdu->extension.resent);
	if (!difference)
		difference = signal_difference(grant, &pdu->modulation, &pdu->dmrs, pdu->layers);
	return difference ? difference
			  : coding_difference(grant, pdu->rnti, pdu->data.rv, pdu->data.tb_bytes);
}

uint32_t match_uci_bits(const struct p7_pusch *pdu, enum uci_kind kind, uint32_t rank)
{
	const uint16_t bits[UCI_KINDS] = {pdu->uci.ack_bits, pdu->uci.csi1_bits,
					  pdu->uci.csi2_bits};

	if (!(pdu->parts & P7_PUSCH_UCI))
		return 0;
	if (kind == UCI_CSI_2 && rank > 1 && pdu->extension.uci.csi2_bits_rank_2)
		return pdu->extension.uci.csi2_bits_rank_2;
	return bits[kind];
}

const char *match_uci(const struct dedicated_config *dedicated, const struct ue_uci *uci,
		      enum uci_kind kind, uint32_t rank, const struct p7_pusch *pdu)
{
	static const uint8_t alphas_x100[] = {50, 65, 80, 100};
	const uint8_t betas[UCI_KINDS] = {pdu->uci.beta_ack, pdu->uci.beta_csi1,
					  pdu->uci.beta_csi2};
	const struct p7_uci_sizes *sizes = &pdu->extension.uci;

	if (match_uci_bits(pdu, kind, rank) != uci->load.bits[kind])
		return "length";
	if (!uci->load.bits[kind])
		return NULL;
	if (uci_beta(kind, betas[kind]) != uci->load.beta[kind])
		return "beta offset";
	if (pdu->uci.alpha >= COUNT_OF(alphas_x100) ||
	    alphas_x100[pdu->uci.alpha] != dedicated->uci.alpha_x100)
		return "alpha";
	if (!dedicated->extension)
		return NULL;
	if (kind != UCI_ACK && sizes->csi_codeword != uci->sizes.csi_codeword)
		return "the codeword of the CSI";
	return sizes->res[kind] != uci->sizes.per_layer.res[kind] ? "resource elements" : NULL;
}
