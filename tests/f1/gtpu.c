/* GTP-U, and the NR-U frames in it. */
#include "f1/gtpu.h"

#include <string.h>

#include "f1/nr_u.h"
#include "support/recording.h"
#include "support/test.h"
#include "util/rng.h"

#define BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})

static uint8_t out[GTPU_MAX_BYTES + 1];
static struct gtpu_packet packet;

static void expect(size_t size, const uint8_t *expected, size_t expected_size)
{
	ck_assert_uint_eq(size, expected_size);
	ck_assert_mem_eq(out, expected, size);
}

TEST(headers_and_signals_have_the_bytes_of_ts_29_281)
{
	expect(gtpu_write_header(out, 0x01020304, NULL, 0, 300),
	       BYTES(0x30, 255, 1, 44, 1, 2, 3, 4));
	expect(gtpu_write_header(out, 1, BYTES(0, 0, 0, 0, 9, 0), 10),
	       BYTES(0x34, 255, 0, 22, 0, 0, 0, 1, 0, 0, 0, 0x84, 2, 0, 0, 0, 0, 9, 0, 0));
	expect(gtpu_write_echo_request(out, 0x1234),
	       BYTES(0x32, 1, 0, 4, 0, 0, 0, 0, 0x12, 0x34, 0, 0));
	expect(gtpu_write_echo_response(out, 7),
	       BYTES(0x32, 2, 0, 6, 0, 0, 0, 0, 0, 7, 0, 0, 14, 0));
	expect(gtpu_write_supported_extensions(out),
	       BYTES(0x32, 31, 0, 8, 0, 0, 0, 0, 0, 0, 0, 0, 141, 2, 0x84, 0x85));
	expect(gtpu_write_error_indication(out, 5, &(struct gtpu_peer){4, {127, 0, 0, 4}, 0}),
	       BYTES(0x32, 26, 0, 16, 0, 0, 0, 0, 0, 0, 0, 0, 16, 0, 0, 0, 5, 133, 0, 4, 127, 0, 0,
		     4));
	ck_assert_int_eq(gtpu_read(out, 24, &packet), GTPU_OK);
	ck_assert(packet.unknown_teid == 5 && packet.unknown_peer.address[3] == 4);
}

TEST(an_unknown_extension_is_skipped_unless_it_must_be_understood)
{
	ck_assert_int_eq(gtpu_read(BYTES(0x34, 255, 0, 9, 0, 0, 0, 1, 0, 0, 0, 0x40, 1, 0, 0, 0, 7),
				   &packet),
			 GTPU_OK);
	ck_assert(packet.payload_size == 1 && !packet.nr_u);
	ck_assert_int_eq(
		gtpu_read(BYTES(0x34, 255, 0, 8, 0, 0, 0, 1, 0, 0, 0, 0xc0, 1, 0, 0, 0), &packet),
		GTPU_UNKNOWN_EXTENSION);
}

TEST(a_damaged_or_oversized_packet_is_malformed)
{
	size_t size = gtpu_write_header(out, 1, BYTES(0, 0, 0, 0, 9, 0), 0);

	for (size_t cut = 0; cut < size; cut++) {
		out[3] = (uint8_t)(cut - 8);
		ck_assert_int_eq(gtpu_read(out, cut, &packet), GTPU_MALFORMED);
	}
	ck_assert_int_eq(gtpu_read(BYTES(0x50, 255, 0, 0, 0, 0, 0, 1), &packet), GTPU_MALFORMED);
	ck_assert_int_eq(
		gtpu_read(BYTES(0x34, 255, 0, 8, 0, 0, 0, 1, 0, 0, 0, 0x84, 0, 0, 0, 0), &packet),
		GTPU_MALFORMED);
	gtpu_write_header(out, 1, NULL, 0, sizeof(out) - 8);
	ck_assert_int_eq(gtpu_read(out, sizeof(out), &packet), GTPU_MALFORMED);
}

