#include "sim/ue/ul_buffer.h"

#include <stdlib.h>
#include <string.h>

#include "nr/bsr.h"
#include "sim/air/pdcp.h"
#include "sim/traffic/synthetic.h"
#include "sim/traffic/traffic.h"
#include "sim/ue/token_bucket.h"

enum {
	PHR_BYTES = 3,	     /* a single entry, with its subheader */
	PHR_FULL_POWER = 53, /* 23 dBm, TS 38.133 table 10.1.18.1-1 */
	SRB_QUEUE_BYTES = 65536,
};

struct ul_bearer {
	struct sender_listener listener;
	struct demux *demux; /* the uplink's */
	struct ue_bearer_listener *rrc;
	struct traffic_source source;
	int64_t deadline_ns; /* 0 for none */
	struct logical_channel_config channel;
	struct token_bucket bucket;
	uint8_t index;
	bool has_pdcp;
};

struct ul_buffer {
	struct mac_cell_group_config mac;
	const struct service_config *services;
	struct demux *demux[DIRECTIONS];
	struct demux_status_listener status_listener;
	struct flow_stats *counts;
	struct rng rng;
	struct sender *senders[UE_BEARER_INDICES]; /* NULL where there is no bearer */
	struct ul_bearer *bearers[UE_BEARER_INDICES];
	struct sender *retired_senders;
	struct mux_order order;
	uint32_t masked;  /* the bearers that cause no SR */
	int64_t phr_ns;	  /* when the next PHR is due */
	bool has_sent_sr; /* the one that is pending */
	/* All of these may be PACKET_NEVER. */
	int64_t regular_bsr_ns;	      /* since when a regular BSR waits */
	int64_t sr_ns;		      /* since when an SR is pending */
	int64_t periodic_ns, retx_ns; /* when periodicBSR-Timer and retxBSR-Timer expire */
};

uint32_t ul_buffer_backlog_bytes(const struct ul_buffer *ul_buffer, uint32_t bearer)
{
	return ul_buffer->senders[bearer] ? sender_backlog_bytes(ul_buffer->senders[bearer]) : 0;
}

/* The bearers of this priority or a higher one that have data, as a mask. */
static uint32_t bearers_with_data(const struct ul_buffer *ul_buffer, uint32_t priority)
{
	uint32_t bearers = 0;

	for (size_t i = 0; i < ul_buffer->order.count; i++) {
		uint32_t bearer = ul_buffer->order.bearer[i];

		if (ul_buffer->bearers[bearer]->channel.priority <= priority &&
		    ul_buffer_backlog_bytes(ul_buffer, bearer))
			bearers |= 1U << bearer;
	}
	return bearers;
}

void ul_buffer_mask_sr(struct ul_buffer *ul_buffer, uint32_t bearers)
{
	ul_buffer->masked = bearers;
	ul_buffer->sr_ns = bearers_with_data(ul_buffer, UINT8_MAX) & ~bearers
				   ? ul_buffer->regular_bsr_ns
				   : PACKET_NEVER;
}

/* Triggers a regular BSR for a mask of bearers, TS 38.321 5.4.5. */
static void trigger(struct ul_buffer *ul_buffer, uint32_t bearers, int64_t now_ns)
{
	if (bearers)
		ul_buffer->regular_bsr_ns = MIN(ul_buffer->regular_bsr_ns, now_ns);
	if (bearers & ~ul_buffer->masked)
		ul_buffer->sr_ns = MIN(ul_buffer->sr_ns, now_ns);
}

/* Whether data on this bearer would trigger a BSR: none as important waits. */
static bool is_quiet(const struct ul_buffer *ul_buffer, uint32_t bearer)
{
	return !bearers_with_data(ul_buffer, ul_buffer->bearers[bearer]->channel.priority);
}

/* Follows anything that may have given a bearer data, or made it fail. */
static void notice(struct ul_buffer *ul_buffer, uint32_t bearer, bool was_quiet, int64_t now_ns)
{
	struct ue_bearer_listener *rrc = ul_buffer->bearers[bearer]->rrc;

	if (was_quiet && ul_buffer_backlog_bytes(ul_buffer, bearer))
		trigger(ul_buffer, 1U << bearer, now_ns);
	if (!sender_has_failed(ul_buffer->senders[bearer]))
		return;
	sender_clear_failure(ul_buffer->senders[bearer]);
	if (rrc)
		rrc->fail(rrc, now_ns);
}

