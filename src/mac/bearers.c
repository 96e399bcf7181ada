#include "mac/bearers.h"

#include <stdlib.h>

#include "util/log.h"

enum {
	REASSEMBLY_MS = 200,
	EMPTY_BUFFER_PADDING_BYTES = 16,
	MAC_CE_BEARER = 0, /* the bearer whose TBs carry the downlink's MAC CEs */
};

static void on_released(struct sender_listener *listener, uint64_t packet, bool delivered)
{
	const struct mac_bearer *bearer = CONTAINER_OF(listener, struct mac_bearer, sent);
	struct mac_host *host = bearer->ue->mac->host;

	(void)delivered;
	host->released(host, bearer->ue->rnti, bearer->index, packet);
}

static int64_t deadline_ns(const struct mac_ue *ue, uint32_t bearer)
{
	const struct service_config *services = ue->mac->config->services;

	return (int64_t)(services[ue->ue_class->bearers[bearer].service].deadline_ms * NS_PER_MS);
}

static uint32_t queue_bytes(const struct mac_ue *ue, uint32_t bearer)
{
	return ue->mac->config->services[ue->ue_class->bearers[bearer].service].queue_kib * 1024;
}

static struct mac_bearer_id id_of(const struct mac_ue *ue, uint32_t bearer)
{
	return (struct mac_bearer_id){ue->ue_index,
				      (uint8_t)(ue->ue_class - ue->mac->config->ue_classes),
				      (uint8_t)bearer};
}

/* Counts and delivers an uplink SDU. Only a generated one has a known latency. */
static void on_received(struct receiver_listener *listener, const uint8_t *packet, size_t length,
			int64_t now_ns)
{
	const struct mac_bearer *bearer = CONTAINER_OF(listener, struct mac_bearer, received);
	struct mac_ue *ue = bearer->ue;
	struct flow_stats *stats = mac_flow_stats(ue, bearer->index, UPLINK);
	int64_t deadline = deadline_ns(ue, bearer->index);
	struct mac_host *host = ue->mac->host;
	struct mac_traffic *traffic = ue->mac->traffic;
	int64_t arrival_ns = now_ns;
	bool is_generated = traffic->read_arrival(traffic, id_of(ue, bearer->index), packet, length,
						  &arrival_ns);

	if (is_generated)
		histogram_add(&stats->latency_ns, now_ns - arrival_ns);
	stats->offered++;
	stats->delivered++;
	stats->on_time += !deadline || now_ns - arrival_ns <= deadline;
	stats->delivered_bytes += length;
	ue->delivered_bytes[UPLINK] += length;
	ue->mac->stats->link[UPLINK].delivered_bytes += length;
	if (host->deliver && !is_generated)
		host->deliver(host, ue->rnti, bearer->index, packet, length);
}

static bool create_bearer(struct mac_ue *ue, uint8_t index)
{
	struct mac_bearer *bearer = &ue->bearers[index];
	const struct sender_settings settings = {
		.lcid = CONFIG_FIRST_LCID + index,
		.queue_bytes = queue_bytes(ue, index),
		.deadline_ns = deadline_ns(ue, index),
		.stats = mac_flow_stats(ue, index, DOWNLINK),
		.budget = &ue->mac->budget,
		.listener = ue->mac->host->released ? &bearer->sent : NULL,
		.write_payload = ue->mac->traffic->write_payload,
	};

	*bearer = (struct mac_bearer){ue, index, {on_released}, .received = {on_received}};
	bearer->receiver = receiver_create(&bearer->received, REASSEMBLY_MS * NS_PER_MS);
	ue->senders[index] = sender_create(&settings);
	return bearer->receiver && ue->senders[index];
}

struct mac_ue *bearers_create(struct mac *mac, uint32_t ue_index, uint32_t class_index,
			      uint16_t rnti)
{
	struct mac_ue *ue = calloc(1, sizeof(*ue));

	if (!ue)
		return NULL;
	ue->mac = mac;
	ue->ue_class = &mac->config->ue_classes[class_index];
	ue->ue_index = (uint16_t)ue_index;
	ue->rnti = rnti;
	for (uint8_t i = 0; i < ue->ue_class->bearer_count; i++) {
		if (!create_bearer(ue, i)) {
			bearers_destroy(ue);
			return NULL;
		}
	}
	return ue;
}

