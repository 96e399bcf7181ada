#include "io/net/p5_socket.h"

#include <errno.h>
#include <netinet/sctp.h>
#include <sys/time.h>
#include <unistd.h>

#include "fapi/dialect.h"

bool p5_socket_connect(struct p5_socket *connection, struct sockaddr_in address,
		       enum transport transport)
{
	int fd = stream_socket_open(transport, 0);

	if (fd < 0)
		return false;
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &(struct timeval){.tv_sec = 1},
		   sizeof(struct timeval));
	if (connect(fd, (struct sockaddr *)&address, sizeof(address)) < 0) {
		if (errno == EINPROGRESS)
			errno = ETIMEDOUT;
		stream_socket_abandon(fd);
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

void p5_socket_adopt(struct p5_socket *connection, int fd, enum transport transport)
{
	*connection = (struct p5_socket){{send_message}, fd, .transport = transport};
	stream_socket_tune(fd, transport);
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
