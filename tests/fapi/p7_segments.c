/* Segmentation and reassembly. */
#include <string.h>

#include "fapi/p7_endpoint.h"
#include "fapi/reassembly.h"
#include "support/test.h"
#include "util/rng.h"

enum {
	MAX_SEGMENTS = 17,
	OVERHEAD_BYTES = 18 + 6 + 16, /* of a TX_DATA with one PDU */
	SMALL_LIMIT = 8,
};

static struct link {
	struct p7_sink sink;
	struct p7_endpoint *sender, *receiver;
	size_t count, sizes[MAX_SEGMENTS];
	uint8_t datagrams[MAX_SEGMENTS][P7_MAX_DATAGRAM_BYTES];
} link;
static uint8_t payload[P7_MAX_MESSAGE_BYTES];

static void keep(struct p7_sink *sink, uint8_t *datagram, size_t size)
{
	(void)sink;
	ck_assert(link.count < MAX_SEGMENTS && size <= P7_MAX_DATAGRAM_BYTES);
	memcpy(link.datagrams[link.count], datagram, size);
	link.sizes[link.count++] = size;
	memset(datagram, 0xee, size); /* as a sink may */
}

static void link_open(void)
{
	struct rng rng = rng_seed(1, 0);

	for (size_t i = 0; i < sizeof(payload); i++)
		payload[i] = (uint8_t)rng_next(&rng);
	link.sink.send = keep;
	link.sender = p7_endpoint_create(&link.sink);
	link.receiver = p7_endpoint_create(&link.sink);
}

static void link_close(void)
{
	p7_endpoint_destroy(link.sender);
	p7_endpoint_destroy(link.receiver);
}

static const char *send_payload(struct p7_bytes bytes)
{
	static struct p7_message message;

	link.count = 0;
	p7_begin(&message, P7_TX_DATA, 0, 0);
	p7_add_tx_pdu(&message.tx_data)->payload = bytes;
	return p7_endpoint_send(link.sender, &message, 0);
}

static struct p7_received deliver(size_t segment)
{
	return p7_endpoint_receive(link.receiver, link.datagrams[segment], link.sizes[segment]);
}

static void assert_carries(struct p7_received received, struct p7_bytes bytes)
{
	ck_assert_pstr_eq(received.fault, NULL);
	ck_assert_ptr_nonnull(received.message);
	ck_assert_uint_eq(received.message->tx_data.pdus[0].payload.size, bytes.size);
	ck_assert(memcmp(received.message->tx_data.pdus[0].payload.data, bytes.data, bytes.size) ==
		  0);
}

static const struct {
	uint32_t bytes, segments;
} sizes[] = {
	{P7_MAX_DATAGRAM_BYTES - OVERHEAD_BYTES, 1},
	{P7_MAX_DATAGRAM_BYTES - OVERHEAD_BYTES + 1, 2},
	{160001, 3},
	{P7_MAX_MESSAGE_BYTES - 24, 17},
};

TEST_EACH(segments_join_in_any_order, 4 * COUNT_OF(sizes))
{
	struct p7_bytes bytes = {payload, sizes[run / 4].bytes};
	struct rng rng = rng_seed(2, (uint64_t)run);
	size_t order[MAX_SEGMENTS] = {0};

	link_open();
	ck_assert_pstr_eq(send_payload(bytes), NULL);
	ck_assert_uint_eq(link.count, sizes[run / 4].segments);
	for (uint32_t i = 0; i < link.count; i++) {
		uint32_t other = run % 4 ? rng_between(&rng, 0, i) : i;

		order[i] = order[other];
		order[other] = i;
	}
	for (size_t i = 1; i < link.count; i++) {
		struct p7_received received = deliver(order[i - 1]);

		ck_assert(!received.message && !received.fault);
	}
	assert_carries(deliver(order[link.count - 1]), bytes);
	link_close();
}

TEST(a_message_past_the_limit_is_not_sent)
{
	link_open();
	ck_assert_pstr_eq(send_payload((struct p7_bytes){payload, sizeof(payload)}),
			  "the message is too long");
	ck_assert_uint_eq(link.count, 0);
	link_close();
}