static void drop_late(struct ul_buffer *ul_buffer, uint32_t spared, int64_t delivery_ns)
{
	for (size_t i = 0; i < ul_buffer->order.count; i++) {
		const struct ul_bearer *bearer = ul_buffer->bearers[ul_buffer->order.bearer[i]];

		if (bearer->deadline_ns && !(spared >> bearer->index & 1))
			sender_drop_before(ul_buffer->senders[bearer->index],
					   delivery_ns - bearer->deadline_ns);
	}
}

/* The bearer with the first arrival or RLC timer, if that is before `*next_ns`, which it moves. */
static uint32_t next_event(const struct ul_buffer *ul_buffer, int64_t *next_ns)
{
	uint32_t first = UE_BEARER_INDICES;

	for (size_t i = 0; i < ul_buffer->order.count; i++) {
		const struct sender *sender = ul_buffer->senders[ul_buffer->order.bearer[i]];
		int64_t arrival_ns = sender_next_arrival_ns(sender);
		int64_t timer_ns = sender_next_timer_ns(sender);

		if (MIN(arrival_ns, timer_ns) < *next_ns) {
			*next_ns = MIN(arrival_ns, timer_ns);
			first = ul_buffer->order.bearer[i];
		}
	}
	return first;
}

static void run_event(struct ul_buffer *ul_buffer, uint32_t bearer, int64_t event_ns)
{
	bool was_quiet = is_quiet(ul_buffer, bearer);

	sender_queue_arrivals(ul_buffer->senders[bearer], event_ns);
	sender_run_timers(ul_buffer->senders[bearer], event_ns);
	notice(ul_buffer, bearer, was_quiet, event_ns);
}

void ul_buffer_catch_up(struct ul_buffer *ul_buffer, int64_t now_ns)
{
	for (;;) {
		int64_t next_ns = ul_buffer->retx_ns;
		uint32_t bearer = next_event(ul_buffer, &next_ns);

		drop_late(ul_buffer, 0, MIN(next_ns, now_ns));
		if (next_ns > now_ns)
			return;
		if (bearer < UE_BEARER_INDICES) {
			run_event(ul_buffer, bearer, next_ns);
			continue;
		}
		ul_buffer->retx_ns = PACKET_NEVER;
		trigger(ul_buffer, bearers_with_data(ul_buffer, UINT8_MAX), next_ns);
	}
}

static const char *receive_status(struct demux_status_listener *listener, uint32_t bearer,
				  const uint8_t *pdu, size_t length, int64_t now_ns)
{
	struct ul_buffer *ul_buffer = CONTAINER_OF(listener, struct ul_buffer, status_listener);
	bool was_quiet = is_quiet(ul_buffer, bearer);
	uint32_t bytes;
	const char *fault =
		sender_receive_status(ul_buffer->senders[bearer], pdu, length, now_ns, &bytes);

	notice(ul_buffer, bearer, was_quiet, now_ns);
	return fault;
}

static enum sender_verdict offer(struct sender *sender, const struct ul_bearer *bearer,
				 struct p7_bytes packet, int64_t now_ns)
{
	uint8_t pdu[PDCP_DRB_HEADER_BYTES + PACKET_MAX_BYTES];

	if (!bearer->has_pdcp || packet.size == 0 || packet.size > PACKET_MAX_BYTES)
		return sender_offer(sender, packet.data, packet.size, now_ns);
	pdcp_write_drb_header(pdu, (uint32_t)sender_progress(sender).accepted);
	memcpy(pdu + PDCP_DRB_HEADER_BYTES, packet.data, packet.size);
	return sender_offer(sender, pdu, PDCP_DRB_HEADER_BYTES + packet.size, now_ns);
}

