/* Properties of the P7 codec, on random messages of every kind. */
#include "fapi/p7_codec.h"

#include <stdlib.h>

#include "support/test.h"
#include "util/rng.h"

enum {
	ROOM = 1 << 15,
	SEEDS = 4,
};

static const enum p7_id ids[] = {P7_DL_TTI,  P7_UL_TTI,	     P7_SLOT,	       P7_UL_DCI,
				 P7_TX_DATA, P7_RX_DATA,     P7_CRC,	       P7_UCI,
				 P7_RACH,    P7_TIMING_INFO, P7_SRS_INDICATION};

static struct rng rng;
static struct p7_message built, decoded;
static uint8_t encoded[ROOM], noise[300];

#define RANDOM(field) ((field) = (__typeof__(field))rng_next(&rng))
#define UP_TO(field, most) ((field) = (__typeof__(field))rng_between(&rng, 0, most))

static struct bits random_bits(void)
{
	struct bits bits = {0};

	for (uint32_t left = rng_between(&rng, 0, BITS_MAX); left > 0; left--)
		bits_append(&bits, rng_between(&rng, 0, 1), 1);
	return bits;
}

/* Field by field, since messages are compared with their padding. */
static void fill_bytes(struct p7_bytes *bytes)
{
	bytes->data = noise + rng_between(&rng, 0, 99);
	UP_TO(bytes->size, 200);
}

static void fill_allocation(struct p7_allocation *allocation)
{
	for (uint32_t prb = 0; prb < PRB_MAX; prb++)
		if (rng_chance(&rng, 0.5))
			prb_set_put(&allocation->rb_bitmap, prb);
	RANDOM(allocation->rb_size);
	RANDOM(allocation->symbols);
}

static void fill_extension(struct p7_extension *extension, struct p7_allocation *allocation,
			   uint32_t variant)
{
	if (variant & 1) {
		allocation->start_symbol = 2;
		allocation->symbols = 12;
		extension->symbols = (uint16_t)(rng_between(&rng, 1, 0xfff) << 2);
	}
	if (variant & 2) {
		extension->resent.max_cbgs = 8;
		extension->resent.sent = (uint8_t)rng_between(&rng, 1, 0xff);
		extension->resent.per_cbg = true;
		UP_TO(extension->resent.rvs, 0xffffff);
	}
	if (variant & 4) {
		struct dch_layout *layout = &extension->dch.layout;

		extension->dch.channels = (struct prb_run){5, 3};
		layout->settings.parts = 3;
		layout->settings.gap = DCH_GAP_WIDEST;
		UP_TO(layout->settings.order, DCH_ORDER_SPREAD);
		layout->rbg_size = 4;
		UP_TO(layout->first_prb, 100);
		layout->width_prbs = 16;
		layout->gap_prbs = 20;
	}
}

static void fill_code_blocks(struct p7_code_blocks *blocks)
{
	UP_TO(blocks->count, P7_MAX_CODE_BLOCKS);
	for (uint32_t i = 0; i < blocks->count; i++)
		if (rng_chance(&rng, 0.5))
			p7_flag_code_block(blocks, i);
}

static void add_pdcch(struct p7_dl_request *request)
{
	struct p7_pdcch *pdcch = &p7_add_dl_pdu(request, P7_PDCCH)->pdcch;

	RANDOM(pdcch->shift);
	for (uint32_t left = rng_between(&rng, 1, 3); left > 0; left--) {
		struct p7_dci *dci = p7_add_dci(request, pdcch);

		RANDOM(dci->rnti);
		dci->beams = p7_single_beam(48);
		dci->payload = random_bits();
	}
}

