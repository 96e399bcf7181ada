#include "sim/ue/packet_tracker.h"
#include "support/test.h"
#include "util/rng.h"

TEST_EACH(counts_are_exact_in_any_order_of_delivery_and_release, 10)
{
	enum {
		PACKETS = 3000
	};
	bool delivered[PACKETS] = {0}, released[PACKETS] = {0};
	uint64_t deliveries = 0, dropped = 0, held = 0;
	struct rng rng = rng_seed(1, (uint64_t)run);
	struct packet_tracker tracker = {0};

	for (uint32_t step = 0; step < 2 * PACKETS; step++) {
		uint32_t packet = rng_between(&rng, 0, PACKETS - 1);

		if (released[packet])
			continue;
		if (rng_chance(&rng, 0.6)) {
			ck_assert_int_eq(packet_tracker_deliver(&tracker, packet, step),
					 !delivered[packet]);
			delivered[packet] = true;
		} else {
			packet_tracker_release(&tracker, packet);
			released[packet] = true;
		}
	}
	for (size_t i = 0; i < PACKETS; i++) {
		deliveries += delivered[i];
		dropped += released[i] && !delivered[i];
		held += delivered[i] && !released[i];
	}
	ck_assert_uint_eq(tracker.delivered, deliveries);
	ck_assert_uint_eq(tracker.dropped, dropped);
	ck_assert_uint_eq(tracker.delivered_held, held);
	packet_tracker_free(&tracker);
}

TEST(a_packet_that_comes_after_its_release_is_not_dropped_and_comes_once)
{
	struct packet_tracker tracker = {0};

	packet_tracker_release(&tracker, 7);
	ck_assert_uint_eq(tracker.dropped, 1);
	ck_assert(packet_tracker_deliver(&tracker, 7, 0));
	ck_assert(!packet_tracker_deliver(&tracker, 7, 0));
	ck_assert(tracker.dropped == 0 && tracker.delivered_held == 0);
	packet_tracker_free(&tracker);
}

TEST(without_releases_a_gap_waits_and_then_counts_as_lost)
{
	struct packet_tracker tracker = {.blind = true};
	const uint32_t first = UINT32_MAX - 500; /* the numbers wrap on the way */

	for (uint32_t i = 0; i < 1000; i++)
		if (i != 10 && i != 990 && i != 991)
			ck_assert(packet_tracker_deliver(&tracker, first + i, i * NS_PER_MS));
	ck_assert_uint_eq(packet_tracker_gaps(&tracker, NS_PER_SECOND).lost, 1);
	ck_assert_uint_eq(packet_tracker_gaps(&tracker, NS_PER_SECOND).pending, 2);
	ck_assert(packet_tracker_deliver(&tracker, first + 990, NS_PER_SECOND));
	ck_assert_uint_eq(packet_tracker_gaps(&tracker, 2 * NS_PER_SECOND).lost, 2);
	ck_assert_uint_eq(packet_tracker_gaps(&tracker, 2 * NS_PER_SECOND).pending, 0);
	ck_assert_uint_le(tracker.capacity, 256);
	packet_tracker_free(&tracker);
}
