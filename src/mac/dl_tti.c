/* DL_TTI.request and UL_DCI.request: what the PHY sends in a slot. */
#include "mac/fapi_pdu.h"
#include "mac/pdcch_pdu.h"

enum {
	CSI_RS_TRACKING = 0,
	CSI_RS_NON_ZERO_POWER = 1,
	CSI_RS_DENSITY_ONE = 2,
	CSI_RS_DENSITY_THREE = 3,
	PAIRED_BACKOFF_DB = 3, /* each side of an MU-MIMO pair has half the power */
};

/*
 * A common PDSCH counts its PRBs from CORESET 0 (TS 38.211 7.3.1.6), so that is its BWP. SIB1 alone
 * also starts its DMRS sequence there (7.4.1.1.2): a UE learns point A from it.
 */
static void place_in_coreset_zero(struct p7_pdsch *pdu, const struct requests *requests,
				  enum common_kind kind)
{
	struct prb_run coreset = requests->carrier->common.coreset.prbs;

	pdu->bwp.start = (uint16_t)(pdu->bwp.start + coreset.first);
	pdu->bwp.size = coreset.count;
	pdu->allocation.rb_start = (uint16_t)(pdu->allocation.rb_start - coreset.first);
	if (kind == COMMON_SIB1) {
		pdu->ref_point = P7_REF_POINT_BWP;
		pdu->lbrm_size = requests->sib1_lbrm_bits;
	}
}

static void fill_pdsch(struct p7_pdsch *pdu, const struct requests *requests,
		       const struct transmission *sent, uint16_t index)
{
	const struct carrier *carrier = requests->carrier;
	const struct requests_class *ue_class = requests_class_of(requests, sent->ue_index);

	pdu->parts = sent->partial ? P7_PDSCH_CBG : 0;
	pdu->rnti = sent->rnti;
	pdu->pdu_index = index;
	pdu->bwp = fapi_pdu_whole_band(carrier);
	pdu->codeword_count = 1;
	pdu->codewords[0] =
		(struct p7_codeword){fapi_pdu_modulation_of(sent), sent->rv, sent->tb_bytes};
	pdu->scrambling_id = carrier->pci;
	pdu->layers = (uint8_t)count_bits(sent->ports.ports);
	pdu->dmrs = fapi_pdu_dmrs_of(sent, carrier);
	pdu->allocation = fapi_pdu_allocation_of(sent, &ue_class->dedicated->pxsch[DOWNLINK]);
	pdu->beams = p7_single_beam(carrier->prbs);
	pdu->beams.values[0] = sent->precoder;
	pdu->power_offset = FAPI_PDU_POWER_OFFSET_0_DB - (sent->partner ? PAIRED_BACKOFF_DB : 0);
	pdu->power_offset_ss = FAPI_PDU_POWER_OFFSET_SS_0_DB;
	pdu->cbg.last_cb_present =
		sent->partial &&
		sent->cbgs >>
			(MIN(sent->code_blocks, ue_class->dedicated->pxsch[DOWNLINK].cbgs) - 1);
	pdu->base_graph = sent->base_graph;
	pdu->lbrm_size = ue_class->lbrm_bits; /* in bits, as this dialect of nFAPI has it */
	fapi_pdu_fill_extension(&pdu->extension, sent, ue_class->dedicated, DOWNLINK);
	if (sent->common)
		place_in_coreset_zero(pdu, requests, sent->common);
}

static void fill_ssb(struct p7_ssb *pdu, const struct carrier *carrier, struct slot slot)
{
	pdu->pci = carrier->pci;
	pdu->offset_point_a = carrier->ssb.offset_to_point_a;
	pdu->subcarrier_offset = carrier->ssb.subcarrier_offset;
	pdu->payload_flag = 1;
	pdu->mib = carrier_mib(carrier, slot);
	pdu->beams = p7_single_beam(carrier->ssb.prbs.count);
}

/* What every CSI-RS resource of the cell has in common. */
static struct p7_csi_rs *add_resource(struct p7_dl_request *request, const struct carrier *carrier,
				      struct prb_run prbs, uint32_t symbol)
{
	struct p7_csi_rs *pdu = &p7_add_dl_pdu(request, P7_CSI_RS)->csi_rs;

	pdu->bwp = fapi_pdu_whole_band(carrier);
	pdu->start_rb = (uint16_t)(carrier->first_prb + prbs.first);
	pdu->rbs = prbs.count;
	pdu->l0 = (uint8_t)symbol;
	pdu->scrambling_id = carrier->pci;
	pdu->power_offset = FAPI_PDU_POWER_OFFSET_0_DB;
	pdu->power_offset_ss = FAPI_PDU_POWER_OFFSET_SS_0_DB;
	pdu->beams = p7_single_beam(prbs.count);
	return pdu;
}

