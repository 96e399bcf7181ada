/* A sender's side of a TB: segmentation into MAC subPDUs, and what HARQ's outcome does to them. */
#include <assert.h>

#include "rlc/sender_state.h"

enum {
	USUAL_PACKET_BYTES = 1400
};

uint16_t segment_end(const struct sender *sender, const struct packet *packet,
		     struct segment wanted, uint32_t room)
{
	uint32_t header_bytes, longest;

	if (segment_bytes(sender, packet, wanted.start, wanted.end) <= room)
		return wanted.end;
	header_bytes = rlc_header_bytes(&sender->settings.rlc,
					(struct rlc_header){.offset = wanted.start});
	longest = mac_pdu_longest_sdu(room);
	return (uint16_t)(wanted.start + (longest > header_bytes ? longest - header_bytes : 0));
}

void segment_write(const struct sender *sender, const struct packet *packet, struct segment segment,
		   struct mac_pdu_writer *writer)
{
	const struct sender_settings *settings = &sender->settings;
	struct rlc_header header = {packet->sn, segment.start, segment.end == packet->length,
				    segment.polls};
	uint32_t length = (uint32_t)(segment.end - segment.start);
	uint8_t *pdu = mac_pdu_add(writer, settings->lcid,
				   rlc_header_bytes(&settings->rlc, header) + length);

	assert(pdu);
	pdu = rlc_write_header(&settings->rlc, header, pdu);
	if (packet->generated)
		settings->write_payload(packet->number, packet->arrival_ns, segment.start, length,
					pdu);
	else
		queue_read(&sender->queue, packet, segment.start, length, pdu);
}

/* Whether a packet may go, once a full buffer has made one for `room` if it must. */
static bool pull(struct sender *sender, uint32_t room, int64_t now_ns)
{
	if (sender_is_stalled(sender))
		return false;
	if (!sender_has_waiting(sender) && sender->full_buffer_packet_bytes > 0 &&
	    room >= SENDER_MIN_ROOM_BYTES)
		sender_generate(sender, now_ns);
	return sender_has_waiting(sender);
}

void sender_prefetch(const struct sender *sender, uint32_t tb_bytes)
{
	uint32_t packets = MIN(tb_bytes / USUAL_PACKET_BYTES + 2, sender->queue.capacity);

	__builtin_prefetch(sender);
	__builtin_prefetch(&sender->source);
	for (uint32_t i = 0; i < packets; i++)
		__builtin_prefetch(queue_at(&sender->queue, sender->next + i));
}

/* Takes as much of the first waiting packet as fits `room`. UM numbers only segmented SDUs. */
static struct segment take(struct sender *sender, struct packet *packet, uint32_t room,
			   int64_t now_ns)
{
	struct segment segment = {.start = sender->sent_bytes, .end = packet->length};

	segment.end = segment_end(sender, packet, segment, room);
	if (segment.end == segment.start)
		return segment;
	if (segment.start == 0 && (sender->arq || segment.end < packet->length))
		packet->sn = sender->next_sn++;
	packet->segments_on_air++;
	sender_consume(sender, packet, segment.end);
	if (sender->arq)
		packet->polled = segment.polls =
			arq_polls(sender, (uint32_t)(segment.end - segment.start), now_ns);
	return segment;
}

struct sender_span sender_fill(struct sender *sender, struct mac_pdu_writer *writer, int64_t now_ns)
{
	struct sender_span span = {.first = sender->next, .start = sender->sent_bytes};

	if (sender->arq)
		span.copy = arq_fill(sender, writer, now_ns);
	while (sender->next - span.first < UINT16_MAX &&
	       pull(sender, mac_pdu_room(writer), now_ns)) {
		uint32_t position = sender->next;
		struct packet *packet = queue_at(&sender->queue, position);
		struct segment segment = take(sender, packet, mac_pdu_room(writer), now_ns);

		if (segment.end == segment.start)
			break;
		segment_write(sender, packet, segment, writer);
		span.packets = (uint16_t)(position - span.first + 1);
		span.end = segment.end;
		span.polls = segment.polls;
		if (segment.end < packet->length)
			break;
	}
	sender->spans += !sender_span_is_empty(span);
	return span;
}

void sender_rewrite(const struct sender *sender, struct sender_span span,
		    struct mac_pdu_writer *writer)
{
	if (span.copy)
		arq_rewrite(sender->arq, span.copy, writer);
	for (uint32_t i = 0; i < span.packets; i++) {
		const struct packet *packet = queue_at(&sender->queue, span.first + i);
		struct segment segment = {i == 0 ? span.start : 0, packet->length, packet->polled};

		if (i + 1 == span.packets)
			segment = (struct segment){segment.start, span.end, span.polls};
		if (!packet->skipped)
			segment_write(sender, packet, segment, writer);
	}
}

/* Resolves one segment on air. Returns the packet's length if that completes a delivery in UM. */
static uint32_t resolve_segment(struct sender *sender, uint32_t position)
{
	struct packet *packet = queue_at(&sender->queue, position);

	if (packet->skipped)
		return 0;
	assert(packet->segments_on_air > 0);
	packet->segments_on_air--;
	if (packet->settled || sender->arq)
		return 0;
	if (packet->lost && position == sender->next)
		sender_consume(sender, packet, packet->length);
	if (packet->segments_on_air > 0 || position == sender->next)
		return 0;
	sender_settle(sender, packet);
	return packet->lost ? 0 : packet->length;
}

static void close_span(struct sender *sender, struct sender_span span)
{
	if (span.copy)
		arq_resolve(sender->arq, span.copy);
	sender->spans -= !sender_span_is_empty(span);
	queue_trim(&sender->queue);
}

uint32_t sender_delivered(struct sender *sender, struct sender_span span, int64_t decoded_ns)
{
	uint32_t bytes = 0;

	for (uint32_t i = 0; i < span.packets; i++) {
		struct packet *packet = queue_at(&sender->queue, span.first + i);

		packet->decoded_ns = MAX(packet->decoded_ns, decoded_ns);
		bytes += resolve_segment(sender, span.first + i);
	}
	close_span(sender, span);
	return bytes;
}

void sender_lost(struct sender *sender, struct sender_span span)
{
	for (uint32_t i = 0; i < span.packets; i++) {
		queue_at(&sender->queue, span.first + i)->lost = true;
		resolve_segment(sender, span.first + i);
	}
	close_span(sender, span);
}
