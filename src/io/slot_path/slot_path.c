#include "io/slot_path/slot_path.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "io/loop/alarm.h"
#include "io/loop/callback.h"
#include "io/loop/clock.h"
#include "io/net/p7_socket.h"
#include "io/picture/recorder.h"
#include "io/slot_path/oai.h"
#include "io/slot_path/pace.h"
#include "rrm/rrm.h"
#include "util/log.h"

enum {
	TRAFFIC_SEED = 1,
	RX_BATCHES = 8, /* in one turn of the loop: a flood must not shut out the rest */
};

struct slot_path {
	struct mac_host host;
	struct p7_sink sink;
	struct mac *mac;
	struct stats *stats;
	struct p7_endpoint *endpoint;
	struct event *readable;
	const struct config *config;
	bool is_open, is_oai, in_lockstep, amends;
	int64_t lead_ns;
	int64_t indicated_ns; /* 0 until this PHY's first slot */
	struct slot_number latest;
	int64_t stale_ns; /* when `stale` arrived, or 0 if no slot is put off */
	struct pace pace;
	struct alarm next_arrival;
	struct prb_set barred;
	struct recorder *recorder;
	struct packet_port *packets;
	struct capture *capture;
	struct event_sink *events;
	struct slot_gap *gap, *upper;
	struct log_limiter limiter;
	struct p7_socket udp;
	struct p7_rx_batch rx_batch;
	struct oai oai;
	struct p7_message stale;
};

static const char dropped[] = "dropped a P7 message", unsent[] = "could not send a P7 message";

void slot_path_count_bad(struct slot_path *path, const char *event, const char *cause)
{
	path->stats->bad_messages++;
	log_limiter_warn(&path->limiter, event, cause);
}

struct log_limiter *slot_path_log_limiter(struct slot_path *path)
{
	return &path->limiter;
}

static void send_batch(struct p7_sink *sink, const struct p7_datagram *datagrams, size_t count)
{
	struct slot_path *path = CONTAINER_OF(sink, struct slot_path, sink);
	const char *fault = p7_socket_send_batch(&path->udp, datagrams, count);

	if (fault)
		log_limiter_warn(&path->limiter, unsent, fault);
}

/* A slot's requests leave in one system call, once the MAC returns. */
static void queue_message(struct slot_path *path, const struct p7_message *request)
{
	uint32_t timestamp_us = (uint32_t)(clock_now_ns() / 1000);
	const char *fault = p7_endpoint_queue(path->endpoint, request, timestamp_us);

	if (fault)
		log_limiter_warn(&path->limiter, unsent, fault);
}

static void send_for_oai(struct oai *oai, const struct p7_message *request)
{
	queue_message(CONTAINER_OF(oai, struct slot_path, oai), request);
}

static void send_request(struct mac_host *host, const struct p7_message *request)
{
	struct slot_path *path = CONTAINER_OF(host, struct slot_path, host);

	if (path->is_oai)
		oai_send(&path->oai, request);
	else
		queue_message(path, request);
}

static uint8_t *lend(struct mac_host *host, size_t bytes)
{
	return p7_endpoint_lend(CONTAINER_OF(host, struct slot_path, host)->endpoint, bytes);
}

static void observe(struct mac_host *host, const struct slot_result *result)
{
	recorder_add(CONTAINER_OF(host, struct slot_path, host)->recorder, result);
}

void slot_path_amend(struct slot_path *path)
{
	int64_t next_ns;

	if (!path->amends || !path->indicated_ns)
		return;
	next_ns = mac_amend(path->mac, clock_now_ns() - path->indicated_ns);
	p7_endpoint_flush(path->endpoint);
	alarm_set(&path->next_arrival,
		  next_ns == INT64_MAX ? next_ns : path->indicated_ns + next_ns);
}

static void on_arrival(struct alarm *alarm)
{
	slot_path_amend(CONTAINER_OF(alarm, struct slot_path, next_arrival));
}