enum refusal ul_buffer_offer(struct ul_buffer *ul_buffer, uint32_t bearer, struct p7_bytes packet,
			     int64_t now_ns)
{
	bool was_quiet;

	if (bearer >= UE_BEARER_INDICES || !ul_buffer->bearers[bearer])
		return REFUSAL_UNKNOWN_BEARER;
	ul_buffer_catch_up(ul_buffer, now_ns);
	was_quiet = is_quiet(ul_buffer, bearer);
	switch (offer(ul_buffer->senders[bearer], ul_buffer->bearers[bearer], packet, now_ns)) {
	case SENDER_QUEUED:
		break;
	case SENDER_FULL:
		return REFUSAL_QUEUE_FULL;
	case SENDER_BAD_SIZE:
		return packet.size ? REFUSAL_OVERSIZED : REFUSAL_EMPTY;
	case SENDER_NO_MEMORY:
		return REFUSAL_NO_MEMORY;
	}
	notice(ul_buffer, bearer, was_quiet, now_ns);
	return REFUSAL_NONE;
}

/* ---- Bearers ---- */

static void released(struct sender_listener *listener, uint64_t packet, bool delivered)
{
	const struct ul_bearer *bearer = CONTAINER_OF(listener, struct ul_bearer, listener);

	(void)delivered; /* the receiver counts deliveries itself */
	demux_released(bearer->demux, bearer->index, packet);
}

/* A PDCP data PDU around a synthetic packet. */
static void write_pdcp_pdu(uint64_t number, int64_t arrival_ns, uint32_t offset, uint32_t length,
			   uint8_t *out)
{
	uint8_t header[PDCP_DRB_HEADER_BYTES];

	pdcp_write_drb_header(header, (uint32_t)number);
	for (; offset < sizeof(header) && length > 0; length--)
		*out++ = header[offset++];
	if (length > 0)
		synthetic_write_payload(number, arrival_ns, offset - PDCP_DRB_HEADER_BYTES, length,
					out);
}

/* `receiver` is the same entity's. NULL if memory is short. */
static struct sender *create_sender(const struct ul_buffer *ul_buffer, struct ul_bearer *bearer,
				    const struct ue_bearer_settings *settings,
				    struct receiver *receiver)
{
	bool is_srb = settings->config.is_srb;

	return sender_create(&(struct sender_settings){
		.lcid = settings->config.lcid,
		.queue_bytes = is_srb ? SRB_QUEUE_BYTES
				      : ul_buffer->services[settings->service].queue_kib * 1024,
		.stats = is_srb ? NULL : &ul_buffer->counts[settings->service],
		.listener = is_srb ? NULL : &bearer->listener,
		.write_payload = bearer->has_pdcp ? write_pdcp_pdu : synthetic_write_payload,
		.rlc = settings->config.rlc,
		.receiver = receiver,
	});
}

static void start_traffic(struct ul_buffer *ul_buffer, struct ul_bearer *bearer,
			  const struct traffic *traffic, int64_t now_ns)
{
	bearer->source =
		traffic_start(traffic, rng_seed(rng_next(&ul_buffer->rng), bearer->index), now_ns);
	if (bearer->has_pdcp)
		bearer->source.packets.packet_bytes += PDCP_DRB_HEADER_BYTES;
	sender_set_source(ul_buffer->senders[bearer->index], &bearer->source.packets);
	notice(ul_buffer, bearer->index, true, now_ns);
}

static void insert_in_order(struct ul_buffer *ul_buffer, const struct ul_bearer *bearer)
{
	struct mux_order *order = &ul_buffer->order;
	size_t at = order->count++;

	for (; at && ul_buffer->bearers[order->bearer[at - 1]]->channel.priority >
			     bearer->channel.priority;
	     at--)
		order->bearer[at] = order->bearer[at - 1];
	order->bearer[at] = bearer->index;
}

/* Makes the RLC entity and the cell's end of its uplink, or nothing. */
static bool open_entity(struct ul_buffer *ul_buffer, struct ul_bearer *bearer,
			const struct ue_bearer_settings *settings, int64_t now_ns)
{
	struct receiver *receiver = demux_add_bearer(ul_buffer->demux[DOWNLINK], settings);
	struct sender *sender =
		receiver ? create_sender(ul_buffer, bearer, settings, receiver) : NULL;

	if (sender && demux_add_bearer(ul_buffer->demux[UPLINK], settings)) {
		ul_buffer->senders[bearer->index] = sender;
		return true;
	}
	sender_destroy(sender);
	if (receiver)
		demux_remove_bearer(ul_buffer->demux[DOWNLINK], bearer->index, now_ns);
	return false;
}

