#include <string.h>

#include "du/bench.h"

static const struct gtpu_peer stranger = {4, {127, 0, 0, 99}, GTPU_PORT};

/* A PDCP data PDU with an 18-bit SN. */
static void send_pdu(const struct gtpu_peer *from, uint32_t teid, const struct nr_u_user_data *data,
		     uint32_t sn, size_t size)
{
	uint8_t frame[NR_U_MAX_FRAME_BYTES], datagram[2048] = {0};
	size_t frame_size = data ? nr_u_write_user_data(frame, data) : 0;
	size_t at = gtpu_write_header(datagram, teid, frame, frame_size, size);

	memcpy(datagram + at,
	       (uint8_t[]){(uint8_t)(0x80 | sn >> 16), (uint8_t)(sn >> 8), (uint8_t)sn}, 3);
	du_receive_gtpu(bench.du, from, datagram, at + size);
}

#define SEND(ue, pdcp_sn, size, ...) \
	send_pdu(&bench_cu, (ue).teids[1], &(struct nr_u_user_data){__VA_ARGS__}, pdcp_sn, size)

static size_t waiting(void)
{
	return bench.gtpu.written - bench.gtpu.read;
}

static struct gtpu_packet expect_packet(enum gtpu_type type, uint16_t port)
{
	const struct sent_bytes *sent = &bench.gtpu.items[bench.gtpu.read % BENCH_OUTBOX];
	struct gtpu_packet packet;

	ck_assert_uint_eq(waiting(), 1);
	bench.gtpu.read++;
	ck_assert_int_eq(gtpu_read(sent->bytes, sent->size, &packet), GTPU_OK);
	ck_assert(packet.type == type && sent->peer.address[3] == 3 && sent->peer.port == port);
	return packet;
}

static struct nr_u_delivery_status expect_status(void)
{
	struct gtpu_packet packet = expect_packet(GTPU_G_PDU, GTPU_PORT);
	struct nr_u_delivery_status status;

	ck_assert_uint_eq(packet.teid, CU_TEID + 1);
	ck_assert(nr_u_read_delivery_status(packet.nr_u, packet.nr_u_size, &status));
	return status;
}

TEST(packets_pass_both_ways_with_or_without_nr_u)
{
	struct bench_ue ue;
	struct gtpu_packet packet;

	bench_start();
	ue = attach_with_drb();
	SEND(ue, 0, 100, .sn = 0);
	send_pdu(&bench_cu, ue.teids[1], NULL, 1, 50);
	ck_assert_uint_eq(bearer_of(&ue, 4)->queue.waiting_bytes, 150);
	ue_sends(&ue, 4, 77);
	packet = expect_packet(GTPU_G_PDU, GTPU_PORT);
	ck_assert(packet.teid == CU_TEID + 1 && packet.payload_size == 77);
	ck_assert(F1.packets[DOWNLINK] == 2 && F1.packets[UPLINK] == 1);
	bench_end();
}

TEST(a_poll_is_answered_with_the_pdcp_sns_and_the_buffer)
{
	struct bench_ue ue;
	struct nr_u_delivery_status status;

	bench_start();
	ue = attach_with_drb();
	for (uint32_t i = 0; i < 5; i++)
		SEND(ue, (0x3fffe + i) & 0x3ffff, 100, .sn = i, .polls = i == 4);
	bearer_of(&ue, 4)->queue.transmitted = 4;
	bearer_of(&ue, 4)->queue.delivered = 2;
	pass_ms(1);
	status = expect_status();
	ck_assert(status.has_transmitted && status.highest_transmitted_pdcp_sn == 1);
	ck_assert(status.has_delivered && status.highest_delivered_pdcp_sn == 0x3ffff);
	ck_assert_uint_eq(status.desired_buffer_bytes, BENCH_QUEUE_BYTES);
	pass_ms(1000);
	ck_assert_uint_eq(waiting(), 0);
	bench_end();
}

TEST_EACH(progress_is_reported_sooner_when_the_buffer_is_in_use, 2)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	for (uint32_t i = 0; i < (run ? 3 : 2); i++)
		SEND(ue, i, 1000, .sn = i);
	ue_acknowledges(&ue, 4);
	pass_ms(run ? 1 : 49);
	ck_assert_uint_eq(waiting(), 0);
	pass_ms(1);
	ck_assert_uint_eq(expect_status().highest_delivered_pdcp_sn, run ? 2 : 1);
	bench_end();
}