static bool pass_to_mac(struct slot_path *path, const struct p7_message *message)
{
	const char *fault =
		mac_receive(path->mac, path->is_oai ? oai_receive(&path->oai, message) : message);

	p7_endpoint_flush(path->endpoint);
	if (fault)
		slot_path_count_bad(path, dropped, fault);
	return !fault;
}

/* A PHY in lockstep waits for each answer. */
static bool is_late(const struct slot_path *path, int64_t arrived_ns, int64_t now_ns)
{
	return !path->in_lockstep && now_ns - arrived_ns > path->lead_ns;
}

static void watch_pace(struct slot_path *path, int64_t arrived_ns)
{
	int64_t air_ns = (int64_t)path->stats->slots * path->stats->slot_ns;
	double speed = path->in_lockstep ? 0 : pace_follow(&path->pace, air_ns, arrived_ns);

	if (speed > 0)
		log_warning(
			"the PHY runs at %.0f%% of real time, and rates and latencies are in its "
			"time; give it more CPU, or a narrower carrier",
			100 * speed);
}

static void run_slot(struct slot_path *path, const struct p7_message *indication,
		     int64_t arrived_ns)
{
	int64_t begun_ns = clock_now_ns(), ended_ns;

	if (!pass_to_mac(path, indication))
		return;
	ended_ns = clock_now_ns();
	path->indicated_ns = begun_ns;
	path->latest = (struct slot_number){indication->sfn, indication->slot};
	histogram_add(&path->stats->slot_work_ns, ended_ns - begun_ns);
	path->stats->late_slots += is_late(path, arrived_ns, ended_ns);
	watch_pace(path, arrived_ns);
	slot_path_amend(path);
	if (path->upper)
		path->upper->begin(path->upper, clock_now_ns());
	if (path->gap)
		path->gap->begin(path->gap, clock_now_ns());
}

/* No newer slot has come, so the PHY may be waiting for this one. */
static void run_stale_slot(struct slot_path *path)
{
	if (path->stale_ns)
		run_slot(path, &path->stale, path->stale_ns);
	path->stale_ns = 0;
}

static bool follows_stale_slot(const struct slot_path *path, const struct p7_message *indication)
{
	uint32_t mu = path->config->cell.rrm->carrier.mu;
	struct slot stale =
		slot_next_numbered((struct slot){0}, mu, path->stale.sfn, path->stale.slot);

	return indication->slot < slots_per_frame(mu) &&
	       slot_before(stale,
			   slot_nearest_numbered(stale, mu, indication->sfn, indication->slot));
}

/*
 * Grants for a slot that has begun would only spend HARQ rounds. So a stale slot is put off, and
 * skipped if a newer one waits behind it. The MAC counts the skipped as late.
 */
static void receive_slot(struct slot_path *path, const struct p7_message *indication,
			 int64_t arrived_ns)
{
	bool is_stale = path->indicated_ns && is_late(path, arrived_ns, clock_now_ns()) &&
			indication->slot < slots_per_frame(path->config->cell.rrm->carrier.mu);

	if (path->stale_ns && !follows_stale_slot(path, indication))
		run_stale_slot(path);
	path->stale_ns = is_stale ? arrived_ns : 0;
	if (is_stale)
		p7_begin(&path->stale, P7_SLOT, indication->sfn, indication->slot);
	else
		run_slot(path, indication, arrived_ns);
}

static void receive_message(struct slot_path *path, const struct p7_message *message,
			    int64_t arrived_ns)
{
	if (message->id == P7_SLOT)
		receive_slot(path, message, arrived_ns);
	else if (pass_to_mac(path, message) && !path->stale_ns)
		slot_path_amend(path);
}

static void receive_datagram(struct slot_path *path, uint8_t *datagram, struct p7_arrival arrival,
			     int64_t read_ns)
{
	struct p7_received received;

	if (!arrival.is_from_peer) {
		slot_path_count_bad(path, dropped, "it is not from the PHY that did the handshake");
		return;
	}
	if (!path->is_open)
		return; /* it was on its way when the PHY left */
	received = p7_endpoint_receive(path->endpoint, datagram, arrival.size);
	if (received.fault)
		slot_path_count_bad(path, dropped, received.fault);
	if (received.message)
		receive_message(path, received.message, read_ns - arrival.waited_ns);
}