bool ul_buffer_add_bearer(struct ul_buffer *ul_buffer, const struct ue_bearer_settings *settings,
			  int64_t now_ns)
{
	const struct rlc_bearer_config *config = &settings->config;
	uint32_t index = ue_bearer_index(config->lcid);
	double deadline_ms =
		config->is_srb ? 0 : ul_buffer->services[settings->service].deadline_ms;
	bool has_room = !ul_buffer->bearers[index] && ul_buffer->order.count < MUX_MAX_BEARERS;
	struct ul_bearer *bearer = has_room ? malloc(sizeof(*bearer)) : NULL;

	if (!bearer)
		return false;
	*bearer = (struct ul_bearer){.listener = {released},
				     .demux = ul_buffer->demux[UPLINK],
				     .rrc = settings->listener,
				     .deadline_ns = llround(deadline_ms * NS_PER_MS),
				     .index = (uint8_t)index,
				     .channel = config->channel,
				     .bucket = {.filled_ns = now_ns},
				     .has_pdcp = !config->is_srb && settings->pdcp_sn_bits > 0};
	if (!open_entity(ul_buffer, bearer, settings, now_ns)) {
		free(bearer);
		return false;
	}
	ul_buffer->bearers[index] = bearer;
	insert_in_order(ul_buffer, bearer);
	if (settings->traffic[UPLINK])
		start_traffic(ul_buffer, bearer, settings->traffic[UPLINK], now_ns);
	return true;
}

/* The bearers that are not in a mask, in the order in which they are served. */
static struct mux_order order_without(const struct ul_buffer *ul_buffer, uint32_t bearers)
{
	struct mux_order order = {0};

	for (size_t i = 0; i < ul_buffer->order.count; i++)
		if (!(bearers >> ul_buffer->order.bearer[i] & 1))
			order.bearer[order.count++] = ul_buffer->order.bearer[i];
	return order;
}

void ul_buffer_remove_bearer(struct ul_buffer *ul_buffer, uint32_t lcid, int64_t now_ns)
{
	uint32_t bearer = ue_bearer_index(lcid);

	if (!ul_buffer->bearers[bearer])
		return;
	ul_buffer_catch_up(ul_buffer, now_ns);
	sender_retire(&ul_buffer->retired_senders, ul_buffer->senders[bearer]);
	for (size_t i = 0; i < DIRECTIONS; i++)
		demux_remove_bearer(ul_buffer->demux[i], bearer, now_ns);
	free(ul_buffer->bearers[bearer]);
	ul_buffer->senders[bearer] = NULL;
	ul_buffer->bearers[bearer] = NULL;
	ul_buffer->order = order_without(ul_buffer, 1U << bearer);
}

void ul_buffer_reestablish_bearer(struct ul_buffer *ul_buffer, uint32_t lcid, int64_t now_ns)
{
	uint32_t bearer = ue_bearer_index(lcid);

	if (!ul_buffer->bearers[bearer])
		return;
	ul_buffer_catch_up(ul_buffer, now_ns);
	sender_reestablish(ul_buffer->senders[bearer], false);
	for (size_t i = 0; i < DIRECTIONS; i++)
		demux_reestablish_bearer(ul_buffer->demux[i], bearer);
}

void ul_buffer_configure_channel(struct ul_buffer *ul_buffer,
				 const struct rlc_bearer_config *config)
{
	struct ul_bearer *bearer = ul_buffer->bearers[ue_bearer_index(config->lcid)];
	bool moves = bearer && bearer->channel.priority != config->channel.priority;

	if (bearer)
		bearer->channel = config->channel;
	if (!moves)
		return;
	ul_buffer->order = order_without(ul_buffer, 1U << bearer->index);
	insert_in_order(ul_buffer, bearer);
}

static bool add_class_bearers(struct ul_buffer *ul_buffer, const struct config *config,
			      uint32_t class_index, int64_t now_ns)
{
	for (uint32_t i = 0; i < config->cell.ue_classes[class_index].bearer_count; i++) {
		struct ue_bearer_settings settings = ue_bearer_of_class(config, class_index, i);

		if (!ul_buffer_add_bearer(ul_buffer, &settings, now_ns))
			return false;
	}
	return true;
}

