#include "sim/ledger.h"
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
	struct ledger ledger = {0};

	for (uint32_t step = 0; step < 2 * PACKETS; step++) {
		uint32_t packet = rng_between(&rng, 0, PACKETS - 1);

		if (released[packet])
			continue;
		if (rng_chance(&rng, 0.6)) {
			ck_assert_int_eq(ledger_deliver(&ledger, packet, step), !delivered[packet]);
			delivered[packet] = true;
		} else {
			ledger_release(&ledger, packet);
			released[packet] = true;
		}
	}
	for (size_t i = 0; i < PACKETS; i++) {
		deliveries += delivered[i];
		dropped += released[i] && !delivered[i];
		held += delivered[i] && !released[i];
	}
	ck_assert_uint_eq(ledger.delivered, deliveries);
	ck_assert_uint_eq(ledger.dropped, dropped);
	ck_assert_uint_eq(ledger.delivered_held, held);
	ledger_free(&ledger);
}

TEST(a_packet_that_comes_after_its_release_is_not_dropped_and_comes_once)
{
	struct ledger ledger = {0};

	ledger_release(&ledger, 7);
	ck_assert_uint_eq(ledger.dropped, 1);
	ck_assert(ledger_deliver(&ledger, 7, 0));
	ck_assert(!ledger_deliver(&ledger, 7, 0));
	ck_assert(ledger.dropped == 0 && ledger.delivered_held == 0);
	ledger_free(&ledger);
}

TEST(without_releases_a_gap_waits_and_then_counts_as_lost)
{
	struct ledger ledger = {.blind = true};
	const uint32_t first = UINT32_MAX - 500; /* the numbers wrap on the way */

	for (uint32_t i = 0; i < 1000; i++)
		if (i != 10 && i != 990 && i != 991)
			ck_assert(ledger_deliver(&ledger, first + i, i * NS_PER_MS));
	ck_assert_uint_eq(ledger_gaps(&ledger, NS_PER_SECOND).lost, 1);
	ck_assert_uint_eq(ledger_gaps(&ledger, NS_PER_SECOND).pending, 2);
	ck_assert(ledger_deliver(&ledger, first + 990, NS_PER_SECOND));
	ck_assert_uint_eq(ledger_gaps(&ledger, 2 * NS_PER_SECOND).lost, 2);
	ck_assert_uint_eq(ledger_gaps(&ledger, 2 * NS_PER_SECOND).pending, 0);
	ck_assert_uint_le(ledger.capacity, 256);
	ledger_free(&ledger);
}
