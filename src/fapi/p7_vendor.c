/* The vendor TLVs that follow a P7 message's body. nrsched-extended(7) specifies them. */
#include "fapi/p7_codec.h"
#include "nr/slot.h"

enum tag {
	TAG_AMENDMENT = 0xf501,
	TAG_SYMBOLS,
	TAG_RESENT,
	TAG_DCH,
	TAG_CODEWORD,
	TAG_UCI,
	TAG_LAST = TAG_UCI,
};

enum {
	TLV_HEADER_BYTES = 4,
	MAX_CBGS = 8,
	MAX_RBG_SIZE = 16,
	MAX_PUSCH_LAYERS = 4,
};

/* A PDSCH or PUSCH. */
struct data_pdu {
	struct p7_extension *extension;
	const struct p7_allocation *allocation;
	const struct p7_pusch *pusch; /* if it is one */
};

static uint32_t pdu_count(const struct p7_message *message)
{
	if (message->id == P7_DL_TTI)
		return message->dl_tti.count;
	return message->id == P7_UL_TTI ? message->ul_tti.count : 0;
}

/* The PDSCH or PUSCH at `position`. Its pointers are NULL if the message has none there. */
static struct data_pdu data_pdu_at(struct p7_message *message, uint32_t position)
{
	if (position >= pdu_count(message))
		return (struct data_pdu){0};
	if (message->id == P7_DL_TTI && message->dl_tti.pdus[position].type == P7_PDSCH) {
		struct p7_pdsch *pdsch = &message->dl_tti.pdus[position].pdsch;

		return (struct data_pdu){&pdsch->extension, &pdsch->allocation, NULL};
	}
	if (message->id == P7_UL_TTI && message->ul_tti.pdus[position].type == P7_PUSCH) {
		struct p7_pusch *pusch = &message->ul_tti.pdus[position].pusch;

		return (struct data_pdu){&pusch->extension, &pusch->allocation, pusch};
	}
	return (struct data_pdu){0};
}

static void symbols(struct wire *wire, uint16_t *mask, const struct p7_allocation *allocation)
{
	wire_u16(wire, mask);
	wire_require(wire,
		     *mask && allocation->start_symbol + allocation->symbols <= SLOT_SYMBOLS &&
			     !(*mask & ~bit_run(allocation->start_symbol, allocation->symbols)),
		     "a vendor TLV names no symbols, or some outside its PDU's");
}

static void resent(struct wire *wire, struct p7_resent *part)
{
	wire_u8(wire, &part->max_cbgs);
	wire_u8(wire, &part->sent);
	wire_flag(wire, &part->per_cbg);
	wire_u32(wire, &part->rvs);
	wire_require(wire,
		     part->max_cbgs <= MAX_CBGS && part->sent &&
			     part->sent >> part->max_cbgs == 0 &&
			     part->rvs >> (part->per_cbg ? 3 * part->max_cbgs : 0) == 0,
		     "a vendor TLV names no CBGs, or some that its TB cannot have");
}

static bool is_dch_layout(const struct dch_layout *layout)
{
	uint32_t parts = layout->settings.parts, size = layout->rbg_size;

	return parts >= 2 && parts <= DCH_MAX_PARTS && layout->settings.gap <= DCH_GAP_WIDEST &&
	       layout->settings.order <= DCH_ORDER_SPREAD &&
	       layout->settings.cut <= DCH_CUT_FREQUENCY && size >= 2 && size <= MAX_RBG_SIZE &&
	       count_bits(size) == 1 && layout->width_prbs % size == 0 &&
	       layout->gap_prbs % size == 0 && layout->gap_prbs >= layout->width_prbs &&
	       layout->first_prb + (parts - 1) * layout->gap_prbs + layout->width_prbs <= PRB_MAX;
}

static void dch_settings(struct wire *wire, struct dch_settings *settings)
{
	uint32_t gap, order, cut;

	wire_u8(wire, &settings->parts);
	gap = wire_number(wire, 1, settings->gap);
	order = wire_number(wire, 1, settings->order);
	cut = wire_number(wire, 1, settings->cut);
	if (!wire->writing) {
		settings->gap = gap;
		settings->order = order;
		settings->cut = cut;
	}
}

