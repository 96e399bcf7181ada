/* Two AM entities, first by hand and then over a link that loses, repeats and reorders. */
#include <string.h>

#include "nr/slot.h"
#include "rlc/mux.h"
#include "rlc/receiver.h"
#include "sim/traffic/synthetic.h"
#include "stats/stats.h"
#include "support/test.h"
#include "util/rng.h"

enum {
	LCID = 4,
	MAX_PACKETS = 16384,
	PROCESSES = 8,
};

static const struct rlc_config am12 = {RLC_AM,
				       12,
				       .t_reassembly_ms = 10,
				       .t_poll_retransmit_ms = 40,
				       .t_status_prohibit_ms = 5,
				       .max_retx = 2};

struct tb {
	struct mux_load load;
	uint8_t bytes[16384];
	uint32_t size;
};

static struct end {
	struct receiver_listener listener;
	struct receiver *receiver;
	struct sender *sender;
	struct flow_stats sent;
	uint32_t deliveries;
	bool has[MAX_PACKETS];
	struct tb tbs[PROCESSES];
} ends[2];

static struct end *const near = &ends[0], *const far = &ends[1];
static int64_t now_ns;

static void deliver(struct receiver_listener *listener, const uint8_t *bytes, size_t length,
		    int64_t time_ns)
{
	struct end *end = CONTAINER_OF(listener, struct end, listener);
	struct synthetic packet;

	ck_assert(synthetic_read(bytes, length, time_ns, &packet) && !end->has[packet.number]);
	end->has[packet.number] = true;
	end->deliveries++;
}

static const char *control(struct receiver_listener *listener, const uint8_t *pdu, size_t length,
			   int64_t time_ns)
{
	uint32_t bytes;

	return sender_receive_status(CONTAINER_OF(listener, struct end, listener)->sender, pdu,
				     length, time_ns, &bytes);
}

static void open_ends(struct rlc_config config)
{
	now_ns = 0;
	memset(ends, 0, sizeof(ends));
	for (struct end *end = near; end <= far; end++) {
		end->listener = (struct receiver_listener){deliver, control};
		end->receiver = receiver_create(&end->listener, &config);
		end->sender = sender_create(
			&(struct sender_settings){LCID, 1 << 24, .stats = &end->sent,
						  .write_payload = synthetic_write_payload,
						  .rlc = config, .receiver = end->receiver});
	}
}

static void close_ends(void)
{
	for (struct end *end = near; end <= far; end++) {
		sender_destroy(end->sender);
		receiver_destroy(end->receiver);
	}
}

static void wait_ms(int64_t ms)
{
	now_ns += ms * NS_PER_MS;
	for (struct end *end = near; end <= far; end++)
		if (sender_next_timer_ns(end->sender) <= now_ns)
			sender_run_timers(end->sender, now_ns);
}

static void offer(struct end *end, uint32_t packets, size_t length)
{
	while (packets-- > 0)
		sender_offer(end->sender, NULL, length, now_ns);
}

static void fill(struct end *end, struct tb *tb, uint32_t room)
{
	struct mac_pdu_writer writer = {tb->bytes, room, 0};

	mux_fill(&tb->load, &end->sender, &(struct mux_order){{0}, 1}, &writer, 0, now_ns);
	tb->size = writer.used;
}

static void receive(struct end *end, const struct tb *tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, tb->bytes, tb->size);
	struct mac_subpdu sdu;

	while (mac_pdu_next(&reader, &sdu))
		ck_assert_ptr_null(receiver_receive(end->receiver, sdu.bytes, sdu.length, now_ns));
}

/* Whatever has happened since, HARQ gets the same bytes again. */
static void resolve(struct tb *tb, bool is_acked)
{
	static uint8_t again[sizeof(tb->bytes)];
	struct mac_pdu_writer writer = {again, tb->size, 0};

	mux_rewrite(&tb->load, &writer);
	ck_assert(writer.used == tb->size && memcmp(again, tb->bytes, tb->size) == 0);
	if (is_acked)
		mux_delivered(&tb->load, now_ns);
	else
		mux_lost(&tb->load);
}

/* Returns the TB's first RLC PDU, which must be short. */
static const uint8_t *transmit(struct end *from, uint32_t room, bool arrives)
{
	fill(from, from->tbs, room);
	if (arrives)
		receive(from == near ? far : near, from->tbs);
	resolve(from->tbs, arrives);
	wait_ms(0);
	return from->tbs->bytes + 2;
}

