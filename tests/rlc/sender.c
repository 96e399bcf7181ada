#include "rlc/sender.h"

#include <string.h>

#include "rlc/mux.h"
#include "rlc/receiver.h"
#include "sim/traffic/synthetic.h"
#include "sim/traffic/traffic.h"
#include "stats/stats.h"
#include "support/test.h"

#define UM rlc_default_config(RLC_UM)

enum {
	MAX_PACKETS = 20000,
	MAX_TB_BYTES = 3000,
	PROCESSES = 16,
};

enum fate {
	HELD,
	DELIVERED,
	DROPPED,
};

static struct flow_stats stats;
static enum fate fates[MAX_PACKETS];
static uint8_t tb[MAX_TB_BYTES];
static struct mac_pdu_writer writer;

static void note_fate(struct sender_listener *listener, uint64_t packet, bool delivered)
{
	(void)listener;
	if (packet >= MAX_PACKETS)
		return;
	ck_assert_int_eq(fates[packet], HELD);
	fates[packet] = delivered ? DELIVERED : DROPPED;
}

static struct sender *create(uint32_t queue_bytes)
{
	static struct sender_listener listener = {note_fate};

	memset(&stats, 0, sizeof(stats));
	memset(fates, 0, sizeof(fates));
	return sender_create(&(struct sender_settings){4, queue_bytes, 100, &stats,
						       .listener = &listener, .rlc = *UM,
						       .write_payload = synthetic_write_payload});
}

static struct sender_span fill(struct sender *sender, uint32_t room)
{
	writer = (struct mac_pdu_writer){tb, room, 0};
	return sender_fill(sender, &writer, 50);
}

TEST(segments_have_the_standard_headers)
{
	struct sender *sender = create(1000);

	sender_offer(sender, (const uint8_t *)"ab", 2, 0);
	sender_offer(sender, (const uint8_t *)"cdef", 4, 0);
	sender_offer(sender, (const uint8_t *)"ghij", 4, 0);
	fill(sender, 10);
	ck_assert_mem_eq(tb, "\4\3\0ab\4\3\x40\0c", 10);
	fill(sender, 7);
	ck_assert_mem_eq(tb, "\4\5\xc0\0\0\1d", 7);
	fill(sender, 14);
	ck_assert_mem_eq(tb, "\4\6\x80\0\0\2ef\4\4\x40\1gh", 14);
	ck_assert_uint_eq(fill(sender, SENDER_MIN_ROOM_BYTES - 1).packets, 0);
	sender_destroy(sender);
}

TEST(the_backlog_is_exactly_the_room_needed)
{
	struct sender *sender = create(1000);

	sender_offer(sender, NULL, 38, 0);
	ck_assert_uint_eq(sender_backlog_bytes(sender), 41);
	fill(sender, 41);
	for (uint32_t length = 240; length < 300; length++) {
		sender_offer(sender, NULL, length, 0);
		sender_offer(sender, NULL, length, 0);
		fill(sender, 20);
		fill(sender, sender_backlog_bytes(sender));
		ck_assert_uint_eq(mac_pdu_room(&writer), 0);
		ck_assert_uint_eq(sender_backlog_bytes(sender), 0);
		ck_assert_int_eq(sender_oldest_ns(sender), PACKET_NEVER);
	}
	sender_destroy(sender);
}

TEST(a_packet_is_delivered_when_its_latest_segment_is_decoded)
{
	struct sender *sender = create(1000);
	struct sender_span first, second;

	sender_offer(sender, NULL, 30, 10);
	sender_offer(sender, NULL, 30, 20);
	first = fill(sender, 50);
	second = fill(sender, 50);
	ck_assert_uint_eq(sender_delivered(sender, second, 121), 0);
	ck_assert_uint_eq(stats.queued, 2);
	ck_assert_uint_eq(sender_delivered(sender, first, 110), 60);
	ck_assert_uint_eq(stats.delivered, 2);
	ck_assert_uint_eq(stats.on_time, 1);
	ck_assert_uint_eq(stats.latency_ns.max, 101);
	sender_destroy(sender);
}

TEST(a_lost_segment_discards_the_rest_but_other_segments_can_still_be_resent)
{
	struct sender *sender = create(1000);
	struct sender_span first, second;
	uint8_t again[30];

	sender_offer(sender, NULL, 100, 0);
	sender_offer(sender, NULL, 38, 7);
	first = fill(sender, 30);
	second = fill(sender, 30);
	sender_lost(sender, first);
	ck_assert_uint_eq(sender_backlog_bytes(sender), 41);
	ck_assert_int_eq(sender_oldest_ns(sender), 7);
	ck_assert_int_eq(fates[0], HELD);
	sender_rewrite(sender, second, &(struct mac_pdu_writer){again, sizeof(again), 0});
	ck_assert_mem_eq(again, tb, sizeof(again));
	ck_assert_uint_eq(sender_delivered(sender, second, 9), 0);
	ck_assert_int_eq(fates[0], DROPPED);
	sender_destroy(sender);
}

