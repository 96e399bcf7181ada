#include "sim/ue/outflow.h"

#include <stdlib.h>

#include "nr/bsr.h"
#include "sim/traffic/synthetic.h"
#include "sim/traffic/traffic.h"

#define PERIODIC_BSR_NS (5 * NS_PER_MS)
#define RETX_BSR_NS (10 * NS_PER_MS)
#define PERIODIC_PHR_NS (100 * NS_PER_MS)

enum {
	PHR_BYTES = 3,	     /* a single entry, with its subheader */
	PHR_FULL_POWER = 53, /* 23 dBm, TS 38.133 table 10.1.18.1-1 */
};

struct watcher {
	struct sender_listener listener;
	struct inbox *inbox;
	uint8_t bearer;
};

struct outflow {
	struct sender *senders[MUX_MAX_BEARERS];
	struct watcher watchers[MUX_MAX_BEARERS];
	struct traffic_source sources[MUX_MAX_BEARERS];
	uint8_t priority[MUX_MAX_BEARERS];
	int64_t deadline_ns[MUX_MAX_BEARERS]; /* 0 for none */
	struct mux_order order;
	uint32_t masked; /* the bearers that cause no SR */
	int64_t phr_ns;	 /* when the next report is due */
	/* All of these may be PACKET_NEVER. */
	int64_t regular_ns;	      /* since when a regular BSR waits */
	int64_t request_ns;	      /* and since when it calls for an SR */
	int64_t periodic_ns, retx_ns; /* when the timers expire */
};

static void released(struct sender_listener *listener, uint64_t packet, bool delivered)
{
	const struct watcher *watcher = CONTAINER_OF(listener, struct watcher, listener);

	(void)delivered; /* the inbox knows best */
	inbox_released(watcher->inbox, watcher->bearer, packet);
}

static void insert_in_order(struct outflow *outflow, uint8_t bearer)
{
	struct mux_order *order = &outflow->order;
	size_t at = order->count++;

	for (; at && outflow->priority[order->bearer[at - 1]] > outflow->priority[bearer]; at--)
		order->bearer[at] = order->bearer[at - 1];
	order->bearer[at] = bearer;
}

/* Whether a bearer of this priority or a better one has data. */
static bool has_data(const struct outflow *outflow, uint32_t priority)
{
	for (size_t i = 0; i < outflow->order.count; i++)
		if (outflow->priority[i] <= priority && sender_backlog_bytes(outflow->senders[i]))
			return true;
	return false;
}

struct outflow *outflow_create(const struct config *config, uint32_t group, struct inbox *inbox,
			       struct flow_stats counts[], struct rng rng, int64_t now_ns)
{
	struct outflow *outflow = calloc(1, sizeof(*outflow));

	if (!outflow)
		return NULL;
	for (uint8_t i = 0; i < config->cell.ue_classes[group].bearer_count; i++) {
		const struct bearer_config *bearer = &config->cell.ue_classes[group].bearers[i];
		const struct service_config *service = &config->cell.services[bearer->service];

		outflow->watchers[i] = (struct watcher){{released}, inbox, i};
		outflow->senders[i] = sender_create(&(struct sender_settings){
			.lcid = (uint8_t)(CONFIG_FIRST_LCID + i),
			.queue_bytes = service->queue_kib * 1024,
			.stats = &counts[bearer->service],
			.listener = &outflow->watchers[i].listener,
			.write_payload = synthetic_write_payload,
		});
		if (!outflow->senders[i]) {
			outflow_destroy(outflow);
			return NULL;
		}
		outflow->sources[i] = traffic_start(config_traffic(config, group, i, UPLINK),
						    rng_seed(rng_next(&rng), i), now_ns);
		sender_set_source(outflow->senders[i], &outflow->sources[i].packets);
		outflow->priority[i] = service->priority;
		outflow->deadline_ns[i] = llround(service->deadline_ms * NS_PER_MS);
		insert_in_order(outflow, i);
	}
	outflow->regular_ns = outflow->request_ns =
		has_data(outflow, UINT8_MAX) ? now_ns : PACKET_NEVER;
	outflow->periodic_ns = outflow->retx_ns = PACKET_NEVER;
	outflow->phr_ns = now_ns + PERIODIC_PHR_NS;
	return outflow;
}

