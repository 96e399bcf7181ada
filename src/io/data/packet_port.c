#include "io/data/packet_port.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "config/config.h"
#include "io/data/frame.h"
#include "io/net/unix_socket.h"
#include "util/log.h"

enum {
	SOCKET_MODE = 0660,
	LISTENER = PACKET_PORT_MAX_CLIENTS, /* its key in the epoll set; a client's is its place */
	/* Datagrams in one call, and the clients that share them. epoll takes those in turn. */
	BATCH = 32,
	BATCH_CLIENTS = 8,
};

struct client {
	int fd;
	uint32_t delivered; /* the tag of the next packet, so that a gap shows a loss */
	uint16_t bearers[UINT16_MAX + 1]; /* by RNTI: a mask of those that it subscribes to */
};

struct packet_port {
	struct packet_sink *sink;
	struct data_stats *stats;
	struct unix_listener listener;
	int epoll;
	uint64_t taken; /* a mask of the places in `clients` */
	struct client *clients[PACKET_PORT_MAX_CLIENTS];
	struct frame frame;
};

static bool watch(const struct packet_port *port, int operation, int fd, uint32_t events,
		  uint32_t key)
{
	return epoll_ctl(port->epoll, operation, fd,
			 &(struct epoll_event){.events = events, .data.u32 = key}) == 0;
}

static void reply(struct packet_port *port, int fd, struct frame_header header, const uint8_t *body,
		  size_t size)
{
	port->stats->unread_replies += frame_send(fd, header, body, size) != FRAME_MOVED;
}

static void refuse(struct packet_port *port, int fd, struct frame_header header, enum refusal cause)
{
	char body[32];
	int size = snprintf(body, sizeof(body), "%c%s", cause, refusal_name(cause));

	port->stats->refused[cause]++;
	header.type = FRAME_REFUSED;
	reply(port, fd, header, (const uint8_t *)body, (size_t)size);
}

static enum refusal admit(struct packet_port *port, int fd)
{
	struct client *client;
	uint32_t place;

	if (port->stats->clients == PACKET_PORT_MAX_CLIENTS)
		return REFUSAL_TOO_MANY_CLIENTS;
	place = lowest_bit(~port->taken);
	client = calloc(1, sizeof(*client));
	if (!client || !watch(port, EPOLL_CTL_ADD, fd, EPOLLIN, place)) {
		free(client);
		return REFUSAL_NO_MEMORY;
	}
	unix_socket_widen(fd);
	client->fd = fd;
	port->clients[place] = client;
	port->taken |= UINT64_C(1) << place;
	port->stats->clients++;
	return REFUSAL_NONE;
}