TEST(a_repeated_segment_is_named_and_harms_nothing)
{
	struct p7_bytes bytes = {payload, 70000};

	link_open();
	send_payload(bytes);
	deliver(0);
	ck_assert_pstr_eq(deliver(0).fault, "a segment came twice");
	assert_carries(deliver(1), bytes);
	link_close();
}

TEST(a_lost_segment_is_reported_once_and_never_filled_after_the_wrap)
{
	struct p7_bytes later = {payload + 1, 70000};
	int faults = 0;

	link_open();
	send_payload((struct p7_bytes){payload, 70000});
	deliver(1);
	for (int i = 1; i < 256; i++) {
		struct p7_received received;

		send_payload((struct p7_bytes){payload, 4});
		received = deliver(0);
		ck_assert_ptr_nonnull(received.message);
		faults += received.fault != NULL;
	}
	ck_assert_int_eq(faults, 1);
	send_payload(later);
	ck_assert_ptr_null(deliver(0).message);
	assert_carries(deliver(1), later);
	link_close();
}

TEST(any_flipped_bit_outside_the_timestamp_is_noticed)
{
	link_open();
	for (size_t bit = 0; bit < 8 * (OVERHEAD_BYTES + 4); bit++) {
		send_payload((struct p7_bytes){payload, 4});
		link.datagrams[0][bit / 8] ^= (uint8_t)(1 << bit % 8);
		ck_assert((deliver(0).message != NULL) == (bit / 8 >= 14 && bit / 8 < 18));
	}
	link_close();
}

static struct reassembled add(struct reassembly *reassembly, uint8_t sequence, uint8_t number,
			      bool is_last, const char *text)
{
	return reassembly_add(reassembly, &(struct segment){P7_TX_DATA, sequence, number, is_last,
							    (uint8_t *)text, strlen(text)});
}

TEST(interleaved_messages_join_across_the_wrap_and_the_oldest_gives_way)
{
	struct reassembly *reassembly = reassembly_create(SMALL_LIMIT);

	for (int i = 0; i < REASSEMBLY_MESSAGES; i++)
		ck_assert_pstr_eq(add(reassembly, (uint8_t)(254 + i), 0, false, "ab").fault, NULL);
	ck_assert_pstr_eq(add(reassembly, 2, 0, false, "ab").fault,
			  "a segment of a message never came");
	for (int i = 1; i <= REASSEMBLY_MESSAGES; i++)
		ck_assert_mem_eq(add(reassembly, (uint8_t)(254 + i), 1, true, "c").body, "abc", 3);
	ck_assert_ptr_null(add(reassembly, 254, 1, true, "c").body);
	reassembly_destroy(reassembly);
}

TEST(segments_that_cannot_belong_are_refused)
{
	struct reassembly *reassembly = reassembly_create(SMALL_LIMIT);

	add(reassembly, 0, 2, true, "c");
	ck_assert_pstr_eq(add(reassembly, 0, 3, false, "d").fault,
			  "a segment follows its message's last");
	ck_assert_pstr_eq(add(reassembly, 0, 1, true, "b").fault,
			  "a segment follows its message's last");
	ck_assert_pstr_eq(add(reassembly, 0, 1, false, "").fault, "a segment is empty");
	ck_assert_pstr_eq(add(reassembly, 0, 1, false, "12345678").fault,
			  "the message is too long");
	add(reassembly, 0, 1, false, "b");
	ck_assert_mem_eq(add(reassembly, 0, 0, false, "a").body, "abc", 3);
	reassembly_destroy(reassembly);
}

TEST(a_new_peer_does_not_complete_the_old_ones_message)
{
	struct reassembly *reassembly = reassembly_create(SMALL_LIMIT);

	add(reassembly, 0, 0, false, "old");
	reassembly_reset(reassembly);
	ck_assert_ptr_null(add(reassembly, 0, 1, true, "new").body);
	reassembly_destroy(reassembly);
}

static size_t batches;

