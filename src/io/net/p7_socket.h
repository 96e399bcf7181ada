/* P7 over UDP, with one peer at a time. It never blocks. */
#pragma once

#include "fapi/p7_endpoint.h"
#include "io/net/address.h"

enum {
	P7_SOCKET_DATAGRAM_BYTES = 1 << 16,
	P7_SOCKET_RX_DATAGRAMS = 8,
};

struct p7_socket {
	int fd; /* -1 when closed */
	struct sockaddr_in peer;
	uint8_t datagram[P7_SOCKET_DATAGRAM_BYTES]; /* the last from p7_socket_receive() */
};

struct p7_arrival {
	size_t size;
	bool is_from_peer;
	int64_t waited_ns; /* in the socket; known only in a batch, after p7_socket_time_arrivals()
			    */
};

struct p7_rx_batch {
	struct p7_arrival arrivals[P7_SOCKET_RX_DATAGRAMS];
	uint8_t datagrams[P7_SOCKET_RX_DATAGRAMS][P7_SOCKET_DATAGRAM_BYTES];
};

/* False with errno set. */
bool p7_socket_open(struct p7_socket *udp, struct sockaddr_in address);
void p7_socket_time_arrivals(struct p7_socket *udp);
void p7_socket_close(struct p7_socket *udp);

/* Returns NULL, or a constant text: why the datagram did not go. */
const char *p7_socket_send(struct p7_socket *udp, const uint8_t *datagram, size_t size);

/* False if nothing waits. */
bool p7_socket_receive(struct p7_socket *udp, struct p7_arrival *arrival);

/* Up to P7_MAX_BATCH in one system call. One that fails holds up no other. Returns as above. */
const char *p7_socket_send_batch(struct p7_socket *udp, const struct p7_datagram *datagrams,
				 size_t count);

/* Returns how many came, in one system call. More may wait only if they fill the batch. */
size_t p7_socket_receive_batch(struct p7_socket *udp, struct p7_rx_batch *rx_batch);
