#include "sim/ue/demux.h"

#include <stdlib.h>

#include "nr/mac_pdu.h"
#include "rlc/receiver.h"
#include "sim/air/pdcp.h"
#include "sim/air/phy_host.h"
#include "sim/traffic/synthetic.h"
#include "sim/ue/packet_tracker.h"

struct demux_bearer {
	struct receiver_listener listener;
	struct demux *demux;
	struct receiver *receiver;
	struct packet_tracker tracker;
	struct ue_bearer_listener *rrc;
	uint8_t lcid, service;
	uint8_t pdcp_bytes;
	bool is_srb;
	bool synthetic; /* else it carries a user's packets, which have no number or time */
	uint64_t handed_over, released; /* counts of a user's packets: delivered, and released */
};

struct demux {
	struct sim_context *context;
	enum direction direction;
	uint16_t rnti;
	struct ue_link_stats *stats;
	struct demux_status_listener *status_listener;	 /* NULL for none */
	struct demux_bearer *bearers[UE_BEARER_INDICES]; /* NULL where there is none */
	uint64_t dropped_by_removed[CONFIG_MAX_SERVICES];
};

static struct flow_stats *flow_of(const struct demux_bearer *demux_bearer)
{
	return &demux_bearer->demux->context->stats->services[demux_bearer->service]
			.flow[demux_bearer->demux->direction];
}

static void count_latency(struct demux_bearer *demux_bearer, int64_t latency_ns)
{
	double deadline_ms =
		demux_bearer->demux->context->config->cell.services[demux_bearer->service]
			.deadline_ms;

	histogram_add(&flow_of(demux_bearer)->latency_ns, latency_ns);
	packet_stats_time(&demux_bearer->demux->stats->packets, latency_ns);
	flow_of(demux_bearer)->on_time +=
		deadline_ms == 0 || (double)latency_ns <= deadline_ms * NS_PER_MS;
}

static bool verify(struct demux_bearer *demux_bearer, const uint8_t *packet, size_t length,
		   int64_t now_ns)
{
	struct violations *violations = &demux_bearer->demux->context->violations;
	struct synthetic read;

	if (!synthetic_read(packet, length, now_ns, &read)) {
		violation_report(violations, VIOLATION_DAMAGED_PACKET, demux_bearer->demux->rnti,
				 "%zu bytes that no source made", length);
		return false;
	}
	if (!packet_tracker_deliver(&demux_bearer->tracker, read.number, now_ns)) {
		violation_report(violations, VIOLATION_DUPLICATE_PACKET, demux_bearer->demux->rnti,
				 "packet %u", read.number);
		return false;
	}
	count_latency(demux_bearer, now_ns - read.arrival_ns);
	return true;
}

static void hand_over(struct demux_bearer *demux_bearer, const uint8_t *packet, size_t length)
{
	const struct demux *demux = demux_bearer->demux;
	struct phy_host *host = demux->context->host;

	demux_bearer->handed_over++;
	flow_of(demux_bearer)->on_time++;
	if (demux->direction == DOWNLINK && host->deliver)
		host->deliver(host, demux->rnti, ue_bearer_index(demux_bearer->lcid), packet,
			      length);
}

static void deliver_packet(struct receiver_listener *listener, const uint8_t *packet, size_t length,
			   int64_t now_ns)
{
	struct demux_bearer *demux_bearer = CONTAINER_OF(listener, struct demux_bearer, listener);
	struct demux *demux = demux_bearer->demux;

	packet += MIN(demux_bearer->pdcp_bytes, length);
	length -= MIN(demux_bearer->pdcp_bytes, length);
	if (!demux_bearer->synthetic)
		hand_over(demux_bearer, packet, length);
	else if (!verify(demux_bearer, packet, length, now_ns))
		return;
	flow_of(demux_bearer)->delivered++;
	flow_of(demux_bearer)->delivered_bytes += length;
	demux->stats->delivered_bytes += length;
	demux->stats->packets.delivered++;
	demux->context->stats->link[demux->direction].delivered_bytes += length;
}

static void deliver_message(struct receiver_listener *listener, const uint8_t *sdu, size_t length,
			    int64_t now_ns)
{
	struct demux_bearer *demux_bearer = CONTAINER_OF(listener, struct demux_bearer, listener);

	flow_of(demux_bearer)->delivered++;
	flow_of(demux_bearer)->on_time++;
	flow_of(demux_bearer)->delivered_bytes += length;
	if (demux_bearer->demux->direction == DOWNLINK && demux_bearer->rrc)
		demux_bearer->rrc->deliver(demux_bearer->rrc, demux_bearer->lcid, sdu, length,
					   now_ns);
}

