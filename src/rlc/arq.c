/* The transmitting side's ARQ: retransmission and polling, TS 38.322 5.3.2 and 5.3.3. */
#include <stdlib.h>
#include <string.h>

#include "rlc/receiver.h"
#include "rlc/sender_state.h"
#include "rlc/status.h"

enum {
	KEPT_COPY_BYTES = 2048
};

void arq_reset(struct sender *sender)
{
	struct arq *arq = sender->arq;

	sender->next_sn = arq->next_ack = arq->poll_sn = 0;
	arq->pdus_without_poll = arq->bytes_without_poll = arq->resend_bytes = 0;
	arq->poll_ns = PACKET_NEVER;
	arq->must_poll = arq->has_failed = false;
}

void arq_free(struct arq *arq)
{
	for (size_t i = 0; arq && i < ARQ_COPIES; i++)
		free(arq->copies[i].bytes);
	free(arq);
}

static bool has_nothing_to_send(const struct sender *sender)
{
	bool has_new = sender_has_waiting(sender) || sender->full_buffer_packet_bytes > 0;

	return sender->arq->resend_bytes == 0 && (!has_new || sender_is_stalled(sender));
}

static int64_t poll_timeout_ns(const struct sender *sender)
{
	return sender->settings.rlc.t_poll_retransmit_ms * NS_PER_MS;
}

static bool is_poll_due(const struct arq *arq, const struct rlc_config *config)
{
	return arq->must_poll ||
	       (config->poll_pdu != RLC_INFINITY && arq->pdus_without_poll >= config->poll_pdu) ||
	       (config->poll_kbytes != RLC_INFINITY &&
		arq->bytes_without_poll / 1000 >= config->poll_kbytes);
}

bool arq_polls(struct sender *sender, uint32_t new_bytes, int64_t now_ns)
{
	struct arq *arq = sender->arq;

	arq->sent_ns = now_ns;
	arq->pdus_without_poll += new_bytes > 0;
	arq->bytes_without_poll += new_bytes;
	if (!is_poll_due(arq, &sender->settings.rlc) && !has_nothing_to_send(sender))
		return false;
	arq->pdus_without_poll = arq->bytes_without_poll = 0;
	arq->must_poll = false;
	arq->poll_sn = sender->next_sn - 1;
	arq->poll_ns = now_ns + poll_timeout_ns(sender);
	return true;
}

void arq_set_pending(struct sender *sender, struct packet *packet, uint16_t start, uint16_t end)
{
	sender->arq->resend_bytes +=
		segment_bytes(sender, packet, start, end) -
		segment_bytes(sender, packet, packet->resend_start, packet->resend_end);
	packet->resend_start = start;
	packet->resend_end = end;
}

/* A packet has one pending stretch, which covers all that was asked for. */
void arq_resend(struct sender *sender, uint32_t position, uint32_t start, uint32_t end)
{
	struct packet *packet = queue_at(&sender->queue, position);
	struct arq *arq = sender->arq;

	end = MIN(end, position == sender->next ? sender->sent_bytes : packet->length);
	if (start >= end)
		return;
	if (packet->resend_start < packet->resend_end) {
		start = MIN(start, packet->resend_start);
		end = MAX(end, packet->resend_end);
	} else if (packet->resends <= sender->settings.rlc.max_retx) {
		/* RETX_COUNT is 0 at the first retransmission. */
		arq->has_failed |= packet->resends++ == sender->settings.rlc.max_retx;
	}
	if (arq->resend_bytes == 0 || rlc_before(position, arq->resend_from))
		arq->resend_from = position;
	arq_set_pending(sender, packet, (uint16_t)start, (uint16_t)end);
}

/* There must be one. */
static struct packet *first_pending(const struct sender *sender)
{
	struct arq *arq = sender->arq;

	if (rlc_before(arq->resend_from, sender->queue.head))
		arq->resend_from = sender->queue.head;
	for (;; arq->resend_from++) {
		struct packet *packet = queue_at(&sender->queue, arq->resend_from);

		if (packet->resend_start < packet->resend_end)
			return packet;
	}
}

static void write_retransmissions(struct sender *sender, struct mac_pdu_writer *writer,
				  int64_t now_ns)
{
	while (sender->arq->resend_bytes > 0) {
		struct packet *packet = first_pending(sender);
		struct segment segment = {.start = packet->resend_start, .end = packet->resend_end};

		segment.end = segment_end(sender, packet, segment, mac_pdu_room(writer));
		if (segment.end == segment.start)
			return;
		arq_set_pending(sender, packet, segment.end, packet->resend_end);
		segment.polls = arq_polls(sender, 0, now_ns);
		segment_write(sender, packet, segment, writer);
	}
}