static uint32_t source_of(const struct mac_ue *ue, uint32_t bearer)
{
	return (uint32_t)ue->ue_index * CONFIG_MAX_BEARERS + bearer;
}

static void count_abandoned(struct mac_bearer *bearer)
{
	struct flow_stats *stats = mac_flow_stats(bearer->ue, bearer->index, UPLINK);
	uint64_t more = receiver_abandoned(bearer->receiver) - bearer->abandoned;

	bearer->abandoned += more;
	stats->offered += more;
	stats->dropped += more;
}

static struct heap *arrivals_of(const struct mac_ue *ue, uint32_t bearer)
{
	return &ue->mac->arrivals[ue->mac->config->services[ue->ue_class->bearers[bearer].service]
					  .mini_slot > 0];
}

void bearers_destroy(struct mac_ue *ue)
{
	for (uint32_t i = 0; ue && i < ue->ue_class->bearer_count; i++) {
		heap_remove(arrivals_of(ue, i), source_of(ue, i));
		heap_remove(&ue->mac->deadlines, source_of(ue, i));
		sender_destroy(ue->senders[i]);
		if (ue->bearers[i].receiver) {
			receiver_reset(ue->bearers[i].receiver);
			count_abandoned(&ue->bearers[i]);
		}
		receiver_destroy(ue->bearers[i].receiver);
	}
	free(ue);
}

/* The longest that a packet may wait for the scheduler and still meet its deadline. */
static int64_t max_wait_ns(const struct mac_ue *ue, uint32_t bearer)
{
	const struct mac *mac = ue->mac;

	return deadline_ns(ue, bearer) -
	       symbols_ns(mac->config->phy.lead_symbols, mac->requests.carrier->mu) -
	       cell_least_delay_ns(mac->cell, ue->ue_index, bearer);
}

static void watch_deadline(const struct mac_ue *ue, uint32_t bearer)
{
	int64_t oldest_ns = sender_oldest_ns(ue->senders[bearer]);

	if (oldest_ns == PACKET_NEVER)
		heap_remove(&ue->mac->deadlines, source_of(ue, bearer));
	else
		heap_put(&ue->mac->deadlines, source_of(ue, bearer),
			 oldest_ns + max_wait_ns(ue, bearer));
}

static void report_backlog(const struct mac_ue *ue, uint32_t bearer)
{
	const struct sender *sender = ue->senders[bearer];
	uint32_t ce_bytes =
		bearer == MAC_CE_BEARER && ue->timing_advance.pending ? TIMING_ADVANCE_CE_BYTES : 0;

	cell_set_backlog(ue->mac->cell, ue->ue_index, bearer,
			 sender_backlog_bytes(sender) + ce_bytes, sender_oldest_ns(sender));
	if (deadline_ns(ue, bearer))
		watch_deadline(ue, bearer);
}

static void await_arrival(const struct mac_ue *ue, uint32_t bearer)
{
	heap_put(arrivals_of(ue, bearer), source_of(ue, bearer),
		 sender_next_arrival_ns(ue->senders[bearer]));
	report_backlog(ue, bearer);
}

static void start_traffic(const struct mac_ue *ue, uint32_t bearer)
{
	struct mac_traffic *traffic = ue->mac->traffic;

	sender_set_source(ue->senders[bearer],
			  traffic->start(traffic, id_of(ue, bearer), ue->mac->now_ns));
	await_arrival(ue, bearer);
}

void bearers_restart(struct mac_ue *ue)
{
	for (uint32_t i = 0; i < ue->ue_class->bearer_count; i++) {
		start_traffic(ue, i);
		receiver_reset(ue->bearers[i].receiver);
	}
}

void bearers_follow_config(struct mac_ue *ue)
{
	for (uint32_t i = 0; i < ue->ue_class->bearer_count; i++) {
		sender_set_limits(ue->senders[i], queue_bytes(ue, i), deadline_ns(ue, i));
		heap_remove(&ue->mac->deadlines, source_of(ue, i));
		if (ue->mac->has_phy && !ue->leaving &&
		    ue->mac->traffic->has_changed(ue->mac->traffic, id_of(ue, i)))
			start_traffic(ue, i);
		else if (deadline_ns(ue, i))
			watch_deadline(ue, i);
	}
}

