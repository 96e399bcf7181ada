/* P7 over UDP, with one peer at a time. It never blocks. */
#pragma once

#include "fapi/p7_endpoint.h"
#include "net/address.h"

struct p7_socket {
	int fd; /* -1 when closed */
	struct sockaddr_in peer;
	uint8_t datagram[1 << 16]; /* the last one received */
};

struct p7_arrival {
	size_t size;
	bool is_from_peer;
};

/* False with errno set. */
bool p7_socket_open(struct p7_socket *udp, struct sockaddr_in address);
void p7_socket_close(struct p7_socket *udp);

/* Returns NULL, or a constant text: why the datagram did not go. */
const char *p7_socket_send(struct p7_socket *udp, const uint8_t *datagram, size_t size);

/* False if nothing waits. */
bool p7_socket_receive(struct p7_socket *udp, struct p7_arrival *arrival);
