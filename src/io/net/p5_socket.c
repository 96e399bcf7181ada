#include "io/net/p5_socket.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/sctp.h>
#include <netinet/tcp.h>
#include <sys/time.h>
#include <unistd.h>

#include "fapi/dialect.h"

enum {
	BACKLOG = 8,
	PROBE_SECONDS = 1,
	PROBES = 3, /* that may go unanswered */
};

const char *p5_socket_transport_name(enum transport transport)
{
	return transport == TRANSPORT_SCTP ? "SCTP" : "TCP";
}

bool p5_socket_is_unsupported(int error)
{
	return error == EPROTONOSUPPORT || error == ESOCKTNOSUPPORT;
}

static int open_socket(enum transport transport, int flags)
{
	return socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | flags,
		      transport == TRANSPORT_SCTP ? IPPROTO_SCTP : IPPROTO_TCP);
}

static void close_keeping_errno(int fd)
{
	int error = errno;

	close(fd);
	errno = error;
}

int p5_socket_listen(struct sockaddr_in address, enum transport transport)
{
	int fd = open_socket(transport, SOCK_NONBLOCK);

	if (fd < 0)
		return -1;
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
	if (bind(fd, (struct sockaddr *)&address, sizeof(address)) < 0 || listen(fd, BACKLOG) < 0) {
		close_keeping_errno(fd);
		return -1;
	}
	return fd;
}

bool p5_socket_connect(struct p5_socket *connection, struct sockaddr_in address,
		       enum transport transport)
{
	int fd = open_socket(transport, 0);

	if (fd < 0)
		return false;
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &(struct timeval){.tv_sec = 1},
		   sizeof(struct timeval));
	if (connect(fd, (struct sockaddr *)&address, sizeof(address)) < 0) {
		if (errno == EINPROGRESS)
			errno = ETIMEDOUT;
		close_keeping_errno(fd);
		return false;
	}
	p5_socket_adopt(connection, fd, transport);
	return true;
}

/* P5 is a few small messages, so a full buffer means a peer that has stopped reading. */
static void send_message(struct p5_sink *sink, const uint8_t *bytes, size_t size)
{
	struct p5_socket *connection = CONTAINER_OF(sink, struct p5_socket, sink);
	struct sctp_sndrcvinfo info = {.sinfo_ppid = DIALECT_SCTP_PROTOCOL_ID};
	ssize_t sent;

	if (connection->failure)
		return;
	if (connection->transport == TRANSPORT_SCTP)
		sent = sctp_send(connection->fd, bytes, size, &info, MSG_NOSIGNAL);
	else
		sent = send(connection->fd, bytes, size, MSG_NOSIGNAL);
	if (sent < 0 && errno != EAGAIN)
		connection->failure = "it closed the connection";
	else if (sent != (ssize_t)size)
		connection->failure = "it does not read its messages";
}

/*
 * P5 is idle while a cell runs, and a host that crashes closes nothing. So the kernel probes the
 * peer's kernel, which answers even for a process that stalls.
 */
static void tune_tcp(int fd)
{
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
	setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &(int){PROBE_SECONDS}, sizeof(int));
	setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &(int){PROBE_SECONDS}, sizeof(int));
	setsockopt(fd, IPPROTO_TCP, TCP_KEEPCNT, &(int){PROBES}, sizeof(int));
	setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
}

static void tune_sctp(int fd)
{
	const struct sctp_paddrparams heartbeat = {.spp_hbinterval = PROBE_SECONDS * 1000,
						   .spp_flags = SPP_HB_ENABLE};
	const struct sctp_rtoinfo timeout = {.srto_initial = PROBE_SECONDS * 1000,
					     .srto_max = PROBE_SECONDS * 1000,
					     .srto_min = PROBE_SECONDS * 1000};
	const struct sctp_assocparams patience = {.sasoc_asocmaxrxt = PROBES};

	setsockopt(fd, IPPROTO_SCTP, SCTP_NODELAY, &(int){1}, sizeof(int));
	setsockopt(fd, IPPROTO_SCTP, SCTP_RTOINFO, &timeout, sizeof(timeout));
	setsockopt(fd, IPPROTO_SCTP, SCTP_ASSOCINFO, &patience, sizeof(patience));
	setsockopt(fd, IPPROTO_SCTP, SCTP_PEER_ADDR_PARAMS, &heartbeat, sizeof(heartbeat));
}

void p5_socket_adopt(struct p5_socket *connection, int fd, enum transport transport)
{
	*connection = (struct p5_socket){{send_message}, fd, .transport = transport};
	fcntl(fd, F_SETFL, O_NONBLOCK);
	if (transport == TRANSPORT_SCTP)
		tune_sctp(fd);
	else
		tune_tcp(fd);
}

void p5_socket_close(struct p5_socket *connection)
{
	if (connection->fd >= 0)
		close(connection->fd);
	connection->fd = -1;
}

/* SCTP hands out a message in parts as TCP does, so one way of reading serves both. */
static bool fill_to(struct p5_socket *connection, size_t size)
{
	while (connection->filled < size) {
		ssize_t got = recv(connection->fd, connection->message + connection->filled,
				   size - connection->filled, 0);

		if (got > 0) {
			connection->filled += (size_t)got;
			continue;
		}
		if (got == 0 || errno == ECONNRESET)
			connection->failure = "it closed the connection";
		else if (errno == ETIMEDOUT)
			connection->failure = "its host does not answer";
		else if (errno != EAGAIN && errno != EINTR)
			connection->failure = "the connection broke";
		connection->is_garbled = connection->failure && connection->filled > 0;
		return false;
	}
	return true;
}

size_t p5_socket_receive(struct p5_socket *connection)
{
	uint64_t size;

	if (connection->failure || !fill_to(connection, P5_HEADER_BYTES))
		return 0;
	size = p5_size(connection->message);
	if (size > P5_MAX_MESSAGE_BYTES) {
		connection->failure = "it sent a message of over 16384 bytes, or is no nFAPI peer";
		connection->is_garbled = true;
		return 0;
	}
	if (!fill_to(connection, size))
		return 0;
	connection->filled = 0;
	return size;
}
