#include "apps/nrsched-phy/station.h"

#include <stdlib.h>

#include "apps/nrsched-phy/daemon_link.h"
#include "apps/nrsched-phy/remote_cell.h"
#include "apps/nrsched-phy/rrc.h"
#include "io/data/frame.h"
#include "io/data/packet_port.h"
#include "io/net/clock.h"
#include "io/net/pacer.h"
#include "rrm/rrm.h"
#include "sim/faults.h"
#include "sim/phy.h"
#include "util/log.h"

enum {
	LOCKSTEP_PATIENCE_SECONDS = 10,
	BATCH = 256, /* datagrams; more than the longest lead can have on their way */
};

struct station {
	struct phy_host host;
	struct p7_sink encoded;
	struct faults_sink damaged;
	struct phy *phy;
	struct p7_endpoint *endpoint;
	struct faults *faults;
	struct packet_sink uplink;
	struct packet_port *packets; /* this and `rrc` are NULL without a run directory */
	struct rrc *rrc;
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
	struct station *station = CONTAINER_OF(sink, struct station, damaged);
	const char *fault = p7_socket_send(&station->link.udp, datagram, size);

	if (fault)
		complaints_log(&station->link.complaints, unsent, fault);
}

static void apply_faults(struct p7_sink *sink, uint8_t *datagram, size_t size)
{
	struct station *station = CONTAINER_OF(sink, struct station, encoded);

	station->was_delivered = faults_pass(station->faults, datagram, size);
}

static struct slot slot_of(const struct station *station, const struct p7_message *message)
{
	return slot_nearest_numbered(station->indicated, station->mu, message->sfn, message->slot);
}

static void send_indication(struct phy_host *host, const struct p7_message *indication)
{
	struct station *station = CONTAINER_OF(host, struct station, host);
	uint32_t timestamp_us = (uint32_t)(station->air_ns / 1000);
	const char *fault = p7_endpoint_send(station->endpoint, indication, timestamp_us);

	if (fault) {
		complaints_log(&station->link.complaints, unsent, fault);
	} else if (indication->id == P7_SLOT) {
		station->indicated = slot_of(station, indication);
		if (station->was_delivered)
			pacer_ask(&station->pacer,
				  slot_symbol_ns(station->indicated, 0, station->mu),
				  clock_now_ns() + station->lead_ns);
	}
}

static void take_request(struct station *station, const struct p7_message *request)
{
	const char *fault = phy_receive(station->phy, request);

	if (fault)
		daemon_link_count_bad(&station->link, dropped, fault);
	if (request->id == P7_UL_TTI) /* the last of its slot */
		pacer_settle(&station->pacer,
			     slot_symbol_ns(slot_of(station, request), 0, station->mu));
}

static void take_datagram(struct station *station, struct p7_arrival arrival)
{
	struct p7_received received;

	if (!arrival.is_from_peer) {
		daemon_link_count_bad(&station->link, dropped, "it is not from the daemon");
		return;
	}
	received = p7_endpoint_receive(station->endpoint, station->link.udp.datagram, arrival.size);
	if (received.fault) {
		daemon_link_count_bad(&station->link, dropped, received.fault);
		phy_request_lost(station->phy);
	}
	if (received.message)
		take_request(station, received.message);
}

static void take_datagrams(struct station *station)
{
	struct p7_arrival arrival;

	for (int i = 0; i < BATCH && p7_socket_receive(&station->link.udp, &arrival); i++)
		take_datagram(station, arrival);
	if (station->rrc)
		rrc_follow(station->rrc);
}

static void advance(struct station *station, int64_t air_ns)
{
	station->air_ns = air_ns;
	timeline_advance(&station->timeline, air_ns);
	phy_advance(station->phy, air_ns);
	pacer_settle(&station->pacer, air_ns);
	if (station->packets)
		packet_port_serve(station->packets);
}

/* The clock is read before the socket, so whatever came in time is taken before its slot begins. */
static void step_in_real_time(struct station *station, int64_t air_ns)
{
	int64_t now_ns = clock_now_ns();
	int64_t event_ns = pacer_event_ns(&station->pacer, air_ns, now_ns);

	daemon_link_wait(&station->link, event_ns);
	take_datagrams(station);
	if (now_ns >= event_ns)
		advance(station, MIN(air_ns, phy_next_event_ns(station->phy)));
}