static void add_downlink(struct p7_dl_request *request, uint32_t variant)
{
	struct p7_pdsch *pdsch = &p7_add_dl_pdu(request, P7_PDSCH)->pdsch;

	pdsch->parts = variant % 4;
	pdsch->codeword_count = 2;
	RANDOM(pdsch->codewords[1].tb_bytes);
	UP_TO(pdsch->codewords[0].rv, 7);
	fill_allocation(&pdsch->allocation);
	fill_extension(&pdsch->extension, &pdsch->allocation, variant);
	if (pdsch->parts & P7_PDSCH_PTRS)
		RANDOM(pdsch->ptrs[4]);
	if (pdsch->parts & P7_PDSCH_CBG)
		RANDOM(pdsch->cbg.tb_crc);
	RANDOM(pdsch->lbrm_size);
	add_pdcch(request);
	p7_add_dl_pdu(request, P7_CSI_RS)->csi_rs.row = (uint8_t)variant;
	p7_add_dl_pdu(request, P7_SSB)->ssb.mib = rng_between(&rng, 0, 0xffffff);
	request->groups = (struct p7_groups){1, {{2, {200, (uint8_t)variant}}}};
}

static void fill_srs(struct p7_srs *srs, uint32_t variant)
{
	RANDOM(srs->handle);
	UP_TO(srs->bandwidth_index, 63);
	srs->comb = variant % 2 ? 2 : 4;
	RANDOM(srs->first_prb);
	RANDOM(srs->offset);
}

static void fill_srs_report(struct p7_srs_pdu *pdu)
{
	RANDOM(pdu->rnti);
	RANDOM(pdu->snr);
	UP_TO(pdu->prb_count, PRB_MAX);
	for (uint32_t i = 0; i < pdu->prb_count; i++)
		RANDOM(pdu->prb_snr[i]);
}

static void add_codewords(struct p7_ul_tti *request)
{
	struct p7_pusch *first = &p7_add_ul_pdu(request, P7_PUSCH)->pusch;
	struct p7_pusch *second = &p7_add_ul_pdu(request, P7_PUSCH)->pusch;

	second->rnti = RANDOM(first->rnti);
	first->parts = P7_PUSCH_DATA | P7_PUSCH_UCI;
	second->parts = P7_PUSCH_DATA;
	first->layers = second->extension.codeword.other_layers = (uint8_t)rng_between(&rng, 1, 2);
	second->layers = first->extension.codeword.other_layers = 2;
	second->extension.codeword.index = 1;
	UP_TO(first->data.rv, 7);
	UP_TO(second->data.rv, 7);
	first->uci.ack_bits = first->uci.csi1_bits = first->uci.csi2_bits = 5;
	for (size_t i = 0; i < COUNT_OF(first->extension.uci.res); i++)
		RANDOM(first->extension.uci.res[i]);
	UP_TO(first->extension.uci.csi_codeword, 1);
	RANDOM(first->extension.uci.csi2_bits_rank_2);
}

static void add_uplink(struct p7_ul_tti *request, uint32_t variant)
{
	struct p7_pusch *pusch = &p7_add_ul_pdu(request, P7_PUSCH)->pusch;

	pusch->parts = variant % 16;
	fill_allocation(&pusch->allocation);
	fill_extension(&pusch->extension, &pusch->allocation, variant);
	if (pusch->parts & P7_PUSCH_DATA)
		fill_code_blocks(&pusch->data.present);
	if (pusch->parts & P7_PUSCH_UCI)
		RANDOM(pusch->uci.beta_csi2);
	if (pusch->parts & P7_PUSCH_PTRS)
		UP_TO(pusch->ptrs.port_count, P7_MAX_PTRS_PORTS);
	if (pusch->parts & P7_PUSCH_DFT_S_OFDM)
		RANDOM(pusch->dft_s_ofdm[4]);
	if (variant % 4 == 0)
		add_codewords(request);
	p7_add_ul_pdu(request, P7_PUCCH)->pucch.ack_bits = (uint16_t)variant;
	fill_srs(&p7_add_ul_pdu(request, P7_SRS)->srs, variant);
	p7_add_ul_pdu(request, P7_PRACH)->prach.num_cs = (uint16_t)variant;
	request->groups = (struct p7_groups){1, {{2, {3, (uint8_t)variant}}}};
}

