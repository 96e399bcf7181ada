#include "io/net/p7_socket.h"

#include <unistd.h>

#include "io/net/udp_socket.h"

bool p7_socket_open(struct p7_socket *udp, struct sockaddr_in address)
{
	udp->peer = (struct sockaddr_in){0};
	udp->fd = udp_socket_open(address);
	return udp->fd >= 0;
}

void p7_socket_close(struct p7_socket *udp)
{
	if (udp->fd >= 0)
		close(udp->fd);
	udp->fd = -1;
}

const char *p7_socket_send(struct p7_socket *udp, const uint8_t *datagram, size_t size)
{
	if (sendto(udp->fd, datagram, size, 0, (struct sockaddr *)&udp->peer, sizeof(udp->peer)) <
	    0)
		return udp_socket_why_unsent();
	return NULL;
}

bool p7_socket_receive(struct p7_socket *udp, struct p7_arrival *arrival)
{
	struct sockaddr_in from = {0};
	ssize_t size = recvfrom(udp->fd, udp->datagram, sizeof(udp->datagram), 0,
				(struct sockaddr *)&from, &(socklen_t){sizeof(from)});

	if (size < 0)
		return false;
	*arrival = (struct p7_arrival){(size_t)size, address_equal(from, udp->peer)};
	return true;
}

const char *p7_socket_send_batch(struct p7_socket *udp, const struct p7_datagram *datagrams,
				 size_t count)
{
	struct mmsghdr messages[P7_MAX_BATCH];
	struct iovec parts[P7_MAX_BATCH][2];

	assert(count <= P7_MAX_BATCH);
	for (size_t i = 0; i < count; i++) {
		parts[i][0] = (struct iovec){(uint8_t *)datagrams[i].header, P7_HEADER_BYTES};
		parts[i][1] = (struct iovec){datagrams[i].body, datagrams[i].body_size};
		messages[i] = udp_socket_message(&udp->peer, parts[i], COUNT_OF(parts[i]));
	}
	return udp_socket_send_all(udp->fd, messages, count);
}

size_t p7_socket_receive_batch(struct p7_socket *udp, struct p7_rx_batch *rx_batch)
{
	struct mmsghdr messages[P7_SOCKET_RX_DATAGRAMS];
	struct iovec rooms[P7_SOCKET_RX_DATAGRAMS];
	struct sockaddr_in from[P7_SOCKET_RX_DATAGRAMS] = {0};
	int count;

	for (size_t i = 0; i < COUNT_OF(messages); i++) {
		rooms[i] = (struct iovec){rx_batch->datagrams[i], sizeof(rx_batch->datagrams[i])};
		messages[i] = udp_socket_message(&from[i], &rooms[i], 1);
	}
	count = recvmmsg(udp->fd, messages, COUNT_OF(messages), 0, NULL);
	for (int i = 0; i < count; i++)
		rx_batch->arrivals[i] =
			(struct p7_arrival){messages[i].msg_len, address_equal(from[i], udp->peer)};
	return (size_t)MAX(count, 0);
}