void outflow_destroy(struct outflow *outflow)
{
	for (size_t i = 0; outflow && i < outflow->order.count; i++)
		sender_destroy(outflow->senders[i]);
	free(outflow);
}

uint32_t outflow_backlog_bytes(const struct outflow *outflow, uint32_t bearer)
{
	return sender_backlog_bytes(outflow->senders[bearer]);
}

static uint32_t bearers_with_data(const struct outflow *outflow)
{
	uint32_t bearers = 0;

	for (uint32_t i = 0; i < outflow->order.count; i++)
		bearers |= (uint32_t)(outflow_backlog_bytes(outflow, i) > 0) << i;
	return bearers;
}

void outflow_mask_requests(struct outflow *outflow, uint32_t bearers)
{
	outflow->masked = bearers;
	outflow->request_ns =
		bearers_with_data(outflow) & ~bearers ? outflow->regular_ns : PACKET_NEVER;
}

/* A regular BSR, for a mask of bearers. */
static void trigger(struct outflow *outflow, uint32_t bearers, int64_t now_ns)
{
	if (bearers)
		outflow->regular_ns = MIN(outflow->regular_ns, now_ns);
	if (bearers & ~outflow->masked)
		outflow->request_ns = MIN(outflow->request_ns, now_ns);
}

static void drop_late(struct outflow *outflow, uint32_t spared, int64_t delivery_ns)
{
	for (size_t i = 0; i < outflow->order.count; i++)
		if (outflow->deadline_ns[i] && !(spared >> i & 1))
			sender_drop_before(outflow->senders[i],
					   delivery_ns - outflow->deadline_ns[i]);
}

static void take_arrival(struct outflow *outflow, size_t bearer, int64_t arrival_ns)
{
	bool is_news = !has_data(outflow, outflow->priority[bearer]);

	sender_take_arrivals(outflow->senders[bearer], arrival_ns);
	if (is_news && sender_backlog_bytes(outflow->senders[bearer]))
		trigger(outflow, 1U << bearer, arrival_ns);
}

void outflow_catch_up(struct outflow *outflow, int64_t now_ns)
{
	for (;;) {
		int64_t next_ns = outflow->retx_ns;
		size_t bearer = MUX_MAX_BEARERS;

		for (size_t i = 0; i < outflow->order.count; i++) {
			if (sender_next_arrival_ns(outflow->senders[i]) < next_ns) {
				next_ns = sender_next_arrival_ns(outflow->senders[i]);
				bearer = i;
			}
		}
		drop_late(outflow, 0, MIN(next_ns, now_ns));
		if (next_ns > now_ns)
			return;
		if (bearer < MUX_MAX_BEARERS) {
			take_arrival(outflow, bearer, next_ns);
			continue;
		}
		outflow->retx_ns = PACKET_NEVER;
		trigger(outflow, bearers_with_data(outflow), next_ns);
	}
}

enum refusal outflow_offer(struct outflow *outflow, uint32_t bearer, struct p7_bytes packet,
			   int64_t now_ns)
{
	bool is_news;

	outflow_catch_up(outflow, now_ns);
	is_news = !has_data(outflow, outflow->priority[bearer]);
	switch (sender_offer(outflow->senders[bearer], packet.data, packet.size, now_ns)) {
	case SENDER_QUEUED:
		break;
	case SENDER_FULL:
		return REFUSAL_QUEUE_FULL;
	case SENDER_BAD_SIZE:
		return packet.size ? REFUSAL_OVERSIZED : REFUSAL_EMPTY;
	case SENDER_NO_MEMORY:
		return REFUSAL_NO_MEMORY;
	}
	if (is_news)
		trigger(outflow, 1U << bearer, now_ns);
	return REFUSAL_NONE;
}

