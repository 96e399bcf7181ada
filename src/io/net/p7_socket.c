#include "io/net/p7_socket.h"

#include <string.h>
#include <unistd.h>

#include "io/loop/clock.h"
#include "io/net/udp_socket.h"

bool p7_socket_open(struct p7_socket *udp, struct sockaddr_in address)
{
	udp->peer = (struct sockaddr_in){0};
	udp->fd = udp_socket_open(address);
	return udp->fd >= 0;
}

void p7_socket_time_arrivals(struct p7_socket *udp)
{
	setsockopt(udp->fd, SOL_SOCKET, SO_TIMESTAMPNS, &(int){1}, sizeof(int));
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
	*arrival = (struct p7_arrival){(size_t)size, address_equal(from, udp->peer), 0};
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

/* The kernel stamps arrivals by the calendar's clock. 0 without a stamp. */
static int64_t waited_ns(const struct msghdr *message, struct timespec now)
{
	const struct cmsghdr *control = CMSG_FIRSTHDR(message);
	struct timespec then;

	if (!control || control->cmsg_level != SOL_SOCKET || control->cmsg_type != SCM_TIMESTAMPNS)
		return 0;
	memcpy(&then, CMSG_DATA(control), sizeof(then));
	return MAX((now.tv_sec - then.tv_sec) * NS_PER_SECOND + now.tv_nsec - then.tv_nsec, 0);
}

size_t p7_socket_receive_batch(struct p7_socket *udp, struct p7_rx_batch *rx_batch)
{
	struct mmsghdr messages[P7_SOCKET_RX_DATAGRAMS];
	struct iovec rooms[P7_SOCKET_RX_DATAGRAMS];
	struct sockaddr_in from[P7_SOCKET_RX_DATAGRAMS] = {0};
	_Alignas(struct cmsghdr)
		uint8_t stamps[P7_SOCKET_RX_DATAGRAMS][CMSG_SPACE(sizeof(struct timespec))];
	struct timespec now;
	int count;

	for (size_t i = 0; i < COUNT_OF(messages); i++) {
		rooms[i] = (struct iovec){rx_batch->datagrams[i], sizeof(rx_batch->datagrams[i])};
		messages[i] = udp_socket_message(&from[i], &rooms[i], 1);
		messages[i].msg_hdr.msg_control = stamps[i];
		messages[i].msg_hdr.msg_controllen = sizeof(stamps[i]);
	}
	count = recvmmsg(udp->fd, messages, COUNT_OF(messages), 0, NULL);
	clock_gettime(CLOCK_REALTIME, &now);
	for (int i = 0; i < count; i++)
		rx_batch->arrivals[i] =
			(struct p7_arrival){messages[i].msg_len, address_equal(from[i], udp->peer),
					    waited_ns(&messages[i].msg_hdr, now)};
	return (size_t)MAX(count, 0);
}
