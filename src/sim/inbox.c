#include "sim/inbox.h"

#include <stdlib.h>

#include "nr/mac_pdu.h"
#include "rlc/receiver.h"
#include "sim/ledger.h"
#include "sim/phy.h"
#include "sim/traffic/synthetic.h"

#define REASSEMBLY_NS (200 * NS_PER_MS) /* the longest t-Reassembly of TS 38.331 */

struct tray {
	struct receiver_listener listener;
	struct inbox *inbox;
	struct receiver *receiver;
	struct ledger ledger;
	uint8_t service;
	bool synthetic; /* else it carries a user's packets, which tell no number or time */
	uint64_t handed_over, released; /* of a user's packets: here, and by their sender */
};

struct inbox {
	struct truth *truth;
	enum direction direction;
	uint16_t rnti;
	struct ue_link_stats *stats;
	uint8_t tray_count;
	struct tray trays[]; /* by bearer */
};

static struct flow_stats *flow_of(const struct tray *tray)
{
	return &tray->inbox->truth->stats->services[tray->service].flow[tray->inbox->direction];
}

static void count_latency(struct tray *tray, int64_t latency_ns)
{
	double deadline_ms = tray->inbox->truth->config->cell.services[tray->service].deadline_ms;

	histogram_add(&flow_of(tray)->latency_ns, latency_ns);
	flow_of(tray)->on_time += deadline_ms == 0 || (double)latency_ns <= deadline_ms * NS_PER_MS;
}

static bool verify(struct tray *tray, const uint8_t *packet, size_t length, int64_t now_ns)
{
	struct breaches *breaches = &tray->inbox->truth->breaches;
	struct synthetic read;

	if (!synthetic_read(packet, length, now_ns, &read)) {
		breach_report(breaches, BREACH_DAMAGED_PACKET, tray->inbox->rnti,
			      "%zu bytes that no source made", length);
		return false;
	}
	if (!ledger_deliver(&tray->ledger, read.number, now_ns)) {
		breach_report(breaches, BREACH_DUPLICATE_PACKET, tray->inbox->rnti, "packet %u",
			      read.number);
		return false;
	}
	count_latency(tray, now_ns - read.arrival_ns);
	return true;
}

static void hand_over(struct tray *tray, const uint8_t *packet, size_t length)
{
	const struct inbox *inbox = tray->inbox;
	struct phy_host *host = inbox->truth->host;

	tray->handed_over++;
	flow_of(tray)->on_time++;
	if (inbox->direction == DOWNLINK && host->deliver)
		host->deliver(host, inbox->rnti, (uint32_t)(tray - inbox->trays), packet, length);
}

static void deliver(struct receiver_listener *listener, const uint8_t *packet, size_t length,
		    int64_t now_ns)
{
	struct tray *tray = CONTAINER_OF(listener, struct tray, listener);
	struct inbox *inbox = tray->inbox;

	if (!tray->synthetic)
		hand_over(tray, packet, length);
	else if (!verify(tray, packet, length, now_ns))
		return;
	flow_of(tray)->delivered++;
	flow_of(tray)->delivered_bytes += length;
	inbox->stats->delivered_bytes += length;
	inbox->truth->stats->link[inbox->direction].delivered_bytes += length;
}

struct inbox *inbox_create(struct truth *truth, const struct member *member,
			   enum direction direction, struct ue_link_stats *stats)
{
	const struct ue_class_config *ue_class = &truth->config->cell.ue_classes[member->group];
	struct inbox *inbox =
		calloc(1, sizeof(*inbox) + ue_class->bearer_count * sizeof(struct tray));

	if (!inbox)
		return NULL;
	*inbox = (struct inbox){truth, direction, member->resources.rnti, stats,
				ue_class->bearer_count};
	for (size_t i = 0; i < inbox->tray_count; i++) {
		struct tray *tray = &inbox->trays[i];

		*tray = (struct tray){
			.listener = {deliver},
			.inbox = inbox,
			.ledger.blind = direction == DOWNLINK && !truth->sees_mac,
			.service = ue_class->bearers[i].service,
			.synthetic =
				config_traffic(truth->config, member->group, i, direction)->kind !=
				TRAFFIC_NONE,
		};
		tray->receiver = receiver_create(&tray->listener, REASSEMBLY_NS);
		if (!tray->receiver) {
			inbox_destroy(inbox);
			return NULL;
		}
	}
	return inbox;
}