static void add_uci(struct p7_uci *indication, uint32_t variant)
{
	struct p7_uci_pdu *pdu = p7_add_uci_pdu(indication, variant % 3);

	RANDOM(pdu->rnti);
	UP_TO(pdu->parts, 15);
	if (pdu->type == P7_UCI_PUCCH_01) {
		pdu->parts = P7_UCI_SR | P7_UCI_HARQ;
		pdu->sequence = (struct p7_uci_sequence){
			true, P7_HEARD, P7_NOT_HEARD, 2, {P7_ACK, P7_NACK}};
		return;
	}
	if (pdu->parts & P7_UCI_SR && pdu->type == P7_UCI_PUCCH_234)
		pdu->coded.sr = random_bits();
	if (pdu->parts & P7_UCI_HARQ)
		pdu->coded.harq.bits = random_bits();
	if (pdu->parts & P7_UCI_CSI1)
		pdu->coded.csi1.bits = random_bits();
	if (pdu->parts & P7_UCI_CSI2)
		pdu->coded.csi2.crc = P7_UCI_CRC_NONE;
}

static void add_item(uint32_t variant)
{
	switch (built.id) {
	case P7_DL_TTI:
		add_downlink(&built.dl_tti, variant);
		break;
	case P7_UL_DCI:
		add_pdcch(&built.ul_dci);
		break;
	case P7_UL_TTI:
		add_uplink(&built.ul_tti, variant);
		break;
	case P7_TX_DATA:
		fill_bytes(&p7_add_tx_pdu(&built.tx_data)->payload);
		built.tx_data.pdus[built.tx_data.count - 1].pdu_index = (uint16_t)variant;
		break;
	case P7_RX_DATA:
		fill_bytes(&p7_add_rx_pdu(&built.rx_data)->payload);
		break;
	case P7_CRC:
		fill_code_blocks(&p7_add_crc_pdu(&built.crc)->failed_code_blocks);
		break;
	case P7_UCI:
		add_uci(&built.uci, variant);
		break;
	case P7_SRS_INDICATION:
		fill_srs_report(p7_add_srs_pdu(&built.srs));
		break;
	case P7_RACH:
		built.rach.pdus[built.rach.count].preamble_count = 2;
		RANDOM(built.rach.pdus[built.rach.count].preambles[1].power);
		built.rach.count++;
		break;
	case P7_TIMING_INFO:
		built.timing_info.earliest_arrival[variant % 4] = -(int32_t)variant;
		break;
	case P7_SLOT:
		break;
	}
}

static const char *encode(const struct p7_message *message, uint8_t *bytes, size_t *size)
{
	struct wire wire = wire_writer(bytes, *size);

	p7_codec_body(&wire, (struct p7_message *)message);
	*size = (size_t)(wire.at - bytes);
	return wire.fault;
}

static size_t encode_built(void)
{
	size_t size = ROOM;

	ck_assert_pstr_eq(encode(&built, encoded, &size), NULL);
	return size;
}

static size_t build_random(int run)
{
	rng = rng_seed(1, (uint64_t)run);
	for (size_t i = 0; i < sizeof(noise); i++)
		RANDOM(noise[i]);
	memset(&built, 0, sizeof(built));
	p7_begin(&built, ids[(size_t)run % COUNT_OF(ids)], 1023, 19);
	built.amendment = p7_is_request(built.id) && run % 2;
	for (uint32_t i = 0; i < 4; i++)
		add_item(4 * ((uint32_t)run / (uint32_t)COUNT_OF(ids)) + i);
	return encode_built();
}

/* From a copy of exactly its size, so that a sanitizer sees any read past the end. */
static const char *decode(const uint8_t *bytes, size_t size)
{
	static uint8_t *copy;
	struct wire wire;

	free(copy);
	copy = malloc(size + !size);
	memcpy(copy, bytes, size);
	wire = wire_reader(copy, size);
	p7_begin(&decoded, built.id, 0, 0);
	p7_codec_body(&wire, &decoded);
	return wire.fault;
}

static void adopt_equal_bytes(struct p7_bytes *read, struct p7_bytes written)
{
	ck_assert_uint_eq(read->size, written.size);
	ck_assert(!written.size || memcmp(read->data, written.data, written.size) == 0);
	memset(read, 0, sizeof(*read));
	read->data = written.data;
	read->size = written.size;
}