static const char *receive_control(struct receiver_listener *listener, const uint8_t *pdu,
				   size_t length, int64_t now_ns)
{
	struct demux_bearer *demux_bearer = CONTAINER_OF(listener, struct demux_bearer, listener);
	struct demux_status_listener *sender = demux_bearer->demux->status_listener;

	return sender ? sender->receive(sender, ue_bearer_index(demux_bearer->lcid), pdu, length,
					now_ns)
		      : NULL;
}

struct demux *demux_create(struct sim_context *context, const struct rrc_context *rrc,
			   enum direction direction, struct ue_link_stats *stats)
{
	struct demux *demux = calloc(1, sizeof(*demux));

	if (demux)
		*demux = (struct demux){context, direction, rrc->resources.rnti, .stats = stats};
	return demux;
}

static void destroy_bearer(struct demux_bearer *demux_bearer)
{
	if (!demux_bearer)
		return;
	receiver_destroy(demux_bearer->receiver);
	packet_tracker_free(&demux_bearer->tracker);
	free(demux_bearer);
}

void demux_destroy(struct demux *demux)
{
	for (size_t i = 0; demux && i < COUNT_OF(demux->bearers); i++)
		destroy_bearer(demux->bearers[i]);
	free(demux);
}

void demux_set_status_listener(struct demux *demux, struct demux_status_listener *listener)
{
	demux->status_listener = listener;
}

static bool is_in_du(const struct demux *demux)
{
	return demux->context->config->cell.f1.enabled;
}

struct receiver *demux_add_bearer(struct demux *demux, const struct ue_bearer_settings *settings)
{
	const struct rlc_bearer_config *config = &settings->config;
	struct demux_bearer *demux_bearer = malloc(sizeof(*demux_bearer));

	if (!demux_bearer)
		return NULL;
	*demux_bearer = (struct demux_bearer){
		.listener = {config->is_srb ? deliver_message : deliver_packet, receive_control},
		.demux = demux,
		.receiver = receiver_create(&demux_bearer->listener, &config->rlc),
		.tracker = {.blind = demux->direction == DOWNLINK &&
				     (!demux->context->sees_mac || is_in_du(demux)),
			    .has_arq = config->rlc.mode == RLC_AM},
		.rrc = settings->listener,
		.lcid = config->lcid,
		.service = config->is_srb ? demux->context->config->cell.f1.signalling_service
					  : settings->service,
		.pdcp_bytes = settings->pdcp_sn_bits ? PDCP_DRB_HEADER_BYTES : 0,
		.is_srb = config->is_srb,
		.synthetic = ue_bearer_is_synthetic(settings, demux->direction),
	};
	if (!demux_bearer->receiver) {
		destroy_bearer(demux_bearer);
		return NULL;
	}
	demux->bearers[ue_bearer_index(config->lcid)] = demux_bearer;
	return demux_bearer->receiver;
}

void demux_reestablish_bearer(struct demux *demux, uint32_t bearer)
{
	receiver_reset(demux->bearers[bearer]->receiver);
}

static struct demux_bearer *bearer_of(struct demux *demux, uint32_t lcid)
{
	return lcid != LCID_CCCH && lcid <= LCID_LAST_CHANNEL
		       ? demux->bearers[ue_bearer_index(lcid)]
		       : NULL;
}

/* The first DRB that a TB carries, or else an SRB, or NULL. */
static struct demux_bearer *first_bearer(struct demux *demux, struct p7_bytes tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(demux->direction, tb.data, tb.size);
	struct demux_bearer *srb = NULL;
	struct mac_subpdu subpdu;

	while (mac_pdu_next(&reader, &subpdu)) {
		struct demux_bearer *demux_bearer = bearer_of(demux, subpdu.lcid);

		if (demux_bearer && !demux_bearer->is_srb)
			return demux_bearer;
		srb = srb ? srb : demux_bearer;
	}
	return srb;
}

void demux_count_attempt(struct demux *demux, const struct attempt *attempt)
{
	struct demux_bearer *demux_bearer = first_bearer(demux, attempt->tb);

	bler_stats_count(&demux->stats->bler, attempt->round, attempt->failed);
	if (demux_bearer)
		bler_stats_count(&flow_of(demux_bearer)->bler, attempt->round, attempt->failed);
	if (attempt->round > 0)
		return;
	demux->stats->mcs = attempt->mcs;
	if (demux_bearer)
		demux->context->tbs_by_table[demux_bearer->service][demux->direction]
					    [attempt->table->id]++;
}

