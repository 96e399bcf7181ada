#include "rlc/sender.h"

#include <stdlib.h>

#include "rlc/sender_state.h"
#include "stats/stats.h"

struct sender *sender_create(const struct sender_settings *settings)
{
	struct sender *sender = calloc(1, sizeof(*sender));

	if (!sender)
		return NULL;
	sender->settings = *settings;
	sender->queue.budget = settings->budget;
	if (settings->rlc.mode == RLC_UM)
		return sender;
	sender->arq = calloc(1, sizeof(*sender->arq));
	if (!sender->arq) {
		free(sender);
		return NULL;
	}
	arq_reset(sender);
	return sender;
}

void sender_set_limits(struct sender *sender, uint32_t queue_bytes, int64_t deadline_ns)
{
	sender->settings.queue_bytes = queue_bytes;
	sender->settings.deadline_ns = deadline_ns;
}

/* The size of the subPDU that carries a packet from `offset` to its end. */
static uint32_t rest_bytes(const struct sender *sender, const struct packet *packet,
			   uint16_t offset)
{
	return segment_bytes(sender, packet, offset, packet->length);
}

static void count_delivery(const struct sender_settings *settings, const struct packet *packet)
{
	int64_t latency_ns = packet->decoded_ns - packet->arrival_ns;
	struct flow_stats *stats = settings->stats;

	stats->delivered++;
	stats->delivered_bytes += packet->length;
	stats->on_time += settings->deadline_ns == 0 || latency_ns <= settings->deadline_ns;
	histogram_add(&stats->latency_ns, latency_ns);
	if (settings->ue_stats) {
		settings->ue_stats->delivered++;
		packet_stats_time(settings->ue_stats, latency_ns);
	}
}

static void count_drop(const struct sender_settings *settings)
{
	settings->stats->dropped++;
	if (settings->ue_stats)
		settings->ue_stats->dropped++;
}

static void report_outcome(const struct sender_settings *settings, const struct packet *packet)
{
	if (settings->stats && packet->lost)
		count_drop(settings);
	else if (settings->stats)
		count_delivery(settings, packet);
	if (settings->listener)
		settings->listener->released(settings->listener, packet->number, !packet->lost);
}

void sender_settle(struct sender *sender, struct packet *packet)
{
	packet->settled = true;
	sender->held--;
	if (sender->settings.stats)
		sender->settings.stats->queued--;
	report_outcome(&sender->settings, packet);
}

static void pass_skipped(struct sender *sender)
{
	while (sender_has_waiting(sender) && queue_at(&sender->queue, sender->next)->skipped)
		sender->next++;
}

void sender_consume(struct sender *sender, const struct packet *packet, uint16_t end)
{
	sender->waiting_bytes -= (uint32_t)(end - sender->sent_bytes);
	sender->backlog_bytes -= rest_bytes(sender, packet, sender->sent_bytes);
	sender->backlog_bytes += rest_bytes(sender, packet, end);
	sender->sent_bytes = end;
	if (end == packet->length) {
		sender->next++;
		sender->sent_bytes = 0;
		pass_skipped(sender);
	}
}

/* Drops every packet before a position, whatever was sent of it. */
static void drop_until(struct sender *sender, uint32_t end)
{
	for (uint32_t position = sender->queue.head; position != end; position++) {
		struct packet *packet = queue_at(&sender->queue, position);

		if (packet->settled)
			continue;
		if (position == sender->next)
			sender_consume(sender, packet, packet->length);
		packet->lost = true;
		packet->resend_start = packet->resend_end = 0;
		sender_settle(sender, packet);
	}
	queue_trim(&sender->queue);
}

void sender_reestablish(struct sender *sender, bool keeps_unsent)
{
	drop_until(sender, keeps_unsent ? sender_sent_end(sender) : sender->queue.tail);
	sender->next_sn = 0;
	if (sender->arq)
		arq_reset(sender);
}

void sender_destroy(struct sender *sender)
{
	while (sender) {
		struct sender *older = sender->older;

		drop_until(sender, sender->queue.tail);
		queue_free(&sender->queue);
		arq_free(sender->arq);
		free(sender);
		sender = older;
	}
}

