/* The P7 codec against a real VNF and PNF. */
#include "fapi/p7_endpoint.h"
#include "fapi/wire.h"
#include "support/recording.h"
#include "support/test.h"

enum {
	TIMESTAMP_AT = 14
};

struct replay {
	struct p7_sink sink;
	struct recording *recording;
	struct p7_endpoint *endpoint;
	struct recorded packet;
	uint8_t decoded[P7_MAX_DATAGRAM_BYTES];
	size_t rewritten;
};

static void compare(struct p7_sink *sink, uint8_t *datagram, size_t size)
{
	struct replay *replay = CONTAINER_OF(sink, struct replay, sink);

	ck_assert_msg(size == replay->packet.size && !memcmp(datagram, replay->packet.bytes, size),
		      "request %zu differs", replay->rewritten);
	replay->rewritten++;
}

static void replay_open(struct replay *replay)
{
	*replay = (struct replay){{.send = compare}, .recording = recording_open()};
	replay->endpoint = p7_endpoint_create(&replay->sink);
}

static void replay_close(struct replay *replay)
{
	p7_endpoint_destroy(replay->endpoint);
	recording_close(replay->recording);
}

static const struct p7_message *replay_next(struct replay *replay)
{
	while (recording_next(replay->recording, &replay->packet)) {
		struct p7_received received;

		if (!replay->packet.is_p7)
			continue;
		memcpy(replay->decoded, replay->packet.bytes, replay->packet.size);
		received =
			p7_endpoint_receive(replay->endpoint, replay->decoded, replay->packet.size);
		if (!received.message || received.fault)
			ck_abort_msg("unread: %s", received.fault ? received.fault : "a segment");
		return received.message;
	}
	return NULL;
}

static const struct p7_message *replay_find(struct replay *replay, enum p7_id id, uint16_t sfn,
					    uint16_t slot)
{
	const struct p7_message *message;

	while ((message = replay_next(replay)))
		if (message->id == id && message->sfn == sfn && message->slot == slot)
			return message;
	ck_abort_msg("no %s for %u.%u", p7_name(id), sfn, slot);
}

TEST(every_message_is_read_and_every_request_is_written_back_byte_for_byte)
{
	static struct replay replay;
	size_t count[P7_TIMING_INFO + 1] = {0};
	const struct p7_message *message;

	replay_open(&replay);
	while ((message = replay_next(&replay))) {
		struct wire timestamp = wire_reader(replay.packet.bytes + TIMESTAMP_AT, 4);

		count[message->id]++;
		ck_assert(p7_is_request(message->id) == replay.packet.from_vnf);
		ck_assert_uint_eq(message->vendor_tlvs.size, 0);
		if (replay.packet.from_vnf)
			ck_assert_pstr_eq(p7_endpoint_send(replay.endpoint, message,
							   wire_read(&timestamp, 4)),
					  NULL);
	}
	ck_assert_uint_eq(count[P7_SLOT], 4000);
	ck_assert_uint_eq(count[P7_TX_DATA], 2424);
	ck_assert_uint_eq(count[P7_UL_DCI], 800);
	ck_assert_uint_eq(count[P7_UCI], 1195);
	ck_assert_uint_eq(count[P7_CRC], 797);
	ck_assert_uint_eq(count[P7_RX_DATA], 797);
	ck_assert_uint_eq(count[P7_TIMING_INFO], 364);
	ck_assert_uint_eq(replay.rewritten, count[P7_DL_TTI] + count[P7_TX_DATA] +
						    count[P7_UL_DCI] + count[P7_UL_TTI]);
	replay_close(&replay);
}

TEST(a_downlink_grant_reads_as_it_was_meant)
{
	static struct replay replay;
	const struct p7_dl_request *request;
	const struct p7_pdsch *pdsch;
	struct p7_bytes payload;

	replay_open(&replay);
	request = &replay_find(&replay, P7_DL_TTI, 0, 10)->dl_tti;
	ck_assert_uint_eq(request->dcis[0].rnti, 0x1234);
	ck_assert_uint_eq(request->dcis[0].payload.count, 46);
	ck_assert_uint_eq(bits_read(&request->dcis[0].payload, 2, 13), 954); /* the RIV */
	pdsch = &request->pdus[1].pdsch;
	ck_assert_uint_eq(pdsch->codewords[0].modulation.mcs, 24);
	ck_assert_uint_eq(pdsch->codewords[0].tb_bytes, 816);
	ck_assert_uint_eq(pdsch->dmrs.symbols, 1 << 2 | 1 << 11);
	ck_assert_uint_eq(pdsch->allocation.rb_size, 10);
	ck_assert_uint_eq(pdsch->allocation.symbols, 13);

	payload = replay_find(&replay, P7_TX_DATA, 0, 10)->tx_data.pdus[0].payload;
	ck_assert_uint_eq(payload.size, 816);
	ck_assert_mem_eq(payload.data, "\x7f\x03\x2d\x6e\xc0", 5); /* padding of 813 bytes */
	ck_assert_uint_eq(replay_find(&replay, P7_DL_TTI, 18, 0)->dl_tti.pdus[0].ssb.mib, 0x03f606);
	replay_close(&replay);
}

TEST(a_real_csi_report_reads_first_bit_first)
{
	static struct replay replay;
	const struct p7_message *message;
	size_t reports = 0;

	replay_open(&replay);
	while ((message = replay_next(&replay))) {
		const struct p7_uci_pdu *pdu = &message->uci.pdus[0];

		if (message->id != P7_UCI || pdu->type != P7_UCI_PUCCH_234 ||
		    pdu->coded.csi1.crc == P7_UCI_CRC_FAIL)
			continue;
		ck_assert_uint_eq(bits_read(&pdu->coded.csi1.bits, 0, 7), 113); /* the top RSRP */
		reports++;
	}
	ck_assert_uint_gt(reports, 0);
	replay_close(&replay);
}
