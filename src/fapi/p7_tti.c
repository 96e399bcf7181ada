/* DL_TTI, UL_DCI and UL_TTI requests: SCF 222.10.02 3.4.2 to 3.4.4. */
#include "fapi/dialect.h"
#include "fapi/p7_codec.h"
#include "nr/carrier.h"

enum {
	RB_BITMAP_BYTES = 36,
	PDU_HEADER_BYTES = 4,
	SRS_PERIODIC = 2,
	SRS_SEQUENCE_GROUPS = 30,
};

static const char unknown_pdu[] = "a PDU's type is unknown";

static void bwp(struct wire *wire, struct p7_bwp *part)
{
	wire_u16(wire, &part->size);
	wire_u16(wire, &part->start);
	wire_u8(wire, &part->mu);
	wire_flag(wire, &part->extended_prefix);
}

static void beams(struct wire *wire, struct p7_beams *part, bool precoded)
{
	uint32_t count;

	wire_u16(wire, &part->prgs);
	wire_u16(wire, &part->prg_size);
	wire_u8(wire, &part->interfaces);
	count = part->prgs * ((uint32_t)part->interfaces + precoded);
	if (wire_require(wire, count <= P7_MAX_BEAM_VALUES, "a PDU has too many beams"))
		for (uint32_t i = 0; i < count; i++)
			wire_u16(wire, &part->values[i]);
}

static void modulation(struct wire *wire, struct p7_modulation *part)
{
	wire_u16(wire, &part->rate_x10240);
	wire_u8(wire, &part->qm);
	wire_u8(wire, &part->mcs);
	wire_u8(wire, &part->mcs_table);
}

static void dmrs_sequence(struct wire *wire, struct p7_dmrs *part)
{
	wire_u16(wire, &part->symbols);
	wire_u8(wire, &part->type);
	wire_u16(wire, &part->scrambling_id);
}

static void dmrs_ports(struct wire *wire, struct p7_dmrs *part)
{
	wire_u8(wire, &part->scid);
	wire_u8(wire, &part->cdm_groups);
	wire_u16(wire, &part->ports);
}

static void rb_bitmap(struct wire *wire, struct prb_set *set)
{
	uint8_t *bytes = wire_take(wire, RB_BITMAP_BYTES);

	if (bytes && wire->writing)
		for (size_t i = 0; i < RB_BITMAP_BYTES; i++)
			bytes[i] = (uint8_t)(set->word[i / 8] >> 8 * (i % 8));
	else if (bytes)
		for (size_t i = 0; i < RB_BITMAP_BYTES; i++)
			set->word[i / 8] |= (uint64_t)bytes[i] << 8 * (i % 8);
	wire_require(wire, set->word[PRB_MAX / 64] >> PRB_MAX % 64 == 0,
		     "a bitmap names a PRB past the widest band");
}

static void fdra(struct wire *wire, struct p7_allocation *part)
{
	wire_u8(wire, &part->type);
	rb_bitmap(wire, &part->rb_bitmap);
	wire_u16(wire, &part->rb_start);
	wire_u16(wire, &part->rb_size);
	wire_u8(wire, &part->vrb_to_prb);
}

static void symbols(struct wire *wire, struct p7_allocation *part)
{
	wire_u8(wire, &part->start_symbol);
	wire_u8(wire, &part->symbols);
}

/* The DCI's payload: a little-endian number whose highest bit is the DCI's first. */
static void dci_payload(struct wire *wire, struct bits *payload)
{
	uint32_t count = wire_count(wire, 2, payload->count, BITS_MAX);
	uint32_t size = div_ceil(count, 8);
	uint8_t *bytes = wire_take(wire, size);

	for (uint32_t first = 0; bytes && first < count;) {
		uint32_t width = (count - first - 1) % 8 + 1;

		if (wire->writing)
			bytes[--size] = (uint8_t)bits_read(payload, first, width);
		else
			bits_append(payload, bytes[--size], width);
		first += width;
	}
}

static void dci(struct wire *wire, struct p7_dci *item)
{
	wire_clear(wire, item, sizeof(*item));
	wire_u16(wire, &item->rnti);
	wire_u16(wire, &item->scrambling_id);
	wire_u16(wire, &item->scrambling_rnti);
	wire_u8(wire, &item->cce);
	wire_u8(wire, &item->level);
	beams(wire, &item->beams, true);
	wire_u8(wire, &item->beta);
	wire_u8(wire, &item->power_offset_ss);
	dci_payload(wire, &item->payload);
}