TEST(the_last_pdu_polls_and_only_the_report_releases_packets)
{
	open_ends(am12);
	offer(near, 2, 20);
	ck_assert_uint_eq(sender_backlog_bytes(near->sender), 48);
	ck_assert_mem_eq(transmit(near, 24, true), "\x80\x00", 2);
	ck_assert_mem_eq(transmit(near, 24, true), "\xc0\x01", 2);
	ck_assert(far->deliveries == 2 && near->sent.delivered == 0);
	ck_assert(sender_progress(near->sender).transmitted == 2 &&
		  sender_progress(near->sender).delivered == 0);
	ck_assert_uint_eq(sender_backlog_bytes(far->sender), 5);
	ck_assert_mem_eq(transmit(far, 5, true), "\x00\x02\x00", 3);
	ck_assert(near->sent.delivered == 2 && sender_progress(near->sender).delivered == 2);
	ck_assert_int_eq(sender_next_timer_ns(near->sender), PACKET_NEVER);
	close_ends();
}

TEST(a_lost_segment_is_reported_after_t_reassembly_and_resent_in_smaller_ones)
{
	open_ends(am12);
	offer(near, 1, 100);
	transmit(near, 34, true);
	transmit(near, 46, false);
	transmit(near, 99, true);
	wait_ms(9);
	ck_assert_uint_eq(sender_backlog_bytes(far->sender), 0);
	wait_ms(1);
	ck_assert_mem_eq(transmit(far, 99, true), "\x00\x01\x80\x00\x04\x00\x1e\x00\x45", 9);
	ck_assert_uint_eq(sender_backlog_bytes(near->sender), 46);
	ck_assert_mem_eq(transmit(near, 26, true), "\xb0\x00\x00\x1e", 4);
	ck_assert_mem_eq(transmit(near, 26, true), "\xf0\x00\x00\x32", 4);
	ck_assert_uint_eq(far->deliveries, 1);
	wait_ms(4); /* t-StatusProhibit */
	ck_assert_uint_eq(sender_backlog_bytes(far->sender), 0);
	wait_ms(1);
	ck_assert_mem_eq(transmit(far, 99, true), "\x00\x01\x00", 3);
	ck_assert_uint_eq(near->sent.delivered, 1);
	close_ends();
}

TEST(a_report_that_is_cut_short_acknowledges_nothing_missing)
{
	open_ends(am12);
	offer(near, 6, 20);
	for (int i = 0; i < 6; i++)
		transmit(near, 24, i % 2);
	wait_ms(10);
	wait_ms(10);
	ck_assert_mem_eq(transmit(far, 8, true), "\x00\x02\x80\x00\x00", 5);
	ck_assert(near->sent.delivered == 1 && sender_held(near->sender) == 5);
	close_ends();
}

TEST_EACH(poll_pdu_and_poll_byte_each_cause_a_poll, 2)
{
	struct rlc_config config = am12;

	config.poll_pdu = run ? RLC_INFINITY : 5;
	config.poll_kbytes = run ? 1 : RLC_INFINITY;
	open_ends(config);
	offer(near, 20, 200);
	for (int i = 1; i < 20; i++)
		ck_assert_uint_eq(*transmit(near, 204, true), i % 5 ? 0x80 : 0xc0);
	close_ends();
}

TEST(an_unanswered_poll_is_repeated_until_the_link_fails)
{
	open_ends(am12);
	offer(near, 1, 20);
	for (int retx_count = 0; retx_count <= am12.max_retx; retx_count++) {
		ck_assert(!sender_has_failed(near->sender));
		ck_assert_mem_eq(transmit(near, 99, false), "\xc0\x00", 2);
		wait_ms(39);
		ck_assert_uint_eq(sender_backlog_bytes(near->sender), 0);
		wait_ms(1);
	}
	ck_assert(sender_has_failed(near->sender));
	close_ends();
}

TEST(the_window_stalls_at_half_of_the_numbers)
{
	open_ends(am12);
	offer(near, 2050, 8);
	transmit(near, 12 * 1000, true);
	transmit(near, 12 * 1300, true);
	ck_assert(far->deliveries == 2048 && sender_backlog_bytes(near->sender) == 0);
	ck_assert_mem_eq(transmit(far, 99, true), "\x08\x00\x00", 3);
	ck_assert_uint_eq(sender_backlog_bytes(near->sender), 24);
	close_ends();
}