bool outflow_wants_grant(struct outflow *outflow, int64_t now_ns)
{
	outflow_catch_up(outflow, now_ns);
	return outflow->request_ns <= now_ns;
}

/* By logical channel group; returns their sum. */
static uint64_t measure(const struct outflow *outflow, uint32_t backlog_bytes[BSR_GROUPS])
{
	uint64_t sum = 0;

	for (size_t i = 0; i < outflow->order.count; i++) {
		backlog_bytes[1 + i] = sender_backlog_bytes(outflow->senders[i]);
		sum += backlog_bytes[1 + i];
	}
	return sum;
}

static void write_phr(struct outflow *outflow, struct mac_pdu_writer *writer,
		      const struct outflow_grant *grant)
{
	uint8_t *report = mac_pdu_add_fixed(writer, LCID_UL_SINGLE_PHR, PHR_BYTES - 1);

	if (!report)
		return;
	report[0] = grant->headroom;
	report[1] = PHR_FULL_POWER;
	outflow->phr_ns = grant->now_ns + PERIODIC_PHR_NS;
}

/* A grant that holds all the data cancels a report for which it has no room. */
static void write_bsr(struct outflow *outflow, struct mac_pdu_writer *writer, int64_t now_ns)
{
	uint32_t backlog_bytes[BSR_GROUPS] = {0};
	bool is_empty = measure(outflow, backlog_bytes) == 0;

	if (bsr_size(backlog_bytes) <= mac_pdu_room(writer))
		outflow->periodic_ns = now_ns + PERIODIC_BSR_NS;
	if (bsr_write(writer, backlog_bytes) || is_empty)
		outflow->regular_ns = outflow->request_ns = PACKET_NEVER;
	outflow->retx_ns = now_ns + RETX_BSR_NS;
}

static struct mux_order order_for(const struct outflow *outflow, const struct outflow_grant *grant)
{
	struct mux_order order = {0};

	for (size_t i = 0; i < outflow->order.count; i++)
		if (!(grant->withheld >> outflow->order.bearer[i] & 1))
			order.bearer[order.count++] = outflow->order.bearer[i];
	return order;
}

/* A confirmation and then the reports that are due go before data. Others only take the place of
 * padding. */
void outflow_fill(struct outflow *outflow, struct mux_load *load, struct mac_pdu_writer *writer,
		  const struct outflow_grant *grant)
{
	uint32_t backlog_bytes[BSR_GROUPS] = {0}, room = mac_pdu_room(writer) - grant->confirms,
		 bsr_bytes = 0;
	struct mux_order order = order_for(outflow, grant);
	uint32_t phr_bytes = outflow->phr_ns <= grant->now_ns ? PHR_BYTES : 0;

	outflow_catch_up(outflow, grant->now_ns);
	drop_late(outflow, grant->withheld, grant->delivery_ns);
	if (measure(outflow, backlog_bytes) + phr_bytes > room &&
	    MIN(outflow->regular_ns, outflow->periodic_ns) <= grant->now_ns)
		bsr_bytes = MIN(bsr_size(backlog_bytes), room);
	if (bsr_bytes + phr_bytes > room)
		phr_bytes = 0;
	mux_fill(load, outflow->senders, &order, writer, grant->confirms + bsr_bytes + phr_bytes,
		 grant->now_ns);
	if (grant->confirms)
		mac_pdu_add_fixed(writer, LCID_UL_GRANT_CONFIRMATION, 0);
	if (phr_bytes)
		write_phr(outflow, writer, grant);
	write_bsr(outflow, writer, grant->now_ns);
	if (!phr_bytes)
		write_phr(outflow, writer, grant);
	mac_pdu_pad(writer);
}

void outflow_resolve(struct outflow *outflow, struct mux_load *load, bool delivered, int64_t now_ns)
{
	if (delivered)
		mux_delivered(load, outflow->senders, now_ns);
	else
		mux_lost(load, outflow->senders);
}
