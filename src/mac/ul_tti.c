/* UL_TTI.request: what the PHY receives in a slot. */
#include "mac/fapi_pdu.h"
#include "nr/tbs.h"

static void flag_present(struct p7_code_blocks *present, const struct transmission *sent,
			 uint32_t max_cbgs)
{
	present->count = sent->code_blocks;
	FOR_EACH_BIT(cbg, sent->cbgs) {
		struct cbg_span span = cbg_span(sent->code_blocks, max_cbgs, (uint32_t)cbg);

		for (uint32_t i = 0; i < span.count; i++)
			p7_flag_code_block(present, span.first + i);
	}
}

static void fill_uci(struct p7_pusch *pdu, const struct pusch_uci *uci,
		     const struct dedicated_config *dedicated)
{
	const struct uci_load *load = &uci->load;
	uint32_t alpha_x100 = dedicated->uci.alpha_x100;

	pdu->parts |= P7_PUSCH_UCI;
	pdu->uci.ack_bits = load->bits[UCI_ACK];
	pdu->uci.csi1_bits = load->bits[UCI_CSI_1];
	pdu->uci.csi2_bits =
		(uint16_t)(uci->aperiodic ? csi_part_2_bits(&dedicated->uci.aperiodic, 1) : 0);
	pdu->uci.alpha = (uint8_t)((alpha_x100 > 50) + (alpha_x100 > 65) + (alpha_x100 > 80));
	pdu->uci.beta_ack = uci_beta_index(UCI_ACK, load->beta[UCI_ACK]);
	pdu->uci.beta_csi1 = uci_beta_index(UCI_CSI_1, load->beta[UCI_CSI_1]);
	pdu->uci.beta_csi2 = uci_beta_index(UCI_CSI_2, load->beta[UCI_CSI_2]);
	if (load->bits[UCI_CSI_2] != pdu->uci.csi2_bits)
		pdu->extension.uci.csi2_bits_rank_2 = (uint8_t)load->bits[UCI_CSI_2];
	for (size_t kind = 0; dedicated->extension && kind < UCI_KINDS; kind++)
		pdu->extension.uci.res[kind] = (uint16_t)uci->sizes.per_layer.res[kind];
	pdu->extension.uci.csi_codeword = uci->sizes.csi_codeword;
}

static void fill_pusch(struct p7_pusch *pdu, const struct requests *requests,
		       const struct scheduled_pusch *scheduled, uint32_t handle)
{
	const struct transmission *sent = &scheduled->transmission;
	const struct carrier *carrier = requests->carrier;
	const struct dedicated_config *dedicated =
		requests_class_of(requests, sent->ue_index)->dedicated;

	pdu->parts = P7_PUSCH_DATA;
	pdu->rnti = sent->rnti;
	pdu->handle = handle;
	pdu->bwp = fapi_pdu_whole_band(carrier);
	pdu->modulation = fapi_pdu_modulation_of(sent);
	pdu->transform_precoding = P7_TRANSFORM_PRECODING_OFF;
	pdu->scrambling_id = pdu->pusch_identity = carrier->pci;
	pdu->layers = (uint8_t)count_bits(sent->ports.ports);
	pdu->dmrs = fapi_pdu_dmrs_of(sent, carrier);
	pdu->allocation = fapi_pdu_allocation_of(sent, &dedicated->pxsch[UPLINK]);
	pdu->dc_location = P7_DC_UNDETERMINED;
	pdu->data.rv = sent->rv;
	pdu->data.harq = sent->harq;
	pdu->data.new_data = !sent->combines;
	pdu->data.tb_bytes = sent->tb_bytes;
	pdu->beams = p7_single_beam(carrier->prbs);
	pdu->base_graph = sent->base_graph;
	if (sent->partial)
		flag_present(&pdu->data.present, sent, dedicated->pxsch[UPLINK].cbgs);
	fapi_pdu_fill_extension(&pdu->extension, sent, dedicated, UPLINK);
	if (scheduled->uci.load.bits[UCI_ACK] || scheduled->uci.load.bits[UCI_CSI_1])
		fill_uci(pdu, &scheduled->uci, dedicated);
}