TEST(a_discard_spares_what_is_begun_and_leaves_no_gap_in_the_numbers)
{
	open_ends(am12);
	offer(near, 5, 20);
	transmit(near, 14, true);
	ck_assert_uint_eq(sender_drop_before(near->sender, 1), 0);
	sender_discard(near->sender, 0, 2);
	sender_discard(near->sender, 3, 4);
	transmit(near, 99, true);
	ck_assert(far->deliveries == 3 && far->has[0] && far->has[2] && far->has[4]);
	ck_assert_mem_eq(transmit(far, 99, true), "\x00\x03\x00", 3);
	ck_assert(near->sent.delivered == 3 && near->sent.dropped == 2);
	close_ends();
}

TEST(a_pdu_is_polled_for_although_its_successor_was_discarded)
{
	open_ends(am12);
	offer(near, 2, 20);
	ck_assert_mem_eq(transmit(near, 24, false), "\x80\x00", 2);
	sender_discard(near->sender, 1, 2);
	wait_ms(40);
	ck_assert_mem_eq(transmit(near, 24, true), "\xc0\x00", 2);
	close_ends();
}

TEST(a_report_on_what_was_never_sent_is_refused)
{
	open_ends(am12);
	offer(near, 2, 20);
	transmit(near, 24, true);
	ck_assert_ptr_nonnull(receiver_receive(near->receiver, (uint8_t[]){0, 2, 0}, 3, now_ns));
	ck_assert_uint_eq(sender_held(near->sender), 2);
	close_ends();
}

TEST(harq_outlives_a_reestablishment_and_a_removal)
{
	struct sender *retired = NULL;

	open_ends(am12);
	offer(near, 3, 20);
	transmit(near, 24, true);
	fill(near, &near->tbs[1], 40);
	sender_reestablish(near->sender, false);
	receiver_reset(far->receiver);
	offer(near, 2, 20);
	ck_assert_mem_eq(transmit(near, 24, true), "\x80\x00", 2);
	ck_assert(far->has[3] && near->sent.dropped == 3);
	sender_retire(&retired, near->sender);
	ck_assert(retired == near->sender && near->sent.dropped == 5);
	resolve(&near->tbs[1], true);
	ck_assert(near->sent.delivered == 0 && near->sent.queued == 0);
	close_ends();
}

/* A TB may arrive early, late, twice or never, and HARQ may be wrong about it. */
static void step(struct end *from, struct end *to, struct rng *rng)
{
	struct tb *tb = &from->tbs[rng_between(rng, 0, PROCESSES - 1)];

	if (rng_chance(rng, 0.7))
		receive(to, tb);
	resolve(tb, rng_chance(rng, 0.8));
	fill(from, tb, rng_between(rng, 1, rng_chance(rng, 0.3) ? 30 : 2500));
	if (rng_chance(rng, 0.3))
		receive(to, tb);
}

TEST_EACH(every_packet_arrives_once_over_a_bad_link, 6)
{
	struct rng rng = rng_seed((uint64_t)run, 0);
	struct rlc_config config = am12;

	config.sn_bits = run % 2 ? 18 : 12;
	config.poll_pdu = run < 2 ? RLC_INFINITY : 16;
	config.t_reassembly_ms = run < 4 ? 10 : 0;
	open_ends(config);
	for (int ms = 0; ms < 5000; ms++, wait_ms(1)) {
		for (size_t i = 0; i < 2; i++) {
			uint64_t latest = ends[i].sent.offered;

			if (ms < 3000)
				offer(&ends[i], 2, rng_between(&rng, 8, 400));
			if (rng_chance(&rng, 0.01))
				sender_discard(ends[i].sender, latest - 1, latest + 1);
			step(&ends[i], &ends[!i], &rng);
		}
	}
	for (size_t i = 0; i < 2; i++) {
		ck_assert(ends[i].sent.queued == 0 && ends[i].sent.dropped < 100);
		ck_assert_uint_eq(ends[i].sent.delivered + ends[i].sent.dropped, 6000);
		ck_assert_uint_eq(ends[!i].deliveries, ends[i].sent.delivered);
	}
	close_ends();
}
