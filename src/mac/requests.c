#include "mac/requests.h"

#include "nr/tbs.h"

enum {
	POWER_OFFSET_SS_0_DB = 1,
	POWER_OFFSET_0_DB = 8, /* data against CSI-RS, counted from -8 dB */
	CSI_RS_NON_ZERO_POWER = 1,
	CSI_RS_DENSITY_ONE = 2,
};

void requests_init(struct requests *requests, const struct config *config)
{
	requests->carrier = &config->plan->carrier;
	for (size_t i = 0; i < config->group_count; i++) {
		struct requests_group *group = &requests->groups[i];
		const struct radio *radio = group->radio = &config->plan->radios[i];

		for (enum dci_format format = 0; format < DCI_FORMATS; format++)
			dci_layout_init(&group->layouts[format], radio, format);
		group->lbrm_bits = tbs_lbrm_bits(radio->prbs, radio->link[DOWNLINK].max_layers,
						 radio->link[DOWNLINK].mcs_table->id == MCS_QAM256);
	}
}

void requests_begin(const struct requests *requests, enum p7_id id, const struct slot_plan *plan,
		    struct p7_message *message)
{
	uint32_t mu = requests->carrier->mu;

	p7_begin(message, id, slot_frame_number(plan->slot, mu), slot_in_frame(plan->slot, mu));
	message->amendment = plan->amendment;
}

static const struct requests_group *group_of(const struct requests *requests, uint32_t seat)
{
	return &requests->groups[requests->group_of[seat]];
}

static struct p7_bwp whole_band(const struct carrier *carrier)
{
	return (struct p7_bwp){
		.size = carrier->prbs, .start = carrier->first_prb, .mu = carrier->mu};
}

static void fill_pdcch(struct p7_pdcch *pdu, const struct carrier *carrier,
		       const struct control *control)
{
	const struct coreset *coreset = control->coreset;

	pdu->bwp = whole_band(carrier);
	pdu->start_symbol = control->start_symbol;
	pdu->symbols = coreset->symbols;
	/* The bandwidth part may have up to 5 blocks before its first whole group. */
	for (uint32_t i = coreset->prbs.first / 6U;
	     i < coreset->prbs.first / 6U + coreset->prbs.count / 6U; i++)
		pdu->frequency_resource[i / 8] |= (uint8_t)(0x80U >> (i % 8));
	pdu->interleaved = coreset->interleaved;
	pdu->reg_bundle = coreset->bundle_regs;
	pdu->interleaver = coreset->interleaver_rows;
	pdu->coreset_type = P7_CORESET_CONFIGURED;
	pdu->shift = coreset->shift;
}

static void add_dci(struct p7_dl_request *request, struct p7_pdcch *pdcch,
		    const struct carrier *carrier, const struct control *control, uint16_t rnti,
		    struct bits payload)
{
	struct p7_dci *pdu = p7_add_dci(request, pdcch);

	pdu->rnti = rnti;
	pdu->scrambling_id = carrier->pci;
	pdu->cce = control->cce;
	pdu->level = control->level;
	pdu->beams = p7_single_beam(control->coreset->prbs.count);
	pdu->power_offset_ss = POWER_OFFSET_SS_0_DB;
	pdu->payload = payload;
}

static struct p7_pdcch *add_pdcch(struct p7_dl_request *request, const struct carrier *carrier,
				  const struct control *control)
{
	struct p7_pdcch *pdcch = &p7_add_dl_pdu(request, P7_PDCCH)->pdcch;

	fill_pdcch(pdcch, carrier, control);
	return pdcch;
}

static bool share_coreset(const struct control *a, const struct control *b)
{
	return a->coreset->id == b->coreset->id && a->start_symbol == b->start_symbol;
}

/* One PDU for each CORESET and occasion, with all its DCIs. */
static void add_pdcchs(struct p7_dl_request *request, const struct requests *requests,
		       const struct slot_plan *plan, enum direction direction)
{
	const struct grant *grants = plan->grants[direction];
	uint32_t left = bit_run(0, plan->grant_count[direction]) &
			~bit_run(0, plan->sent.grants[direction]);

	while (left) {
		const struct control *first = &grants[lowest_bit(left)].control;
		struct p7_pdcch *pdcch = add_pdcch(request, requests->carrier, first);

		FOR_EACH_BIT(i, left) {
			const struct control *control = &grants[i].control;
			const struct transmission *sent = &grants[i].transmission;

			if (!share_coreset(first, control))
				continue;
			add_dci(request, pdcch, requests->carrier, control, sent->rnti,
				dci_pack(&group_of(requests, sent->ue)->layouts[control->format],
					 &control->dci));
			left &= ~(1U << i);
		}
	}
}

