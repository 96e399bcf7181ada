#include "apps/nrsched-phy/socket_phy.h"

#include <stdlib.h>

#include "apps/nrsched-phy/daemon_link.h"
#include "apps/nrsched-phy/remote_cell.h"
#include "apps/nrsched-phy/rrc.h"
#include "apps/nrsched-phy/socket_cu.h"
#include "io/data/frame.h"
#include "io/data/packet_port.h"
#include "io/loop/clock.h"
#include "io/net/pacer.h"
#include "rrm/rrm.h"
#include "sim/faults.h"
#include "sim/phy/phy.h"
#include "util/log.h"

enum {
	LOCKSTEP_PATIENCE_SECONDS = 10,
	BATCH = 256, /* datagrams; more than the longest lead can have on their way */
};

struct socket_phy {
	struct phy_host host;
	struct p7_sink encoded;
	struct faults_sink damaged;
	struct phy *phy;
	struct p7_endpoint *endpoint;
	struct faults *faults;
	struct packet_sink uplink;
	struct packet_port *packets; /* this and `rrc` are NULL without a run directory */
	struct rrc *rrc;
	struct socket_cu *cu; /* or NULL */
	struct remote_cell cell;
	struct timeline timeline;
	bool in_lockstep, was_delivered;
	uint32_t mu;
	int64_t lead_ns, air_ns;
	struct slot indicated; /* the latest */
	struct pacer pacer;
	struct daemon_link link;
};

static const char dropped[] = "dropped a P7 message", unsent[] = "could not send a P7 message";

static void send_datagram(struct faults_sink *sink, const uint8_t *datagram, size_t size)
{
	struct socket_phy *socket_phy = CONTAINER_OF(sink, struct socket_phy, damaged);
	const char *fault = p7_socket_send(&socket_phy->link.udp, datagram, size);

	if (fault)
		log_limiter_warn(&socket_phy->link.limiter, unsent, fault);
}

static void apply_faults(struct p7_sink *sink, uint8_t *datagram, size_t size)
{
	struct socket_phy *socket_phy = CONTAINER_OF(sink, struct socket_phy, encoded);

	socket_phy->was_delivered = faults_pass(socket_phy->faults, datagram, size);
}

static struct slot slot_of(const struct socket_phy *socket_phy, const struct p7_message *message)
{
	return slot_nearest_numbered(socket_phy->indicated, socket_phy->mu, message->sfn,
				     message->slot);
}

static void send_indication(struct phy_host *host, const struct p7_message *indication)
{
	struct socket_phy *socket_phy = CONTAINER_OF(host, struct socket_phy, host);
	uint32_t timestamp_us = (uint32_t)(socket_phy->air_ns / 1000);
	const char *fault = p7_endpoint_send(socket_phy->endpoint, indication, timestamp_us);

	if (fault) {
		log_limiter_warn(&socket_phy->link.limiter, unsent, fault);
	} else if (indication->id == P7_SLOT) {
		socket_phy->indicated = slot_of(socket_phy, indication);
		if (socket_phy->was_delivered)
			pacer_ask(&socket_phy->pacer,
				  slot_symbol_ns(socket_phy->indicated, 0, socket_phy->mu),
				  clock_now_ns() + socket_phy->lead_ns);
	}
}

static void receive_request(struct socket_phy *socket_phy, const struct p7_message *request)
{
	const char *fault = phy_receive(socket_phy->phy, request);

	if (fault)
		daemon_link_count_bad(&socket_phy->link, dropped, fault);
	if (request->id == P7_UL_TTI) /* the last of its slot */
		pacer_settle(&socket_phy->pacer,
			     slot_symbol_ns(slot_of(socket_phy, request), 0, socket_phy->mu));
}