static void keep_batch(struct p7_sink *sink, const struct p7_datagram *datagrams, size_t count)
{
	static uint8_t whole[P7_MAX_DATAGRAM_BYTES];

	(void)sink;
	ck_assert(count >= 1 && count <= P7_MAX_BATCH);
	batches++;
	for (size_t i = 0; i < count; i++) {
		struct p7_received received;

		memcpy(whole, datagrams[i].header, P7_HEADER_BYTES);
		memcpy(whole + P7_HEADER_BYTES, datagrams[i].body, datagrams[i].body_size);
		received = p7_endpoint_receive(link.receiver, whole,
					       P7_HEADER_BYTES + datagrams[i].body_size);
		ck_assert_pstr_eq(received.fault, NULL);
		if (received.message) {
			assert_carries(received,
				       (struct p7_bytes){payload + link.count,
							 (uint32_t)link.sizes[link.count]});
			link.count++;
		}
	}
}

/* From a slot's few messages, which must leave together, to more than any queue holds. */
TEST_EACH(queued_messages_arrive_whole_and_in_order, 4)
{
	static const uint32_t most_bytes[] = {1000, 15000, 200000, P7_MAX_MESSAGE_BYTES - 100};
	static struct p7_message message;
	struct rng rng = rng_seed((uint64_t)run, 1);
	size_t count = run < 2 ? 15 : MAX_SEGMENTS;

	link_open();
	link.sink.send_batch = keep_batch;
	link.count = batches = 0;
	for (size_t i = 0; i < count; i++) {
		link.sizes[i] = rng_between(&rng, most_bytes[run] / 2, most_bytes[run]);
		p7_begin(&message, P7_TX_DATA, 0, 0);
		p7_add_tx_pdu(&message.tx_data)->payload =
			(struct p7_bytes){payload + i, (uint32_t)link.sizes[i]};
		ck_assert_pstr_eq(p7_endpoint_queue(link.sender, &message, 0), NULL);
	}
	p7_endpoint_flush(link.sender);
	p7_endpoint_flush(link.sender);
	ck_assert_uint_eq(link.count, count);
	ck_assert(run < 2 ? batches == 1 : batches > 1);
	link.sink.send_batch = NULL;
	link_close();
}

/* Sizes of 4n + 1 bytes have the most padding. */
TEST_EACH(payloads_in_lent_room_give_the_same_datagrams, 4)
{
	static struct p7_message message;
	static struct link copied;
	struct rng rng = rng_seed((uint64_t)run, 2);
	uint32_t count = run % 2 ? P7_MAX_PDUS : rng_between(&rng, 1, 16), bytes = 0;
	uint8_t *room;

	link_open();
	link.count = 0;
	p7_begin(&message, P7_TX_DATA, 0, 0);
	for (uint32_t i = 0; i < count; i++) {
		uint32_t size = rng_between(&rng, 0, 50000 / count) * 4 + (run % 2 ? 1 : i % 4);

		p7_add_tx_pdu(&message.tx_data)->payload = (struct p7_bytes){payload + bytes, size};
		bytes += size;
	}
	ck_assert_pstr_eq(p7_endpoint_send(link.sender, &message, 0), NULL);
	copied = link;

	p7_endpoint_reset(link.sender);
	link.count = 0;
	ck_assert_ptr_null(p7_endpoint_lend(link.sender, P7_MAX_MESSAGE_BYTES));
	room = memcpy(p7_endpoint_lend(link.sender, bytes), payload, bytes);
	for (struct p7_tx_pdu *pdu = message.tx_data.pdus; pdu < message.tx_data.pdus + count;
	     pdu++)
		pdu->payload.data = room + (pdu->payload.data - payload);
	ck_assert_pstr_eq(p7_endpoint_send(link.sender, &message, 0), NULL);
	ck_assert_uint_eq(link.count, copied.count);
	for (size_t i = 0; i < link.count; i++)
		ck_assert(link.sizes[i] == copied.sizes[i] &&
			  memcmp(link.datagrams[i], copied.datagrams[i], link.sizes[i]) == 0);
	link_close();
}
