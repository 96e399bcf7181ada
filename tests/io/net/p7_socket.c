/* Batches of datagrams between sockets on loopback. */
#include "io/net/p7_socket.h"

#include <poll.h>
#include <string.h>

#include "support/test.h"

static struct p7_socket near, far, stranger;
static struct p7_rx_batch rx_batch;
static uint8_t body[P7_SOCKET_DATAGRAM_BYTES];

static void open_all(void)
{
	struct sockaddr_in any_port = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};

	ck_assert(p7_socket_open(&near, any_port) && p7_socket_open(&far, any_port) &&
		  p7_socket_open(&stranger, any_port));
	near.peer = stranger.peer = address_local(far.fd);
	far.peer = address_local(near.fd);
	for (size_t i = 0; i < sizeof(body); i++)
		body[i] = (uint8_t)(i * 7);
}

static void close_all(void)
{
	p7_socket_close(&near);
	p7_socket_close(&far);
	p7_socket_close(&stranger);
}

/* The next datagram at the far end is this one. `next` and `count` follow the batch. */
static void expect(size_t *next, size_t *count, const struct p7_datagram *sent, bool is_from_peer)
{
	if (*next == *count) {
		ck_assert_int_eq(poll(&(struct pollfd){far.fd, .events = POLLIN}, 1, -1), 1);
		*count = p7_socket_receive_batch(&far, &rx_batch);
		*next = 0;
	}
	ck_assert_uint_eq(rx_batch.arrivals[*next].size, P7_HEADER_BYTES + sent->body_size);
	ck_assert(rx_batch.arrivals[*next].is_from_peer == is_from_peer);
	ck_assert_mem_eq(rx_batch.datagrams[*next], sent->header, P7_HEADER_BYTES);
	ck_assert_mem_eq(rx_batch.datagrams[*next] + P7_HEADER_BYTES, sent->body, sent->body_size);
	++*next;
}

TEST(a_batch_arrives_as_its_datagrams_in_order_with_their_senders)
{
	struct p7_datagram datagrams[P7_MAX_BATCH];
	size_t next = 0, count = 0;

	open_all();
	for (size_t i = 0; i < COUNT_OF(datagrams); i++)
		datagrams[i] = (struct p7_datagram){{(uint8_t)i}, body + i, 10 * i};
	ck_assert_pstr_eq(p7_socket_send_batch(&near, datagrams, COUNT_OF(datagrams)), NULL);
	for (size_t i = 0; i < COUNT_OF(datagrams); i++)
		expect(&next, &count, &datagrams[i], true);
	ck_assert_pstr_eq(p7_socket_send_batch(&stranger, datagrams, 1), NULL);
	expect(&next, &count, &datagrams[0], false);
	ck_assert_uint_eq(p7_socket_receive_batch(&far, &rx_batch), 0);
	close_all();
}

TEST(a_datagram_that_cannot_go_is_reported_and_holds_up_no_other)
{
	const struct p7_datagram datagrams[] = {
		{{1}, body, 5}, {{2}, body, sizeof(body)}, {{3}, body, 60000}};
	size_t next = 0, count = 0;

	open_all();
	ck_assert_pstr_eq(p7_socket_send_batch(&near, datagrams, COUNT_OF(datagrams)),
			  "Message too long");
	expect(&next, &count, &datagrams[0], true);
	expect(&next, &count, &datagrams[2], true);
	close_all();
}
