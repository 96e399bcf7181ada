#include "io/net/udp_socket.h"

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

int udp_socket_open(struct sockaddr_in address)
{
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), error;

	if (fd < 0)
		return -1;
	enlarge(fd, SO_RCVBUFFORCE, SO_RCVBUF);
	enlarge(fd, SO_SNDBUFFORCE, SO_SNDBUF);
	if (bind(fd, (struct sockaddr *)&address, sizeof(address)) == 0)
		return fd;
	error = errno;
	close(fd);
	errno = error;
	return -1;
}

const char *udp_socket_why_unsent(void)
{
	const char *cause =
		errno == EAGAIN ? "the socket's buffer is full" : strerrordesc_np(errno);

	return cause ? cause : "unknown error";
}

const char *udp_socket_send_all(int fd, struct mmsghdr *messages, size_t count)
{
	const char *fault = NULL;

	for (size_t done = 0; done < count;) {
		int sent = sendmmsg(fd, messages + done, (unsigned)(count - done), 0);

		if (sent < 0)
			fault = udp_socket_why_unsent();
		done += (size_t)MAX(sent, 1);
	}
	return fault;
}