static void receive_datagram(struct socket_phy *socket_phy, struct p7_arrival arrival)
{
	struct p7_received received;

	if (!arrival.is_from_peer) {
		daemon_link_count_bad(&socket_phy->link, dropped, "it is not from the daemon");
		return;
	}
	received = p7_endpoint_receive(socket_phy->endpoint, socket_phy->link.udp.datagram,
				       arrival.size);
	if (received.fault) {
		daemon_link_count_bad(&socket_phy->link, dropped, received.fault);
		phy_request_lost(socket_phy->phy);
	}
	if (received.message)
		receive_request(socket_phy, received.message);
}

static void receive_datagrams(struct socket_phy *socket_phy)
{
	struct p7_arrival arrival;

	for (int i = 0; i < BATCH && p7_socket_receive(&socket_phy->link.udp, &arrival); i++)
		receive_datagram(socket_phy, arrival);
	if (socket_phy->rrc)
		rrc_follow(socket_phy->rrc);
}

static void advance(struct socket_phy *socket_phy, int64_t air_ns)
{
	socket_phy->air_ns = air_ns;
	timeline_advance(&socket_phy->timeline, air_ns);
	phy_advance(socket_phy->phy, air_ns);
	pacer_settle(&socket_phy->pacer, air_ns);
	if (socket_phy->packets)
		packet_port_serve(socket_phy->packets);
	if (socket_phy->cu)
		socket_cu_serve(socket_phy->cu, air_ns);
}

/*
 * The clock is read before the socket, so whatever came in time is received before its slot begins.
 */
static void step_in_real_time(struct socket_phy *socket_phy, int64_t air_ns)
{
	int64_t now_ns = clock_now_ns();
	int64_t event_ns = pacer_event_ns(&socket_phy->pacer, air_ns, now_ns);

	daemon_link_wait(&socket_phy->link, event_ns);
	receive_datagrams(socket_phy);
	if (now_ns >= event_ns)
		advance(socket_phy, MIN(air_ns, phy_next_event_ns(socket_phy->phy)));
}

static bool step_in_lockstep(struct socket_phy *socket_phy, int64_t air_ns)
{
	int64_t deadline_ns;

	advance(socket_phy, air_ns);
	deadline_ns = clock_now_ns() + LOCKSTEP_PATIENCE_SECONDS * NS_PER_SECOND;
	do {
		bool is_last_look = clock_now_ns() > deadline_ns;

		daemon_link_wait(&socket_phy->link, socket_phy->pacer.count ? deadline_ns : 0);
		receive_datagrams(socket_phy);
		if (is_last_look && socket_phy->pacer.count) {
			log_error("the daemon has not answered a slot for %d seconds",
				  LOCKSTEP_PATIENCE_SECONDS);
			return false;
		}
	} while (socket_phy->pacer.count && daemon_link_is_running(&socket_phy->link));
	return true;
}

bool socket_phy_run(struct socket_phy *socket_phy, int64_t end_ns)
{
	int64_t air_ns = phy_next_event_ns(socket_phy->phy);

	socket_phy->pacer = pacer_start(air_ns, clock_now_ns());
	while (air_ns < end_ns && daemon_link_is_running(&socket_phy->link)) {
		if (!socket_phy->in_lockstep)
			step_in_real_time(socket_phy, air_ns);
		else if (!step_in_lockstep(socket_phy, air_ns))
			return false;
		air_ns = phy_next_event_ns(socket_phy->phy);
	}
	if (daemon_link_failure(&socket_phy->link)) {
		log_error("lost the daemon: %s", daemon_link_failure(&socket_phy->link));
		return false;
	}
	return true;
}

static void free_parts(struct socket_phy *socket_phy)
{
	if (socket_phy->phy)
		phy_destroy(socket_phy->phy);
	if (socket_phy->faults)
		faults_destroy(socket_phy->faults);
	p7_endpoint_destroy(socket_phy->endpoint);
	free(socket_phy);
}

static struct socket_phy *create(const struct config *config, uint64_t seed)
{
	struct socket_phy *socket_phy = calloc(1, sizeof(*socket_phy));