static void fill_pucch(struct p7_pucch *pdu, const struct requests *requests,
		       const struct scheduled_pucch *scheduled, uint32_t handle)
{
	const struct pucch_resource *resource = &scheduled->pucch.resource;

	pdu->rnti = scheduled->rnti;
	pdu->handle = handle;
	pdu->bwp = fapi_pdu_whole_band(requests->carrier);
	pdu->format = resource->format;
	pdu->rb_start = resource->prbs.first;
	pdu->rb_size = resource->prbs.count;
	pdu->start_symbol = resource->start_symbol;
	pdu->symbols = resource->symbols;
	pdu->hopping = resource->hopping;
	pdu->second_hop_rb = resource->second_hop_prb;
	pdu->hopping_id =
		requests_class_of(requests, scheduled->ue_index)->dedicated->pucch_hopping_id;
	pdu->cyclic_shift = resource->cyclic_shift;
	pdu->scrambling_id = pdu->dmrs_scrambling_id = requests->carrier->pci;
	pdu->sr_bits = scheduled->pucch.sr;
	pdu->ack_bits = scheduled->pucch.ack_bits;
	pdu->csi1_bits = scheduled->pucch.csi_bits;
	pdu->beams = p7_single_beam(resource->prbs.count);
}

static struct p7_srs srs_of(const struct requests *requests, const struct scheduled_srs *scheduled,
			    uint32_t handle)
{
	const struct carrier *carrier = requests->carrier;
	uint32_t ports = dci_srs_ports(requests_class_of(requests, scheduled->ue_index)->dedicated);

	return (struct p7_srs){
		.rnti = scheduled->rnti,
		.handle = handle,
		.bwp = fapi_pdu_whole_band(carrier),
		.ports_log2 = (uint8_t)log2_ceil(ports),
		.symbol = carrier->srs.symbol,
		.bandwidth_index = carrier->srs.bandwidth_index,
		.sequence_id = carrier->pci,
		.comb = 4,
		.comb_offset = scheduled->sounding.comb_offset,
		.cyclic_shift = scheduled->sounding.cyclic_shift,
		.first_prb = carrier->first_prb + carrier->srs.prbs.first,
		.period_slots = scheduled->sounding.when.period,
		.offset = scheduled->sounding.when.offset,
	};
}

static struct p7_prach prach_of(const struct carrier *carrier, struct prach_slot due)
{
	const struct prach_config *prach = &carrier->common.prach;

	return (struct p7_prach){.pci = carrier->pci,
				 .occasions = due.occasions,
				 .format = (uint8_t)prach->row.format,
				 .start_symbol = due.start_symbol,
				 .num_cs = prach_n_cs(prach->row.format, prach->zone),
				 .beams = p7_single_beam(prach->prbs.count)};
}

bool requests_ul_tti(const struct requests *requests, const struct slot_result *result,
		     struct p7_message *message)
{
	struct p7_ul_tti *request = &message->ul_tti;

	_Static_assert(SLOT_MAX_UL_CHANNELS + SLOT_MAX_SRS < P7_MAX_PDUS,
		       "one request holds a slot");
	requests_begin(requests, P7_UL_TTI, result, message);
	if (result->prach.occasions && !result->amendment)
		p7_add_ul_pdu(request, P7_PRACH)->prach =
			prach_of(requests->carrier, result->prach);
	for (uint32_t i = result->sent.puschs; i < result->pusch_count; i++)
		fill_pusch(&p7_add_ul_pdu(request, P7_PUSCH)->pusch, requests, &result->puschs[i],
			   i);
	for (uint32_t i = result->sent.pucchs; i < result->pucch_count; i++)
		if (!result->pucchs[i].on_pusch)
			fill_pucch(&p7_add_ul_pdu(request, P7_PUCCH)->pucch, requests,
				   &result->pucchs[i], i);
	for (uint32_t i = 0; !result->amendment && i < result->srs_count; i++)
		p7_add_ul_pdu(request, P7_SRS)->srs = srs_of(requests, &result->soundings[i], i);
	return request->count > 0;
}