static void pdcch(struct wire *wire, struct p7_pdcch *pdu, struct p7_dl_request *request)
{
	uint32_t count;

	bwp(wire, &pdu->bwp);
	wire_u8(wire, &pdu->start_symbol);
	wire_u8(wire, &pdu->symbols);
	wire_array(wire, pdu->frequency_resource, sizeof(pdu->frequency_resource));
	wire_flag(wire, &pdu->interleaved);
	wire_u8(wire, &pdu->reg_bundle);
	wire_u8(wire, &pdu->interleaver);
	wire_u8(wire, &pdu->coreset_type);
	wire_u16(wire, &pdu->shift);
	wire_u8(wire, &pdu->precoder_granularity);
	if (!wire->writing)
		pdu->first_dci = request->dci_count;
	count = wire_count16(wire, 2, &pdu->dci_count, P7_MAX_DCIS - pdu->first_dci);
	if (!wire->writing)
		request->dci_count += pdu->dci_count;
	for (uint32_t i = 0; i < count; i++)
		dci(wire, &request->dcis[pdu->first_dci + i]);
}

static void codewords(struct wire *wire, struct p7_pdsch *pdu)
{
	uint32_t count = wire_count8(wire, &pdu->codeword_count, P7_MAX_CODEWORDS);

	for (uint32_t i = 0; i < count; i++) {
		modulation(wire, &pdu->codewords[i].modulation);
		wire_u8(wire, &pdu->codewords[i].rv);
		wire_u32(wire, &pdu->codewords[i].tb_bytes);
	}
}

static void pdsch(struct wire *wire, struct p7_pdsch *pdu)
{
	wire_u16(wire, &pdu->parts);
	wire_u16(wire, &pdu->rnti);
	wire_u16(wire, &pdu->pdu_index);
	bwp(wire, &pdu->bwp);
	codewords(wire, pdu);
	wire_u16(wire, &pdu->scrambling_id);
	wire_u8(wire, &pdu->layers);
	wire_u8(wire, &pdu->scheme);
	wire_u8(wire, &pdu->ref_point);
	dmrs_sequence(wire, &pdu->dmrs);
	dmrs_ports(wire, &pdu->dmrs);
	fdra(wire, &pdu->allocation);
	symbols(wire, &pdu->allocation);
	if (pdu->parts & P7_PDSCH_PTRS)
		wire_array(wire, pdu->ptrs, sizeof(pdu->ptrs));
	beams(wire, &pdu->beams, true);
	wire_u8(wire, &pdu->power_offset);
	wire_u8(wire, &pdu->power_offset_ss);
	if (pdu->parts & P7_PDSCH_CBG) {
		wire_u8(wire, &pdu->cbg.last_cb_present);
		wire_u8(wire, &pdu->cbg.inline_tb_crc);
		wire_u32(wire, &pdu->cbg.tb_crc);
	}
	wire_u8(wire, &pdu->base_graph);
	wire_u32(wire, &pdu->lbrm_size);
}

static void csi_rs(struct wire *wire, struct p7_csi_rs *pdu)
{
	bwp(wire, &pdu->bwp);
	wire_u16(wire, &pdu->start_rb);
	wire_u16(wire, &pdu->rbs);
	wire_u8(wire, &pdu->csi_type);
	wire_u8(wire, &pdu->row);
	wire_u16(wire, &pdu->freq_domain);
	wire_u8(wire, &pdu->l0);
	wire_u8(wire, &pdu->l1);
	wire_u8(wire, &pdu->cdm_type);
	wire_u8(wire, &pdu->density);
	wire_u16(wire, &pdu->scrambling_id);
	wire_u8(wire, &pdu->power_offset);
	wire_u8(wire, &pdu->power_offset_ss);
	beams(wire, &pdu->beams, true);
}

static void ssb(struct wire *wire, struct p7_ssb *pdu)
{
	uint32_t mib;

	wire_u16(wire, &pdu->pci);
	wire_u8(wire, &pdu->beta_pss);
	wire_u8(wire, &pdu->index);
	wire_u8(wire, &pdu->subcarrier_offset);
	wire_u16(wire, &pdu->offset_point_a);
	wire_u8(wire, &pdu->payload_flag);
	mib = dialect_mib(wire_number(wire, 4, dialect_mib(pdu->mib)));
	if (!wire->writing)
		pdu->mib = mib & bit_run(0, 24);
	beams(wire, &pdu->beams, true);
}