static bool step_in_lockstep(struct station *station, int64_t air_ns)
{
	int64_t deadline_ns;

	advance(station, air_ns);
	deadline_ns = clock_now_ns() + LOCKSTEP_PATIENCE_SECONDS * NS_PER_SECOND;
	do {
		bool is_last_look = clock_now_ns() > deadline_ns;

		daemon_link_wait(&station->link, station->pacer.count ? deadline_ns : 0);
		take_datagrams(station);
		if (is_last_look && station->pacer.count) {
			log_error("the daemon has not answered a slot for %d seconds",
				  LOCKSTEP_PATIENCE_SECONDS);
			return false;
		}
	} while (station->pacer.count && daemon_link_is_running(&station->link));
	return true;
}

bool station_run(struct station *station, int64_t end_ns)
{
	int64_t air_ns = phy_next_event_ns(station->phy);

	station->pacer = pacer_start(air_ns, clock_now_ns());
	while (air_ns < end_ns && daemon_link_is_running(&station->link)) {
		if (!station->in_lockstep)
			step_in_real_time(station, air_ns);
		else if (!step_in_lockstep(station, air_ns))
			return false;
		air_ns = phy_next_event_ns(station->phy);
	}
	if (daemon_link_failure(&station->link)) {
		log_error("lost the daemon: %s", daemon_link_failure(&station->link));
		return false;
	}
	return true;
}

static void free_parts(struct station *station)
{
	if (station->phy)
		phy_destroy(station->phy);
	if (station->faults)
		faults_destroy(station->faults);
	p7_endpoint_destroy(station->endpoint);
	free(station);
}

static struct station *create(const struct config *config, uint64_t seed)
{
	struct station *station = calloc(1, sizeof(*station));

	if (!station)
		return NULL;
	station->host.send = send_indication;
	station->encoded.send = apply_faults;
	station->damaged.deliver = send_datagram;
	station->mu = config->cell.rrm->carrier.mu;
	station->lead_ns = symbols_ns(config->cell.phy.lead_symbols, station->mu);
	station->phy = phy_create(config, seed, &station->host);
	station->endpoint = p7_endpoint_create(&station->encoded);
	station->faults = faults_create(&config->scenario.faults, seed, &station->damaged);
	if (!station->phy || !station->endpoint || !station->faults) {
		free_parts(station);
		return NULL;
	}
	timeline_init(&station->timeline, config, station->phy, &station->cell.changes);
	return station;
}

struct station *station_connect(const struct config *config, uint64_t seed, bool in_lockstep)
{
	struct station *station = create(config, seed);

	if (!station) {
		log_error("out of memory");
		return NULL;
	}
	station->in_lockstep = in_lockstep;
	if (!daemon_link_open(&station->link, config, in_lockstep)) {
		station_destroy(station);
		return NULL;
	}
	return station;
}

static enum refusal offer(struct packet_sink *sink, uint16_t rnti, uint32_t bearer,
			  const uint8_t *packet, size_t size)
{
	return phy_offer(CONTAINER_OF(sink, struct station, uplink)->phy, rnti, bearer, packet,
			 size);
}

static void deliver(struct phy_host *host, uint16_t rnti, uint32_t bearer, const uint8_t *packet,
		    size_t size)
{
	packet_port_deliver(CONTAINER_OF(host, struct station, host)->packets, rnti, bearer, packet,
			    size);
}

/* The daemon serves one PHY at a time, so the socket's name is this one's. */
bool station_join(struct station *station, struct config *config, struct config_source source,
		  const char *run_dir)
{
	station->rrc = rrc_create(run_dir, config, source, station->phy);
	if (!station->rrc)
		return false;
	remote_cell_init(&station->cell, config, run_dir);
	station->uplink.offer = offer;
	station->packets = packet_port_create(run_dir, FRAME_UE_SOCKET, &station->uplink,
					      &phy_stats(station->phy)->data);
	if (!station->packets)
		return false;
	station->host.deliver = deliver;
	log_info("carrying the UEs' packets on %s/%s", run_dir, FRAME_UE_SOCKET);
	return true;
}

void station_destroy(struct station *station)
{
	packet_port_destroy(station->packets); /* before the next PHY can come */
	rrc_destroy(station->rrc);
	daemon_link_close(&station->link);
	free_parts(station);
}

const struct stats *station_stats(struct station *station)
{
	struct stats *stats = phy_stats(station->phy);

	stats->bad_messages = station->link.bad_messages;
	return stats;
}

const struct breaches *station_breaches(const struct station *station)
{
	return phy_breaches(station->phy);
}