/* In a DU, the two ends add and remove a bearer at different times. TS 38.321 5.13 discards its
 * SDUs. */
static void receive_subpdu(struct demux *demux, const struct mac_subpdu *subpdu, int64_t decoded_ns)
{
	struct demux_bearer *demux_bearer = bearer_of(demux, subpdu->lcid);
	const char *fault = NULL;

	if (demux_bearer)
		fault = receiver_receive(demux_bearer->receiver, subpdu->bytes, subpdu->length,
					 decoded_ns);
	else if (subpdu->lcid <= LCID_LAST_CHANNEL && !is_in_du(demux))
		fault = "no bearer has its LCID";
	if (fault)
		violation_report(&demux->context->violations, VIOLATION_DAMAGED_PACKET, demux->rnti,
				 "an SDU on LCID %u: %s", subpdu->lcid, fault);
}

void demux_receive_tb(struct demux *demux, struct p7_bytes tb, int64_t decoded_ns)
{
	struct mac_pdu_reader reader = mac_pdu_read(demux->direction, tb.data, tb.size);
	struct demux_bearer *padded = first_bearer(demux, tb);
	struct mac_subpdu subpdu;

	while (mac_pdu_next(&reader, &subpdu))
		receive_subpdu(demux, &subpdu, decoded_ns);
	if (reader.error)
		violation_report(&demux->context->violations, VIOLATION_DAMAGED_PACKET, demux->rnti,
				 "a MAC PDU: %s", reader.error);
	padded = padded ? padded : demux->bearers[0];
	if (padded)
		flow_of(padded)->padding_bits += 8 * reader.padding_bytes;
}

void demux_released(struct demux *demux, uint32_t bearer, uint64_t packet)
{
	struct demux_bearer *demux_bearer =
		bearer < UE_BEARER_INDICES ? demux->bearers[bearer] : NULL;

	if (!demux_bearer || demux_bearer->tracker.blind)
		return;
	if (demux_bearer->synthetic)
		packet_tracker_release(&demux_bearer->tracker, packet);
	else
		demux_bearer->released++;
}

/*
 * A user's packets have no numbers, so losses are the difference of the sender's and the receiver's
 * counts. With the sender in another process, only abandoned segments show a loss.
 */
static void add_user_totals(const struct demux_bearer *demux_bearer, struct demux_totals *totals)
{
	if (demux_bearer->tracker.blind)
		totals->dropped += receiver_abandoned(demux_bearer->receiver);
	else if (demux_bearer->released > demux_bearer->handed_over)
		totals->dropped += demux_bearer->released - demux_bearer->handed_over;
	else
		totals->delivered_held += demux_bearer->handed_over - demux_bearer->released;
}

static void add_totals(const struct demux_bearer *demux_bearer, int64_t now_ns,
		       struct demux_totals *totals)
{
	const struct packet_tracker *tracker = &demux_bearer->tracker;

	if (demux_bearer->is_srb)
		return;
	if (!demux_bearer->synthetic) {
		add_user_totals(demux_bearer, totals);
	} else if (tracker->blind) {
		struct packet_tracker_gaps gaps = packet_tracker_gaps(tracker, now_ns);

		totals->dropped += gaps.lost;
		totals->pending += gaps.pending;
	} else {
		totals->dropped += tracker->dropped;
		totals->delivered_held += tracker->delivered_held;
	}
}

void demux_remove_bearer(struct demux *demux, uint32_t bearer, int64_t now_ns)
{
	struct demux_bearer *demux_bearer = demux->bearers[bearer];
	struct demux_totals totals = {0};

	add_totals(demux_bearer, now_ns, &totals);
	demux->dropped_by_removed[demux_bearer->service] += totals.dropped + totals.pending;
	destroy_bearer(demux_bearer);
	demux->bearers[bearer] = NULL;
}

void demux_add_totals(const struct demux *demux, int64_t now_ns,
		      struct demux_totals by_service[CONFIG_MAX_SERVICES])
{
	for (size_t i = 0; i < COUNT_OF(demux->bearers); i++)
		if (demux->bearers[i])
			add_totals(demux->bearers[i], now_ns,
				   &by_service[demux->bearers[i]->service]);
	for (size_t service = 0; service < CONFIG_MAX_SERVICES; service++)
		by_service[service].dropped += demux->dropped_by_removed[service];
}
