#include "apps/nrschedd/cu_port.h"

#include <stdlib.h>

#include "du/du.h"
#include "io/f1/f1c.h"
#include "io/f1/f1u.h"
#include "io/loop/callback.h"
#include "io/loop/clock.h"
#include "io/net/address.h"
#include "util/log.h"

struct cu_port {
	struct du_host host;
	struct f1c_listener control;
	struct f1u_listener user;
	struct slot_gap gap;
	struct slot_path *path;
	struct capture *capture;
	struct du *du;
	struct f1c *f1c;
	struct f1u *f1u;
	struct event *ticker;
};

static void send_f1ap(struct du_host *host, const uint8_t *bytes, size_t size)
{
	struct cu_port *port = CONTAINER_OF(host, struct cu_port, host);

	capture_add_f1ap(port->capture, bytes, size);
	f1c_send(port->f1c, bytes, size);
}

static void send_gtpu(struct du_host *host, const struct du_datagram *datagram)
{
	struct cu_port *port = CONTAINER_OF(host, struct cu_port, host);

	capture_add_gtpu(port->capture, datagram->header, datagram->header_size, datagram->payload,
			 datagram->payload_size);
	f1u_send(port->f1u, datagram->peer, datagram->header, datagram->header_size,
		 datagram->payload, datagram->payload_size);
}

static void hang_up(struct du_host *host)
{
	f1c_hang_up(CONTAINER_OF(host, struct cu_port, host)->f1c, "it does not answer");
}

static void connected(struct f1c_listener *listener)
{
	du_connected(CONTAINER_OF(listener, struct cu_port, control)->du);
}

static void disconnected(struct f1c_listener *listener)
{
	du_disconnected(CONTAINER_OF(listener, struct cu_port, control)->du);
}

static void receive_f1ap(struct f1c_listener *listener, const uint8_t *bytes, size_t size)
{
	struct cu_port *port = CONTAINER_OF(listener, struct cu_port, control);

	capture_add_f1ap(port->capture, bytes, size);
	du_receive_f1ap(port->du, bytes, size);
}

static void receive_gtpu(struct f1u_listener *listener, const struct gtpu_peer *peer,
			 const uint8_t *bytes, size_t size)
{
	struct cu_port *port = CONTAINER_OF(listener, struct cu_port, user);

	capture_add_gtpu(port->capture, bytes, size, NULL, 0);
	du_receive_gtpu(port->du, peer, bytes, size);
}

static void end_gtpu_batch(struct f1u_listener *listener)
{
	slot_path_amend(CONTAINER_OF(listener, struct cu_port, user)->path);
}

static void after_slot(struct slot_gap *gap, int64_t now_ns)
{
	du_tick(CONTAINER_OF(gap, struct cu_port, gap)->du, now_ns);
}

static void on_tick(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
	struct cu_port *port = context;

	du_tick(port->du, clock_now_ns());
}

static bool start_du(struct cu_port *port, struct event_base *loop, const struct config *config)
{
	port->host.address = f1u_address(port->f1u);
	port->host.cu = f1u_peer_of(config->process.f1.cu);
	port->du = du_create(&config->cell, slot_path_mac(port->path), &port->host);
	port->ticker = event_new(loop, -1, EV_PERSIST, on_tick, port);
	if (!port->du || !port->ticker ||
	    event_add(port->ticker, &(struct timeval){.tv_usec = DU_TICK_MS * 1000L}) < 0) {
		log_error("out of memory");
		return false;
	}
	du_tick(port->du, clock_now_ns());
	slot_path_set_upper(port->path, &port->gap);
	return true;
}

static bool start(struct cu_port *port, struct event_base *loop, const struct config *config)
{
	struct sockaddr_in own = config->process.f1.address;

	port->f1u = f1u_create(loop, own, "f1.address", &port->user);
	port->f1c = port->f1u ? f1c_connect(loop, &config->process.f1, &port->control) : NULL;
	if (!port->f1c || !start_du(port, loop, config))
		return false;
	own.sin_port = htons(port->host.address.port);
	log_info("a DU of the CU at %s, with F1-U on %s", address_text(config->process.f1.cu).text,
		 address_text(own).text);
	return true;
}

struct cu_port *cu_port_create(struct event_base *loop, const struct config *config,
			       struct slot_path *path, struct capture *capture)
{
	struct cu_port *port = malloc(sizeof(*port));

	if (!port) {
		log_error("out of memory");
		return NULL;
	}
	*port = (struct cu_port){
		.host = {.send_f1ap = send_f1ap, .send_gtpu = send_gtpu, .hang_up = hang_up},
		.control = {connected, disconnected, receive_f1ap},
		.user = {receive_gtpu, end_gtpu_batch},
		.gap = {after_slot},
		.path = path,
		.capture = capture,
	};
	if (start(port, loop, config))
		return port;
	cu_port_destroy(port);
	return NULL;
}

void cu_port_destroy(struct cu_port *port)
{
	if (!port)
		return;
	slot_path_set_upper(port->path, NULL);
	if (port->ticker)
		event_free(port->ticker);
	if (port->du)
		du_destroy(port->du);
	f1c_destroy(port->f1c);
	f1u_destroy(port->f1u);
	free(port);
}

void cu_port_follow_config(struct cu_port *port)
{
	if (port)
		du_follow_config(port->du);
}