TEST(a_refused_packet_is_numbered_counted_and_released)
{
	struct sender *sender = create(100);
	uint32_t cursor = 0;
	uint64_t number;

	ck_assert_int_eq(sender_offer(sender, NULL, 60, 0), SENDER_QUEUED);
	ck_assert_int_eq(sender_offer(sender, NULL, 41, 0), SENDER_FULL);
	ck_assert_int_eq(sender_offer(sender, NULL, 0, 0), SENDER_BAD_SIZE);
	ck_assert_int_eq(sender_offer(sender, NULL, PACKET_MAX_BYTES + 1, 0), SENDER_BAD_SIZE);
	ck_assert_int_eq(sender_offer(sender, NULL, 40, 0), SENDER_QUEUED);
	ck_assert(stats.offered == 5 && stats.dropped == 3 && fates[3] == DROPPED);
	ck_assert(sender_next_held(sender, &cursor, &number) && number == 0);
	ck_assert(sender_next_held(sender, &cursor, &number) && number == 4);
	ck_assert(!sender_next_held(sender, &cursor, &number));
	sender_destroy(sender);
	ck_assert(stats.dropped == 5 && stats.queued == 0);
}

TEST(small_packets_are_bounded_in_number)
{
	struct sender *sender = create(UINT32_MAX);

	for (int i = 0; i < SENDER_MAX_WAITING_PACKETS; i++)
		sender_offer(sender, NULL, 1, 0);
	ck_assert_uint_eq(stats.dropped, 0);
	ck_assert_int_eq(sender_offer(sender, NULL, 1, 0), SENDER_FULL);
	sender_destroy(sender);
}

TEST(a_deadline_drops_only_packets_with_unsent_bytes)
{
	struct sender *sender = create(1000);
	struct sender_span span;

	for (int64_t arrival_ns = 0; arrival_ns < 4; arrival_ns++)
		sender_offer(sender, NULL, 30, arrival_ns);
	span = fill(sender, 50);
	ck_assert_uint_eq(sender_drop_before(sender, 3), 2);
	ck_assert_int_eq(sender_oldest_ns(sender), 3);
	ck_assert_uint_eq(sender_delivered(sender, span, 9), 30);
	ck_assert_mem_eq(fates, ((enum fate[]){DELIVERED, DROPPED, DROPPED, HELD}),
			 4 * sizeof(*fates));
	sender_destroy(sender);
}

TEST(a_full_buffer_makes_packets_only_as_they_are_pulled)
{
	struct sender *sender = create(10);
	struct traffic_source source = traffic_start(
		&(struct traffic){TRAFFIC_FULL_BUFFER, 100, 0, .phase_ms = -1}, rng_seed(1, 0), 0);

	sender_set_source(sender, &source.packets);
	sender_queue_arrivals(sender, PACKET_NEVER);
	ck_assert_uint_eq(sender_backlog_bytes(sender), SENDER_FULL_BUFFER_BYTES);
	ck_assert_uint_eq(stats.offered, 0);
	ck_assert_uint_eq(fill(sender, 250).packets, 3);
	ck_assert(stats.offered == 3 && stats.dropped == 0);
	ck_assert_int_eq(sender_oldest_ns(sender), 50);
	sender_destroy(sender);
}

TEST(a_source_offers_each_packet_at_its_own_time)
{
	struct sender *sender = create(1000);
	int64_t first_ns;
	struct traffic_source source = traffic_start(
		&(struct traffic){TRAFFIC_PERIODIC, 38, 1000, .phase_ms = -1}, rng_seed(1, 0), 0);

	sender_set_source(sender, &source.packets);
	first_ns = sender_next_arrival_ns(sender);
	sender_queue_arrivals(sender, first_ns + 2 * NS_PER_MS);
	ck_assert_uint_eq(sender_held(sender), 3);
	ck_assert_int_eq(sender_oldest_ns(sender), first_ns);
	sender_destroy(sender);
}

