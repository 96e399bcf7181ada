#include "net/p7_socket.h"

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

const char *p7_socket_send(struct p7_socket *udp, const uint8_t *datagram, size_t size)
{
	const char *cause;

	if (sendto(udp->fd, datagram, size, 0, (struct sockaddr *)&udp->peer, sizeof(udp->peer)) >=
	    0)
		return NULL;
	cause = errno == EAGAIN ? "the socket's buffer is full" : strerrordesc_np(errno);
	return cause ? cause : "unknown error";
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
