#include "bench/wire_bare.h"

#include <string.h>

#include "net/clock.h"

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

static const char *send_all(struct p7_socket *udp, const uint8_t *bytes,
			    const struct datagram_sizes *sizes)
{
	const char *fault = NULL;

	for (size_t i = 0; !fault && i < sizes->count; i++)
		fault = p7_socket_send(udp, bytes, sizes->bytes[i]);
	return fault;
}

static void receive_all(struct p7_socket *udp)
{
	struct p7_arrival arrival;

	while (p7_socket_receive(udp, &arrival))
		continue;
}

const char *wire_bare_repeat(struct wire_bare *bare, const struct slot_exchange *exchange,
			     int64_t *spent_ns)
{
	const char *fault = send_all(&bare->far, bare->bytes, &exchange->indications);
	int64_t start_ns = clock_now_ns();

	if (fault)
		return fault;
	receive_all(&bare->near);
	fault = send_all(&bare->near, bare->bytes, &exchange->requests);
	*spent_ns = clock_now_ns() - start_ns;
	receive_all(&bare->far);
	return fault;
}