TEST(bearers_share_a_tb_in_order_and_leave_the_reserve)
{
	struct sender *senders[] = {
		create(1000),
		sender_create(&(struct sender_settings){.lcid = 5,
							.queue_bytes = 99,
							.rlc = *UM,
							.write_payload = synthetic_write_payload})};
	uint8_t again[100];
	struct mux_load load;

	sender_offer(senders[0], NULL, 500, 0);
	sender_offer(senders[1], NULL, 38, 0);
	writer = (struct mac_pdu_writer){tb, 100, 0};
	mux_fill(&load, senders, &(struct mux_order){{1, 0}, 2}, &writer, 5, 0);
	ck_assert(writer.used == 95 && writer.size == 100 && tb[0] == 5 && tb[41] == 4);
	mux_rewrite(&load, &(struct mac_pdu_writer){again, sizeof(again), 0});
	ck_assert_mem_eq(again, tb, 95);
	ck_assert_uint_eq(mux_delivered(&load, 1), 38);
	mux_lost(&load);
	ck_assert_uint_eq(stats.dropped, 0);
	sender_destroy(senders[0]);
	sender_destroy(senders[1]);
}

/* Both ends, joined by HARQ processes that finish in any order. */
struct link {
	struct receiver_listener listener;
	struct rng rng;
	struct sender *sender;
	struct receiver *receiver;
	struct process {
		struct mux_load load;
		uint8_t bytes[MAX_TB_BYTES];
		uint32_t size;
	} process[PROCESSES];
	uint32_t length[MAX_PACKETS];
	bool received[MAX_PACKETS];
};

static void check_packet(struct receiver_listener *listener, const uint8_t *bytes, size_t length,
			 int64_t now_ns)
{
	struct link *link = CONTAINER_OF(listener, struct link, listener);
	struct synthetic packet;

	ck_assert(synthetic_read(bytes, length, now_ns, &packet));
	ck_assert(length == link->length[packet.number] && !link->received[packet.number]);
	link->received[packet.number] = true;
}

static void offer_random(struct link *link, int64_t now_ns)
{
	uint8_t bytes[PACKET_MAX_BYTES];
	uint32_t number = (uint32_t)stats.offered;
	uint32_t length = rng_between(&link->rng, TRAFFIC_MIN_BYTES,
				      rng_chance(&link->rng, 0.05) ? PACKET_MAX_BYTES : 1500);

	link->length[number] = length;
	synthetic_write((struct synthetic){number, now_ns}, 0, length, bytes);
	sender_offer(link->sender, rng_chance(&link->rng, 0.7) ? bytes : NULL, length, now_ns);
}

static void finish(struct link *link, struct process *process, int64_t now_ns)
{
	struct mac_pdu_writer again = {tb, sizeof(tb), 0};
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, tb, process->size);
	struct mac_subpdu sdu;

	mux_rewrite(&process->load, &again);
	ck_assert(again.used == process->size && memcmp(tb, process->bytes, again.used) == 0);
	process->size = 0;
	if (rng_chance(&link->rng, 0.002)) {
		mux_lost(&process->load);
		return;
	}
	while (mac_pdu_next(&reader, &sdu))
		ck_assert_ptr_null(receiver_receive(link->receiver, sdu.bytes, sdu.length, now_ns));
	mux_delivered(&process->load, now_ns);
}

static void step(struct link *link, int64_t now_ns)
{
	struct process *process = &link->process[rng_between(&link->rng, 0, PROCESSES - 1)];
	struct mac_pdu_writer out = {process->bytes, rng_between(&link->rng, 1, 2000), 0};

	offer_random(link, now_ns);
	if (rng_chance(&link->rng, 0.001))
		sender_drop_before(link->sender, now_ns - 3);
	finish(link, process, now_ns);
	mux_fill(&process->load, &link->sender, &(struct mux_order){{0}, 1}, &out, 0, now_ns);
	process->size = out.used;
	ck_assert(stats.offered == stats.delivered + stats.dropped + stats.queued &&
		  stats.queued == sender_held(link->sender));
}

TEST_EACH(the_receiver_gets_exactly_the_packets_that_the_sender_counts_delivered, 3)
{
	static struct link link;

	link = (struct link){.listener = {.deliver = check_packet},
			     .rng = rng_seed((uint64_t)run, 0)};
	link.sender = create(30000);
	link.receiver = receiver_create(&link.listener, UM);
	for (int64_t now_ns = 0; now_ns < 12000; now_ns++) /* the SN wraps */
		step(&link, now_ns);
	for (size_t i = 0; i < PROCESSES; i++)
		finish(&link, &link.process[i], 12000);
	sender_destroy(link.sender);
	receiver_destroy(link.receiver);
	for (size_t i = 0; i < stats.offered; i++)
		ck_assert_int_eq(fates[i], link.received[i] ? DELIVERED : DROPPED);
	ck_assert(stats.delivered > 10000 && stats.dropped > 0);
}