void sender_retire(struct sender **retired, struct sender *sender)
{
	sender_reestablish(sender, false);
	sender->older = *retired;
	*retired = sender;
	while ((sender = *retired)) {
		if (sender->spans > 0) {
			retired = &sender->older;
			continue;
		}
		*retired = sender->older;
		sender->older = NULL;
		sender_destroy(sender);
	}
}

static uint64_t next_number(struct sender *sender)
{
	if (sender->settings.stats)
		sender->settings.stats->offered++;
	return sender->offered++;
}

static enum sender_verdict refuse(struct sender *sender, enum sender_verdict verdict)
{
	struct flow_stats *stats = sender->settings.stats;

	if (!sender->settings.numbers_only_accepted) {
		report_outcome(&sender->settings,
			       &(struct packet){.number = next_number(sender), .lost = true});
	} else if (stats) {
		stats->offered++;
		count_drop(&sender->settings);
	}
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
	sender->backlog_bytes += rest_bytes(sender, packet, 0);
	sender->held++;
	if (sender->settings.stats)
		sender->settings.stats->queued++;
	return SENDER_QUEUED;
}

void sender_generate(struct sender *sender, int64_t now_ns)
{
	admit(sender, NULL, sender->full_buffer_packet_bytes, now_ns);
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
	uint32_t new_bytes = sender->backlog_bytes +
			     (sender->full_buffer_packet_bytes ? SENDER_FULL_BUFFER_BYTES : 0);

	if (!sender->arq)
		return new_bytes;
	return arq_backlog_bytes(sender) + (sender_is_stalled(sender) ? 0 : new_bytes);
}

int64_t sender_oldest_ns(const struct sender *sender)
{
	if (!sender_has_waiting(sender))
		return PACKET_NEVER;
	return queue_at(&sender->queue, sender->next)->arrival_ns;
}

int64_t sender_droppable_ns(const struct sender *sender)
{
	return sender->arq && sender->sent_bytes > 0 ? PACKET_NEVER : sender_oldest_ns(sender);
}

uint32_t sender_drop_before(struct sender *sender, int64_t time_ns)
{
	uint32_t dropped = 0;

	for (; sender_droppable_ns(sender) < time_ns; dropped++) {
		struct packet *packet = queue_at(&sender->queue, sender->next);

		packet->lost = true;
		sender_consume(sender, packet, packet->length);
		if (packet->segments_on_air == 0)
			sender_settle(sender, packet);
	}
	queue_trim(&sender->queue);
	return dropped;
}

/* The position of the first packet, of those not begun, whose number is `number` or more. */
static uint32_t find_unsent(const struct sender *sender, uint64_t number)
{
	uint32_t low = sender_sent_end(sender), high = sender->queue.tail;

	while (low != high) {
		uint32_t middle = low + (high - low) / 2;

		if (queue_at(&sender->queue, middle)->number < number)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

void sender_discard(struct sender *sender, uint64_t first, uint64_t end)
{
	for (uint32_t position = find_unsent(sender, first); position != sender->queue.tail;
	     position++) {
		struct packet *packet = queue_at(&sender->queue, position);

		if (packet->number >= end)
			break;
		if (packet->skipped)
			continue;
		packet->lost = packet->skipped = true;
		sender->waiting_bytes -= packet->length;
		sender->backlog_bytes -= rest_bytes(sender, packet, 0);
		sender_settle(sender, packet);
	}
	pass_skipped(sender);
	queue_trim(&sender->queue);
}

struct sender_progress sender_progress(const struct sender *sender)
{
	uint32_t most_bytes = sender->settings.queue_bytes, cursor = 0;
	uint64_t first_held = sender->offered;

	sender_next_held(sender, &cursor, &first_held);
	return (struct sender_progress){
		.waiting_bytes = sender->waiting_bytes,
		.free_bytes = most_bytes - MIN(sender->waiting_bytes, most_bytes),
		.accepted = sender->offered,
		.transmitted = sender_has_waiting(sender)
				       ? queue_at(&sender->queue, sender->next)->number
				       : sender->offered,
		.delivered = first_held,
	};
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

		if (!entry->settled) {
			*packet = entry->number;
			return true;
		}
	}
	return false;
}
