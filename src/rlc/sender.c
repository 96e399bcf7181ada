#include "rlc/sender.h"

#include <assert.h>
#include <stdlib.h>

#include "rlc/queue.h"
#include "rlc/rlc.h"
#include "stats/stats.h"

enum {
	USUAL_PACKET_BYTES = 1400
};

/* The packets before `next` are on air or released. Those from `next` on wait. */
struct sender {
	struct sender_settings settings;
	struct queue queue;
	uint32_t next;
	uint16_t sent_bytes; /* of the packet at `next` */
	uint16_t next_sn;
	uint32_t waiting_bytes; /* unsent payload */
	uint32_t backlog_bytes; /* the same with its headers */
	uint32_t held;
	uint16_t full_buffer_packet_bytes; /* 0 unless the source is a full buffer */
	uint64_t offered;
	struct packet_source *source; /* NULL for none */
};

struct sender *sender_create(const struct sender_settings *settings)
{
	struct sender *sender = calloc(1, sizeof(*sender));

	if (sender) {
		sender->settings = *settings;
		sender->queue.budget = settings->budget;
	}
	return sender;
}

void sender_set_limits(struct sender *sender, uint32_t queue_bytes, int64_t deadline_ns)
{
	sender->settings.queue_bytes = queue_bytes;
	sender->settings.deadline_ns = deadline_ns;
}

static bool has_waiting(const struct sender *sender)
{
	return sender->next != sender->queue.tail;
}

static bool has_full_buffer(const struct sender *sender)
{
	return sender->full_buffer_packet_bytes > 0;
}

/* The size of the subPDU that carries a packet from `offset` to its end. */
static uint32_t rest_bytes(const struct packet *packet, uint16_t offset)
{
	struct rlc_header header = {.offset = offset, .last = true};

	if (offset == packet->length)
		return 0;
	return mac_pdu_subpdu_bytes(rlc_header_bytes(header) + packet->length - offset);
}

static void count_delivery(const struct sender_settings *settings, const struct packet *packet)
{
	int64_t latency_ns = packet->decoded_ns - packet->arrival_ns;
	struct flow_stats *stats = settings->stats;

	stats->delivered++;
	stats->delivered_bytes += packet->length;
	stats->on_time += settings->deadline_ns == 0 || latency_ns <= settings->deadline_ns;
	histogram_add(&stats->latency_ns, latency_ns);
}

static void report_outcome(const struct sender_settings *settings, const struct packet *packet)
{
	if (settings->stats && packet->lost)
		settings->stats->dropped++;
	else if (settings->stats)
		count_delivery(settings, packet);
	if (settings->listener)
		settings->listener->released(settings->listener, packet->number, !packet->lost);
}

static void release(struct sender *sender, struct packet *packet)
{
	packet->released = true;
	sender->held--;
	if (sender->settings.stats)
		sender->settings.stats->queued--;
	report_outcome(&sender->settings, packet);
}

void sender_destroy(struct sender *sender)
{
	if (!sender)
		return;
	for (uint32_t position = sender->queue.head; position != sender->queue.tail; position++) {
		struct packet *packet = queue_at(&sender->queue, position);

		packet->lost = true;
		if (!packet->released)
			release(sender, packet);
	}
	queue_free(&sender->queue);
	free(sender);
}

static uint64_t next_number(struct sender *sender)
{
	if (sender->settings.stats)
		sender->settings.stats->offered++;
	return sender->offered++;
}

static enum sender_verdict refuse(struct sender *sender, enum sender_verdict verdict)
{
	struct packet packet = {.number = next_number(sender), .lost = true};

	report_outcome(&sender->settings, &packet);
	return verdict;
}

