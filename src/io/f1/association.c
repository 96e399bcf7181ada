#include "io/f1/association.h"

#include <errno.h>
#include <event2/buffer.h>
#include <netinet/sctp.h>
#include <string.h>
#include <unistd.h>

#include "io/loop/callback.h"
#include "io/net/stream_socket.h"

enum {
	MESSAGES_IN_A_TURN = 4, /* of the loop: a flood must not hold up a slot */
	READS_FOR_A_MESSAGE = 4,
	PREFIX_BYTES = sizeof(uint32_t),
};

void association_fail(struct association *association, const char *cause)
{
	if (!association_is_open(association) || association->failure)
		return;
	association->failure = cause;
	event_active(association->readable, EV_READ, 0);
}

/* Returns whether a call that reads or writes has moved any bytes. */
static bool has_moved(struct association *association, ssize_t result)
{
	if (result > 0)
		return true;
	if (result == 0 || errno == ECONNRESET || errno == EPIPE)
		association_fail(association, "it closed the association");
	else if (errno == ETIMEDOUT)
		association_fail(association, "its host does not answer");
	else if (errno != EAGAIN && errno != EINTR)
		association_fail(association, "the association broke");
	return false;
}

static size_t size_in(const uint8_t prefix[PREFIX_BYTES])
{
	uint32_t size;

	memcpy(&size, prefix, sizeof(size));
	return ntohl(size);
}

/* Returns how many of the unsent bytes have gone, or -1. */
static ssize_t send_over_sctp(struct association *association)
{
	struct evbuffer *unsent = association->unsent;
	size_t size = size_in(evbuffer_pullup(unsent, PREFIX_BYTES));
	const uint8_t *record = evbuffer_pullup(unsent, (ssize_t)(PREFIX_BYTES + size));
	struct sctp_sndrcvinfo info = {.sinfo_ppid = htonl(F1AP_PPID)};

	if (!record)
		return -1;
	if (f1ap_is_ue_associated(record + PREFIX_BYTES, size))
		info.sinfo_stream = association->ue_stream;
	if (sctp_send(association->fd, record + PREFIX_BYTES, size, &info, MSG_NOSIGNAL) < 0)
		return -1;
	return (ssize_t)(PREFIX_BYTES + size);
}

static ssize_t send_over_tcp(struct association *association)
{
	size_t size = evbuffer_get_contiguous_space(association->unsent);

	return send(association->fd, evbuffer_pullup(association->unsent, (ssize_t)size), size,
		    MSG_NOSIGNAL);
}

static void flush(struct association *association)
{
	while (evbuffer_get_length(association->unsent) && !association->failure) {
		ssize_t sent = association->transport == TRANSPORT_SCTP
				       ? send_over_sctp(association)
				       : send_over_tcp(association);

		if (!has_moved(association, sent)) {
			event_add(association->writable, NULL);
			return;
		}
		evbuffer_drain(association->unsent, (size_t)sent);
	}
}

void association_send(struct association *association, const uint8_t *bytes, size_t size)
{
	uint32_t prefix = htonl((uint32_t)size);

	if (!association_is_open(association) || association->failure || !size)
		return;
	if (evbuffer_get_length(association->unsent) + size > ASSOCIATION_MAX_UNSENT_BYTES)
		association_fail(association, "it does not read its messages");
	else if (evbuffer_expand(association->unsent, PREFIX_BYTES + size) < 0 ||
		 evbuffer_add(association->unsent, &prefix, PREFIX_BYTES) < 0 ||
		 evbuffer_add(association->unsent, bytes, size) < 0)
		association_fail(association, "out of memory");
	else if (!event_pending(association->writable, EV_WRITE, NULL))
		flush(association);
}

static void on_writable(evutil_socket_t fd UNUSED, short what UNUSED, void *association)
{
	flush(association);
}

/* Where the next bytes go. Those past the limit are read into `spill`, and dropped. */
static struct iovec room(struct association *association, uint8_t spill[F1AP_MAX_BYTES])
{
	if (association->filled >= sizeof(association->message))
		return (struct iovec){spill, F1AP_MAX_BYTES};
	return (struct iovec){association->message + association->filled,
			      sizeof(association->message) - association->filled};
}

enum progress {
	NOTHING_WAITS,
	HAS_PART,
	HAS_MESSAGE,
};