TEST(frames_have_the_bytes_of_ts_38_425)
{
	struct nr_u_user_data data = {0x010203, true, true, true, 4, true, 5, 1, {{6, 7}}};
	struct nr_u_delivery_status status = {
		0x01020304, true, true, true, 5, 6, NR_U_RADIO_LINK_OUTAGE, 1, {{7, 8}}};

	expect(nr_u_write_user_data(out, &data),
	       BYTES(7, 9, 1, 2, 3, 0, 0, 4, 1, 0, 0, 6, 7, 0, 0, 5, 0, 0));
	expect(nr_u_write_delivery_status(out, &status),
	       BYTES(0x1f, 1, 1, 2, 3, 4, 1, 0, 0, 7, 0, 0, 8, 0, 0, 5, 0, 0, 6, 1, 0, 0));
	ck_assert(!nr_u_read_user_data(out, 22, &data));
	ck_assert(!nr_u_read_delivery_status(out, 19, &status));
}

static uint32_t any_sn(struct rng *rng)
{
	return rng_between(rng, 0, NR_U_SN_MASK);
}

static void send_through_gtpu(const uint8_t *frame, size_t size)
{
	size_t header_size = gtpu_write_header(out, 1, frame, size, 3);

	ck_assert(header_size <= GTPU_MAX_HEADER_BYTES && size <= NR_U_MAX_FRAME_BYTES &&
		  gtpu_read(out, header_size + 3, &packet) == GTPU_OK &&
		  packet.payload == out + header_size);
}

TEST(random_user_data_reads_back)
{
	struct rng rng = rng_seed(1, 0);
	uint8_t frame[NR_U_MAX_FRAME_BYTES], again[NR_U_MAX_FRAME_BYTES];

	for (uint32_t i = 0; i < 288; i++) {
		struct nr_u_user_data data = {any_sn(&rng), i & 1,
					      i & 2,	    i & 4,
					      any_sn(&rng), i & 8,
					      any_sn(&rng), .discard_count = i % 9},
				      read;

		for (uint32_t block = 0; block < data.discard_count; block++)
			data.discards[block] =
				(struct nr_u_discard_block){any_sn(&rng), (uint8_t)i};
		send_through_gtpu(frame, nr_u_write_user_data(frame, &data));
		ck_assert(nr_u_read_user_data(packet.nr_u, packet.nr_u_size, &read) &&
			  read.sn == data.sn);
		ck_assert_mem_eq(frame, again, nr_u_write_user_data(again, &read));
	}
}

TEST(a_random_delivery_status_reads_back)
{
	struct rng rng = rng_seed(2, 0);
	uint8_t frame[NR_U_MAX_FRAME_BYTES], again[NR_U_MAX_FRAME_BYTES];

	for (uint32_t i = 0; i < 240; i++) {
		struct nr_u_delivery_status status = {(uint32_t)rng_next(&rng),
						      i & 1,
						      i & 2,
						      i & 4,
						      any_sn(&rng),
						      any_sn(&rng),
						      i % 3,
						      .lost_count = i % 5},
					    read;

		for (uint32_t range = 0; range < status.lost_count; range++)
			status.lost[range] = (struct nr_u_range){any_sn(&rng), any_sn(&rng)};
		send_through_gtpu(frame, nr_u_write_delivery_status(frame, &status));
		ck_assert(nr_u_read_delivery_status(packet.nr_u, packet.nr_u_size, &read));
		ck_assert_mem_eq(frame, again, nr_u_write_delivery_status(again, &read));
	}
}

TEST(real_pings_decode_with_rising_sequence_numbers)
{
	struct recording *recording = recording_open_file("f1/f1u.pcap.gz");
	struct recorded recorded;
	struct nr_u_user_data data;
	uint32_t downlink = 0;

	while (recording_next(recording, &recorded)) {
		ck_assert_int_eq(gtpu_read(recorded.bytes, recorded.size, &packet), GTPU_OK);
		ck_assert(packet.type == GTPU_G_PDU && packet.payload[0] == 0x80);
		if (!packet.nr_u)
			continue;
		ck_assert(nr_u_read_user_data(packet.nr_u, packet.nr_u_size, &data));
		ck_assert_uint_eq(data.sn, downlink++);
	}
	recording_close(recording);
	ck_assert_uint_gt(downlink, 1);
}