static bool same_memory(const uint8_t *a, const uint8_t *b, size_t size)
{
	return memcmp(a, b, size) == 0;
}

TEST_EACH(a_message_reads_back_as_it_was_built, SEEDS *COUNT_OF(ids))
{
	size_t size = build_random(run);

	memset(&decoded, 0, sizeof(decoded));
	ck_assert_pstr_eq(decode(encoded, size), NULL);
	adopt_equal_bytes(&decoded.vendor_tlvs, built.vendor_tlvs);
	for (size_t i = 0; built.id == P7_TX_DATA && i < built.tx_data.count; i++)
		adopt_equal_bytes(&decoded.tx_data.pdus[i].payload, built.tx_data.pdus[i].payload);
	for (size_t i = 0; built.id == P7_RX_DATA && i < built.rx_data.count; i++)
		adopt_equal_bytes(&decoded.rx_data.pdus[i].payload, built.rx_data.pdus[i].payload);
	ck_assert(same_memory((uint8_t *)&decoded, (uint8_t *)&built, sizeof(built)));
}

/* A message that is cut between two TLVs is a message still. */
static bool lacks_only_tlvs(size_t size, size_t whole)
{
	struct wire rest = wire_reader(encoded + size, whole - size);

	while (wire_left(&rest) && wire_require(&rest, wire_read(&rest, 2) >> 8 == 0xf5, "no TLV"))
		wire_take(&rest, wire_read(&rest, 2));
	return !rest.fault;
}

TEST_EACH(every_truncation_is_refused_by_reader_and_writer, SEEDS *COUNT_OF(ids))
{
	size_t whole = build_random(run);

	for (size_t size = 0; size < whole; size++) {
		uint8_t *room = malloc(size + !size);

		if ((!decode(encoded, size) && !lacks_only_tlvs(size, whole)) ||
		    !encode(&built, room, &(size_t){size}))
			ck_abort_msg("%zu of %zu bytes passed", size, whole);
		free(room);
	}
}

TEST_EACH(what_is_read_from_damaged_bytes_can_be_written_and_read_again, SEEDS *COUNT_OF(ids))
{
	static uint8_t damaged[ROOM], again[ROOM];
	uint32_t size = (uint32_t)build_random(run), refused = 0;

	for (int i = 0; i < 1000; i++) {
		size_t again_size = ROOM;

		memcpy(damaged, encoded, size);
		for (uint32_t left = rng_between(&rng, 1, 4); left > 0; left--)
			damaged[rng_between(&rng, 0, size - 1)] = (uint8_t)rng_next(&rng);
		if (decode(damaged, size))
			refused++;
		else if (encode(&decoded, again, &again_size) || decode(again, again_size))
			ck_abort_msg("attempt %d", i);
	}
	ck_assert_uint_gt(refused, 0);
}

TEST(vendor_tlvs_are_kept_and_other_trailing_bytes_refused)
{
	static const uint8_t tlvs[] = {0xf0, 1, 0, 2, 7, 7, 0xf0, 2, 0, 0};
	size_t size;

	p7_begin(&built, P7_CRC, 1, 2);
	built.vendor_tlvs = (struct p7_bytes){tlvs, sizeof(tlvs)};
	size = encode_built();
	ck_assert_pstr_eq(decode(encoded, size), NULL);
	adopt_equal_bytes(&decoded.vendor_tlvs, built.vendor_tlvs);
	ck_assert_pstr_eq(decode(encoded, size - 1), "the bytes after the body are no TLVs");
}

/* A PDSCH in symbols 2 to 13 and a PDCCH, followed by these bytes. */
static const char *decode_with_tlvs(const char *tlvs, size_t size)
{
	p7_begin(&built, P7_DL_TTI, 0, 0);
	p7_add_dl_pdu(&built.dl_tti, P7_PDSCH)->pdsch.allocation =
		(struct p7_allocation){.start_symbol = 2, .symbols = 12};
	p7_add_dl_pdu(&built.dl_tti, P7_PDCCH);
	built.vendor_tlvs = (struct p7_bytes){(const uint8_t *)tlvs, (uint32_t)size};
	return decode(encoded, encode_built());
}

