#include "apps/nrsched-phy/socket_cu.h"

#include <stdlib.h>

#include "io/f1/f1c.h"
#include "io/f1/f1u.h"
#include "util/log.h"

struct socket_cu {
	struct cu *cu;
	struct cu_host host;
	struct event_base *loop;
	struct f1c *f1c;
	struct f1c_listener control;
	struct f1u *f1u;
	struct f1u_listener user;
};

static void send_f1ap(struct cu_host *host, const uint8_t *bytes, size_t size)
{
	f1c_send(CONTAINER_OF(host, struct socket_cu, host)->f1c, bytes, size);
}

static void send_gtpu(struct cu_host *host, const struct gtpu_peer *peer, const uint8_t *bytes,
		      size_t size)
{
	f1u_send(CONTAINER_OF(host, struct socket_cu, host)->f1u, peer, bytes, size, NULL, 0);
}

/* Either way, no context of an earlier association is left. */
static void change_association(struct f1c_listener *listener)
{
	cu_disconnected(CONTAINER_OF(listener, struct socket_cu, control)->cu);
}

static void receive_f1ap(struct f1c_listener *listener, const uint8_t *bytes, size_t size)
{
	cu_receive_f1ap(CONTAINER_OF(listener, struct socket_cu, control)->cu, bytes, size);
}

static void receive_gtpu(struct f1u_listener *listener, const struct gtpu_peer *peer,
			 const uint8_t *bytes, size_t size)
{
	cu_receive_gtpu(CONTAINER_OF(listener, struct socket_cu, user)->cu, peer, bytes, size);
}

/* F1AP names no port for a tunnel, so both ends of F1-U have the same. */
static bool open_sockets(struct socket_cu *socket_cu, const struct f1_link_config *config)
{
	struct sockaddr_in user_address = config->cu;

	user_address.sin_port = config->address.sin_port;
	socket_cu->control =
		(struct f1c_listener){change_association, change_association, receive_f1ap};
	socket_cu->user.receive = receive_gtpu;
	socket_cu->f1u = f1u_create(socket_cu->loop, user_address, "f1.cu", &socket_cu->user);
	if (!socket_cu->f1u)
		return false;
	socket_cu->host.address = f1u_address(socket_cu->f1u);
	socket_cu->f1c = f1c_listen(socket_cu->loop, config, &socket_cu->control);
	return socket_cu->f1c;
}

struct socket_cu *socket_cu_create(const struct config *config, uint64_t seed,
				   struct violations *violations)
{
	struct socket_cu *socket_cu = calloc(1, sizeof(*socket_cu));

	if (socket_cu) {
		socket_cu->host = (struct cu_host){
			.send_f1ap = send_f1ap, .send_gtpu = send_gtpu, .violations = violations};
		socket_cu->cu = cu_create(config, seed, &socket_cu->host);
		socket_cu->loop = event_base_new();
	}
	if (!socket_cu || !socket_cu->cu || !socket_cu->loop)
		log_error("out of memory");
	else if (open_sockets(socket_cu, &config->process.f1))
		return socket_cu;
	socket_cu_destroy(socket_cu);
	return NULL;
}

void socket_cu_destroy(struct socket_cu *socket_cu)
{
	if (!socket_cu)
		return;
	f1c_destroy(socket_cu->f1c);
	f1u_destroy(socket_cu->f1u);
	if (socket_cu->loop)
		event_base_free(socket_cu->loop);
	cu_destroy(socket_cu->cu);
	free(socket_cu);
}

void socket_cu_serve(struct socket_cu *socket_cu, int64_t air_ns)
{
	cu_advance(socket_cu->cu, air_ns);
	event_base_loop(socket_cu->loop, EVLOOP_NONBLOCK);
	f1u_flush(socket_cu->f1u);
}

void socket_cu_complete_stats(const struct socket_cu *socket_cu, struct stats *stats)
{
	cu_complete_stats(socket_cu->cu, stats);
}