static enum sender_verdict admit(struct sender *sender, const uint8_t *bytes, size_t length,
				 int64_t arrival_ns)
{
	struct packet *packet;

	if (length == 0 || length > PACKET_MAX_BYTES)
		return refuse(sender, SENDER_BAD_SIZE);
	packet = queue_push(&sender->queue, bytes, (uint16_t)length);
	if (!packet)
		return refuse(sender, SENDER_NO_MEMORY);
	packet->number = next_number(sender);
	packet->arrival_ns = packet->decoded_ns = arrival_ns;
	sender->waiting_bytes += packet->length;
	sender->backlog_bytes += rest_bytes(packet, 0);
	sender->held++;
	if (sender->settings.stats)
		sender->settings.stats->queued++;
	return SENDER_QUEUED;
}

enum sender_verdict sender_offer(struct sender *sender, const uint8_t *bytes, size_t length,
				 int64_t arrival_ns)
{
	bool full = sender->waiting_bytes + length > sender->settings.queue_bytes ||
		    sender->queue.tail - sender->next >= SENDER_MAX_WAITING_PACKETS;

	if (full && length <= PACKET_MAX_BYTES)
		return refuse(sender, SENDER_FULL);
	return admit(sender, bytes, length, arrival_ns);
}

void sender_set_source(struct sender *sender, struct packet_source *source)
{
	sender->source = source;
	sender->full_buffer_packet_bytes = source->is_full_buffer ? source->packet_bytes : 0;
}

int64_t sender_next_arrival_ns(const struct sender *sender)
{
	return sender->source ? sender->source->next_ns : PACKET_NEVER;
}

void sender_queue_arrivals(struct sender *sender, int64_t now_ns)
{
	struct packet_source *source = sender->source;

	for (; source && source->next_ns <= now_ns && source->next_ns != PACKET_NEVER;
	     source->step(source))
		sender_offer(sender, NULL, source->packet_bytes, source->next_ns);
}

uint32_t sender_backlog_bytes(const struct sender *sender)
{
	return sender->backlog_bytes + (has_full_buffer(sender) ? SENDER_FULL_BUFFER_BYTES : 0);
}

int64_t sender_oldest_ns(const struct sender *sender)
{
	if (!has_waiting(sender))
		return PACKET_NEVER;
	return queue_at(&sender->queue, sender->next)->arrival_ns;
}

/* Marks the first waiting packet's bytes before `end` as sent. */
static void consume(struct sender *sender, const struct packet *packet, uint16_t end)
{
	sender->waiting_bytes -= (uint32_t)(end - sender->sent_bytes);
	sender->backlog_bytes -= rest_bytes(packet, sender->sent_bytes);
	sender->backlog_bytes += rest_bytes(packet, end);
	sender->sent_bytes = end;
	if (end == packet->length) {
		sender->next++;
		sender->sent_bytes = 0;
	}
}

uint32_t sender_drop_before(struct sender *sender, int64_t time_ns)
{
	uint32_t dropped = 0;

	for (; sender_oldest_ns(sender) < time_ns; dropped++) {
		struct packet *packet = queue_at(&sender->queue, sender->next);

		packet->lost = true;
		consume(sender, packet, packet->length);
		if (packet->segments_on_air == 0)
			release(sender, packet);
	}
	queue_trim(&sender->queue);
	return dropped;
}

/* The end of the longest segment from `start` that fits `room`; `start` if none fits. */
static uint16_t segment_end(const struct packet *packet, uint16_t start, uint32_t room)
{
	uint32_t header_bytes = rlc_header_bytes((struct rlc_header){.offset = start});
	uint32_t longest;

	if (rest_bytes(packet, start) <= room)
		return packet->length;
	longest = mac_pdu_longest_sdu(room);
	return (uint16_t)(longest > header_bytes ? start + longest - header_bytes : start);
}

static void write_segment(const struct sender *sender, const struct packet *packet, uint16_t start,
			  uint16_t end, struct mac_pdu_writer *writer)
{
	struct rlc_header header = {packet->sn, start, end == packet->length};
	uint32_t length = (uint32_t)(end - start);
	uint8_t *pdu =
		mac_pdu_add(writer, sender->settings.lcid, rlc_header_bytes(header) + length);

	assert(pdu);
	pdu = rlc_write_header(header, pdu);
	if (packet->generated)
		sender->settings.write_payload(packet->number, packet->arrival_ns, start, length,
					       pdu);
	else
		queue_read(&sender->queue, packet, start, length, pdu);
}