static void dch(struct wire *wire, struct p7_dch *part)
{
	wire_u16(wire, &part->channels.first);
	wire_u16(wire, &part->channels.count);
	dch_settings(wire, &part->layout.settings);
	wire_u8(wire, &part->layout.rbg_size);
	wire_u16(wire, &part->layout.first_prb);
	wire_u16(wire, &part->layout.width_prbs);
	wire_u16(wire, &part->layout.gap_prbs);
	wire_require(wire, is_dch_layout(&part->layout), "a vendor TLV's Dch layout is impossible");
	wire_require(wire,
		     part->channels.count &&
			     prb_run_end(part->channels) <= dch_channel_count(&part->layout),
		     "a vendor TLV names no channels, or some that its layout lacks");
}

static void codeword(struct wire *wire, struct p7_codeword_share *part,
		     const struct p7_pusch *pusch)
{
	wire_u8(wire, &part->index);
	wire_u8(wire, &part->other_layers);
	wire_require(wire,
		     part->index < P7_MAX_CODEWORDS && pusch->layers && part->other_layers &&
			     pusch->layers + part->other_layers <= MAX_PUSCH_LAYERS,
		     "a vendor TLV names a codeword or layers that a PUSCH cannot have");
}

static bool has_sizes(const struct p7_uci_sizes *part)
{
	return part->res[0] || part->res[1] || part->res[2] || part->csi_codeword ||
	       part->csi2_bits_rank_2;
}

static void uci(struct wire *wire, struct p7_uci_sizes *part, const struct p7_pusch *pusch)
{
	uint32_t bits[] = {pusch->uci.ack_bits, pusch->uci.csi1_bits, pusch->uci.csi2_bits};

	for (size_t i = 0; i < COUNT_OF(part->res); i++)
		wire_u16(wire, &part->res[i]);
	wire_u8(wire, &part->csi_codeword);
	wire_u8(wire, &part->csi2_bits_rank_2);
	wire_require(wire, has_sizes(part), "a vendor TLV gives no size of UCI");
	wire_require(wire,
		     pusch->parts & P7_PUSCH_UCI && (bits[0] || !part->res[0]) &&
			     (bits[1] || !(part->res[1] || part->csi2_bits_rank_2)) &&
			     (bits[2] || part->csi2_bits_rank_2 || !part->res[2]),
		     "a vendor TLV sizes UCI that its PUSCH lacks");
}

static bool has_part(const struct p7_extension *extension, enum tag tag)
{
	if (tag == TAG_SYMBOLS)
		return extension->symbols;
	if (tag == TAG_RESENT)
		return extension->resent.max_cbgs || extension->resent.sent;
	if (tag == TAG_DCH)
		return extension->dch.channels.count;
	if (tag == TAG_CODEWORD)
		return extension->codeword.index || extension->codeword.other_layers;
	return has_sizes(&extension->uci);
}

static void pdu_part(struct wire *wire, enum tag tag, struct data_pdu pdu)
{
	if (tag == TAG_SYMBOLS)
		symbols(wire, &pdu.extension->symbols, pdu.allocation);
	else if (tag == TAG_RESENT)
		resent(wire, &pdu.extension->resent);
	else if (tag == TAG_DCH)
		dch(wire, &pdu.extension->dch);
	else if (!pdu.pusch)
		wire_fail(wire, "a vendor TLV for a PUSCH names a PDSCH");
	else if (tag == TAG_CODEWORD)
		codeword(wire, &pdu.extension->codeword, pdu.pusch);
	else
		uci(wire, &pdu.extension->uci, pdu.pusch);
}

static void write_pdu_part(struct wire *wire, enum tag tag, uint32_t position, struct data_pdu pdu)
{
	struct wire length;

	wire_number(wire, 2, tag);
	length = *wire;
	wire_take(wire, 2);
	wire_number(wire, 1, position);
	pdu_part(wire, tag, pdu);
	wire_number(&length, 2, (uint32_t)(wire->at - length.at - 2));
}

