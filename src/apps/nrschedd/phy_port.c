#include "apps/nrschedd/phy_port.h"

#include <errno.h>
#include <event2/listener.h>
#include <stdio.h>
#include <stdlib.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "fapi/vnf.h"
#include "io/loop/callback.h"
#include "io/loop/log_limiter.h"
#include "io/net/address.h"
#include "io/net/p5_socket.h"
#include "mac/p5_cell.h"
#include "util/log.h"

enum {
	ANSWER_SECONDS = 5,
	START_SECONDS = 60, /* a real PHY brings its radio up before it answers */
	BATCH = 16,
};

struct phy_port {
	struct event_base *loop;
	const struct config *config;
	struct slot_path *path;
	struct evconnlistener *tcp, *sctp;
	struct event *deadline;

	struct event *readable; /* NULL while there is no PHY */
	struct sockaddr_in peer;
	struct vnf vnf;
	struct p5_socket connection;
};

static void show_waiting(void)
{
	sd_notify(false, "STATUS=waiting for a PHY");
}

static void disconnect(struct phy_port *port)
{
	if (port->readable)
		event_free(port->readable);
	port->readable = NULL;
	event_del(port->deadline);
	p5_socket_close(&port->connection);
}

static void lose_phy(struct phy_port *port, const char *cause)
{
	slot_path_close(port->path);
	disconnect(port);
	log_warning("lost the PHY at %s: %s; waiting for the next", address_text(port->peer).text,
		    cause);
	show_waiting();
}

static void follow_state(struct phy_port *port)
{
	enum vnf_state state = port->vnf.state;
	struct timeval patience = {state == VNF_STARTING ? START_SECONDS : ANSWER_SECONDS, 0};

	if (state == VNF_STARTING)
		slot_path_open(port->path, address_or_host_of(port->vnf.pnf_p7, port->peer),
			       (struct phy_traits){port->vnf.reports_no_abilities,
						   port->vnf.pnf_in_lockstep});
	if (state < VNF_RUNNING)
		event_add(port->deadline, &patience);
	if (state == VNF_RUNNING) {
		event_del(port->deadline);
		log_info("serving the PHY at %s over %s", address_text(port->peer).text,
			 stream_socket_transport_name(port->connection.transport));
		sd_notifyf(false, "STATUS=serving the PHY at %s", address_text(port->peer).text);
	}
}

static void receive_message(struct phy_port *port, size_t size)
{
	enum vnf_state before = port->vnf.state;
	const char *fault = vnf_receive(&port->vnf, port->connection.message, size);

	if (fault)
		slot_path_count_bad(port->path, "P5 message from the PHY", fault);
	if (port->vnf.state != before)
		follow_state(port);
}

static void receive_batch(struct phy_port *port)
{
	size_t size;

	for (int i = 0; i < BATCH && (size = p5_socket_receive(&port->connection)); i++)
		receive_message(port, size);
	if (port->connection.is_garbled)
		slot_path_count_bad(port->path, "P5 message from the PHY",
				    "it is cut off or too long");
	if (port->vnf.state == VNF_ENDED)
		lose_phy(port, port->vnf.cause);
	else if (port->connection.failure)
		lose_phy(port, port->connection.failure);
}

static void on_readable(evutil_socket_t fd UNUSED, short what UNUSED, void *port)
{
	receive_batch(port);
}

static void on_deadline(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
	struct phy_port *port = context;
	char cause[P5_CAUSE_SIZE];

	snprintf(cause, sizeof(cause), "it did not answer %s in time", vnf_unanswered(&port->vnf));
	lose_phy(port, cause);
}

/* A PHY that merely stalls keeps its place. If its host is gone, the connection breaks. */
static bool make_room(struct phy_port *port)
{
	if (port->readable)
		receive_batch(port); /* it may just have closed */
	return !port->readable;
}

