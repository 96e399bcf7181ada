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

void requests_begin(const struct requests *requests, enum p7_id id, struct slot slot,
		    struct p7_message *message)
{
	uint32_t mu = requests->carrier->mu;

	p7_begin(message, id, slot_frame_number(slot, mu), slot_in_frame(slot, mu));
}

static const struct requests_group *group_of(const struct requests *requests, uint32_t seat)
{
	return &requests->groups[requests->group_of[seat]];
}

static struct p7_bwp whole_band(const struct carrier *carrier)
{
	return (struct p7_bwp){.size = carrier->prbs, .mu = carrier->mu};
}

static void fill_pdcch(struct p7_pdcch *pdu, const struct carrier *carrier,
		       const struct control *control)
{
	const struct coreset *coreset = control->coreset;

	pdu->bwp = whole_band(carrier);
	pdu->start_symbol = control->start_symbol;
	pdu->symbols = coreset->symbols;
	for (uint32_t i = coreset->prbs.first / 6U;
	     i < (coreset->prbs.first + coreset->prbs.count) / 6U; i++)
		pdu->frequency_resource[i / 8] |= (uint8_t)(0x80U >> (i % 8));
	pdu->interleaved = coreset->interleaved;
	pdu->reg_bundle = coreset->bundle_regs;
	pdu->interleaver = coreset->interleaver_rows;
	pdu->coreset_type = P7_CORESET_CONFIGURED;
	pdu->shift = coreset->shift;
}

static void fill_dci(struct p7_dci *pdu, const struct requests *requests, const struct grant *grant)
{
	const struct control *control = &grant->control;

	pdu->rnti = grant->transmission.rnti;
	pdu->scrambling_id = requests->carrier->pci;
	pdu->cce = control->cce;
	pdu->level = control->level;
	pdu->beams = p7_single_beam(control->coreset->prbs.count);
	pdu->power_offset_ss = POWER_OFFSET_SS_0_DB;
	pdu->payload =
		dci_pack(&group_of(requests, grant->transmission.ue)->layouts[control->format],
			 &control->dci);
}

static bool share_coreset(const struct control *a, const struct control *b)
{
	return a->coreset->id == b->coreset->id && a->start_symbol == b->start_symbol;
}

/* One PDU for each CORESET, with all its DCIs. */
static void add_pdcchs(struct p7_dl_request *request, const struct requests *requests,
		       const struct grant *grants, uint32_t count)
{
	for (uint32_t left = bit_run(0, count); left;) {
		const struct control *first = &grants[lowest_bit(left)].control;
		struct p7_pdcch *pdcch = &p7_add_dl_pdu(request, P7_PDCCH)->pdcch;

		fill_pdcch(pdcch, requests->carrier, first);
		FOR_EACH_BIT(i, left) {
			if (!share_coreset(first, &grants[i].control))
				continue;
			fill_dci(p7_add_dci(request, pdcch), requests, &grants[i]);
			left &= ~(1U << i);
		}
	}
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
					  const struct radio *radio)
{
	struct p7_allocation allocation = {.start_symbol = sent->row.start,
					   .symbols = sent->row.length};

	if (sent->rbgs) {
		allocation.type = P7_ALLOCATION_BITMAP;
		allocation.rb_bitmap = rbg_prbs(&radio->rbgs, sent->rbgs);
	} else {
		allocation.type = P7_ALLOCATION_RUN;
		allocation.rb_start = sent->run.first;
		allocation.rb_size = sent->run.count;
	}
	return allocation;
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
	pdu->allocation = allocation_of(sent, group->radio);
	pdu->beams = p7_single_beam(carrier->prbs);
	pdu->power_offset = POWER_OFFSET_0_DB;
	pdu->power_offset_ss = POWER_OFFSET_SS_0_DB;
	pdu->cbg.last_cb_present = sent->partial && sent->last_cbg;
	pdu->base_graph = sent->base_graph;
	pdu->lbrm_size = group->lbrm_bits; /* in bits, as this dialect of nFAPI has it */
}

static void fill_ssb(struct p7_ssb *pdu, const struct carrier *carrier, struct slot slot)
{
	pdu->pci = carrier->pci;
	pdu->offset_point_a = (uint16_t)(carrier->ssb.prbs.first << carrier->mu);
	pdu->payload_flag = 1;
	pdu->mib = carrier_mib(carrier, slot);
	pdu->beams = p7_single_beam(carrier->ssb.prbs.count);
}