TEST(our_tlvs_are_read_from_among_other_vendors)
{
	static const char tlvs[] = "\xf0\1\0\1a"
				   "\xf5\1\0\0"
				   "\xf5\2\0\3\0\x30\4"
				   "\xf0\2\0\1b"
				   "\xf5\3\0\x8\0\4\5\1\0\0\1\x32"
				   "\xf5\4\0\x10\0\0\3\0\2\2\1\2\0\2\0\1\0\6\0\x8";
	const struct p7_extension *extension = &decoded.dl_tti.pdus[0].pdsch.extension;

	ck_assert_pstr_eq(decode_with_tlvs(tlvs, sizeof(tlvs) - 1), NULL);
	adopt_equal_bytes(&decoded.vendor_tlvs,
			  (struct p7_bytes){(const uint8_t *)"\xf0\1\0\1a\xf0\2\0\1b", 10});
	ck_assert(decoded.amendment);
	ck_assert_uint_eq(extension->symbols, 0x3004);
	ck_assert_uint_eq(extension->resent.sent, 5);
	ck_assert_uint_eq(extension->resent.rvs, 0x132);
	ck_assert_uint_eq(extension->dch.channels.first, 3);
	ck_assert_uint_eq(extension->dch.layout.settings.order, DCH_ORDER_BY_GROUP);
	ck_assert_uint_eq(extension->dch.layout.gap_prbs, 8);
}

#define BAD(tlvs, fault) \
	{ \
		tlvs, sizeof(tlvs) - 1, fault \
	}

static const struct bad_tlvs {
	const char *tlvs;
	size_t size;
	const char *fault;
} inconsistent[] = {
	BAD("\xf5\1\0\1\0", "longer than its fields"),
	BAD("\xf5\1\0\0\xf5\1\0\0", "twice"),
	BAD("\xf5\2\0\3\0\0\4\xf5\2\0\3\0\0\4", "twice"),
	BAD("\xf5\2\0\2\0\0", "ends early"),
	BAD("\xf5\2\0\3\1\0\4", "no PDSCH"),
	BAD("\xf5\2\0\3\2\0\4", "no PDSCH"),
	BAD("\xf5\2\0\3\0\0\0", "no symbols"),
	BAD("\xf5\2\0\3\0\0\6", "outside"),
	BAD("\xf5\3\0\x8\0\x9\1\0\0\0\0\0", "CBGs"),
	BAD("\xf5\3\0\x8\0\2\0\0\0\0\0\0", "no CBGs"),
	BAD("\xf5\3\0\x8\0\2\4\0\0\0\0\0", "CBGs"),
	BAD("\xf5\3\0\x8\0\2\1\0\0\0\0\1", "CBGs"),
	BAD("\xf5\3\0\x8\0\2\1\1\0\0\0\x40", "CBGs"),
	BAD("\xf5\5\0\3\0\0\1", "names a PDSCH"),
	BAD("\xf5\6\0\x9\0\0\1\0\0\0\0\0\0", "names a PDSCH"),
	BAD("\xf5\4\0\x10\0\0\xb\0\2\2\1\2\0\2\0\1\0\6\0\x8", "layout lacks"),
	BAD("\xf5\4\0\x10\0\0\3\0\2\5\1\2\0\2\0\1\0\6\0\x8", "impossible"),
	BAD("\xf5\4\0\x10\0\0\3\0\2\2\1\2\0\0\0\1\0\6\0\x8", "impossible"),
	BAD("\xf5\4\0\x10\0\0\3\0\2\2\1\2\0\2\0\1\0\6\0\7", "impossible"),
	BAD("\xf5\4\0\x10\0\0\3\0\2\2\1\2\0\2\1\4\0\6\0\x8", "impossible"),
};

TEST_EACH(an_inconsistent_tlv_is_refused_with_its_cause, COUNT_OF(inconsistent))
{
	const char *fault = decode_with_tlvs(inconsistent[run].tlvs, inconsistent[run].size);

	ck_assert_msg(fault && strstr(fault, inconsistent[run].fault), "%s",
		      fault ? fault : "read");
}