static void greet(struct phy_port *port, int fd, enum transport transport)
{
	struct sockaddr_in p7 =
		address_or_host_of(slot_path_address(port->path), address_local(fd));

	port->peer = address_remote(fd);
	p5_socket_adopt(&port->connection, fd, transport);
	port->readable = event_new(port->loop, fd, EV_READ | EV_PERSIST, on_readable, port);
	if (!port->readable || event_add(port->readable, NULL) < 0) {
		lose_phy(port, "out of memory");
		return;
	}
	vnf_begin(&port->vnf, mac_p5_cell(&port->config->cell), p7, &port->connection.sink);
	follow_state(port);
}

static void on_connection(struct evconnlistener *listener, evutil_socket_t fd,
			  struct sockaddr *peer UNUSED, int peer_size UNUSED, void *context)
{
	struct phy_port *port = context;

	if (make_room(port)) {
		greet(port, fd, listener == port->sctp ? TRANSPORT_SCTP : TRANSPORT_TCP);
	} else {
		log_limiter_warn(slot_path_log_limiter(port->path), "refused a connection",
				 "the cell has a PHY");
		close(fd);
	}
}

/* Fills in the port, if `address` leaves it open. NULL with errno set. */
static struct evconnlistener *listen_on(struct phy_port *port, struct sockaddr_in *address,
					enum transport transport)
{
	int fd = stream_socket_listen(*address, transport);
	struct evconnlistener *listener;

	if (fd < 0)
		return NULL;
	*address = address_local(fd);
	listener = evconnlistener_new(port->loop, on_connection, port,
				      LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0, fd);
	if (!listener)
		close(fd);
	return listener;
}

static bool cannot_listen(struct sockaddr_in address, enum transport transport)
{
	if (stream_socket_is_unsupported(errno))
		log_error(
			"phy.transport: this kernel has no SCTP; load its sctp module, or use tcp");
	else
		log_error("phy.p5: cannot listen on %s over %s: %s%s", address_text(address).text,
			  stream_socket_transport_name(transport), strerror(errno),
			  address_cure(errno));
	return false;
}

static bool start_listening(struct phy_port *port)
{
	enum transport transport = port->config->process.nfapi.transport;
	struct sockaddr_in address = port->config->process.nfapi.p5;

	if (transport != TRANSPORT_SCTP) {
		port->tcp = listen_on(port, &address, TRANSPORT_TCP);
		if (!port->tcp)
			return cannot_listen(address, TRANSPORT_TCP);
	}
	if (transport != TRANSPORT_TCP) {
		port->sctp = listen_on(port, &address, TRANSPORT_SCTP);
		if (!port->sctp && !(port->tcp && stream_socket_is_unsupported(errno)))
			return cannot_listen(address, TRANSPORT_SCTP);
	}
	log_info("listening for a PHY on %s over %s%s%s, with P7 on %s", address_text(address).text,
		 port->sctp ? "SCTP" : "", port->sctp && port->tcp ? " and " : "",
		 port->tcp ? "TCP" : "", address_text(slot_path_address(port->path)).text);
	show_waiting();
	return true;
}

struct phy_port *phy_port_create(struct event_base *loop, const struct config *config,
				 struct slot_path *path)
{
	struct phy_port *port = calloc(1, sizeof(*port));
	struct event *deadline = port ? evtimer_new(loop, on_deadline, port) : NULL;

	if (!deadline) {
		log_error("out of memory");
		free(port);
		return NULL;
	}
	*port = (struct phy_port){loop, config, path, .deadline = deadline, .connection.fd = -1};
	if (!start_listening(port)) {
		phy_port_destroy(port);
		return NULL;
	}
	return port;
}

void phy_port_destroy(struct phy_port *port)
{
	if (!port)
		return;
	if (port->readable)
		vnf_stop(&port->vnf);
	disconnect(port);
	if (port->tcp)
		evconnlistener_free(port->tcp);
	if (port->sctp)
		evconnlistener_free(port->sctp);
	event_free(port->deadline);
	free(port);
}