static bool has_more(const struct slot_path *path)
{
	return path->stale_ns && poll(&(struct pollfd){path->udp.fd, POLLIN, 0}, 1, 0) > 0;
}

void slot_path_serve(struct slot_path *path)
{
	struct p7_rx_batch *rx_batch = &path->rx_batch;
	size_t count = P7_SOCKET_RX_DATAGRAMS;

	for (int round = 0; round < RX_BATCHES && count == P7_SOCKET_RX_DATAGRAMS; round++) {
		int64_t read_ns;

		count = p7_socket_receive_batch(&path->udp, rx_batch);
		read_ns = clock_now_ns();
		for (size_t i = 0; i < count; i++)
			receive_datagram(path, rx_batch->datagrams[i], rx_batch->arrivals[i],
					 read_ns);
	}
	if (count < P7_SOCKET_RX_DATAGRAMS || !has_more(path))
		run_stale_slot(path);
}

static void on_readable(evutil_socket_t fd UNUSED, short what UNUSED, void *path)
{
	slot_path_serve(path);
}

static int64_t calendar_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return (now.tv_sec * NS_PER_SECOND + now.tv_nsec) / NS_PER_MS;
}

static bool start(struct slot_path *path, struct event_base *loop, const struct config *config,
		  traffic_factory *create_traffic)
{
	if (!p7_socket_open(&path->udp, config->process.nfapi.p7)) {
		log_error("phy.p7: cannot listen on %s: %s%s",
			  address_text(config->process.nfapi.p7).text, strerror(errno),
			  address_cure(errno));
		return false;
	}
	p7_socket_time_arrivals(&path->udp);
	if (!alarm_open(&path->next_arrival, loop, on_arrival)) {
		log_error("cannot make a timer: %s", strerror(errno));
		return false;
	}
	path->recorder = recorder_create(config);
	path->mac = mac_create(&config->cell, create_traffic(config, TRAFFIC_SEED), &path->host);
	path->endpoint = p7_endpoint_create(&path->sink);
	path->readable = event_new(loop, path->udp.fd, EV_READ | EV_PERSIST, on_readable, path);
	if (!path->recorder || !path->mac || !path->endpoint || !path->readable ||
	    event_add(path->readable, NULL) < 0) {
		log_error("out of memory");
		return false;
	}
	path->stats = mac_stats(path->mac);
	path->stats->started_ms = calendar_ms();
	rrm_log_fallbacks(&config->cell);
	return true;
}

struct slot_path *slot_path_create(struct event_base *loop, const struct config *config,
				   traffic_factory *create_traffic)
{
	struct slot_path *path = calloc(1, sizeof(*path));

	if (!path) {
		log_error("out of memory");
		return NULL;
	}
	path->host.send = send_request;
	path->host.lend = lend;
	path->host.observe = observe;
	path->barred = config->cell.scheduler.barred_prbs;
	path->sink.send_batch = send_batch;
	path->config = config;
	path->oai.send = send_for_oai;
	path->oai.reversed_acks = config->cell.phy.reversed_acks;
	path->lead_ns = symbols_ns(config->cell.phy.lead_symbols, config->cell.rrm->carrier.mu);
	if (!start(path, loop, config, create_traffic)) {
		slot_path_destroy(path);
		return NULL;
	}
	return path;
}

void slot_path_destroy(struct slot_path *path)
{
	if (!path)
		return;
	if (path->readable)
		event_free(path->readable);
	if (path->mac)
		mac_destroy(path->mac);
	alarm_close(&path->next_arrival);
	recorder_destroy(path->recorder);
	p7_endpoint_destroy(path->endpoint);
	p7_socket_close(&path->udp);
	free(path);
}

static void deliver(struct mac_host *host, uint16_t rnti, uint32_t bearer, const uint8_t *packet,
		    size_t size)
{
	packet_port_deliver(CONTAINER_OF(host, struct slot_path, host)->packets, rnti, bearer,
			    packet, size);
}

