#include "sim/traffic/traffic.h"

#include <string.h>

#include "nr/slot.h"
#include "rlc/rlc.h"
#include "sim/traffic/synthetic.h"
#include "support/test.h"

static struct traffic_source start(enum traffic_kind kind, double per_second, uint64_t seed)
{
	return traffic_start(&(struct traffic){kind, 32, per_second, .phase_ms = -1},
			     rng_seed(seed, 0), 1000);
}

TEST(a_periodic_source_has_a_seeded_phase_and_does_not_drift)
{
	struct traffic_source source = start(TRAFFIC_PERIODIC, 300, 1);
	int64_t first_ns = source.packets.next_ns;

	ck_assert(first_ns >= 1000 && first_ns <= 1000 + NS_PER_SECOND / 300);
	ck_assert_int_eq(start(TRAFFIC_PERIODIC, 300, 1).packets.next_ns, first_ns);
	ck_assert_int_ne(start(TRAFFIC_PERIODIC, 300, 2).packets.next_ns, first_ns);
	for (int i = 0; i < 30000; i++)
		traffic_step(&source);
	ck_assert_double_eq_tol((double)(source.packets.next_ns - first_ns), 100e9, 2);
}

TEST(a_stated_phase_counts_from_the_first_frame)
{
	const struct traffic traffic = {TRAFFIC_PERIODIC, 32, 200, .phase_ms = 1.5};

	ck_assert_int_eq(traffic_start(&traffic, rng_seed(1, 0), 0).packets.next_ns, 1500000);
	ck_assert_int_eq(traffic_start(&traffic, rng_seed(2, 0), 12 * NS_PER_MS).packets.next_ns,
			 16500000);
}

TEST(poisson_gaps_are_exponential)
{
	struct traffic_source source = start(TRAFFIC_POISSON, 1000, 1);
	double long_gaps = 0;

	for (int i = 0; i < 50000; i++) {
		int64_t before_ns = source.packets.next_ns;

		traffic_step(&source);
		long_gaps += source.packets.next_ns - before_ns > NS_PER_MS;
	}
	ck_assert_double_eq_tol((double)source.packets.next_ns, 50e9, 1e9);
	ck_assert_double_eq_tol(long_gaps / 50000, exp(-1), 0.01);
}

TEST(some_sources_have_no_next_arrival)
{
	ck_assert_int_eq(start(TRAFFIC_NONE, 100, 1).packets.next_ns, PACKET_NEVER);
	ck_assert_int_eq(start(TRAFFIC_FULL_BUFFER, 100, 1).packets.next_ns, PACKET_NEVER);
	ck_assert_int_eq(start(TRAFFIC_POISSON, 1e-30, 1).packets.next_ns, PACKET_NEVER);
}

TEST_EACH(a_packet_written_in_pieces_reads_back_across_the_frame_wrap, 20)
{
	static const int64_t cycle_ns = 10240 * NS_PER_MS;
	struct rng rng = rng_seed((uint64_t)run, 0);
	struct synthetic sent = {(uint32_t)rng_next(&rng), run * cycle_ns - 8}, got;
	uint32_t length = rng_between(&rng, TRAFFIC_MIN_BYTES, PACKET_MAX_BYTES);
	uint32_t cut = rng_between(&rng, 0, run % 2 ? TRAFFIC_MIN_BYTES : length);
	uint8_t bytes[PACKET_MAX_BYTES];

	synthetic_write(sent, 0, cut, bytes);
	synthetic_write(sent, cut, length - cut, bytes + cut);
	ck_assert(synthetic_read(bytes, length, 3 * cycle_ns + 992, &got));
	ck_assert_uint_eq(got.number, sent.number);
	ck_assert_int_eq(got.arrival_ns, 3 * cycle_ns - 8);
}

TEST(any_changed_byte_is_noticed)
{
	uint8_t bytes[40];
	struct synthetic got;

	synthetic_write((struct synthetic){7, 1000}, 0, sizeof(bytes), bytes);
	ck_assert(!synthetic_read(bytes, TRAFFIC_MIN_BYTES - 1, 2000, &got));
	for (size_t i = 0; i < sizeof(bytes); i++) {
		bytes[i] ^= 1;
		ck_assert(!synthetic_read(bytes, sizeof(bytes), 2000, &got));
		bytes[i] ^= 1;
	}
}