static void add_notice(struct p7_dl_request *request, const struct carrier *carrier,
		       const struct preemption_notice *notice)
{
	struct bits payload = {0};

	bits_append(&payload, bits_mirror(notice->symbols, DCI_PREEMPTION_BITS),
		    DCI_PREEMPTION_BITS);
	add_dci(request, add_pdcch(request, carrier, &notice->control), carrier, &notice->control,
		notice->rnti, payload);
}

static struct p7_modulation modulation_of(const struct transmission *sent)
{
	return (struct p7_modulation){mcs_rate_x10240(sent->mcs), sent->mcs.qm, sent->mcs_index,
				      (uint8_t)sent->table->id};
}

static struct p7_dmrs dmrs_of(const struct transmission *sent, const struct carrier *carrier)
{
	return (struct p7_dmrs){.symbols = sent->dmrs_symbols,
				.scrambling_id = carrier->pci,
				.cdm_groups = sent->ports.cdm_groups,
				.ports = sent->ports.ports};
}

static struct p7_allocation allocation_of(const struct transmission *sent,
					  const struct link_radio *link)
{
	struct p7_allocation allocation = {.start_symbol = sent->row.start,
					   .symbols = sent->row.length};

	if (sent->shape == SHAPE_BITMAP || sent->shape == SHAPE_CHANNELS) {
		allocation.type = P7_ALLOCATION_BITMAP;
		allocation.rb_bitmap = sent->prbs;
	} else {
		allocation.type = P7_ALLOCATION_RUN;
		allocation.rb_start = sent->run.first;
		allocation.rb_size = sent->run.count;
		allocation.vrb_to_prb = sent->shape == SHAPE_INTERLEAVED ? link->vrb_bundle / 2 : 0;
	}
	return allocation;
}

static void fill_extension(struct p7_extension *extension, const struct transmission *sent,
			   const struct radio *radio, enum direction direction)
{
	const struct link_radio *link = &radio->link[direction];

	if (sent->symbols != time_row_symbols(&sent->row))
		extension->symbols = sent->symbols;
	if (sent->partial || sent->group_rvs)
		extension->resent = (struct p7_resent){link->cbgs, sent->cbgs,
						       link->extended.per_group, sent->group_rvs};
	if (sent->shape == SHAPE_CHANNELS)
		extension->dch = (struct p7_dch){sent->run, radio->extension->dch[direction]};
}

static void fill_pdsch(struct p7_pdsch *pdu, const struct requests *requests,
		       const struct transmission *sent, uint16_t index)
{
	const struct carrier *carrier = requests->carrier;
	const struct requests_group *group = group_of(requests, sent->ue);

	pdu->parts = sent->partial ? P7_PDSCH_CBG : 0;
	pdu->rnti = sent->rnti;
	pdu->pdu_index = index;
	pdu->bwp = whole_band(carrier);
	pdu->codeword_count = 1;
	pdu->codewords[0] = (struct p7_codeword){modulation_of(sent), sent->rv, sent->tb_bytes};
	pdu->scrambling_id = carrier->pci;
	pdu->layers = (uint8_t)count_bits(sent->ports.ports);
	pdu->dmrs = dmrs_of(sent, carrier);
	pdu->allocation = allocation_of(sent, &group->radio->link[DOWNLINK]);
	pdu->beams = p7_single_beam(carrier->prbs);
	pdu->beams.values[0] = sent->precoder;
	pdu->power_offset = POWER_OFFSET_0_DB;
	pdu->power_offset_ss = POWER_OFFSET_SS_0_DB;
	pdu->cbg.last_cb_present =
		sent->partial &&
		sent->cbgs >> (MIN(sent->code_blocks, group->radio->link[DOWNLINK].cbgs) - 1);
	pdu->base_graph = sent->base_graph;
	pdu->lbrm_size = group->lbrm_bits; /* in bits, as this dialect of nFAPI has it */
	fill_extension(&pdu->extension, sent, group->radio, DOWNLINK);
}