static void write_status(const struct sender *sender, struct mac_pdu_writer *writer, int64_t now_ns)
{
	uint32_t room = mac_pdu_longest_sdu(mac_pdu_room(writer)), size;
	uint8_t status[STATUS_MAX_BYTES];

	if (!receiver_status_bytes(sender->settings.receiver) || room < STATUS_HEAD_BYTES)
		return;
	size = receiver_write_status(sender->settings.receiver, status, room, now_ns);
	memcpy(mac_pdu_add(writer, sender->settings.lcid, size), status, size);
}

uint32_t arq_backlog_bytes(const struct sender *sender)
{
	uint32_t status_bytes = receiver_status_bytes(sender->settings.receiver);

	return sender->arq->resend_bytes + (status_bytes ? mac_pdu_subpdu_bytes(status_bytes) : 0);
}

/* NULL if none is spare, or memory is short. */
static struct arq_copy *spare_copy(struct arq *arq, uint32_t bytes)
{
	struct arq_copy *copy = arq->copies;

	while (copy->size > 0)
		if (++copy == arq->copies + ARQ_COPIES)
			return NULL;
	if (copy->capacity < bytes) {
		free(copy->bytes);
		bytes = MAX(bytes, KEPT_COPY_BYTES);
		copy->bytes = malloc(bytes);
		copy->capacity = copy->bytes ? bytes : 0;
	}
	return copy->bytes ? copy : NULL;
}

uint8_t arq_fill(struct sender *sender, struct mac_pdu_writer *writer, int64_t now_ns)
{
	uint32_t most_bytes = sender->arq->resend_bytes + mac_pdu_subpdu_bytes(STATUS_MAX_BYTES);
	uint32_t start = writer->used;
	struct arq_copy *copy;

	if (arq_backlog_bytes(sender) == 0)
		return 0;
	copy = spare_copy(sender->arq, MIN(most_bytes, mac_pdu_room(writer)));
	if (!copy)
		return 0;
	write_status(sender, writer, now_ns);
	write_retransmissions(sender, writer, now_ns);
	copy->size = writer->used - start;
	memcpy(copy->bytes, writer->tb + start, copy->size);
	return copy->size ? (uint8_t)(copy - sender->arq->copies + 1) : 0;
}

void arq_rewrite(const struct arq *arq, uint8_t copy, struct mac_pdu_writer *writer)
{
	const struct arq_copy *kept = &arq->copies[copy - 1];

	memcpy(writer->tb + writer->used, kept->bytes, kept->size);
	writer->used += kept->size;
}

void arq_resolve(struct arq *arq, uint8_t copy)
{
	struct arq_copy *kept = &arq->copies[copy - 1];

	kept->size = 0;
	if (kept->capacity > KEPT_COPY_BYTES) {
		free(kept->bytes);
		*kept = (struct arq_copy){0};
	}
}

/*
 * When t-PollRetransmit expires. The last PDU has no poll if what was to follow it has been
 * discarded or acknowledged since; the timer then runs as if it had one.
 */
static int64_t poll_expiry_ns(const struct sender *sender)
{
	const struct arq *arq = sender->arq;

	if (arq->poll_ns == PACKET_NEVER && arq->next_ack != sender->next_sn &&
	    has_nothing_to_send(sender))
		return arq->sent_ns + poll_timeout_ns(sender);
	return arq->poll_ns;
}

int64_t sender_next_timer_ns(const struct sender *sender)
{
	if (!sender->arq)
		return PACKET_NEVER;
	return MIN(poll_expiry_ns(sender), receiver_next_timer_ns(sender->settings.receiver));
}

/* TS 38.322 5.3.3.4: the poll goes with the latest SDU that is not acknowledged, if it must. */
static void poll_again(struct sender *sender)
{
	uint32_t position = sender_sent_end(sender);

	sender->arq->poll_ns = PACKET_NEVER;
	sender->arq->must_poll = true;
	while (has_nothing_to_send(sender) && position-- != sender->queue.head)
		if (!queue_at(&sender->queue, position)->settled)
			arq_resend(sender, position, 0, PACKET_MAX_BYTES);
}

void sender_run_timers(struct sender *sender, int64_t now_ns)
{
	if (!sender->arq)
		return;
	receiver_expire(sender->settings.receiver, now_ns);
	if (poll_expiry_ns(sender) <= now_ns)
		poll_again(sender);
}

bool sender_has_failed(const struct sender *sender)
{
	return sender->arq && sender->arq->has_failed;
}

void sender_clear_failure(struct sender *sender)
{
	sender->arq->has_failed = false;
}