static void write_own(struct wire *wire, struct p7_message *message)
{
	if (message->amendment) {
		wire_number(wire, 2, TAG_AMENDMENT);
		wire_number(wire, 2, 0);
	}
	for (uint32_t position = 0; position < pdu_count(message); position++) {
		struct data_pdu pdu = data_pdu_at(message, position);

		for (enum tag tag = TAG_SYMBOLS; pdu.extension && tag <= TAG_LAST; tag++)
			if (has_part(pdu.extension, tag))
				write_pdu_part(wire, tag, position, pdu);
	}
}

static void read_own(struct wire *value, enum tag tag, struct p7_message *message)
{
	static const char twice[] = "a vendor TLV comes twice";

	if (tag == TAG_AMENDMENT) {
		wire_require(value, p7_is_request(message->id), "only a request can be amended");
		wire_require(value, !message->amendment, twice);
		message->amendment = true;
	} else {
		struct data_pdu pdu = data_pdu_at(message, wire_read(value, 1));

		if (!pdu.extension)
			wire_fail(value, "a vendor TLV names no PDSCH or PUSCH");
		else if (wire_require(value, !has_part(pdu.extension, tag), twice))
			pdu_part(value, tag, pdu);
	}
	wire_require(value, wire_left(value) == 0, "a vendor TLV is longer than its fields");
}

/* Gathers other vendors' TLVs in place, from where the first TLV lies. */
static void read_all(struct wire *wire, struct p7_message *message)
{
	uint8_t *foreign = wire->at;
	uint32_t foreign_size = 0;

	while (wire_left(wire)) {
		struct wire tlv = *wire;
		uint32_t tag = wire_read(&tlv, 2), size = wire_read(&tlv, 2);
		struct wire value = tlv;

		wire_take(&tlv, size);
		if (!wire_require(wire, !tlv.fault, "the bytes after the body are no TLVs"))
			return;
		if (tag >= TAG_AMENDMENT && tag <= TAG_LAST) {
			value.end = tlv.at;
			read_own(&value, tag, message);
		} else {
			memmove(foreign + foreign_size, wire->at, TLV_HEADER_BYTES + size);
			foreign_size += TLV_HEADER_BYTES + size;
		}
		wire->at = tlv.at;
		wire_require(wire, !value.fault, value.fault);
	}
	message->vendor_tlvs = (struct p7_bytes){foreign, foreign_size};
}

static bool is_second_of(const struct p7_pusch *second, const struct p7_pusch *first)
{
	return second && second->extension.codeword.index == 1 && second->rnti == first->rnti &&
	       second->layers == first->extension.codeword.other_layers &&
	       second->extension.codeword.other_layers == first->layers &&
	       !(second->parts & P7_PUSCH_UCI);
}

/* Checks that two codewords' PDUs pair up. It runs after all TLVs, which come in any order. */
static void check_codewords(struct wire *wire, struct p7_message *message)
{
	static const char unpaired[] = "the PDUs of a PUSCH's two codewords do not make a pair";

	for (uint32_t position = 0; position < pdu_count(message); position++) {
		const struct p7_pusch *first = data_pdu_at(message, position).pusch;
		bool has_two = first && first->extension.codeword.other_layers;

		if (!first)
			continue;
		wire_require(wire, first->extension.codeword.index == 0, unpaired);
		wire_require(wire, first->extension.uci.csi_codeword <= has_two,
			     "a vendor TLV puts CSI on a codeword that its PUSCH lacks");
		if (has_two)
			wire_require(wire,
				     is_second_of(data_pdu_at(message, ++position).pusch, first),
				     unpaired);
	}
}

void p7_codec_vendor_tlvs(struct wire *wire, struct p7_message *message)
{
	if (wire->writing) {
		write_own(wire, message);
		p7_codec_bytes(wire, &message->vendor_tlvs, message->vendor_tlvs.size);
	} else {
		read_all(wire, message);
	}
	if (message->id == P7_UL_TTI && !wire->fault)
		check_codewords(wire, message);
}