/* The first bearer in a heap whose time is before `before_ns`, or NULL. */
static const struct mac_bearer *next_due(const struct mac *mac, const struct heap *heap,
					 int64_t before_ns)
{
	const struct heap_entry *next = heap_top(heap);

	if (!next || next->key >= before_ns)
		return NULL;
	return &mac->ues[next->item / CONFIG_MAX_BEARERS]->bearers[next->item % CONFIG_MAX_BEARERS];
}

void bearers_queue_arrivals(struct mac *mac)
{
	const struct mac_bearer *due;

	for (size_t i = 0; i < COUNT_OF(mac->arrivals); i++) {
		while ((due = next_due(mac, &mac->arrivals[i], mac->now_ns + 1))) {
			sender_queue_arrivals(due->ue->senders[due->index], mac->now_ns);
			await_arrival(due->ue, due->index);
		}
	}
	while ((due = next_due(mac, &mac->deadlines, mac->now_ns))) {
		sender_drop_before(due->ue->senders[due->index],
				   mac->now_ns - max_wait_ns(due->ue, due->index));
		report_backlog(due->ue, due->index);
	}
}

enum sender_verdict bearers_offer(struct mac_ue *ue, uint32_t bearer, struct p7_bytes packet,
				  int64_t arrival_ns)
{
	enum sender_verdict verdict =
		sender_offer(ue->senders[bearer], packet.data, packet.size, arrival_ns);

	report_backlog(ue, bearer);
	return verdict;
}

void bearers_receive_timing(struct mac_ue *ue, struct slot slot, uint32_t command)
{
	if (timing_advance_measure(&ue->timing_advance, slot, command))
		report_backlog(ue, MAC_CE_BEARER);
}

void bearers_prefetch(const struct mac_ue *ue, const struct transmission *sent)
{
	__builtin_prefetch(&ue->timing_advance);
	__builtin_prefetch(&ue->loads[sent->harq]);
	__builtin_prefetch(&ue->loads[sent->harq].count);
	sender_prefetch(ue->senders[sent->bearer], sent->tb_bytes);
}

/* TS 38.321 6.1.3.16: serving cell 0 and the UE's BWP, and S0 for its one semi-persistent report.
 */
static void write_csi_activation(const struct mac_ue *ue, struct mac_pdu_writer *writer)
{
	uint8_t *element = mac_pdu_add_fixed(writer, LCID_DL_SP_CSI, CSI_ACTIVATION_BYTES);

	element[0] = ue->mac->config->rrm->dedicated[id_of(ue, 0).ue_class].bwp_id;
	element[1] = 1;
}

void bearers_write_tb(struct mac_ue *ue, const struct transmission *sent,
		      struct mac_pdu_writer writer)
{
	struct mux_load *load = &ue->loads[sent->harq];
	struct mux_order order;

	if (sent->round == 0 && sent->bearer == MAC_CE_BEARER)
		timing_advance_load(&ue->timing_advance, sent->harq);
	timing_advance_write(&ue->timing_advance, sent->harq, &writer);
	if (sent->activates_csi)
		write_csi_activation(ue, &writer);
	if (sent->round > 0) {
		mux_rewrite(load, ue->senders, &writer);
		mac_pdu_pad(&writer);
		return;
	}
	order.count = cell_fill_order(ue->mac->cell, sent, order.bearer);
	mux_fill(load, ue->senders, &order, &writer, 0, ue->mac->now_ns);
	mac_flow_stats(ue, sent->bearer, DOWNLINK)->padding_bits += 8ULL * mac_pdu_pad(&writer);
	for (size_t i = 0; i < order.count; i++)
		report_backlog(ue, order.bearer[i]);
}

void bearers_delivered(struct mac_ue *ue, uint32_t harq, int64_t decoded_ns)
{
	uint32_t bytes = mux_delivered(&ue->loads[harq], ue->senders, decoded_ns);

	timing_advance_resolve(&ue->timing_advance, harq, ue->mac->now);
	ue->delivered_bytes[DOWNLINK] += bytes;
	ue->mac->stats->link[DOWNLINK].delivered_bytes += bytes;
}

