#include "io/f1/f1u.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/loop/callback.h"
#include "io/loop/log_limiter.h"
#include "io/net/address.h"
#include "io/net/udp_socket.h"
#include "util/log.h"

enum {
	ROOM_BYTES = GTPU_MAX_BYTES + 64, /* more than the limit, in whole cache lines */
};

struct batch {
	struct mmsghdr messages[F1U_BATCH];
	struct iovec parts[F1U_BATCH];
	struct sockaddr_in addresses[F1U_BATCH];
	uint8_t datagrams[F1U_BATCH][ROOM_BYTES];
};

struct f1u {
	struct f1u_listener *listener;
	int fd;
	struct event *readable, *flusher;
	struct log_limiter limiter;
	size_t unsent_count;
	struct batch received, unsent;
};

static const char unsent[] = "could not send an F1-U packet";

/* In place: to copy a struct just written, the CPU waits for the last packet's stores too. */
static void set_peer(struct gtpu_peer *peer, const struct sockaddr_in *address)
{
	peer->address_bytes = sizeof(address->sin_addr);
	peer->port = ntohs(address->sin_port);
	memcpy(peer->address, &address->sin_addr, sizeof(address->sin_addr));
}

struct gtpu_peer f1u_peer_of(struct sockaddr_in address)
{
	struct gtpu_peer peer = {0};

	set_peer(&peer, &address);
	return peer;
}

static struct sockaddr_in address_of(const struct gtpu_peer *peer)
{
	struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(peer->port)};

	memcpy(&address.sin_addr, peer->address, sizeof(address.sin_addr));
	return address;
}

void f1u_flush(struct f1u *f1u)
{
	const char *fault = udp_socket_send_all(f1u->fd, f1u->unsent.messages, f1u->unsent_count);

	f1u->unsent_count = 0;
	if (fault)
		log_limiter_warn(&f1u->limiter, unsent, fault);
}

void f1u_send(struct f1u *f1u, const struct gtpu_peer *peer, const uint8_t *header,
	      size_t header_size, const uint8_t *payload, size_t payload_size)
{
	struct batch *batch = &f1u->unsent;
	size_t index = f1u->unsent_count;

	if (peer->address_bytes != sizeof(struct in_addr) ||
	    header_size + payload_size > GTPU_MAX_BYTES) {
		log_limiter_warn(&f1u->limiter, unsent,
				 "it is too long, or not for an IPv4 address");
		return;
	}
	memcpy(batch->datagrams[index], header, header_size);
	if (payload_size)
		memcpy(batch->datagrams[index] + header_size, payload, payload_size);
	batch->parts[index].iov_len = header_size + payload_size;
	batch->addresses[index] = address_of(peer);
	if (++f1u->unsent_count == F1U_BATCH)
		f1u_flush(f1u);
	else if (index == 0)
		event_active(f1u->flusher, 0, 0);
}

static void on_flush(evutil_socket_t fd UNUSED, short what UNUSED, void *f1u)
{
	f1u_flush(f1u);
}

static void on_readable(evutil_socket_t fd, short what UNUSED, void *context)
{
	struct f1u *f1u = context;
	struct batch *batch = &f1u->received;
	int count = recvmmsg(fd, batch->messages, F1U_BATCH, 0, NULL);
	struct gtpu_peer peer = {0};

	for (int i = 0; i < count; i++) {
		set_peer(&peer, &batch->addresses[i]);
		f1u->listener->receive(f1u->listener, &peer, batch->datagrams[i],
				       batch->messages[i].msg_len);
	}
	if (count > 0 && f1u->listener->end_batch)
		f1u->listener->end_batch(f1u->listener);
}

static void prepare(struct batch *batch)
{
	for (size_t i = 0; i < F1U_BATCH; i++) {
		batch->parts[i] = (struct iovec){batch->datagrams[i], GTPU_MAX_BYTES + 1};
		batch->messages[i] = udp_socket_message(&batch->addresses[i], &batch->parts[i], 1);
	}
}

static bool watch(struct f1u *f1u, struct event_base *loop)
{
	f1u->readable = event_new(loop, f1u->fd, EV_READ | EV_PERSIST, on_readable, f1u);
	f1u->flusher = event_new(loop, -1, 0, on_flush, f1u);
	return f1u->readable && f1u->flusher &&
	       event_priority_set(f1u->readable, event_base_get_npriorities(loop) - 1) == 0 &&
	       event_add(f1u->readable, NULL) == 0;
}

struct f1u *f1u_create(struct event_base *loop, struct sockaddr_in address, const char *key,
		       struct f1u_listener *listener)
{
	struct f1u *f1u = calloc(1, sizeof(*f1u));

	if (!f1u) {
		log_error("out of memory");
		return NULL;
	}
	f1u->listener = listener;
	prepare(&f1u->received);
	prepare(&f1u->unsent);
	f1u->fd = udp_socket_open(address);
	if (f1u->fd >= 0 && watch(f1u, loop))
		return f1u;
	log_error("%s: cannot listen for F1-U on %s: %s%s", key, address_text(address).text,
		  strerror(errno), address_cure(errno));
	f1u_destroy(f1u);
	return NULL;
}

void f1u_destroy(struct f1u *f1u)
{
	if (!f1u)
		return;
	f1u_flush(f1u);
	if (f1u->readable)
		event_free(f1u->readable);
	if (f1u->flusher)
		event_free(f1u->flusher);
	if (f1u->fd >= 0)
		close(f1u->fd);
	free(f1u);
}

struct gtpu_peer f1u_address(const struct f1u *f1u)
{
	return f1u_peer_of(address_local(f1u->fd));
}