/* TS 38.211 table 7.4.1.5.3-1: rows 2, 3 and 4 have one, two and four ports in one symbol. */
static void fill_csi_rs(struct p7_csi_rs *pdu, const struct carrier *carrier)
{
	pdu->bwp = whole_band(carrier);
	pdu->rbs = carrier->prbs;
	pdu->csi_type = CSI_RS_NON_ZERO_POWER;
	pdu->row = (uint8_t)(2 + lowest_bit(carrier->csi_rs.ports));
	pdu->freq_domain = 1;
	pdu->l0 = carrier->csi_rs.symbol;
	pdu->cdm_type = carrier->csi_rs.ports > 1;
	pdu->density = CSI_RS_DENSITY_ONE;
	pdu->scrambling_id = carrier->pci;
	pdu->power_offset = POWER_OFFSET_0_DB;
	pdu->power_offset_ss = POWER_OFFSET_SS_0_DB;
	pdu->beams = p7_single_beam(carrier->prbs);
}

bool requests_dl_tti(const struct requests *requests, const struct slot_plan *plan,
		     struct p7_message *message)
{
	struct p7_dl_request *request = &message->dl_tti;
	const struct grant *grants = plan->grants[DOWNLINK];

	requests_begin(requests, P7_DL_TTI, plan->slot, message);
	if (plan->ssb)
		fill_ssb(&p7_add_dl_pdu(request, P7_SSB)->ssb, requests->carrier, plan->slot);
	if (plan->csi_rs)
		fill_csi_rs(&p7_add_dl_pdu(request, P7_CSI_RS)->csi_rs, requests->carrier);
	add_pdcchs(request, requests, grants, plan->grant_count[DOWNLINK]);
	for (uint16_t i = 0; i < plan->grant_count[DOWNLINK]; i++)
		fill_pdsch(&p7_add_dl_pdu(request, P7_PDSCH)->pdsch, requests,
			   &grants[i].transmission, i);
	return request->count > 0;
}

bool requests_ul_dci(const struct requests *requests, const struct slot_plan *plan,
		     struct p7_message *message)
{
	requests_begin(requests, P7_UL_DCI, plan->slot, message);
	add_pdcchs(&message->ul_dci, requests, plan->grants[UPLINK], plan->grant_count[UPLINK]);
	return message->ul_dci.count > 0;
}

static void fill_pusch(struct p7_pusch *pdu, const struct requests *requests,
		       const struct transmission *sent, uint32_t handle)
{
	const struct carrier *carrier = requests->carrier;

	pdu->parts = P7_PUSCH_DATA;
	pdu->rnti = sent->rnti;
	pdu->handle = handle;
	pdu->bwp = whole_band(carrier);
	pdu->modulation = modulation_of(sent);
	pdu->transform_precoding = P7_TRANSFORM_PRECODING_OFF;
	pdu->scrambling_id = pdu->pusch_identity = carrier->pci;
	pdu->layers = (uint8_t)count_bits(sent->ports.ports);
	pdu->dmrs = dmrs_of(sent, carrier);
	pdu->allocation = allocation_of(sent, group_of(requests, sent->ue)->radio);
	pdu->data.rv = sent->rv;
	pdu->data.harq = sent->harq;
	pdu->data.new_data = !sent->combines;
	pdu->data.tb_bytes = sent->tb_bytes;
	pdu->beams = p7_single_beam(carrier->prbs);
	pdu->base_graph = sent->base_graph;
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

bool requests_ul_tti(const struct requests *requests, const struct slot_plan *plan,
		     struct p7_message *message)
{
	struct p7_ul_tti *request = &message->ul_tti;

	_Static_assert(SLOT_MAX_GRANTS + SLOT_MAX_PUCCHS <= P7_MAX_PDUS,
		       "one request holds a slot");
	requests_begin(requests, P7_UL_TTI, plan->slot, message);
	for (uint32_t i = 0; i < plan->pusch_count; i++)
		fill_pusch(&p7_add_ul_pdu(request, P7_PUSCH)->pusch, requests,
			   &plan->puschs[i].transmission, i);
	for (uint32_t i = 0; i < plan->pucch_count; i++)
		fill_pucch(&p7_add_ul_pdu(request, P7_PUCCH)->pucch, requests, &plan->pucchs[i], i);
	return request->count > 0;
}