void inbox_destroy(struct inbox *inbox)
{
	for (size_t i = 0; inbox && i < inbox->tray_count; i++) {
		if (inbox->trays[i].receiver)
			receiver_destroy(inbox->trays[i].receiver);
		ledger_free(&inbox->trays[i].ledger);
	}
	free(inbox);
}

static struct tray *tray_of(struct inbox *inbox, uint32_t lcid)
{
	uint32_t bearer = lcid - CONFIG_FIRST_LCID;

	return bearer < inbox->tray_count ? &inbox->trays[bearer] : NULL;
}

static struct tray *first_tray(struct inbox *inbox, struct p7_bytes block)
{
	struct mac_pdu_reader reader = mac_pdu_read(inbox->direction, block.data, block.size);
	struct mac_subpdu subpdu;
	struct tray *tray = NULL;

	while (!tray && mac_pdu_next(&reader, &subpdu))
		tray = tray_of(inbox, subpdu.lcid);
	return tray;
}

void inbox_count_attempt(struct inbox *inbox, const struct attempt *attempt)
{
	struct tray *tray = first_tray(inbox, attempt->block);

	bler_stats_count(&inbox->stats->bler, attempt->round, attempt->failed);
	if (tray)
		bler_stats_count(&flow_of(tray)->bler, attempt->round, attempt->failed);
	if (attempt->round > 0)
		return;
	inbox->stats->mcs = attempt->mcs;
	if (tray)
		inbox->truth->table_blocks[tray->service][inbox->direction][attempt->table->id]++;
}

static void take_subpdu(struct inbox *inbox, const struct mac_subpdu *subpdu, int64_t decoded_ns)
{
	struct tray *tray = tray_of(inbox, subpdu->lcid);
	const char *fault = NULL;

	if (tray)
		fault = receiver_take(tray->receiver, subpdu->bytes, subpdu->length, decoded_ns);
	else if (subpdu->lcid <= LCID_LAST_CHANNEL)
		fault = "no bearer has its LCID";
	if (fault)
		breach_report(&inbox->truth->breaches, BREACH_DAMAGED_PACKET, inbox->rnti,
			      "an SDU on LCID %u: %s", subpdu->lcid, fault);
}

void inbox_take(struct inbox *inbox, struct p7_bytes block, int64_t decoded_ns)
{
	struct mac_pdu_reader reader = mac_pdu_read(inbox->direction, block.data, block.size);
	struct tray *padded = first_tray(inbox, block);
	struct mac_subpdu subpdu;

	while (mac_pdu_next(&reader, &subpdu))
		take_subpdu(inbox, &subpdu, decoded_ns);
	if (reader.error)
		breach_report(&inbox->truth->breaches, BREACH_DAMAGED_PACKET, inbox->rnti,
			      "a MAC PDU: %s", reader.error);
	flow_of(padded ? padded : &inbox->trays[0])->padding_bits += 8 * reader.padding_bytes;
}

void inbox_released(struct inbox *inbox, uint32_t bearer, uint64_t packet)
{
	if (bearer >= inbox->tray_count)
		return;
	if (inbox->trays[bearer].synthetic)
		ledger_release(&inbox->trays[bearer].ledger, packet);
	else
		inbox->trays[bearer].released++;
}

/* Without numbers, only the sums can be compared; without the sender, only pieces show a loss. */
static void add_user_totals(const struct tray *tray, struct inbox_totals *totals)
{
	if (tray->ledger.blind)
		totals->dropped += receiver_abandoned(tray->receiver);
	else if (tray->released > tray->handed_over)
		totals->dropped += tray->released - tray->handed_over;
	else
		totals->delivered_held += tray->handed_over - tray->released;
}

void inbox_add_totals(const struct inbox *inbox, int64_t now_ns,
		      struct inbox_totals by_service[CONFIG_MAX_SERVICES])
{
	for (size_t i = 0; i < inbox->tray_count; i++) {
		const struct ledger *ledger = &inbox->trays[i].ledger;
		struct inbox_totals *totals = &by_service[inbox->trays[i].service];

		if (!inbox->trays[i].synthetic) {
			add_user_totals(&inbox->trays[i], totals);
		} else if (ledger->blind) {
			struct ledger_gaps gaps = ledger_gaps(ledger, now_ns);

			totals->dropped += gaps.lost;
			totals->pending += gaps.pending;
		} else {
			totals->dropped += ledger->dropped;
			totals->delivered_held += ledger->delivered_held;
		}
	}
}