/* Whether a packet waits, once a full buffer has made one for `room` if it must. */
static bool pull(struct sender *sender, uint32_t room, int64_t now_ns)
{
	if (!has_waiting(sender) && has_full_buffer(sender) && room >= SENDER_MIN_ROOM_BYTES)
		admit(sender, NULL, sender->full_buffer_packet_bytes, now_ns);
	return has_waiting(sender);
}

void sender_prefetch(const struct sender *sender, uint32_t tb_bytes)
{
	uint32_t packets = MIN(tb_bytes / USUAL_PACKET_BYTES + 2, sender->queue.capacity);

	__builtin_prefetch(sender);
	__builtin_prefetch(&sender->source);
	for (uint32_t i = 0; i < packets; i++)
		__builtin_prefetch(queue_at(&sender->queue, sender->next + i));
}

struct sender_span sender_fill(struct sender *sender, struct mac_pdu_writer *writer, int64_t now_ns)
{
	struct sender_span span = {.first = sender->next, .start = sender->sent_bytes};

	while (span.packets < UINT16_MAX && pull(sender, mac_pdu_room(writer), now_ns)) {
		struct packet *packet = queue_at(&sender->queue, sender->next);
		uint16_t start = sender->sent_bytes;
		uint16_t end = segment_end(packet, start, mac_pdu_room(writer));

		if (end == start)
			break;
		if (start == 0 && end < packet->length) /* TS 38.322 5.2.2.1.1 */
			packet->sn = sender->next_sn++ % RLC_SN_COUNT;
		write_segment(sender, packet, start, end, writer);
		packet->segments_on_air++;
		consume(sender, packet, end);
		span.packets++;
		span.end = end;
		if (end < packet->length)
			break;
	}
	return span;
}

void sender_rewrite(const struct sender *sender, struct sender_span span,
		    struct mac_pdu_writer *writer)
{
	for (uint32_t i = 0; i < span.packets; i++) {
		const struct packet *packet = queue_at(&sender->queue, span.first + i);

		write_segment(sender, packet, i == 0 ? span.start : 0,
			      i + 1 == span.packets ? span.end : packet->length, writer);
	}
}

/* Resolves one segment on air. Returns the packet's length if that completes its delivery. */
static uint32_t resolve_segment(struct sender *sender, uint32_t position)
{
	struct packet *packet = queue_at(&sender->queue, position);

	assert(packet->segments_on_air > 0);
	if (packet->lost && position == sender->next)
		consume(sender, packet, packet->length);
	if (--packet->segments_on_air > 0 || position == sender->next)
		return 0;
	release(sender, packet);
	return packet->lost ? 0 : packet->length;
}

uint32_t sender_delivered(struct sender *sender, struct sender_span span, int64_t decoded_ns)
{
	uint32_t bytes = 0;

	for (uint32_t i = 0; i < span.packets; i++) {
		struct packet *packet = queue_at(&sender->queue, span.first + i);

		packet->decoded_ns = MAX(packet->decoded_ns, decoded_ns);
		bytes += resolve_segment(sender, span.first + i);
	}
	queue_trim(&sender->queue);
	return bytes;
}

void sender_lost(struct sender *sender, struct sender_span span)
{
	for (uint32_t i = 0; i < span.packets; i++) {
		queue_at(&sender->queue, span.first + i)->lost = true;
		resolve_segment(sender, span.first + i);
	}
	queue_trim(&sender->queue);
}

uint32_t sender_held(const struct sender *sender)
{
	return sender->held;
}

bool sender_next_held(const struct sender *sender, uint32_t *cursor, uint64_t *packet)
{
	const struct queue *queue = &sender->queue;

	while (*cursor < queue->tail - queue->head) {
		const struct packet *entry = queue_at(queue, queue->head + (*cursor)++);

		if (!entry->released) {
			*packet = entry->number;
			return true;
		}
	}
	return false;
}