/* A peer that sends a UE's messages on stream 0 gets them there: OpenAirInterface's takes no other.
 */
static void follow_stream(struct association *association, uint16_t stream)
{
	if (stream == 0 && f1ap_is_ue_associated(association->message, association->filled))
		association->ue_stream = 0;
}

static enum progress read_over_sctp(struct association *association, struct iovec into)
{
	struct sctp_sndrcvinfo info = {0};
	int flags = 0;
	ssize_t got = sctp_recvmsg(association->fd, into.iov_base, into.iov_len, NULL, NULL, &info,
				   &flags);

	if (!has_moved(association, got))
		return NOTHING_WAITS;
	if (flags & MSG_NOTIFICATION)
		return HAS_PART;
	association->filled += (size_t)got;
	follow_stream(association, info.sinfo_stream);
	return flags & MSG_EOR ? HAS_MESSAGE : HAS_PART;
}

static enum progress read_over_tcp(struct association *association, struct iovec into)
{
	bool has_size = association->prefix_filled == PREFIX_BYTES;
	ssize_t got;

	if (has_size)
		into.iov_len =
			MIN(into.iov_len, size_in(association->prefix) - association->filled);
	else
		into = (struct iovec){association->prefix + association->prefix_filled,
				      PREFIX_BYTES - association->prefix_filled};
	got = recv(association->fd, into.iov_base, into.iov_len, 0);
	if (!has_moved(association, got))
		return NOTHING_WAITS;
	*(has_size ? &association->filled : &association->prefix_filled) += (size_t)got;
	return association->prefix_filled == PREFIX_BYTES &&
			       association->filled == size_in(association->prefix)
		       ? HAS_MESSAGE
		       : HAS_PART;
}

static bool receive_message(struct association *association)
{
	uint8_t spill[F1AP_MAX_BYTES];
	enum progress progress = HAS_PART;
	size_t size;

	for (int i = 0; i < READS_FOR_A_MESSAGE && progress == HAS_PART; i++)
		progress = association->transport == TRANSPORT_SCTP
				   ? read_over_sctp(association, room(association, spill))
				   : read_over_tcp(association, room(association, spill));
	if (progress != HAS_MESSAGE)
		return false;
	size = MIN(association->filled, sizeof(association->message));
	association->filled = association->prefix_filled = 0;
	association->listener->receive(association->listener, association->message, size);
	return association_is_open(association);
}

static void on_readable(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
	struct association *association = context;
	struct association_listener *listener = association->listener;
	const char *failure = association->failure;

	if (failure) {
		association_close(association);
		listener->lose(listener, failure);
		return;
	}
	for (int i = 0; i < MESSAGES_IN_A_TURN && !association->failure; i++)
		if (!receive_message(association))
			return;
}

/* TS 38.472 clause 7 keeps stream 0 for messages that concern no UE, if there is another. */
static uint16_t begin_streams(int fd)
{
	const struct sctp_event_subscribe streams_of_messages = {.sctp_data_io_event = 1};
	struct sctp_status status = {0};

	/* Its first byte alone, since the struct's size differs from kernel to kernel. */
	setsockopt(fd, IPPROTO_SCTP, SCTP_EVENTS, &streams_of_messages, 1);
	getsockopt(fd, IPPROTO_SCTP, SCTP_STATUS, &status, &(socklen_t){sizeof(status)});
	return status.sstat_outstrms > 1;
}

bool association_open(struct association *association, struct event_base *loop, int fd,
		      enum transport transport, struct association_listener *listener)
{
	stream_socket_tune(fd, transport);
	*association = (struct association){
		.listener = listener,
		.readable = event_new(loop, fd, EV_READ | EV_PERSIST, on_readable, association),
		.writable = event_new(loop, fd, EV_WRITE, on_writable, association),
		.unsent = evbuffer_new(),
		.fd = fd,
		.transport = transport,
		.ue_stream = transport == TRANSPORT_SCTP ? begin_streams(fd) : 0,
	};
	if (association->readable && association->writable && association->unsent &&
	    event_add(association->readable, NULL) == 0)
		return true;
	association_close(association);
	return false;
}

void association_close(struct association *association)
{
	if (!association_is_open(association))
		return;
	if (association->readable)
		event_free(association->readable);
	if (association->writable)
		event_free(association->writable);
	if (association->unsent)
		evbuffer_free(association->unsent);
	close(association->fd);
	association->listener = NULL;
}