/* Three PUSCH PDUs, of 1, 2 and 1 layers. The first has HARQ-ACK, and the last is another UE's. */
static const char *decode_uplink_with_tlvs(const char *tlvs, size_t size)
{
	p7_begin(&built, P7_UL_TTI, 0, 0);
	for (uint8_t i = 0; i < 3; i++)
		p7_add_ul_pdu(&built.ul_tti, P7_PUSCH)->pusch =
			(struct p7_pusch){.rnti = i / 2, .layers = 1 + i % 2};
	built.ul_tti.pdus[0].pusch.parts = P7_PUSCH_UCI;
	built.ul_tti.pdus[0].pusch.uci.ack_bits = 3;
	built.vendor_tlvs = (struct p7_bytes){(const uint8_t *)tlvs, (uint32_t)size};
	return decode(encoded, encode_built());
}

TEST(the_tlvs_of_two_codewords_come_in_any_order)
{
	static const char tlvs[] = "\xf5\6\0\x9\0\1\2\0\0\0\0\1\0"
				   "\xf5\5\0\3\1\1\1"
				   "\xf5\5\0\3\0\0\2";
	const struct p7_ul_pdu *pdus = decoded.ul_tti.pdus;

	ck_assert_pstr_eq(decode_uplink_with_tlvs(tlvs, sizeof(tlvs) - 1), NULL);
	ck_assert_uint_eq(pdus[0].pusch.extension.uci.res[0], 0x102);
	ck_assert_uint_eq(pdus[0].pusch.extension.uci.csi_codeword, 1);
	ck_assert_uint_eq(pdus[0].pusch.extension.codeword.other_layers, 2);
	ck_assert_uint_eq(pdus[1].pusch.extension.codeword.index, 1);
}

static const struct bad_tlvs inconsistent_uplink[] = {
	BAD("\xf5\5\0\3\0\2\1", "cannot have"),
	BAD("\xf5\5\0\3\0\0\0", "cannot have"),
	BAD("\xf5\5\0\3\1\1\3", "cannot have"),
	BAD("\xf5\5\0\3\0\0\2\xf5\5\0\3\0\0\2", "twice"),
	BAD("\xf5\5\0\3\0\0\2", "pair"),
	BAD("\xf5\5\0\3\1\1\1", "pair"),
	BAD("\xf5\5\0\3\2\0\1", "pair"),
	BAD("\xf5\5\0\3\0\0\1\xf5\5\0\3\1\1\1", "pair"),
	BAD("\xf5\5\0\3\0\0\2\xf5\5\0\3\1\1\2", "pair"),
	BAD("\xf5\5\0\3\1\0\1\xf5\5\0\3\2\1\2", "pair"),
	BAD("\xf5\6\0\x9\0\0\0\0\0\0\0\0\0", "no size"),
	BAD("\xf5\6\0\x9\1\0\1\0\0\0\0\0\0", "UCI that its PUSCH lacks"),
	BAD("\xf5\6\0\x9\0\0\1\0\1\0\0\0\0", "UCI that its PUSCH lacks"),
	BAD("\xf5\6\0\x9\0\0\1\0\0\0\1\0\0", "UCI that its PUSCH lacks"),
	BAD("\xf5\6\0\x9\0\0\1\0\0\0\0\0\4", "UCI that its PUSCH lacks"),
	BAD("\xf5\6\0\x9\0\0\1\0\0\0\0\1\0", "codeword that its PUSCH lacks"),
};

TEST_EACH(inconsistent_codewords_or_uci_are_refused_with_their_cause, COUNT_OF(inconsistent_uplink))
{
	const struct bad_tlvs *bad = &inconsistent_uplink[run];
	const char *fault = decode_uplink_with_tlvs(bad->tlvs, bad->size);

	ck_assert_msg(fault && strstr(fault, bad->fault), "%s", fault ? fault : "read");
}

