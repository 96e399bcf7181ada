#include "sim/ue/ul_buffer.h"

#include <stdlib.h>

#include "nr/bsr.h"
#include "sim/traffic/synthetic.h"
#include "sim/traffic/traffic.h"

enum {
	PHR_BYTES = 3,	     /* a single entry, with its subheader */
	PHR_FULL_POWER = 53, /* 23 dBm, TS 38.133 table 10.1.18.1-1 */
};

struct release_hook {
	struct sender_listener listener;
	struct demux *demux;
	uint8_t bearer;
};

struct ul_buffer {
	struct mac_cell_group_config mac;
	struct sender *senders[MUX_MAX_BEARERS];
	struct release_hook release_hooks[MUX_MAX_BEARERS];
	struct traffic_source sources[MUX_MAX_BEARERS];
	uint8_t priority[MUX_MAX_BEARERS];
	int64_t deadline_ns[MUX_MAX_BEARERS]; /* 0 for none */
	struct mux_order order;
	uint32_t masked; /* the bearers that cause no SR */
	int64_t phr_ns;	 /* when the next PHR is due */
	/* All of these may be PACKET_NEVER. */
	int64_t regular_bsr_ns;	      /* since when a regular BSR waits */
	int64_t sr_ns;		      /* since when an SR is pending */
	int64_t periodic_ns, retx_ns; /* when periodicBSR-Timer and retxBSR-Timer expire */
};

static void released(struct sender_listener *listener, uint64_t packet, bool delivered)
{
	const struct release_hook *release_hook =
		CONTAINER_OF(listener, struct release_hook, listener);

	(void)delivered; /* the receiver counts deliveries itself */
	demux_released(release_hook->demux, release_hook->bearer, packet);
}

static void insert_in_order(struct ul_buffer *ul_buffer, uint8_t bearer)
{
	struct mux_order *order = &ul_buffer->order;
	size_t at = order->count++;

	for (; at && ul_buffer->priority[order->bearer[at - 1]] > ul_buffer->priority[bearer]; at--)
		order->bearer[at] = order->bearer[at - 1];
	order->bearer[at] = bearer;
}

/* Whether a bearer of this priority or a higher one has data. */
static bool has_data(const struct ul_buffer *ul_buffer, uint32_t priority)
{
	for (size_t i = 0; i < ul_buffer->order.count; i++)
		if (ul_buffer->priority[i] <= priority &&
		    sender_backlog_bytes(ul_buffer->senders[i]))
			return true;
	return false;
}

struct ul_buffer *ul_buffer_create(const struct config *config, uint32_t class_index,
				   struct demux *demux, struct flow_stats counts[], struct rng rng,
				   int64_t now_ns)
{
	struct ul_buffer *ul_buffer = calloc(1, sizeof(*ul_buffer));

	if (!ul_buffer)
		return NULL;
	ul_buffer->mac = config->cell.rrm->dedicated[class_index].mac;
	for (uint8_t i = 0; i < config->cell.ue_classes[class_index].bearer_count; i++) {
		const struct bearer_config *bearer =
			&config->cell.ue_classes[class_index].bearers[i];
		const struct service_config *service = &config->cell.services[bearer->service];

		ul_buffer->release_hooks[i] = (struct release_hook){{released}, demux, i};
		ul_buffer->senders[i] = sender_create(&(struct sender_settings){
			.lcid = (uint8_t)(CONFIG_FIRST_LCID + i),
			.queue_bytes = service->queue_kib * 1024,
			.stats = &counts[bearer->service],
			.listener = &ul_buffer->release_hooks[i].listener,
			.write_payload = synthetic_write_payload,
		});
		if (!ul_buffer->senders[i]) {
			ul_buffer_destroy(ul_buffer);
			return NULL;
		}
		ul_buffer->sources[i] =
			traffic_start(config_traffic(config, class_index, i, UPLINK),
				      rng_seed(rng_next(&rng), i), now_ns);
		sender_set_source(ul_buffer->senders[i], &ul_buffer->sources[i].packets);
		ul_buffer->priority[i] = service->priority;
		ul_buffer->deadline_ns[i] = llround(service->deadline_ms * NS_PER_MS);
		insert_in_order(ul_buffer, i);
	}
	ul_buffer->regular_bsr_ns = ul_buffer->sr_ns =
		has_data(ul_buffer, UINT8_MAX) ? now_ns : PACKET_NEVER;
	ul_buffer->periodic_ns = ul_buffer->retx_ns = PACKET_NEVER;
	ul_buffer->phr_ns = now_ns + ul_buffer->mac.periodic_phr_ms * NS_PER_MS;
	return ul_buffer;
}

void ul_buffer_destroy(struct ul_buffer *ul_buffer)
{
	for (size_t i = 0; ul_buffer && i < ul_buffer->order.count; i++)
		sender_destroy(ul_buffer->senders[i]);
	free(ul_buffer);
}

uint32_t ul_buffer_backlog_bytes(const struct ul_buffer *ul_buffer, uint32_t bearer)
{
	return sender_backlog_bytes(ul_buffer->senders[bearer]);
}

static uint32_t bearers_with_data(const struct ul_buffer *ul_buffer)
{
	uint32_t bearers = 0;

	for (uint32_t i = 0; i < ul_buffer->order.count; i++)
		bearers |= (uint32_t)(ul_buffer_backlog_bytes(ul_buffer, i) > 0) << i;
	return bearers;
}

void ul_buffer_mask_sr(struct ul_buffer *ul_buffer, uint32_t bearers)
{
	ul_buffer->masked = bearers;
	ul_buffer->sr_ns =
		bearers_with_data(ul_buffer) & ~bearers ? ul_buffer->regular_bsr_ns : PACKET_NEVER;
}