static void prach(struct wire *wire, struct p7_prach *pdu)
{
	wire_u16(wire, &pdu->pci);
	wire_u8(wire, &pdu->occasions);
	wire_u8(wire, &pdu->format);
	wire_u8(wire, &pdu->num_ra);
	wire_u8(wire, &pdu->start_symbol);
	wire_u16(wire, &pdu->num_cs);
	beams(wire, &pdu->beams, false);
}

static void pusch_data(struct wire *wire, struct p7_pusch *pdu)
{
	uint32_t count;

	wire_u8(wire, &pdu->data.rv);
	wire_u8(wire, &pdu->data.harq);
	wire_flag(wire, &pdu->data.new_data);
	wire_u32(wire, &pdu->data.tb_bytes);
	count = wire_count16(wire, 2, &pdu->data.present.count, P7_MAX_CODE_BLOCKS);
	wire_array(wire, pdu->data.present.flags, div_ceil(count, 8));
}

static void pusch_uci(struct wire *wire, struct p7_pusch *pdu)
{
	wire_u16(wire, &pdu->uci.ack_bits);
	wire_u16(wire, &pdu->uci.csi1_bits);
	wire_u16(wire, &pdu->uci.csi2_bits);
	wire_u8(wire, &pdu->uci.alpha);
	wire_u8(wire, &pdu->uci.beta_ack);
	wire_u8(wire, &pdu->uci.beta_csi1);
	wire_u8(wire, &pdu->uci.beta_csi2);
}

static void pusch_ptrs(struct wire *wire, struct p7_pusch *pdu)
{
	uint32_t count = wire_count8(wire, &pdu->ptrs.port_count, P7_MAX_PTRS_PORTS);

	for (uint32_t i = 0; i < count; i++)
		wire_array(wire, pdu->ptrs.ports[i], sizeof(pdu->ptrs.ports[i]));
	wire_u8(wire, &pdu->ptrs.time_density);
	wire_u8(wire, &pdu->ptrs.frequency_density);
	wire_u8(wire, &pdu->ptrs.power);
}

static void pusch(struct wire *wire, struct p7_pusch *pdu)
{
	wire_u16(wire, &pdu->parts);
	wire_u16(wire, &pdu->rnti);
	wire_u32(wire, &pdu->handle);
	bwp(wire, &pdu->bwp);
	modulation(wire, &pdu->modulation);
	wire_u8(wire, &pdu->transform_precoding);
	wire_u16(wire, &pdu->scrambling_id);
	wire_u8(wire, &pdu->layers);
	dmrs_sequence(wire, &pdu->dmrs);
	wire_u16(wire, &pdu->pusch_identity);
	dmrs_ports(wire, &pdu->dmrs);
	fdra(wire, &pdu->allocation);
	wire_flag(wire, &pdu->hopping);
	wire_u16(wire, &pdu->dc_location);
	wire_flag(wire, &pdu->shift_7p5);
	symbols(wire, &pdu->allocation);
	if (pdu->parts & P7_PUSCH_DATA)
		pusch_data(wire, pdu);
	if (pdu->parts & P7_PUSCH_UCI)
		pusch_uci(wire, pdu);
	if (pdu->parts & P7_PUSCH_PTRS)
		pusch_ptrs(wire, pdu);
	if (pdu->parts & P7_PUSCH_DFT_S_OFDM)
		wire_array(wire, pdu->dft_s_ofdm, sizeof(pdu->dft_s_ofdm));
	beams(wire, &pdu->beams, false);
	wire_u8(wire, &pdu->base_graph);
	wire_u32(wire, &pdu->lbrm_size);
}

static void pucch(struct wire *wire, struct p7_pucch *pdu)
{
	wire_u16(wire, &pdu->rnti);
	wire_u32(wire, &pdu->handle);
	bwp(wire, &pdu->bwp);
	wire_u8(wire, &pdu->format);
	wire_u8(wire, &pdu->multi_slot);
	wire_flag(wire, &pdu->pi2_bpsk);
	wire_u16(wire, &pdu->rb_start);
	wire_u16(wire, &pdu->rb_size);
	wire_u8(wire, &pdu->start_symbol);
	wire_u8(wire, &pdu->symbols);
	wire_flag(wire, &pdu->hopping);
	wire_u16(wire, &pdu->second_hop_rb);
	wire_flag(wire, &pdu->group_hop);
	wire_flag(wire, &pdu->sequence_hop);
	wire_u16(wire, &pdu->hopping_id);
	wire_u16(wire, &pdu->cyclic_shift);
	wire_u16(wire, &pdu->scrambling_id);
	wire_u8(wire, &pdu->time_occ);
	wire_u8(wire, &pdu->pre_dft_occ);
	wire_u8(wire, &pdu->pre_dft_occ_len);
	wire_flag(wire, &pdu->add_dmrs);
	wire_u16(wire, &pdu->dmrs_scrambling_id);
	wire_u8(wire, &pdu->dmrs_cyclic_shift);
	wire_u8(wire, &pdu->sr_bits);
	wire_u16(wire, &pdu->ack_bits);
	wire_u16(wire, &pdu->csi1_bits);
	wire_u16(wire, &pdu->csi2_bits);
	beams(wire, &pdu->beams, false);
}

