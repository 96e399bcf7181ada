#include "rlc/receiver.h"

#include <string.h>

#include "rlc/sdu_buffer.h"
#include "support/test.h"
#include "util/rng.h"

#define UM rlc_default_config(RLC_UM)

enum {
	LENGTH = 100,
	TIMEOUT_NS = 200000000,
};

static uint8_t packet[PACKET_MAX_BYTES];
static unsigned deliveries;

static void deliver(struct receiver_listener *listener, const uint8_t *bytes, size_t length,
		    int64_t now_ns)
{
	(void)listener;
	(void)now_ns;
	ck_assert(length == LENGTH && memcmp(bytes, packet, LENGTH) == 0);
	deliveries++;
}

static struct receiver *create(void)
{
	static struct receiver_listener listener = {.deliver = deliver};

	deliveries = 0;
	for (size_t i = 0; i < LENGTH; i++)
		packet[i] = (uint8_t)(i + 1);
	return receiver_create(&listener, UM);
}

static const char *receive(struct receiver *receiver, uint32_t sn, uint32_t start, uint32_t end,
			   int64_t now_ns)
{
	struct rlc_header header = {sn, (uint16_t)start, end == LENGTH, false};
	uint8_t pdu[4 + 2 * LENGTH];
	const char *cause;

	memcpy(rlc_write_header(UM, header, pdu), packet + start, end - start);
	cause = receiver_receive(receiver, pdu, rlc_header_bytes(UM, header) + end - start, now_ns);
	return cause ? cause : "taken";
}

TEST(overlapping_and_repeated_segments_deliver_once_when_all_bytes_have_come)
{
	struct receiver *receiver = create();
	struct rng rng = rng_seed(1, 0);

	for (uint32_t sn = 0; sn < 200; sn++) {
		uint8_t missing[LENGTH];
		unsigned before = deliveries;

		memset(missing, 1, LENGTH);
		for (int i = 0; i < 30; i++) {
			uint32_t start = 10 * rng_between(&rng, 0, 9);
			uint32_t reach = start + rng_between(&rng, 1, 40), end = MIN(reach, LENGTH);

			receive(receiver, sn, start, end, 0);
			memset(missing + start, 0, end - start);
			ck_assert_uint_eq(deliveries - before, !memchr(missing, 1, LENGTH));
		}
	}
	ck_assert_uint_gt(deliveries, 100);
	receiver_destroy(receiver);
}

TEST(a_packet_whose_rest_may_still_be_queued_never_times_out)
{
	struct receiver *receiver = create();

	receive(receiver, 0, 0, 10, 0);
	receive(receiver, 0, 20, 30, 1);
	receive(receiver, 0, 10, 20, 2);
	receive(receiver, 0, 30, LENGTH, INT64_C(100) * TIMEOUT_NS);
	ck_assert(deliveries == 1 && receiver_abandoned(receiver) == 0);
	receiver_destroy(receiver);
}

TEST(a_packet_with_a_hole_or_overtaken_times_out_once)
{
	struct receiver *receiver = create();

	receive(receiver, 0, 0, 10, 0);
	receive(receiver, 1, 10, LENGTH, 5);
	receiver_expire(receiver, 4 + TIMEOUT_NS);
	ck_assert_uint_eq(receiver_abandoned(receiver), 0);
	receiver_expire(receiver, 5 + TIMEOUT_NS);
	ck_assert_uint_eq(receiver_abandoned(receiver), 2);
	receive(receiver, 1, 0, 10, 100);
	receiver_reset(receiver);
	ck_assert(deliveries == 0 && receiver_abandoned(receiver) == 2);
	receiver_destroy(receiver);
}

TEST(a_packet_that_leaves_the_window_is_abandoned_and_its_number_is_reused)
{
	struct receiver *receiver = create();

	receive(receiver, 0, 0, 10, 0);
	receive(receiver, rlc_window(UM) - 1, 0, 10, 0);
	ck_assert_uint_eq(receiver_abandoned(receiver), 0);
	receive(receiver, rlc_window(UM), 0, 10, 0);
	ck_assert_uint_eq(receiver_abandoned(receiver), 1);
	receive(receiver, 2 * rlc_window(UM), 10, LENGTH, 0);
	ck_assert_uint_eq(deliveries, 0);
	receive(receiver, 2 * rlc_window(UM), 0, 10, 0);
	ck_assert_uint_eq(deliveries, 1);
	receiver_destroy(receiver);
}

TEST(the_oldest_packet_makes_room_for_a_new_one)
{
	struct receiver *receiver = create();

	for (uint32_t sn = 0; sn <= RECEIVER_MAX_REASSEMBLIES; sn++)
		receive(receiver, sn, 0, 10, 0);
	receive(receiver, 0, 10, LENGTH, 0);
	ck_assert(deliveries == 0 && receiver_abandoned(receiver) == 1);
	for (uint32_t sn = 1; sn <= RECEIVER_MAX_REASSEMBLIES; sn++)
		receive(receiver, sn, 10, LENGTH, 0);
	ck_assert_uint_eq(deliveries, RECEIVER_MAX_REASSEMBLIES);
	receiver_destroy(receiver);
}

TEST(a_reset_lets_a_new_sender_reuse_numbers)
{
	struct receiver *receiver = create();

	for (unsigned round = 1; round <= 2; round++) {
		receive(receiver, 0, 0, 10, 0);
		receive(receiver, 0, 10, LENGTH, 0);
		receive(receiver, 1, 0, 10, 0);
		receiver_reset(receiver);
		ck_assert(deliveries == round && receiver_abandoned(receiver) == round);
	}
	receiver_destroy(receiver);
}

static const struct {
	uint8_t bytes[5];
	size_t length;
	const char *cause;
} malformed[] = {
	{{0}, 0, "empty"},
	{{0}, 1, "before its data"},
	{{0x40, 0}, 2, "before its data"},
	{{0x80, 0, 0}, 3, "before its data"},
	{{0x80, 0, 0, 0, 1}, 5, "offset 0"},
	{{0x80, 0, 0xff, 0xff, 1}, 5, "longer than"},
};

TEST_EACH(a_malformed_pdu_has_its_cause_named, COUNT_OF(malformed))
{
	struct receiver *receiver = create();
	const char *cause =
		receiver_receive(receiver, malformed[run].bytes, malformed[run].length, 0);

	ck_assert(cause && strstr(cause, malformed[run].cause));
	receiver_destroy(receiver);
}

TEST(segments_that_cannot_be_one_packet_spoil_no_other)
{
	struct receiver *receiver = create();

	receive(receiver, 0, 0, 10, 0);
	receive(receiver, 1, 50, LENGTH, 0);
	ck_assert(strstr(receive(receiver, 1, 90, LENGTH + 1, 0), "disagree"));
	receive(receiver, 2, 90, LENGTH + 1, 0);
	ck_assert(strstr(receive(receiver, 2, 50, LENGTH, 0), "disagree"));
	for (uint32_t i = 0; i < SDU_BUFFER_MAX_RUNS; i++)
		ck_assert_str_eq(receive(receiver, 3, 2 * i, 2 * i + 1, 0), "taken");
	ck_assert(strstr(receive(receiver, 3, 90, 91, 0), "too many holes"));
	receive(receiver, 0, 10, LENGTH, 0);
	ck_assert(deliveries == 1 && receiver_abandoned(receiver) == 3);
	receiver_destroy(receiver);
}
