#include "io/net/p7_socket.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum {
	BUFFER_BYTES = 8 << 20 /* 50 slots of the fullest carrier */
};

/* Only a privileged process may pass the system's limit; any other gets as much as that allows. */
static void enlarge(int fd, int forcing_option, int option)
{
	int size = BUFFER_BYTES;

	if (setsockopt(fd, SOL_SOCKET, forcing_option, &size, sizeof(size)) < 0)
		setsockopt(fd, SOL_SOCKET, option, &size, sizeof(size));
}

bool p7_socket_open(struct p7_socket *udp, struct sockaddr_in address)
{
	udp->peer = (struct sockaddr_in){0};
	udp->fd = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (udp->fd < 0)
		return false;
	enlarge(udp->fd, SO_RCVBUFFORCE, SO_RCVBUF);
	enlarge(udp->fd, SO_SNDBUFFORCE, SO_SNDBUF);
	if (bind(udp->fd, (struct sockaddr *)&address, sizeof(address)) < 0) {
		int error = errno;

		p7_socket_close(udp);
		errno = error;
		return false;
	}
	return true;
}

void p7_socket_close(struct p7_socket *udp)
{
	if (udp->fd >= 0)
		close(udp->fd);
	udp->fd = -1;
}

static const char *why_unsent(void)
{
	const char *cause =
		errno == EAGAIN ? "the socket's buffer is full" : strerrordesc_np(errno);

	return cause ? cause : "unknown error";
}

const char *p7_socket_send(struct p7_socket *udp, const uint8_t *datagram, size_t size)
{
	if (sendto(udp->fd, datagram, size, 0, (struct sockaddr *)&udp->peer, sizeof(udp->peer)) <
	    0)
		return why_unsent();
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

static struct mmsghdr message_of(struct sockaddr_in *address, struct iovec *parts, size_t count)
{
	return (struct mmsghdr){.msg_hdr = {.msg_name = address,
					    .msg_namelen = sizeof(*address),
					    .msg_iov = parts,
					    .msg_iovlen = count}};
}

const char *p7_socket_send_batch(struct p7_socket *udp, const struct p7_datagram *datagrams,
				 size_t count)
{
	struct mmsghdr messages[P7_MAX_BATCH];
	struct iovec parts[P7_MAX_BATCH][2];
	const char *fault = NULL;

	assert(count <= P7_MAX_BATCH);
	for (size_t i = 0; i < count; i++) {
		parts[i][0] = (struct iovec){(uint8_t *)datagrams[i].header, P7_HEADER_BYTES};
		parts[i][1] = (struct iovec){datagrams[i].body, datagrams[i].body_size};
		messages[i] = message_of(&udp->peer, parts[i], COUNT_OF(parts[i]));
	}
	for (size_t done = 0; done < count;) {
		int sent = sendmmsg(udp->fd, messages + done, (unsigned)(count - done), 0);

		if (sent < 0)
			fault = why_unsent();
		done += (size_t)MAX(sent, 1);
	}
	return fault;
}

size_t p7_socket_receive_batch(struct p7_socket *udp, struct p7_rx_batch *rx_batch)
{
	struct mmsghdr messages[P7_SOCKET_RX_DATAGRAMS];
	struct iovec rooms[P7_SOCKET_RX_DATAGRAMS];
	struct sockaddr_in from[P7_SOCKET_RX_DATAGRAMS] = {0};
	int count;

	for (size_t i = 0; i < COUNT_OF(messages); i++) {
		rooms[i] = (struct iovec){rx_batch->datagrams[i], sizeof(rx_batch->datagrams[i])};
		messages[i] = message_of(&from[i], &rooms[i], 1);
	}
	count = recvmmsg(udp->fd, messages, COUNT_OF(messages), 0, NULL);
	for (int i = 0; i < count; i++)
		rx_batch->arrivals[i] =
			(struct p7_arrival){messages[i].msg_len, address_equal(from[i], udp->peer)};
	return (size_t)MAX(count, 0);
}