struct ul_buffer *ul_buffer_create(const struct config *config, const struct rrc_context *rrc,
				   struct demux *const demux[DIRECTIONS],
				   struct flow_stats counts[], struct rng rng, int64_t now_ns)
{
	struct ul_buffer *ul_buffer = malloc(sizeof(*ul_buffer));

	if (!ul_buffer)
		return NULL;
	*ul_buffer = (struct ul_buffer){
		.mac = rrc->dedicated->mac,
		.services = config->cell.services,
		.demux = {demux[0], demux[1]},
		.status_listener = {receive_status},
		.counts = counts,
		.rng = rng,
		.phr_ns = now_ns + rrc->dedicated->mac.periodic_phr_ms * NS_PER_MS,
		.regular_bsr_ns = PACKET_NEVER,
		.sr_ns = PACKET_NEVER,
		.periodic_ns = PACKET_NEVER,
		.retx_ns = PACKET_NEVER,
	};
	demux_set_status_listener(demux[DOWNLINK], &ul_buffer->status_listener);
	if (config->cell.f1.enabled || add_class_bearers(ul_buffer, config, rrc->ue_class, now_ns))
		return ul_buffer;
	ul_buffer_destroy(ul_buffer);
	return NULL;
}

void ul_buffer_destroy(struct ul_buffer *ul_buffer)
{
	if (!ul_buffer)
		return;
	demux_set_status_listener(ul_buffer->demux[DOWNLINK], NULL);
	for (size_t i = 0; i < UE_BEARER_INDICES; i++) {
		sender_destroy(ul_buffer->senders[i]);
		free(ul_buffer->bearers[i]);
	}
	sender_destroy(ul_buffer->retired_senders);
	free(ul_buffer);
}

void ul_buffer_configure(struct ul_buffer *ul_buffer, const struct mac_cell_group_config *mac)
{
	ul_buffer->mac = *mac;
}

/* ---- Grants ---- */

bool ul_buffer_wants_grant(struct ul_buffer *ul_buffer, int64_t now_ns)
{
	ul_buffer_catch_up(ul_buffer, now_ns);
	return ul_buffer->sr_ns <= now_ns;
}

void ul_buffer_note_sr_sent(struct ul_buffer *ul_buffer)
{
	ul_buffer->has_sent_sr = true;
}

bool ul_buffer_awaits_grant(const struct ul_buffer *ul_buffer)
{
	return ul_buffer->has_sent_sr && ul_buffer->sr_ns != PACKET_NEVER;
}

/* The buffer size of each LCG. Returns their sum. */
static uint64_t measure(const struct ul_buffer *ul_buffer, uint32_t backlog_bytes[BSR_LCGS])
{
	uint64_t sum = 0;

	for (size_t i = 0; i < ul_buffer->order.count; i++) {
		uint32_t bearer = ul_buffer->order.bearer[i];
		uint32_t bytes = ul_buffer_backlog_bytes(ul_buffer, bearer);

		backlog_bytes[ul_buffer->bearers[bearer]->channel.lcg] += bytes;
		sum += bytes;
	}
	return sum;
}

static void write_phr(struct ul_buffer *ul_buffer, struct mac_pdu_writer *writer,
		      const struct ul_buffer_grant *grant)
{
	uint8_t *report = mac_pdu_add_fixed(writer, LCID_UL_SINGLE_PHR, PHR_BYTES - 1);

	if (!report)
		return;
	report[0] = grant->headroom;
	report[1] = PHR_FULL_POWER;
	ul_buffer->phr_ns = grant->now_ns + ul_buffer->mac.periodic_phr_ms * NS_PER_MS;
}