static void tap(struct mac_host *host, const struct mac_tapped_pdu *tb)
{
	capture_add(CONTAINER_OF(host, struct slot_path, host)->capture, tb);
}

void slot_path_set_outlets(struct slot_path *path, struct packet_port *packets,
			   struct capture *capture)
{
	path->packets = packets;
	path->capture = capture;
	path->host.deliver = deliver;
	path->host.tap = capture ? tap : NULL;
}

static void announce(struct mac_host *host, const struct mac_event *event)
{
	struct event_sink *sink = CONTAINER_OF(host, struct slot_path, host)->events;

	sink->announce(sink, event);
}

void slot_path_set_event_sink(struct slot_path *path, struct event_sink *sink)
{
	path->events = sink;
	path->host.announce = announce;
}

void slot_path_set_gap(struct slot_path *path, struct slot_gap *gap)
{
	path->gap = gap;
}

void slot_path_set_upper(struct slot_path *path, struct slot_gap *upper)
{
	path->upper = upper;
}

const struct config *slot_path_config(const struct slot_path *path)
{
	return path->config;
}

struct mac *slot_path_mac(struct slot_path *path)
{
	return path->mac;
}

enum mac_verdict slot_path_offer(struct slot_path *path, uint16_t rnti, uint32_t bearer,
				 const uint8_t *packet, size_t size)
{
	enum mac_verdict verdict = mac_offer(path->mac, rnti, bearer, packet, size,
					     clock_now_ns() - path->indicated_ns);

	slot_path_amend(path);
	return verdict;
}

const char *slot_path_bar_prbs(struct slot_path *path, const struct prb_set *prbs)
{
	const char *fault = mac_bar_prbs(path->mac, prbs);

	if (!fault) {
		path->barred = *prbs;
		recorder_bar_prbs(path->recorder, prbs);
	}
	return fault;
}

const struct prb_set *slot_path_barred_prbs(const struct slot_path *path)
{
	return &path->barred;
}

const struct slot_number *slot_path_latest(const struct slot_path *path)
{
	return path->indicated_ns ? &path->latest : NULL;
}

bool slot_path_has_slot_within(const struct slot_path *path, int64_t span_ns)
{
	return path->indicated_ns && clock_now_ns() - path->indicated_ns <= span_ns;
}

const struct recorder *slot_path_recorder(const struct slot_path *path)
{
	return path->recorder;
}

struct sockaddr_in slot_path_address(const struct slot_path *path)
{
	return address_local(path->udp.fd);
}

void slot_path_open(struct slot_path *path, struct sockaddr_in phy, struct phy_traits traits)
{
	const struct config *config = path->config;
	const char *objection = traits.is_oai ? oai_objection(config) : NULL;
	bool would_amend = feature_in(config->cell.phy.features, FEATURE_AMENDMENTS) &&
			   config->cell.rrm->mini_slot;

	if (traits.is_oai)
		log_info("the PHY is OpenAirInterface's; working round its oddities");
	if (objection)
		log_warning("this PHY cannot run this cell: %s", objection);
	if (would_amend && traits.in_lockstep)
		log_info("the PHY is in lockstep, so urgent traffic waits for the next slot");
	path->is_oai = traits.is_oai;
	path->in_lockstep = traits.in_lockstep;
	path->pace = (struct pace){0};
	path->amends = would_amend && !traits.in_lockstep;
	p7_endpoint_reset(path->endpoint);
	path->udp.peer = phy;
	path->is_open = true;
}

void slot_path_close(struct slot_path *path)
{
	if (!path->is_open)
		return;
	path->amends = false;
	slot_path_serve(path); /* its last feedback still counts */
	path->is_open = false;
	path->indicated_ns = path->stale_ns = 0;
	mac_phy_lost(path->mac);
}

const struct stats *slot_path_counters(struct slot_path *path)
{
	if (path->capture)
		path->stats->capture = capture_stats(path->capture);
	path->stats->has_phy = path->indicated_ns != 0;
	return path->stats;
}

const struct stats *slot_path_stats(struct slot_path *path)
{
	slot_path_counters(path);
	return mac_stats(path->mac);
}
