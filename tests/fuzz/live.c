#include "fuzz/live.h"

#include <stdlib.h>

#include "fapi/p7_codec.h"
#include "fapi/p7_endpoint.h"
#include "nr/bsr.h"
#include "rlc/rlc.h"
#include "rrm/rrm.h"
#include "sim/traffic/cell_traffic.h"

enum {
	DELAY_SLOTS = 3,
	MAX_ANSWERS = P7_MAX_OCCASIONS, /* of a slot; further requests go unanswered */
	TB_BYTES = 32,
};

#define BUSY "{dl: {kind: poisson, bytes: 300, per_second: 2000}}"

const char *const live_cells[LIVE_CELLS] = {
	"{cell: {prbs: 24, spare_ues: 2}, services: {a: {queue_kib: 4}, b: {deadline_ms: 10}},"
	" ues: [{count: 2, bearers: [" BUSY ", {service: b, ul: {kind: poisson}}]}]}",

	"{cell: {prbs: 51, spare_ues: 2, duplex: fdd, antenna_ports: 8, csi_period_slots: 5},"
	" scheduler: {stale_csi_ms: 2}, ues: [{count: 3, bearers: [" BUSY "]}]}",

	"{cell: {prbs: 51, spare_ues: 2}, common: {sib1: '01', setup: '02'}, ues: [{count: 2,"
	" attach: random-access, silence_ms: 20, drx: {cycle_ms: 10}, bearers: [" BUSY "]}]}",

	"{profile: extended, cell: {prbs: 24, spare_ues: 1, duplex: fdd, layers: {dl: 4, ul: 4}},"
	" scheduler: {ul_codewords: 2, version_per_block: true, frequency: dch},"
	" ues: [{count: 2, bearers: [{dl: {kind: full-buffer}}]}]}",

	"{cell: {prbs: 24, spare_ues: 1, duplex: fdd, csi_period_slots: 5},"
	" phy: {lead_symbols: 4},"
	" services: {a: {}, b: {mini_slot: 2, deadline_ms: 2}, c: {grant_free: true}},"
	" ues: [{bearers: [{dl: {kind: full-buffer}}]},"
	"  {processing: 2, bearers: [{service: b, dl: {kind: poisson, bytes: 40, per_second: "
	"900}}]},"
	"  {bearers: [{service: c, dl: &often {kind: periodic, bytes: 32, per_second: 200},"
	"   ul: *often}]}]}",

	"{cell: {prbs: 20, scs_khz: 15, spare_ues: 1, csi: off}, phy: {features: none},"
	" ues: [{standing_grant_bytes: 50, bearers: [" BUSY "]}]}",

	"{profile: extended, cell: {prbs: 51, spare_ues: 1, layers: {dl: 4}, csi_period_slots: 5},"
	" scheduler: {layout: scatter, frequency: lch},"
	" ues: [{bearers: [{dl: {kind: full-buffer}}]}]}",
};

struct asked {
	size_t count;
	struct p7_ul_pdu pdus[MAX_ANSWERS];
};

struct live {
	const struct config *config;
	struct mac_host host;
	struct mac *mac;
	struct live_tap *tap;
	struct slot next;
	struct asked asked[DELAY_SLOTS];
	uint8_t tb[TB_BYTES], msg3[TB_BYTES];
	struct p7_message indication;
};

const struct config *live_config(uint32_t number)
{
	static struct config *configs[LIVE_CELLS];

	number %= LIVE_CELLS;
	if (!configs[number])
		configs[number] = fuzz_load(live_cells[number]);
	return configs[number];
}

static size_t encode(const struct p7_message *message, uint8_t *bytes)
{
	struct wire wire = wire_writer(bytes, P7_MAX_MESSAGE_BYTES);

	p7_codec_body(&wire, (struct p7_message *)message);
	if (wire.fault)
		fuzz_fail(__FILE__, __LINE__, wire.fault);
	return (size_t)(wire.at - bytes);
}

void live_require_round_trip(const struct p7_message *message)
{
	static uint8_t first[P7_MAX_MESSAGE_BYTES], second[P7_MAX_MESSAGE_BYTES];
	static uint8_t decoded[P7_MAX_MESSAGE_BYTES];
	static struct p7_message twin;
	size_t size = encode(message, first);
	struct wire wire = wire_reader(memcpy(decoded, first, size), size);

	p7_begin(&twin, message->id, 0, 0);
	p7_codec_body(&wire, &twin);
	if (wire.fault)
		fuzz_fail(__FILE__, __LINE__, wire.fault);
	FUZZ_REQUIRE(encode(&twin, second) == size && memcmp(first, second, size) == 0);
}

static struct asked *asked_of_next(struct live *live)
{
	return &live->asked[slot_in_period(live->next, DELAY_SLOTS)];
}