static void fill_ssb(struct p7_ssb *pdu, const struct carrier *carrier, struct slot slot)
{
	pdu->pci = carrier->pci;
	pdu->offset_point_a =
		(uint16_t)((carrier->first_prb + carrier->ssb.prbs.first) << carrier->mu);
	pdu->payload_flag = 1;
	pdu->mib = carrier_mib(carrier, slot);
	pdu->beams = p7_single_beam(carrier->ssb.prbs.count);
}

/* TS 38.211 table 7.4.1.5.3-1: rows 2, 3, 4 and 6 have 1, 2, 4 and 8 ports in one symbol. */
static void fill_csi_rs(struct p7_csi_rs *pdu, const struct carrier *carrier)
{
	pdu->bwp = whole_band(carrier);
	pdu->start_rb = carrier->first_prb;
	pdu->rbs = carrier->prbs;
	pdu->csi_type = CSI_RS_NON_ZERO_POWER;
	pdu->row =
		(uint8_t)(carrier->csi_rs.ports == 8 ? 6 : 2 + lowest_bit(carrier->csi_rs.ports));
	pdu->freq_domain = carrier->csi_rs.ports == 8 ? 0xf : 1;
	pdu->l0 = carrier->csi_rs.symbol;
	pdu->cdm_type = carrier->csi_rs.ports > 1;
	pdu->density = CSI_RS_DENSITY_ONE;
	pdu->scrambling_id = carrier->pci;
	pdu->power_offset = POWER_OFFSET_0_DB;
	pdu->power_offset_ss = POWER_OFFSET_SS_0_DB;
	pdu->beams = p7_single_beam(carrier->prbs);
}

static void add_pdschs(struct p7_dl_request *request, const struct requests *requests,
		       const struct slot_plan *plan)
{
	for (uint16_t i = plan->sent.grants[DOWNLINK]; i < plan->grant_count[DOWNLINK]; i++) {
		const struct transmission *sent = &plan->grants[DOWNLINK][i].transmission;

		fill_pdsch(&p7_add_dl_pdu(request, P7_PDSCH)->pdsch, requests, sent, i);
		/* A group names its PDUs by their places in the message, not by `pdu_index`. */
		if (sent->partner > i && request->groups.count < P7_MAX_GROUPS)
			request->groups.group[request->groups.count++] = (struct p7_group){
				2, {request->count - 1U, request->count - 2U + sent->partner - i}};
	}
}

bool requests_dl_tti(const struct requests *requests, const struct slot_plan *plan,
		     struct p7_message *message)
{
	struct p7_dl_request *request = &message->dl_tti;

	requests_begin(requests, P7_DL_TTI, plan, message);
	if (plan->ssb && !plan->amendment)
		fill_ssb(&p7_add_dl_pdu(request, P7_SSB)->ssb, requests->carrier, plan->slot);
	if (plan->csi_rs && !plan->amendment)
		fill_csi_rs(&p7_add_dl_pdu(request, P7_CSI_RS)->csi_rs, requests->carrier);
	if (plan->notice.symbols && !plan->amendment)
		add_notice(request, requests->carrier, &plan->notice);
	add_pdcchs(request, requests, plan, DOWNLINK);
	add_pdschs(request, requests, plan);
	return request->count > 0;
}

bool requests_ul_dci(const struct requests *requests, const struct slot_plan *plan,
		     struct p7_message *message)
{
	requests_begin(requests, P7_UL_DCI, plan, message);
	add_pdcchs(&message->ul_dci, requests, plan, UPLINK);
	return message->ul_dci.count > 0;
}

static void flag_present(struct p7_code_blocks *present, const struct transmission *sent,
			 uint32_t max_groups)
{
	present->count = sent->code_blocks;
	FOR_EACH_BIT(group, sent->cbgs) {
		struct cbg_span span = cbg_span(sent->code_blocks, max_groups, (uint32_t)group);

		for (uint32_t i = 0; i < span.count; i++)
			p7_flag_code_block(present, span.first + i);
	}
}

