#include "sim/ue/demux.h"

#include <stdlib.h>

#include "nr/mac_pdu.h"
#include "rlc/receiver.h"
#include "sim/air/phy_host.h"
#include "sim/traffic/synthetic.h"
#include "sim/ue/packet_tracker.h"

#define REASSEMBLY_NS (200 * NS_PER_MS) /* the longest t-Reassembly of TS 38.331 */

struct demux_bearer {
	struct receiver_listener listener;
	struct demux *demux;
	struct receiver *receiver;
	struct packet_tracker tracker;
	uint8_t service;
	bool synthetic; /* else it carries a user's packets, which have no number or time */
	uint64_t handed_over, released; /* counts of a user's packets: delivered, and released */
};

struct demux {
	struct sim_context *context;
	enum direction direction;
	uint16_t rnti;
	struct ue_link_stats *stats;
	uint8_t bearer_count;
	struct demux_bearer bearers[]; /* by bearer */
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
		host->deliver(host, demux->rnti, (uint32_t)(demux_bearer - demux->bearers), packet,
			      length);
}

static void deliver(struct receiver_listener *listener, const uint8_t *packet, size_t length,
		    int64_t now_ns)
{
	struct demux_bearer *demux_bearer = CONTAINER_OF(listener, struct demux_bearer, listener);
	struct demux *demux = demux_bearer->demux;

	if (!demux_bearer->synthetic)
		hand_over(demux_bearer, packet, length);
	else if (!verify(demux_bearer, packet, length, now_ns))
		return;
	flow_of(demux_bearer)->delivered++;
	flow_of(demux_bearer)->delivered_bytes += length;
	demux->stats->delivered_bytes += length;
	demux->context->stats->link[demux->direction].delivered_bytes += length;
}

struct demux *demux_create(struct sim_context *context, const struct rrc_context *rrc,
			   enum direction direction, struct ue_link_stats *stats)
{
	const struct ue_class_config *ue_class = &context->config->cell.ue_classes[rrc->ue_class];
	struct demux *demux =
		calloc(1, sizeof(*demux) + ue_class->bearer_count * sizeof(struct demux_bearer));

	if (!demux)
		return NULL;
	*demux = (struct demux){context, direction, rrc->resources.rnti, stats,
				ue_class->bearer_count};
	for (size_t i = 0; i < demux->bearer_count; i++) {
		struct demux_bearer *demux_bearer = &demux->bearers[i];

		*demux_bearer = (struct demux_bearer){
			.listener = {deliver},
			.demux = demux,
			.tracker.blind = direction == DOWNLINK && !context->sees_mac,
			.service = ue_class->bearers[i].service,
			.synthetic = config_traffic(context->config, rrc->ue_class, i, direction)
					     ->kind != TRAFFIC_NONE,
		};
		demux_bearer->receiver = receiver_create(&demux_bearer->listener, REASSEMBLY_NS);
		if (!demux_bearer->receiver) {
			demux_destroy(demux);
			return NULL;
		}
	}
	return demux;
}

void demux_destroy(struct demux *demux)
{
	for (size_t i = 0; demux && i < demux->bearer_count; i++) {
		if (demux->bearers[i].receiver)
			receiver_destroy(demux->bearers[i].receiver);
		packet_tracker_free(&demux->bearers[i].tracker);
	}
	free(demux);
}

static struct demux_bearer *bearer_of(struct demux *demux, uint32_t lcid)
{
	uint32_t bearer = lcid - CONFIG_FIRST_LCID;

	return bearer < demux->bearer_count ? &demux->bearers[bearer] : NULL;
}

static struct demux_bearer *first_bearer(struct demux *demux, struct p7_bytes tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(demux->direction, tb.data, tb.size);
	struct mac_subpdu subpdu;
	struct demux_bearer *demux_bearer = NULL;

	while (!demux_bearer && mac_pdu_next(&reader, &subpdu))
		demux_bearer = bearer_of(demux, subpdu.lcid);
	return demux_bearer;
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

static void receive_subpdu(struct demux *demux, const struct mac_subpdu *subpdu, int64_t decoded_ns)
{
	struct demux_bearer *demux_bearer = bearer_of(demux, subpdu->lcid);
	const char *fault = NULL;

	if (demux_bearer)
		fault = receiver_receive(demux_bearer->receiver, subpdu->bytes, subpdu->length,
					 decoded_ns);
	else if (subpdu->lcid <= LCID_LAST_CHANNEL)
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
	flow_of(padded ? padded : &demux->bearers[0])->padding_bits += 8 * reader.padding_bytes;
}

void demux_released(struct demux *demux, uint32_t bearer, uint64_t packet)
{
	if (bearer >= demux->bearer_count)
		return;
	if (demux->bearers[bearer].synthetic)
		packet_tracker_release(&demux->bearers[bearer].tracker, packet);
	else
		demux->bearers[bearer].released++;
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

void demux_add_totals(const struct demux *demux, int64_t now_ns,
		      struct demux_totals by_service[CONFIG_MAX_SERVICES])
{
	for (size_t i = 0; i < demux->bearer_count; i++) {
		const struct packet_tracker *tracker = &demux->bearers[i].tracker;
		struct demux_totals *totals = &by_service[demux->bearers[i].service];

		if (!demux->bearers[i].synthetic) {
			add_user_totals(&demux->bearers[i], totals);
		} else if (tracker->blind) {
			struct packet_tracker_gaps gaps = packet_tracker_gaps(tracker, now_ns);

			totals->dropped += gaps.lost;
			totals->pending += gaps.pending;
		} else {
			totals->dropped += tracker->dropped;
			totals->delivered_held += tracker->delivered_held;
		}
	}
}