TEST(a_puschs_uci_follows_its_data_as_the_standard_has_it)
{
	static const uint8_t expected[] = "\7\x9\1\0\0\1\2\0\0" /* word, process, new, size, CBs */
					  "\0\3\0\xb\1\4\2\5\6\7";
	const size_t data_at = 95;
	struct p7_pusch *pusch;

	p7_begin(&built, P7_UL_TTI, 0, 0);
	pusch = &p7_add_ul_pdu(&built.ul_tti, P7_PUSCH)->pusch;
	*pusch = (struct p7_pusch){
		.parts = P7_PUSCH_DATA | P7_PUSCH_UCI,
		.data = {.rv = 7, .harq = 9, .new_data = true, .tb_bytes = 0x102},
		.uci = {3, 11, 0x104, 2, 5, 6, 7},
	};
	encode_built();
	ck_assert_mem_eq(encoded + data_at, expected, sizeof(expected) - 1);
}

TEST(uci_from_a_pusch_has_no_format_and_a_verdict_for_each_part)
{
	static const uint8_t body[] = "\0\0\0\0\0\1"		      /* frame, slot, PDUs */
				      "\0\0\0\x1d\xe\0\0\0\5\x12\x34" /* up to the RNTI */
				      "\x80\0\x1f\0\0"		      /* quality */
				      "\2\0\3\3"
				      "\0\0\xc\1\x8"
				      "\1\0\2\0";
	const struct p7_uci_coded *coded = &decoded.uci.pdus[0].coded;

	built.id = P7_UCI;
	ck_assert_pstr_eq(decode(body, sizeof(body) - 1), NULL);
	ck_assert_uint_eq(coded->harq.crc, P7_UCI_CRC_NONE);
	ck_assert_uint_eq(bits_read(&coded->harq.bits, 0, 3), 6);
	ck_assert_uint_eq(bits_read(&coded->csi1.bits, 0, 12), 0x801);
	ck_assert_uint_eq(coded->csi2.crc, P7_UCI_CRC_FAIL);
	built = decoded;
	ck_assert_uint_eq(encode_built(), sizeof(body) - 1);
	ck_assert_mem_eq(encoded, body, sizeof(body) - 1);
}

TEST(a_payload_in_several_tlvs_is_joined)
{
	static const uint8_t body[] = "\0\0\0\0\0\1"	     /* frame, slot, PDUs */
				      "\0\0\0\0\0\0\0\0\0\2" /* length, index, TLVs */
				      "\0\0\0\0\0\5dcba\0\0\0e"
				      "\0\1\0\0\0\2\0\0gf";

	built.id = P7_TX_DATA;
	ck_assert_pstr_eq(decode(body, sizeof(body) - 1), NULL);
	adopt_equal_bytes(&decoded.tx_data.pdus[0].payload,
			  (struct p7_bytes){(const uint8_t *)"abcdefg", 7});
}

TEST(a_bitmap_starts_in_its_first_bytes_lowest_bit)
{
	const size_t bitmap_at = 38;
	struct prb_set *bitmap;

	p7_begin(&built, P7_DL_TTI, 0, 0);
	bitmap = &p7_add_dl_pdu(&built.dl_tti, P7_PDSCH)->pdsch.allocation.rb_bitmap;
	prb_set_put(bitmap, 1);
	prb_set_put(bitmap, 272);
	encode_built();
	ck_assert_uint_eq(encoded[bitmap_at], 2);
	ck_assert_uint_eq(encoded[bitmap_at + 34], 1);
}

TEST(a_full_request_takes_no_more_and_still_travels)
{
	struct p7_pdcch *pdcch;

	p7_begin(&built, P7_UL_DCI, 0, 0);
	for (int i = 0; i < P7_MAX_PDUS; i++) {
		pdcch = &p7_add_dl_pdu(&built.ul_dci, P7_PDCCH)->pdcch;
		p7_add_dci(&built.ul_dci, pdcch)->rnti = (uint16_t)i;
	}
	ck_assert_ptr_null(p7_add_dl_pdu(&built.ul_dci, P7_PDCCH));
	ck_assert_ptr_null(p7_add_dci(&built.ul_dci, pdcch));
	ck_assert_pstr_eq(decode(encoded, encode_built()), NULL);
	ck_assert_uint_eq(decoded.ul_dci.dcis[P7_MAX_DCIS - 1].rnti, P7_MAX_DCIS - 1);
}