/* The fields that SCF 222.10.04 adds. They ask for the SNR of each PRB; a reader skips them. */
static void srs_report_request(struct wire *wire, const struct p7_srs *pdu)
{
	uint32_t ports = 1U << pdu->ports_log2, usages;

	wire_number(wire, 2, carrier_srs_width(pdu->bandwidth_index));
	wire_number(wire, 2, pdu->first_prb);
	wire_number(wire, 1, pdu->sequence_id % SRS_SEQUENCE_GROUPS);
	wire_number(wire, 1, 0); /* sequence number */
	usages = wire_number(wire, 4, 1U << P7_SRS_BEAM_MANAGEMENT);
	for (uint32_t i = 0; i < count_bits(usages); i++)
		wire_number(wire, 1, P7_SRS_SNR_REPORT);
	wire_number(wire, 2, 0);		  /* the forms of reports that we do not ask for */
	wire_number(wire, 2, 1);		  /* PRBs for each SNR */
	wire_number(wire, 1, ports);		  /* the UE's antennas, */
	wire_number(wire, 4, bit_run(0, ports));  /* those that sound, */
	wire_number(wire, 4, 1);		  /* and those to report */
	wire_number(wire, 1, 0);		  /* scope */
	wire_take(wire, wire_number(wire, 1, 0)); /* spatial streams */
}

static void srs(struct wire *wire, struct p7_srs *pdu)
{
	static const char unsupported[] =
		"an SRS is not periodic, on one symbol, and without hopping";
	uint32_t comb_code;

	wire_u16(wire, &pdu->rnti);
	wire_u32(wire, &pdu->handle);
	bwp(wire, &pdu->bwp);
	wire_u8(wire, &pdu->ports_log2);
	if (!wire_require(wire, pdu->ports_log2 <= 2, "an SRS has more than 4 ports"))
		return;
	wire_fixed(wire, 2, 0, unsupported); /* symbols, repetitions */
	wire_u8(wire, &pdu->symbol);
	wire_u8(wire, &pdu->bandwidth_index);
	wire_u16(wire, &pdu->sequence_id);
	wire_fixed(wire, 1, 0, unsupported); /* B_SRS */
	comb_code = wire_number(wire, 1, pdu->comb == 4);
	if (wire_require(wire, comb_code <= 1, "an SRS's comb is neither 2 nor 4") &&
	    !wire->writing)
		pdu->comb = (uint8_t)(2U << comb_code);
	wire_u8(wire, &pdu->comb_offset);
	wire_u8(wire, &pdu->cyclic_shift);
	wire_number(wire, 1, 0); /* n_RRC, which moves nothing under B_SRS 0 */
	wire_u16(wire, &pdu->first_prb);
	wire_number(wire, 1, 0);	     /* b_hop, likewise */
	wire_fixed(wire, 1, 0, unsupported); /* group or sequence hopping */
	wire_fixed(wire, 1, SRS_PERIODIC, unsupported);
	wire_u16(wire, &pdu->period_slots);
	wire_u16(wire, &pdu->offset);
	beams(wire, &(struct p7_beams){0}, false);
	srs_report_request(wire, pdu);
}

/* A PDU starts with its type and its size, which counts both. Returns a wire for the rest. */
static struct wire open_pdu(struct wire *wire, uint16_t *type)
{
	struct wire body;
	uint32_t size;

	wire_u16(wire, type);
	size = wire_number(wire, 2, 0);
	if (wire->writing)
		return *wire;
	wire_require(wire, size >= PDU_HEADER_BYTES, "a PDU is shorter than its header");
	body = *wire;
	wire_take(wire, size - PDU_HEADER_BYTES);
	body.end = wire->at;
	return body;
}