/* A grant that holds all the data cancels a BSR for which it has no room, TS 38.321 5.4.5. */
static void write_bsr(struct ul_buffer *ul_buffer, struct mac_pdu_writer *writer, int64_t now_ns)
{
	uint32_t backlog_bytes[BSR_LCGS] = {0};
	bool is_empty = measure(ul_buffer, backlog_bytes) == 0;

	if (bsr_size(backlog_bytes) <= mac_pdu_room(writer))
		ul_buffer->periodic_ns = now_ns + ul_buffer->mac.periodic_bsr_ms * NS_PER_MS;
	if (bsr_write(writer, backlog_bytes) || is_empty) {
		ul_buffer->regular_bsr_ns = ul_buffer->sr_ns = PACKET_NEVER;
		ul_buffer->has_sent_sr = false;
	}
	ul_buffer->retx_ns = now_ns + ul_buffer->mac.retx_bsr_ms * NS_PER_MS;
}

/* The bytes of `room` that each bearer, by its place in the order, has tokens for. Returns all. */
static uint32_t take_tokens(struct ul_buffer *ul_buffer, const struct mux_order *order,
			    uint32_t room, uint32_t bytes[MUX_MAX_BEARERS], int64_t now_ns)
{
	uint32_t sum = 0;

	for (size_t i = 0; i < order->count; i++) {
		struct ul_bearer *bearer = ul_buffer->bearers[order->bearer[i]];
		uint32_t wanted =
			MIN(ul_buffer_backlog_bytes(ul_buffer, bearer->index), room - sum);

		bytes[i] = token_bucket_take(&bearer->bucket, &bearer->channel, wanted, now_ns);
		sum += bytes[i];
	}
	return sum;
}

/*
 * Logical channel prioritisation, TS 38.321 5.4.3.1.3, with both rounds in one pass: each bearer in
 * turn takes all but what the later ones have tokens for. One without a limit leaves them nothing.
 */
static void multiplex(struct ul_buffer *ul_buffer, struct mux_load *load,
		      const struct mux_order *order, struct mac_pdu_writer *writer,
		      uint32_t ce_bytes, int64_t now_ns)
{
	uint32_t bytes[MUX_MAX_BEARERS], room = mac_pdu_room(writer);
	uint32_t owed = take_tokens(ul_buffer, order, room - MIN(ce_bytes, room), bytes, now_ns);

	load->count = 0;
	for (size_t i = 0; i < order->count; i++) {
		bool is_endless =
			token_bucket_is_endless(&ul_buffer->bearers[order->bearer[i]]->channel);
		struct mux_load own;

		owed -= bytes[i];
		mux_fill(&own, ul_buffer->senders, &(struct mux_order){{order->bearer[i]}, 1},
			 writer, ce_bytes + (is_endless ? 0 : owed), now_ns);
		if (own.count)
			load->parts[load->count++] = own.parts[0];
	}
}

/*
 * The configured grant confirmation, then a triggered BSR and PHR, go before data (TS 38.321
 * 5.4.3.1.3). Other reports only replace padding.
 */
void ul_buffer_fill(struct ul_buffer *ul_buffer, struct mux_load *load,
		    struct mac_pdu_writer *writer, const struct ul_buffer_grant *grant)
{
	uint32_t backlog_bytes[BSR_LCGS] = {0}, room = mac_pdu_room(writer) - grant->confirms,
		 bsr_bytes = 0;
	struct mux_order order = order_without(ul_buffer, grant->withheld);
	uint32_t phr_bytes = ul_buffer->phr_ns <= grant->now_ns ? PHR_BYTES : 0;

	ul_buffer_catch_up(ul_buffer, grant->now_ns);
	drop_late(ul_buffer, grant->withheld, grant->delivery_ns);
	if (measure(ul_buffer, backlog_bytes) + phr_bytes > room &&
	    MIN(ul_buffer->regular_bsr_ns, ul_buffer->periodic_ns) <= grant->now_ns)
		bsr_bytes = MIN(bsr_size(backlog_bytes), room);
	if (bsr_bytes + phr_bytes > room)
		phr_bytes = 0;
	multiplex(ul_buffer, load, &order, writer, grant->confirms + bsr_bytes + phr_bytes,
		  grant->now_ns);
	if (grant->confirms)
		mac_pdu_add_fixed(writer, LCID_UL_GRANT_CONFIRMATION, 0);
	if (phr_bytes)
		write_phr(ul_buffer, writer, grant);
	write_bsr(ul_buffer, writer, grant->now_ns);
	if (!phr_bytes)
		write_phr(ul_buffer, writer, grant);
	mac_pdu_pad(writer);
}