/* TS 38.211 table 7.4.1.5.3-1: rows 2, 3, 4 and 6 have 1, 2, 4 and 8 ports in one symbol. */
static void add_csi_rs(struct p7_dl_request *request, const struct carrier *carrier)
{
	const struct csi_rs *signal = &carrier->csi_rs;
	struct p7_csi_rs *pdu =
		add_resource(request, carrier, (struct prb_run){0, carrier->prbs}, signal->symbol);

	pdu->csi_type = CSI_RS_NON_ZERO_POWER;
	pdu->row = (uint8_t)(signal->ports == 8 ? 6 : 2 + lowest_bit(signal->ports));
	pdu->freq_domain = signal->ports == 8 ? 0xf : 1;
	pdu->cdm_type = signal->ports > 1;
	pdu->density = CSI_RS_DENSITY_ONE;
}

static void add_trs(struct p7_dl_request *request, const struct carrier *carrier, struct slot slot)
{
	FOR_EACH_BIT(symbol, carrier_trs_symbols(carrier, slot)) {
		struct p7_csi_rs *pdu =
			add_resource(request, carrier, carrier->trs.prbs, (uint32_t)symbol);

		pdu->csi_type = CSI_RS_TRACKING;
		pdu->row = 1;
		pdu->freq_domain = 1;
		pdu->density = CSI_RS_DENSITY_THREE;
	}
}

uint16_t requests_first_pdsch(const struct slot_result *result)
{
	uint16_t index = 0;

	for (size_t i = 0; i < result->sent.grants[DOWNLINK]; i++)
		index += !result->grants[DOWNLINK][i].pdcch.releases;
	return index;
}

/* Each MU-MIMO pair gets a group. Where there are more pairs than groups, they share them. */
static void add_pair(struct p7_groups *groups, uint32_t pair, uint8_t first, uint8_t second)
{
	struct p7_group *group = &groups->group[pair % P7_MAX_GROUPS];

	_Static_assert(SLOT_MAX_GRANTS <= P7_MAX_GROUPS * P7_MAX_GROUP_PDUS, "all pairs fit");
	if (pair < P7_MAX_GROUPS) {
		groups->count++;
		group->count = 0;
	}
	group->pdus[group->count++] = first;
	group->pdus[group->count++] = second;
}

static void add_pdschs(struct p7_dl_request *request, const struct requests *requests,
		       const struct slot_result *result)
{
	uint8_t positions[SLOT_MAX_GRANTS] = {
		0}; /* among all the PDUs, by which groups name them */
	uint16_t index = requests_first_pdsch(result);
	uint32_t pairs = 0;

	for (uint16_t i = result->sent.grants[DOWNLINK]; i < result->grant_count[DOWNLINK]; i++) {
		const struct transmission *sent = &result->grants[DOWNLINK][i].transmission;

		if (result->grants[DOWNLINK][i].pdcch.releases)
			continue;
		positions[i] = (uint8_t)request->count;
		fill_pdsch(&p7_add_dl_pdu(request, P7_PDSCH)->pdsch, requests, sent, index++);
		if (sent->partner && sent->partner <= i)
			add_pair(&request->groups, pairs++, positions[sent->partner - 1],
				 positions[i]);
	}
}

bool requests_dl_tti(const struct requests *requests, const struct slot_result *result,
		     struct p7_message *message)
{
	struct p7_dl_request *request = &message->dl_tti;

	requests_begin(requests, P7_DL_TTI, result, message);
	if (result->ssb && !result->amendment)
		fill_ssb(&p7_add_dl_pdu(request, P7_SSB)->ssb, requests->carrier, result->slot);
	if (result->csi_rs && !result->amendment)
		add_csi_rs(request, requests->carrier);
	if (!result->amendment && !result->is_off)
		add_trs(request, requests->carrier, result->slot);
	if (result->preemption.symbols && !result->amendment)
		pdcch_pdu_add_preemption(request, requests->carrier, &result->preemption);
	pdcch_pdu_add_grants(request, requests, result, DOWNLINK);
	add_pdschs(request, requests, result);
	return request->count > 0;
}

bool requests_ul_dci(const struct requests *requests, const struct slot_result *result,
		     struct p7_message *message)
{
	requests_begin(requests, P7_UL_DCI, result, message);
	pdcch_pdu_add_grants(&message->ul_dci, requests, result, UPLINK);
	return message->ul_dci.count > 0;
}
