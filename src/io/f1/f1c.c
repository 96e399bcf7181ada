#include "io/f1/f1c.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/f1/association.h"
#include "io/loop/callback.h"
#include "io/net/address.h"
#include "io/net/stream_socket.h"
#include "util/log.h"

struct f1c {
	struct event_base *loop;
	struct f1_link_config config; /* whose transport is never TRANSPORT_AUTO */
	struct f1c_listener *listener;
	bool is_du;
	int fd;		      /* that listens or is connecting; else -1 */
	struct event *waiter; /* on `fd`, or on the time of the next attempt */
	int logged_error;     /* why the CU is out of reach, since it was last reached */
	struct sockaddr_in peer;
	struct association_listener association_listener;
	struct association association;
};

static void attempt(evutil_socket_t fd, short what, void *context);

static void await(struct f1c *f1c, short what, event_callback_fn callback, time_t seconds)
{
	event_assign(f1c->waiter, f1c->loop, f1c->fd, what, callback, f1c);
	event_add(f1c->waiter, what & EV_PERSIST ? NULL : &(struct timeval){seconds, 0});
}

static const char *peer_name(const struct f1c *f1c)
{
	return f1c->is_du ? "CU" : "DU";
}

static void receive(struct association_listener *listener, const uint8_t *bytes, size_t size)
{
	struct f1c *f1c = CONTAINER_OF(listener, struct f1c, association_listener);

	f1c->listener->receive(f1c->listener, bytes, size);
}

static void lose(struct association_listener *listener, const char *cause)
{
	struct f1c *f1c = CONTAINER_OF(listener, struct f1c, association_listener);

	log_warning("lost the %s at %s: %s", peer_name(f1c), address_text(f1c->peer).text, cause);
	f1c->listener->disconnected(f1c->listener);
	if (f1c->is_du)
		await(f1c, 0, attempt, F1C_RETRY_SECONDS);
}

static bool associate(struct f1c *f1c, int fd)
{
	enum transport transport = f1c->config.transport;

	f1c->peer = address_remote(fd);
	if (!association_open(&f1c->association, f1c->loop, fd, transport,
			      &f1c->association_listener))
		return false;
	f1c->logged_error = 0;
	log_info("connected to the %s at %s over %s", peer_name(f1c), address_text(f1c->peer).text,
		 stream_socket_transport_name(transport));
	f1c->listener->connected(f1c->listener);
	return true;
}

static void retry(struct f1c *f1c, int error)
{
	if (error != f1c->logged_error)
		log_warning("f1.cu: cannot reach the CU at %s over %s: %s; trying every second",
			    address_text(f1c->config.cu).text,
			    stream_socket_transport_name(f1c->config.transport), strerror(error));
	f1c->logged_error = error;
	if (f1c->fd >= 0)
		close(f1c->fd);
	f1c->fd = -1;
	await(f1c, 0, attempt, F1C_RETRY_SECONDS);
}

static void on_connected(evutil_socket_t fd, short what, void *context)
{
	struct f1c *f1c = context;
	int error = ETIMEDOUT;

	if (what & EV_WRITE)
		getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof(error)});
	if (error) {
		retry(f1c, error);
		return;
	}
	f1c->fd = -1;
	if (!associate(f1c, fd))
		retry(f1c, ENOMEM);
}

static void attempt(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
	struct f1c *f1c = context;
	struct sockaddr_in own = f1c->config.address, cu = f1c->config.cu;

	own.sin_port = 0;
	f1c->fd = stream_socket_open(f1c->config.transport, SOCK_NONBLOCK);
	if (f1c->fd < 0 || bind(f1c->fd, (struct sockaddr *)&own, sizeof(own)) < 0 ||
	    (connect(f1c->fd, (struct sockaddr *)&cu, sizeof(cu)) < 0 && errno != EINPROGRESS))
		retry(f1c, errno);
	else
		await(f1c, EV_WRITE, on_connected, F1C_CONNECT_SECONDS);
}

static void on_connection(evutil_socket_t listening_fd, short what UNUSED, void *context)
{
	struct f1c *f1c = context;
	int fd = accept4(listening_fd, NULL, NULL, SOCK_CLOEXEC);

	if (fd >= 0 && association_is_open(&f1c->association))
		close(fd);
	else if (fd >= 0)
		associate(f1c, fd);
}

static bool has_sctp(void)
{
	int fd = stream_socket_open(TRANSPORT_SCTP, 0);

	if (fd < 0)
		return !stream_socket_is_unsupported(errno);
	close(fd);
	return true;
}

/* TRANSPORT_AUTO, with the cause logged, if there is none. */
static enum transport choose_transport(enum transport wanted)
{
	if (wanted == TRANSPORT_TCP)
		return TRANSPORT_TCP;
	if (has_sctp())
		return TRANSPORT_SCTP;
	if (wanted == TRANSPORT_SCTP) {
		log_error("f1.transport: this kernel has no SCTP; load its sctp module");
		return TRANSPORT_AUTO;
	}
	log_info("this kernel has no SCTP, so F1-C runs over TCP, which only nrsched-phy --cu "
		 "speaks; for any other CU, load the sctp module");
	return TRANSPORT_TCP;
}

static struct f1c *create(struct event_base *loop, const struct f1_link_config *config,
			  struct f1c_listener *listener)
{
	enum transport transport = choose_transport(config->transport);
	struct f1c *f1c;

	if (transport == TRANSPORT_AUTO)
		return NULL;
	f1c = calloc(1, sizeof(*f1c));
	if (!f1c || !(f1c->waiter = evtimer_new(loop, attempt, f1c))) {
		log_error("out of memory");
		free(f1c);
		return NULL;
	}
	f1c->loop = loop;
	f1c->config = (struct f1_link_config){config->cu, config->address, transport};
	f1c->listener = listener;
	f1c->fd = -1;
	f1c->association_listener = (struct association_listener){receive, lose};
	return f1c;
}

struct f1c *f1c_connect(struct event_base *loop, const struct f1_link_config *config,
			struct f1c_listener *listener)
{
	struct f1c *f1c = create(loop, config, listener);

	if (f1c) {
		f1c->is_du = true;
		await(f1c, 0, attempt, 0);
	}
	return f1c;
}

struct f1c *f1c_listen(struct event_base *loop, const struct f1_link_config *config,
		       struct f1c_listener *listener)
{
	struct f1c *f1c = create(loop, config, listener);

	if (!f1c)
		return NULL;
	f1c->fd = stream_socket_listen(config->cu, f1c->config.transport);
	if (f1c->fd < 0) {
		log_error("f1.cu: cannot listen on %s: %s%s", address_text(config->cu).text,
			  strerror(errno), address_cure(errno));
		f1c_destroy(f1c);
		return NULL;
	}
	f1c->config.cu = address_local(f1c->fd);
	await(f1c, EV_READ | EV_PERSIST, on_connection, 0);
	return f1c;
}

void f1c_destroy(struct f1c *f1c)
{
	if (!f1c)
		return;
	association_close(&f1c->association);
	event_free(f1c->waiter);
	if (f1c->fd >= 0)
		close(f1c->fd);
	free(f1c);
}

struct sockaddr_in f1c_cu_address(const struct f1c *f1c)
{
	return f1c->config.cu;
}

void f1c_send(struct f1c *f1c, const uint8_t *bytes, size_t size)
{
	association_send(&f1c->association, bytes, size);
}

void f1c_hang_up(struct f1c *f1c, const char *cause)
{
	association_fail(&f1c->association, cause);
}