static void receive_request(struct mac_host *host, const struct p7_message *request)
{
	struct live *live = CONTAINER_OF(host, struct live, host);
	struct asked *asked = asked_of_next(live);

	live_require_round_trip(request);
	if (live->tap && live->tap->request)
		live->tap->request(live->tap, request);
	for (size_t i = 0; request->id == P7_UL_TTI && i < request->ul_tti.count; i++)
		if (asked->count < MAX_ANSWERS)
			asked->pdus[asked->count++] = request->ul_tti.pdus[i];
}

static void receive_packet(struct mac_host *host, uint16_t rnti, uint32_t bearer,
			   const uint8_t *packet, size_t size)
{
	const struct live *live = CONTAINER_OF(host, struct live, host);
	static uint8_t copy[PACKET_MAX_BYTES];
	struct mac_ue_id ue;

	FUZZ_REQUIRE(mac_find_ue(live->mac, rnti, &ue));
	FUZZ_REQUIRE(bearer < live->config->cell.ue_classes[ue.ue_class].bearer_count);
	FUZZ_REQUIRE(size > 0 && size <= sizeof(copy));
	memcpy(copy, packet, size);
}

/* Each PUSCH brings a packet and asks for more, or else is a newcomer's Msg3. */
static void write_tbs(struct live *live)
{
	struct mac_pdu_writer tb = {live->tb, TB_BYTES, 0};
	struct mac_pdu_writer msg3 = {live->msg3, TB_BYTES, 0};

	mac_pdu_add(&tb, CONFIG_FIRST_LCID, 9);
	mac_pdu_add_fixed(&tb, LCID_UL_GRANT_CONFIRMATION, 0);
	bsr_write(&tb, (const uint32_t[BSR_LCGS]){0, 3000});
	mac_pdu_pad(&tb);
	mac_pdu_add_fixed(&msg3, LCID_UL_CCCH_48, 6);
	mac_pdu_pad(&msg3);
}

struct live *live_create(const struct config *config)
{
	struct live *live = calloc(1, sizeof(*live));

	FUZZ_REQUIRE(live);
	live->config = config;
	live->host = (struct mac_host){.send = receive_request, .deliver = receive_packet};
	live->mac = mac_create(&config->cell, cell_traffic_create(config, 1), &live->host);
	FUZZ_REQUIRE(live->mac);
	write_tbs(live);
	return live;
}

void live_destroy(struct live *live)
{
	const struct stats *stats = mac_stats(live->mac);

	for (size_t i = 0; i < DIRECTIONS * stats->service_count; i++) {
		const struct flow_stats *flow = &stats->services[i / 2].flow[i % 2];

		FUZZ_REQUIRE(flow->offered == flow->delivered + flow->dropped + flow->queued);
		FUZZ_REQUIRE(flow->queued <= flow->offered && flow->on_time <= flow->delivered);
	}
	mac_destroy(live->mac);
	free(live);
}

struct mac *live_mac(const struct live *live)
{
	return live->mac;
}

static const struct p7_quality good = {P7_UL_CQI_0_DB + 60, P7_TIMING_ALIGNED, P7_UNKNOWN};

/* Some TBs fail, so that there are retransmissions. */
static bool fails(const struct live *live, uint32_t handle)
{
	return (live->next.count + handle) % 7 < 2;
}

/* As HARQ-ACK they acknowledge all, and as CSI they are the highest rank and CQI. */
static struct bits ones(uint32_t count)
{
	struct bits bits = {0};

	FUZZ_REQUIRE(count <= BITS_MAX);
	while (bits.count < count)
		bits_append(&bits, UINT32_MAX, MIN(count - bits.count, 32));
	return bits;
}

static void fill_coded(struct p7_uci_pdu *pdu, uint32_t acks, uint32_t csi1, uint32_t csi2)
{
	pdu->parts |=
		(acks ? P7_UCI_HARQ : 0) | (csi1 ? P7_UCI_CSI1 : 0) | (csi2 ? P7_UCI_CSI2 : 0);
	pdu->quality = good;
	pdu->coded = (struct p7_uci_coded){ones(pdu->parts & P7_UCI_SR), .harq.bits = ones(acks),
					   .csi1.bits = ones(csi1), .csi2.bits = ones(csi2)};
}

static bool answer_pucch(struct live *live, const struct p7_pucch *asked)
{
	struct p7_uci *uci = &live->indication.uci;
	bool is_coded = asked->format >= 2;
	struct p7_uci_pdu *pdu = p7_add_uci_pdu(uci, is_coded ? P7_UCI_PUCCH_234 : P7_UCI_PUCCH_01);

	pdu->rnti = asked->rnti;
	pdu->handle = asked->handle;
	pdu->parts = asked->sr_bits ? P7_UCI_SR : 0;
	fill_coded(pdu, asked->ack_bits, asked->csi1_bits, asked->csi2_bits);
	if (fails(live, asked->handle))
		pdu->coded.harq.bits.word[0] &= UINT64_MAX >> 1;
	if (!is_coded)
		pdu->sequence = (struct p7_uci_sequence){.sr_seen = true,
							 .harq_count = (uint8_t)asked->ack_bits};
	return true;
}