TEST(a_gap_in_the_nr_u_numbers_is_reported_once)
{
	struct bench_ue ue;
	struct nr_u_delivery_status status;

	bench_start();
	ue = attach_with_drb();
	SEND(ue, 0, 10, .sn = 0xfffffe);
	SEND(ue, 4, 10, .sn = 2);
	SEND(ue, 3, 10, .sn = 1);
	pass_ms(2);
	status = expect_status();
	ck_assert(status.lost_count == 1 && status.lost[0].first == 0xffffff &&
		  status.lost[0].last == 1);
	SEND(ue, 5, 10, .sn = 3, .polls = true);
	pass_ms(1);
	ck_assert(expect_status().lost_count == 0 && F1.missing_packets == 3);
	bench_end();
}

TEST(discards_and_flushes_reach_the_sdus_with_those_sns)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	for (uint32_t i = 0; i < 10; i++)
		SEND(ue, 500 + i, 10, .sn = i);
	SEND(ue, 0, 0, .sn = 10, .discard_count = 1, .discards = {{507, 50}});
	ck_assert(bearer_of(&ue, 4)->discard_first == 7 && bearer_of(&ue, 4)->discard_end == 10);
	SEND(ue, 0, 0, .sn = 11, .flushes = true, .flush_pdcp_sn = 502);
	ck_assert(bearer_of(&ue, 4)->discard_first == 0 && bearer_of(&ue, 4)->discard_end == 3);
	bench_end();
}

TEST(a_full_queue_and_a_stopped_ue_drop_and_count)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	for (uint32_t i = 0; i < 11; i++)
		SEND(ue, i, 1000, .sn = i);
	ck_assert_uint_eq(F1.dropped_packets, 1);
	CU_SENDS(F1AP_UE_MODIFICATION_REQUEST, IDS(&ue), .transmission = F1AP_TRANSMISSION_STOP);
	ck_assert_uint_eq(expect_status().desired_buffer_bytes, 0);
	ue_acknowledges(&ue, 4);
	SEND(ue, 11, 10, .sn = 11);
	ck_assert_uint_eq(F1.dropped_packets, 2);
	CU_SENDS(F1AP_UE_MODIFICATION_REQUEST, IDS(&ue), .transmission = F1AP_TRANSMISSION_RESTART);
	ck_assert_uint_eq(expect_status().desired_buffer_bytes, BENCH_QUEUE_BYTES);
	bench_end();
}

TEST(a_released_drb_sends_a_final_frame_and_then_error_indications_at_a_bounded_rate)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	SEND(ue, 0, 10, .sn = 0);
	CU_SENDS(F1AP_UE_MODIFICATION_REQUEST, IDS(&ue), .released_drbs = {1, {{.id = 1}}});
	ck_assert(expect_status().is_final);
	for (uint32_t i = 1; i <= 100; i++)
		SEND(ue, i, 10, .sn = i);
	ck_assert_uint_eq(expect_packet(GTPU_ERROR_INDICATION, GTPU_PORT).unknown_teid,
			  ue.teids[1]);
	ck_assert_uint_eq(F1.unknown_teids, 100);
	bench_end();
}

TEST(only_the_cu_is_heard_or_answered)
{
	uint8_t echo[GTPU_MAX_SIGNAL_BYTES];
	size_t size = gtpu_write_echo_request(echo, 41);
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	send_pdu(&stranger, ue.teids[1], NULL, 0, 10);
	send_pdu(&stranger, 12345, NULL, 0, 10);
	du_receive_gtpu(bench.du, &stranger, echo, size);
	ck_assert(F1.foreign_packets == 3 && F1.packets[DOWNLINK] == 0 && waiting() == 0);
	du_receive_gtpu(bench.du, &(struct gtpu_peer){4, {127, 0, 0, 3}, 40000}, echo, size);
	ck_assert_uint_eq(expect_packet(GTPU_ECHO_RESPONSE, 40000).sequence, 41);
	du_receive_gtpu(bench.du, &bench_cu, echo, 5);
	ck_assert_uint_eq(F1.bad_packets, 1);
	bench_end();
}

TEST(a_tunnel_that_the_cu_does_not_know_ends_its_drb)
{
	uint8_t error[GTPU_MAX_SIGNAL_BYTES];
	size_t size = gtpu_write_error_indication(error, CU_TEID + 1, &bench_cu);
	const struct f1ap_message *required;
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	du_receive_gtpu(bench.du, &stranger, error, size);
	expect_silence();
	du_receive_gtpu(bench.du, &bench_cu, error, size);
	required = expect(F1AP_UE_MODIFICATION_REQUIRED);
	learn(&ue, required);
	ck_assert(required->released_drbs.items[0].id == 1 && ue.group.bearer_count == 2);
	ck_assert(!bearer_of(&ue, 4)->exists);
	bench_end();
}

TEST(both_ends_of_a_tunnel_have_the_port_of_f1_address)
{
	struct bench_ue ue;

	bench_start();
	bench.host.address.port = 2153;
	ue = attach_with_drb();
	ue_sends(&ue, 4, 10);
	expect_packet(GTPU_G_PDU, 2153);
	bench_end();
}