/* Triggers a regular BSR for a mask of bearers, TS 38.321 5.4.5. */
static void trigger(struct ul_buffer *ul_buffer, uint32_t bearers, int64_t now_ns)
{
	if (bearers)
		ul_buffer->regular_bsr_ns = MIN(ul_buffer->regular_bsr_ns, now_ns);
	if (bearers & ~ul_buffer->masked)
		ul_buffer->sr_ns = MIN(ul_buffer->sr_ns, now_ns);
}

static void drop_late(struct ul_buffer *ul_buffer, uint32_t spared, int64_t delivery_ns)
{
	for (size_t i = 0; i < ul_buffer->order.count; i++)
		if (ul_buffer->deadline_ns[i] && !(spared >> i & 1))
			sender_drop_before(ul_buffer->senders[i],
					   delivery_ns - ul_buffer->deadline_ns[i]);
}

static void queue_arrival(struct ul_buffer *ul_buffer, size_t bearer, int64_t arrival_ns)
{
	bool triggers_bsr = !has_data(ul_buffer, ul_buffer->priority[bearer]);

	sender_queue_arrivals(ul_buffer->senders[bearer], arrival_ns);
	if (triggers_bsr && sender_backlog_bytes(ul_buffer->senders[bearer]))
		trigger(ul_buffer, 1U << bearer, arrival_ns);
}

void ul_buffer_catch_up(struct ul_buffer *ul_buffer, int64_t now_ns)
{
	for (;;) {
		int64_t next_ns = ul_buffer->retx_ns;
		size_t bearer = MUX_MAX_BEARERS;

		for (size_t i = 0; i < ul_buffer->order.count; i++) {
			if (sender_next_arrival_ns(ul_buffer->senders[i]) < next_ns) {
				next_ns = sender_next_arrival_ns(ul_buffer->senders[i]);
				bearer = i;
			}
		}
		drop_late(ul_buffer, 0, MIN(next_ns, now_ns));
		if (next_ns > now_ns)
			return;
		if (bearer < MUX_MAX_BEARERS) {
			queue_arrival(ul_buffer, bearer, next_ns);
			continue;
		}
		ul_buffer->retx_ns = PACKET_NEVER;
		trigger(ul_buffer, bearers_with_data(ul_buffer), next_ns);
	}
}

enum refusal ul_buffer_offer(struct ul_buffer *ul_buffer, uint32_t bearer, struct p7_bytes packet,
			     int64_t now_ns)
{
	bool triggers_bsr;

	ul_buffer_catch_up(ul_buffer, now_ns);
	triggers_bsr = !has_data(ul_buffer, ul_buffer->priority[bearer]);
	switch (sender_offer(ul_buffer->senders[bearer], packet.data, packet.size, now_ns)) {
	case SENDER_QUEUED:
		break;
	case SENDER_FULL:
		return REFUSAL_QUEUE_FULL;
	case SENDER_BAD_SIZE:
		return packet.size ? REFUSAL_OVERSIZED : REFUSAL_EMPTY;
	case SENDER_NO_MEMORY:
		return REFUSAL_NO_MEMORY;
	}
	if (triggers_bsr)
		trigger(ul_buffer, 1U << bearer, now_ns);
	return REFUSAL_NONE;
}

bool ul_buffer_wants_grant(struct ul_buffer *ul_buffer, int64_t now_ns)
{
	ul_buffer_catch_up(ul_buffer, now_ns);
	return ul_buffer->sr_ns <= now_ns;
}

/* The buffer size of each LCG. Returns their sum. */
static uint64_t measure(const struct ul_buffer *ul_buffer, uint32_t backlog_bytes[BSR_LCGS])
{
	uint64_t sum = 0;

	for (size_t i = 0; i < ul_buffer->order.count; i++) {
		backlog_bytes[1 + i] = sender_backlog_bytes(ul_buffer->senders[i]);
		sum += backlog_bytes[1 + i];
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
	if (bsr_write(writer, backlog_bytes) || is_empty)
		ul_buffer->regular_bsr_ns = ul_buffer->sr_ns = PACKET_NEVER;
	ul_buffer->retx_ns = now_ns + ul_buffer->mac.retx_bsr_ms * NS_PER_MS;
}

static struct mux_order order_for(const struct ul_buffer *ul_buffer,
				  const struct ul_buffer_grant *grant)
{
	struct mux_order order = {0};

	for (size_t i = 0; i < ul_buffer->order.count; i++)
		if (!(grant->withheld >> ul_buffer->order.bearer[i] & 1))
			order.bearer[order.count++] = ul_buffer->order.bearer[i];
	return order;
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
	struct mux_order order = order_for(ul_buffer, grant);
	uint32_t phr_bytes = ul_buffer->phr_ns <= grant->now_ns ? PHR_BYTES : 0;

	ul_buffer_catch_up(ul_buffer, grant->now_ns);
	drop_late(ul_buffer, grant->withheld, grant->delivery_ns);
	if (measure(ul_buffer, backlog_bytes) + phr_bytes > room &&
	    MIN(ul_buffer->regular_bsr_ns, ul_buffer->periodic_ns) <= grant->now_ns)
		bsr_bytes = MIN(bsr_size(backlog_bytes), room);
	if (bsr_bytes + phr_bytes > room)
		phr_bytes = 0;
	mux_fill(load, ul_buffer->senders, &order, writer, grant->confirms + bsr_bytes + phr_bytes,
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

void ul_buffer_resolve(struct ul_buffer *ul_buffer, struct mux_load *load, bool delivered,
		       int64_t now_ns)
{
	if (delivered)
		mux_delivered(load, ul_buffer->senders, now_ns);
	else
		mux_lost(load, ul_buffer->senders);
}