void bearers_lost(struct mac_ue *ue, uint32_t harq)
{
	mux_lost(&ue->loads[harq], ue->senders);
	timing_advance_resolve(&ue->timing_advance, harq, ue->mac->now);
	for (uint32_t i = 0; i < ue->ue_class->bearer_count; i++)
		report_backlog(ue, i);
}

/*
 * Much padding means an empty buffer, whatever the BSR says: a UE pads only when it has nothing
 * more to send (TS 38.321 5.4.3.1.3). Grant-free bearers are exempt, since a UE may keep their data
 * for its configured grant, which in turn carries no other bearer.
 */
static void discount_padding(const struct mac_ue *ue, const struct transmission *sent,
			     size_t padding_bytes, struct bsr *report)
{
	const struct service_config *services = ue->mac->config->services;

	if (sent->grant_free || padding_bytes < MAX(sent->tb_bytes / 2, EMPTY_BUFFER_PADDING_BYTES))
		return;
	for (uint32_t bearer = 0; bearer < ue->ue_class->bearer_count; bearer++) {
		if (services[ue->ue_class->bearers[bearer].service].grant_free)
			continue;
		report->bytes[bearer + 1] = 0;
		report->known |= (uint8_t)(2U << bearer);
	}
}

/* Returns NULL, or why the subPDU was refused. MAC CEs that the cell does not use are skipped. */
static const char *read_subpdu(struct mac_ue *ue, const struct transmission *sent, struct slot slot,
			       const struct mac_subpdu *subpdu, struct bsr *latest)
{
	int64_t end_ns = slot_symbol_ns(slot, tdra_end(&sent->tdra), ue->mac->requests.carrier->mu);
	uint32_t bearer = (uint32_t)subpdu->lcid - CONFIG_FIRST_LCID;
	const char *error = NULL;
	struct bsr report;

	if (bearer < ue->ue_class->bearer_count) {
		cell_receive_data(ue->mac->cell, slot, ue->ue_index, bearer);
		/* Only a whole SDU (SI is 0, TS 38.322 6.2.3.4) shows the packet size. */
		if (subpdu->length && subpdu->bytes[0] >> 6 == 0)
			cell_receive_packet_size(ue->mac->cell, ue->ue_index, bearer,
						 mac_pdu_subpdu_bytes(subpdu->length));
		return receiver_receive(ue->bearers[bearer].receiver, subpdu->bytes, subpdu->length,
					end_ns);
	}
	if (subpdu->lcid <= LCID_LAST_CHANNEL)
		return "the UE has no bearer with that LCID";
	if (subpdu->lcid == LCID_UL_SINGLE_PHR) /* dB: TS 38.133 table 10.1.17.1-1 */
		cell_receive_phr(ue->mac->cell, ue->ue_index, (subpdu->bytes[0] & 0x3f) - 33);
	if (subpdu->lcid == LCID_UL_GRANT_CONFIRMATION)
		cell_receive_cg_confirmation(ue->mac->cell, ue->ue_index);
	if (bsr_has_lcid(subpdu->lcid) && !(error = bsr_read(subpdu, &report)))
		*latest = report;
	return error;
}

void bearers_read_tb(struct mac_ue *ue, const struct transmission *sent, struct slot slot,
		     struct p7_bytes tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, tb.data, tb.size);
	struct mac_subpdu subpdu;
	struct bsr report = {0};
	const char *error = NULL;

	while (mac_pdu_next(&reader, &subpdu)) {
		const char *refusal = read_subpdu(ue, sent, slot, &subpdu, &report);

		error = error ? error : refusal;
	}
	error = error ? error : reader.error;
	if (!error)
		discount_padding(ue, sent, reader.padding_bytes, &report);
	if (report.known || report.waiting)
		cell_receive_bsr(ue->mac->cell, sent, &report);
	mac_flow_stats(ue, sent->bearer, UPLINK)->padding_bits += 8ULL * reader.padding_bytes;
	if (error && ue->mac->stats->ul.malformed_pdus++ == 0)
		log_warning("malformed uplink PDU from 0x%04x: %s", ue->rnti, error);
}

void bearers_count_abandoned(struct mac_ue *ue)
{
	for (uint32_t i = 0; i < ue->ue_class->bearer_count; i++) {
		receiver_expire(ue->bearers[i].receiver, ue->mac->now_ns);
		count_abandoned(&ue->bearers[i]);
	}
}