static bool answer_uci(struct live *live, const struct p7_ul_pdu *asked)
{
	const struct p7_pusch *pusch = &asked->pusch;
	struct p7_uci_pdu *pdu;

	if (asked->type == P7_PUCCH)
		return answer_pucch(live, &asked->pucch);
	if (asked->type != P7_PUSCH || !(pusch->parts & P7_PUSCH_UCI))
		return false;
	pdu = p7_add_uci_pdu(&live->indication.uci, P7_UCI_PUSCH);
	pdu->rnti = pusch->rnti;
	pdu->handle = pusch->handle;
	fill_coded(pdu, pusch->uci.ack_bits, pusch->uci.csi1_bits, pusch->uci.csi2_bits);
	return true;
}

static bool answer_crc(struct live *live, const struct p7_ul_pdu *asked)
{
	const struct p7_pusch *pusch = &asked->pusch;

	if (asked->type != P7_PUSCH)
		return false;
	*p7_add_crc_pdu(&live->indication.crc) = (struct p7_crc_pdu){
		pusch->handle, pusch->rnti, pusch->data.harq, fails(live, pusch->handle),
		{2, {1}},      good};
	return true;
}

static bool answer_data(struct live *live, const struct p7_ul_pdu *asked)
{
	const struct p7_pusch *pusch = &asked->pusch;
	struct p7_bytes tb = {live->tb, TB_BYTES};
	struct mac_ue_id ue;

	if (asked->type != P7_PUSCH || fails(live, pusch->handle))
		return false;
	if (live->config->cell.rrm->carrier.common.enabled &&
	    !mac_find_ue(live->mac, pusch->rnti, &ue))
		tb.data = live->msg3;
	*p7_add_rx_pdu(&live->indication.rx_data) =
		(struct p7_rx_pdu){pusch->handle, pusch->rnti, pusch->data.harq, good, tb};
	return true;
}

static bool answer_srs(struct live *live, const struct p7_ul_pdu *asked)
{
	struct p7_srs_pdu *pdu;

	if (asked->type != P7_SRS)
		return false;
	pdu = p7_add_srs_pdu(&live->indication.srs);
	*pdu = (struct p7_srs_pdu){asked->srs.handle, asked->srs.rnti, .snr = good.ul_cqi,
				   .prb_count = live->config->cell.rrm->carrier.srs.prbs.count};
	memset(pdu->prb_snr, good.ul_cqi, pdu->prb_count);
	return true;
}

static bool answer_prach(struct live *live, const struct p7_ul_pdu *asked)
{
	if (asked->type != P7_PRACH)
		return false;
	live->indication.rach.count = 1;
	live->indication.rach.pdus[0] = (struct p7_rach_pdu){
		.preamble_count = 2, .preambles = {{.index = 1}, {.index = 2}}};
	return true;
}

static const struct answer {
	enum p7_id id;
	bool (*add)(struct live *live, const struct p7_ul_pdu *asked);
} answers[] = {
	{P7_UCI, answer_uci},	   {P7_CRC, answer_crc},
	{P7_RX_DATA, answer_data}, {P7_SRS_INDICATION, answer_srs},
	{P7_RACH, answer_prach},
};

static void begin(struct live *live, enum p7_id id, struct slot slot)
{
	uint32_t mu = live->config->cell.rrm->carrier.mu;

	p7_begin(&live->indication, id, slot_frame_number(slot, mu), slot_in_frame(slot, mu));
}

static void indicate(struct live *live)
{
	if (live->tap)
		live->tap->indication(live->tap, &live->indication);
	mac_receive(live->mac, &live->indication);
}

static void run_slot(struct live *live)
{
	struct asked *asked = asked_of_next(live);

	for (size_t kind = 0; asked->count && kind < COUNT_OF(answers); kind++) {
		bool any = false;

		begin(live, answers[kind].id, slot_add(live->next, -DELAY_SLOTS));
		for (size_t i = 0; i < asked->count; i++)
			any |= answers[kind].add(live, &asked->pdus[i]);
		if (any)
			indicate(live);
	}
	asked->count = 0;
	begin(live, P7_SLOT, live->next);
	indicate(live);
	for (int64_t after_ns = 0; after_ns != INT64_MAX;)
		after_ns = mac_amend(live->mac, after_ns);
	live->next = slot_add(live->next, 1);
}

void live_run(struct live *live, uint32_t slots, struct live_tap *tap)
{
	live->tap = tap;
	while (slots--)
		run_slot(live);
	live->tap = NULL;
}