static void close_pdu(struct wire *wire, const struct wire *body)
{
	if (!wire_require(wire, !body->fault, body->fault))
		return;
	if (wire->writing) {
		struct wire size_field = wire_writer(wire->at - 2, 2);
		size_t size = (size_t)(body->at - wire->at) + PDU_HEADER_BYTES;

		wire_number(&size_field, 2, (uint32_t)size);
		wire->at = body->at;
		wire_require(wire, size <= UINT16_MAX, "a PDU is too long");
	} else {
		wire_require(wire, wire_left(body) == 0, "a PDU is longer than its fields");
	}
}

static void dl_pdu(struct wire *wire, struct p7_dl_pdu *pdu, struct p7_dl_request *request)
{
	struct wire body;

	wire_clear(wire, pdu, sizeof(*pdu));
	body = open_pdu(wire, &pdu->type);
	switch (pdu->type) {
	case P7_PDCCH:
		pdcch(&body, &pdu->pdcch, request);
		break;
	case P7_PDSCH:
		pdsch(&body, &pdu->pdsch);
		break;
	case P7_CSI_RS:
		csi_rs(&body, &pdu->csi_rs);
		break;
	case P7_SSB:
		ssb(&body, &pdu->ssb);
		break;
	default:
		wire_fail(&body, unknown_pdu);
	}
	close_pdu(wire, &body);
}

static void ul_pdu(struct wire *wire, struct p7_ul_pdu *pdu)
{
	struct wire body;

	wire_clear(wire, pdu, sizeof(*pdu));
	body = open_pdu(wire, &pdu->type);
	switch (pdu->type) {
	case P7_PRACH:
		prach(&body, &pdu->prach);
		break;
	case P7_PUSCH:
		pusch(&body, &pdu->pusch);
		break;
	case P7_PUCCH:
		pucch(&body, &pdu->pucch);
		break;
	case P7_SRS:
		srs(&body, &pdu->srs);
		break;
	default:
		wire_fail(&body, unknown_pdu);
	}
	close_pdu(wire, &body);
}

static void group(struct wire *wire, struct p7_group *item)
{
	wire_array(wire, item->pdus, wire_count8(wire, &item->count, P7_MAX_GROUP_PDUS));
}

void p7_codec_dl_tti(struct wire *wire, struct p7_dl_request *request)
{
	uint32_t pdus = wire_count16(wire, 1, &request->count, P7_MAX_PDUS);
	uint32_t groups = wire_count8(wire, &request->groups.count, P7_MAX_GROUPS);

	for (uint32_t i = 0; i < pdus; i++)
		dl_pdu(wire, &request->pdus[i], request);
	for (uint32_t i = 0; i < groups; i++)
		group(wire, &request->groups.group[i]);
}

void p7_codec_ul_dci(struct wire *wire, struct p7_dl_request *request)
{
	uint32_t pdus = wire_count16(wire, 1, &request->count, P7_MAX_PDUS);

	for (uint32_t i = 0; i < pdus; i++) {
		dl_pdu(wire, &request->pdus[i], request);
		wire_require(wire, request->pdus[i].type == P7_PDCCH, unknown_pdu);
	}
}

/* The counts of each type of PDU. They follow from the PDUs, so a reader skips them. */
static void ul_pdu_counts(struct wire *wire, const struct p7_ul_pdu *pdus, uint32_t count)
{
	uint32_t prachs = 0, puschs = 0, pucchs = 0;

	for (uint32_t i = 0; wire->writing && i < count; i++) {
		prachs += pdus[i].type == P7_PRACH;
		puschs += pdus[i].type == P7_PUSCH;
		pucchs += pdus[i].type == P7_PUCCH;
	}
	wire_number(wire, 1, prachs > 0);
	wire_number(wire, 1, puschs);
	wire_number(wire, 1, pucchs);
}

void p7_codec_ul_tti(struct wire *wire, struct p7_ul_tti *request)
{
	uint32_t pdus = wire_count16(wire, 1, &request->count, P7_MAX_PDUS);
	uint32_t groups;

	ul_pdu_counts(wire, request->pdus, pdus);
	groups = wire_count8(wire, &request->groups.count, P7_MAX_GROUPS);
	for (uint32_t i = 0; i < pdus; i++)
		ul_pdu(wire, &request->pdus[i]);
	for (uint32_t i = 0; i < groups; i++)
		group(wire, &request->groups.group[i]);
}