static void accept_connection(struct packet_port *port)
{
	int fd = accept4(port->listener.fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
	enum refusal cause = fd < 0 ? REFUSAL_NONE : admit(port, fd);

	if (cause) {
		refuse(port, fd, (struct frame_header){0}, cause);
		close(fd);
	}
}

static void dismiss(struct packet_port *port, size_t place)
{
	close(port->clients[place]->fd);
	free(port->clients[place]);
	port->clients[place] = NULL;
	port->taken &= ~(UINT64_C(1) << place);
	port->stats->clients--;
}

static enum refusal receive_packet(struct packet_port *port, const struct frame *frame)
{
	enum refusal cause;

	if (frame->size == FRAME_HEADER_BYTES)
		return REFUSAL_EMPTY;
	if (frame->size > FRAME_MAX_BYTES)
		return REFUSAL_OVERSIZED;
	cause = port->sink->offer(port->sink, frame->header.rnti, frame->header.bearer, frame->body,
				  frame->size - FRAME_HEADER_BYTES);
	port->stats->accepted += cause == REFUSAL_NONE;
	return cause;
}

/* The UE need not exist yet. */
static enum refusal receive_subscription(struct packet_port *port, struct client *client,
					 struct frame_header header)
{
	uint16_t *bearers = &client->bearers[header.rnti], named;

	if (header.bearer >= CONFIG_MAX_BEARERS && header.bearer != FRAME_ALL_BEARERS)
		return REFUSAL_UNKNOWN_BEARER;
	named = (uint16_t)(header.bearer == FRAME_ALL_BEARERS ? UINT16_MAX : 1U << header.bearer);
	*bearers =
		(uint16_t)(header.type == FRAME_SUBSCRIBE ? *bearers | named : *bearers & ~named);
	header.type = FRAME_DONE;
	reply(port, client->fd, header, NULL, 0);
	return REFUSAL_NONE;
}

static void receive_frame(struct packet_port *port, struct client *client,
			  const struct frame *frame)
{
	uint8_t type = frame->header.type;
	enum refusal cause = REFUSAL_MALFORMED;

	if (type == FRAME_PACKET && frame->size >= FRAME_HEADER_BYTES)
		cause = receive_packet(port, frame);
	else if ((type == FRAME_SUBSCRIBE || type == FRAME_UNSUBSCRIBE) &&
		 frame->size == FRAME_HEADER_BYTES)
		cause = receive_subscription(port, client, frame->header);
	if (cause)
		refuse(port, client->fd, frame->header, cause);
}

/* An empty datagram reads like the end, and what a client sent before it left still counts. */
static bool has_said_all(int fd)
{
	struct pollfd state = {.fd = fd, .events = POLLRDHUP};
	int waiting_bytes = 0;

	return poll(&state, 1, 0) > 0 &&
	       (ioctl(fd, FIONREAD, &waiting_bytes) != 0 || waiting_bytes == 0);
}

static void serve_client(struct packet_port *port, uint32_t place, uint32_t events, int share)
{
	struct client *client = port->clients[place];
	struct frame *frame = &port->frame;

	for (int i = 0; i < share && frame_receive(client->fd, frame) == FRAME_MOVED; i++) {
		if (frame->size == 0 && has_said_all(client->fd)) {
			/* One that has only shut its sending side goes on listening. */
			if (events & EPOLLHUP || !watch(port, EPOLL_CTL_MOD, client->fd, 0, place))
				dismiss(port, place);
			return;
		}
		receive_frame(port, client, frame);
	}
}

void packet_port_serve(struct packet_port *port)
{
	struct epoll_event ready[BATCH_CLIENTS];
	int count = epoll_wait(port->epoll, ready, BATCH_CLIENTS, 0);

	for (int i = 0; i < count; i++) {
		if (ready[i].data.u32 == LISTENER)
			accept_connection(port);
		else
			serve_client(port, ready[i].data.u32, ready[i].events, BATCH / count);
	}
}

void packet_port_deliver(struct packet_port *port, uint16_t rnti, uint32_t bearer,
			 const uint8_t *packet, size_t size)
{
	struct frame_header header = {FRAME_PACKET, (uint8_t)bearer, rnti, 0};
	bool is_claimed = false;

	FOR_EACH_BIT(place, port->taken) {
		struct client *client = port->clients[place];

		if (!((client->bearers[rnti] | client->bearers[FRAME_ALL_UES]) >> bearer & 1))
			continue;
		is_claimed = true;
		header.tag = client->delivered++;
		if (frame_send(client->fd, header, packet, size) == FRAME_MOVED)
			port->stats->delivered++;
		else
			port->stats->unread++;
	}
	port->stats->unclaimed += !is_claimed;
}

static bool start(struct packet_port *port, const char *directory, const char *name)
{
	port->epoll = epoll_create1(EPOLL_CLOEXEC);
	if (!unix_socket_listen(&port->listener, directory, name, SOCK_SEQPACKET, SOCKET_MODE))
		return false;
	if (port->epoll < 0 || !watch(port, EPOLL_CTL_ADD, port->listener.fd, EPOLLIN, LISTENER)) {
		log_error("cannot watch %s: %s", name, strerror(errno));
		return false;
	}
	return true;
}

struct packet_port *packet_port_create(const char *directory, const char *name,
				       struct packet_sink *sink, struct data_stats *stats)
{
	struct packet_port *port = calloc(1, sizeof(*port));

	if (!port) {
		log_error("out of memory");
		return NULL;
	}
	port->sink = sink;
	port->stats = stats;
	if (!start(port, directory, name)) {
		packet_port_destroy(port);
		return NULL;
	}
	return port;
}

void packet_port_destroy(struct packet_port *port)
{
	if (!port)
		return;
	FOR_EACH_BIT(place, port->taken)
		dismiss(port, place);
	unix_socket_close(&port->listener);
	if (port->epoll >= 0)
		close(port->epoll);
	free(port);
}

int packet_port_fd(const struct packet_port *port)
{
	return port->epoll;
}