static void fill_pusch(struct p7_pusch *pdu, const struct requests *requests,
		       const struct transmission *sent, uint32_t handle)
{
	const struct carrier *carrier = requests->carrier;
	const struct radio *radio = group_of(requests, sent->ue)->radio;

	pdu->parts = P7_PUSCH_DATA;
	pdu->rnti = sent->rnti;
	pdu->handle = handle;
	pdu->bwp = whole_band(carrier);
	pdu->modulation = modulation_of(sent);
	pdu->transform_precoding = P7_TRANSFORM_PRECODING_OFF;
	pdu->scrambling_id = pdu->pusch_identity = carrier->pci;
	pdu->layers = (uint8_t)count_bits(sent->ports.ports);
	pdu->dmrs = dmrs_of(sent, carrier);
	pdu->allocation = allocation_of(sent, &radio->link[UPLINK]);
	pdu->data.rv = sent->rv;
	pdu->data.harq = sent->harq;
	pdu->data.new_data = !sent->combines;
	pdu->data.tb_bytes = sent->tb_bytes;
	pdu->beams = p7_single_beam(carrier->prbs);
	pdu->base_graph = sent->base_graph;
	if (sent->partial)
		flag_present(&pdu->data.present, sent, radio->link[UPLINK].cbgs);
	fill_extension(&pdu->extension, sent, radio, UPLINK);
}

static void fill_pucch(struct p7_pucch *pdu, const struct requests *requests,
		       const struct planned_pucch *planned, uint32_t handle)
{
	const struct pucch_resource *resource = &planned->pucch.resource;

	pdu->rnti = planned->rnti;
	pdu->handle = handle;
	pdu->bwp = whole_band(requests->carrier);
	pdu->format = resource->format;
	pdu->rb_start = resource->prbs.first;
	pdu->rb_size = resource->prbs.count;
	pdu->start_symbol = resource->start_symbol;
	pdu->symbols = resource->symbols;
	pdu->hopping = resource->hopping;
	pdu->second_hop_rb = resource->second_hop_prb;
	pdu->hopping_id = group_of(requests, planned->ue)->radio->pucch_hopping_id;
	pdu->cyclic_shift = resource->cyclic_shift;
	pdu->scrambling_id = pdu->dmrs_scrambling_id = requests->carrier->pci;
	pdu->sr_bits = planned->pucch.sr;
	pdu->ack_bits = planned->pucch.ack_bits;
	pdu->csi1_bits = planned->pucch.csi_bits;
	pdu->beams = p7_single_beam(resource->prbs.count);
}

static struct p7_srs srs_of(const struct carrier *carrier, const struct planned_srs *planned,
			    uint32_t handle)
{
	return (struct p7_srs){
		.rnti = planned->rnti,
		.handle = handle,
		.bwp = whole_band(carrier),
		.symbol = carrier->srs.symbol,
		.bandwidth_index = carrier->srs.bandwidth_index,
		.sequence_id = carrier->pci,
		.comb = 4,
		.comb_offset = planned->sounding.comb_offset,
		.cyclic_shift = planned->sounding.cyclic_shift,
		.first_prb = carrier->first_prb + carrier->srs.prbs.first,
		.period_slots = planned->sounding.when.period,
		.offset = planned->sounding.when.offset,
	};
}

bool requests_ul_tti(const struct requests *requests, const struct slot_plan *plan,
		     struct p7_message *message)
{
	struct p7_ul_tti *request = &message->ul_tti;

	_Static_assert(SLOT_MAX_GRANTS + SLOT_MAX_PUCCHS + SLOT_MAX_SOUNDINGS <= P7_MAX_PDUS,
		       "one request holds a slot");
	requests_begin(requests, P7_UL_TTI, plan, message);
	for (uint32_t i = plan->sent.puschs; i < plan->pusch_count; i++)
		fill_pusch(&p7_add_ul_pdu(request, P7_PUSCH)->pusch, requests,
			   &plan->puschs[i].transmission, i);
	for (uint32_t i = plan->sent.pucchs; i < plan->pucch_count; i++)
		fill_pucch(&p7_add_ul_pdu(request, P7_PUCCH)->pucch, requests, &plan->pucchs[i], i);
	for (uint32_t i = 0; !plan->amendment && i < plan->sounding_count; i++)
		p7_add_ul_pdu(request, P7_SRS)->srs =
			srs_of(requests->carrier, &plan->soundings[i], i);
	return request->count > 0;
}