	if (!socket_phy)
		return NULL;
	socket_phy->host.send = send_indication;
	socket_phy->encoded.send = apply_faults;
	socket_phy->damaged.deliver = send_datagram;
	socket_phy->mu = config->cell.rrm->carrier.mu;
	socket_phy->lead_ns = symbols_ns(config->cell.phy.lead_symbols, socket_phy->mu);
	socket_phy->phy = phy_create(config, seed, &socket_phy->host);
	socket_phy->endpoint = p7_endpoint_create(&socket_phy->encoded);
	socket_phy->faults = faults_create(&config->scenario.faults, seed, &socket_phy->damaged);
	if (!socket_phy->phy || !socket_phy->endpoint || !socket_phy->faults) {
		free_parts(socket_phy);
		return NULL;
	}
	timeline_init(&socket_phy->timeline, config, socket_phy->phy, &socket_phy->cell.changes);
	return socket_phy;
}

struct socket_phy *socket_phy_connect(const struct config *config, uint64_t seed, bool in_lockstep)
{
	struct socket_phy *socket_phy = create(config, seed);

	if (!socket_phy) {
		log_error("out of memory");
		return NULL;
	}
	socket_phy->in_lockstep = in_lockstep;
	if (!daemon_link_open(&socket_phy->link, config, in_lockstep)) {
		socket_phy_destroy(socket_phy);
		return NULL;
	}
	return socket_phy;
}

static enum refusal offer(struct packet_sink *sink, uint16_t rnti, uint32_t bearer,
			  const uint8_t *packet, size_t size)
{
	return phy_offer(CONTAINER_OF(sink, struct socket_phy, uplink)->phy, rnti, bearer, packet,
			 size);
}

static void deliver(struct phy_host *host, uint16_t rnti, uint32_t bearer, const uint8_t *packet,
		    size_t size)
{
	packet_port_deliver(CONTAINER_OF(host, struct socket_phy, host)->packets, rnti, bearer,
			    packet, size);
}

/* The daemon serves one PHY at a time, so the socket's name is this one's. */
bool socket_phy_join(struct socket_phy *socket_phy, struct config *config,
		     struct config_source source, const char *run_dir)
{
	socket_phy->rrc = rrc_create(run_dir, config, source, socket_phy->phy);
	if (!socket_phy->rrc)
		return false;
	remote_cell_init(&socket_phy->cell, config, run_dir);
	socket_phy->uplink.offer = offer;
	socket_phy->packets = packet_port_create(run_dir, FRAME_UE_SOCKET, &socket_phy->uplink,
						 &phy_stats(socket_phy->phy)->data);
	if (!socket_phy->packets)
		return false;
	socket_phy->host.deliver = deliver;
	log_info("carrying the UEs' packets on %s/%s", run_dir, FRAME_UE_SOCKET);
	return true;
}

bool socket_phy_host_cu(struct socket_phy *socket_phy, const struct config *config, uint64_t seed)
{
	socket_phy->cu = socket_cu_create(config, seed, phy_violation_log(socket_phy->phy));
	return socket_phy->cu;
}

void socket_phy_destroy(struct socket_phy *socket_phy)
{
	socket_cu_destroy(socket_phy->cu);
	packet_port_destroy(socket_phy->packets); /* before the next PHY can come */
	rrc_destroy(socket_phy->rrc);
	daemon_link_close(&socket_phy->link);
	free_parts(socket_phy);
}

const struct stats *socket_phy_stats(struct socket_phy *socket_phy)
{
	struct stats *stats = phy_stats(socket_phy->phy);

	stats->bad_messages = socket_phy->link.bad_messages;
	if (socket_phy->cu)
		socket_cu_complete_stats(socket_phy->cu, stats);
	return stats;
}

const struct violations *socket_phy_violations(const struct socket_phy *socket_phy)
{
	return phy_violations(socket_phy->phy);
}
