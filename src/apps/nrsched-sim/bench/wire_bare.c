#include "apps/nrsched-sim/bench/wire_bare.h"

#include <string.h>

#include "io/loop/clock.h"

bool wire_bare_open(struct wire_bare *bare, struct sockaddr_in address)
{
	address.sin_port = 0;
	bare->far.fd = -1;
	if (!p7_socket_open(&bare->near, address) || !p7_socket_open(&bare->far, address))
		return false;
	bare->near.peer = address_local(bare->far.fd);
	bare->far.peer = address_local(bare->near.fd);
	memset(bare->bytes, 1, sizeof(bare->bytes)); /* untouched pages would all be one page */
	return true;
}

void wire_bare_close(struct wire_bare *bare)
{
	p7_socket_close(&bare->near);
	p7_socket_close(&bare->far);
}

static void lay_out(struct wire_bare *bare, struct p7_datagram *datagrams,
		    const struct datagram_sizes *sizes)
{
	for (size_t i = 0; i < sizes->count; i++)
		datagrams[i] = (struct p7_datagram){.body = bare->bytes,
						    .body_size = sizes->bytes[i] -
								 (size_t)P7_HEADER_BYTES};
}

/* Empties the socket as the ideal PHY does, so that both loops find the caches alike. */
static void drain(struct p7_socket *udp)
{
	struct p7_arrival arrival;

	while (p7_socket_receive(udp, &arrival))
		continue;
}

const char *wire_bare_repeat(struct wire_bare *bare, const struct slot_exchange *exchange,
			     int64_t *spent_ns)
{
	struct p7_datagram indications[P7_MAX_BATCH], requests[P7_MAX_BATCH];
	const char *fault;
	int64_t start_ns;

	lay_out(bare, indications, &exchange->indications);
	lay_out(bare, requests, &exchange->requests);
	fault = p7_socket_send_batch(&bare->far, indications, exchange->indications.count);
	if (fault)
		return fault;
	start_ns = clock_now_ns();
	p7_socket_receive_batch(&bare->near, &bare->rx_batch);
	fault = p7_socket_send_batch(&bare->near, requests, exchange->requests.count);
	*spent_ns = clock_now_ns() - start_ns;
	drain(&bare->far);
	return fault;
}
