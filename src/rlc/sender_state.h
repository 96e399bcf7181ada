/* A sender's state, for its files: the queue, segmentation, and ARQ. */
#pragma once

#include "rlc/queue.h"
#include "rlc/sender.h"

enum {
	ARQ_COPIES = 16 /* one for each HARQ process */
};

/* A TB's STATUS PDU and retransmissions, as written. ARQ's state moves on while HARQ needs them. */
struct arq_copy {
	uint8_t *bytes;
	uint32_t size, capacity; /* the size is 0 while it is spare */
};

/* TS 38.322 7.1 and 7.3. */
struct arq {
	uint32_t next_ack; /* TX_Next_Ack */
	uint32_t poll_sn;
	uint32_t pdus_without_poll, bytes_without_poll;
	int64_t poll_ns; /* when t-PollRetransmit expires; PACKET_NEVER while it is stopped */
	int64_t sent_ns; /* of the latest AMD PDU */
	bool must_poll, has_failed;
	uint32_t resend_from;  /* no packet before this position is pending for retransmission */
	uint32_t resend_bytes; /* that are pending, with their headers */
	struct arq_copy copies[ARQ_COPIES];
};

/* The packets before `next` are sent or skipped. The one at `next` waits, and so do later ones. */
struct sender {
	struct sender_settings settings;
	struct queue queue;
	struct arq *arq; /* NULL in UM */
	uint32_t next;
	uint16_t sent_bytes;		   /* of the packet at `next` */
	uint16_t full_buffer_packet_bytes; /* 0 unless the source is a full buffer */
	uint32_t next_sn;
	uint32_t waiting_bytes; /* unsent payload */
	uint32_t backlog_bytes; /* the same with its headers */
	uint32_t held, spans;	/* that are not settled, and not resolved */
	uint64_t offered;
	struct packet_source *source; /* NULL for none */
	struct sender *older;	      /* in a list of retired senders */
};

static inline bool sender_has_waiting(const struct sender *sender)
{
	return sender->next != sender->queue.tail;
}

/* The position after the last packet of which something was sent. */
static inline uint32_t sender_sent_end(const struct sender *sender)
{
	return sender->next + (sender->sent_bytes > 0);
}

/* Whether the transmitting window keeps a further SDU back, TS 38.322 5.2.3.1.1. */
static inline bool sender_is_stalled(const struct sender *sender)
{
	return sender->arq && sender->sent_bytes == 0 &&
	       sender->next_sn - sender->arq->next_ack >= rlc_window(&sender->settings.rlc);
}

/* A packet's bytes from `start` to before `end`. */
struct segment {
	uint16_t start, end;
	bool polls;
};

/* The size of the subPDU that carries these bytes; 0 for none. */
static inline uint32_t segment_bytes(const struct sender *sender, const struct packet *packet,
				     uint16_t start, uint16_t end)
{
	struct rlc_header header = {.offset = start, .last = end == packet->length};

	if (start == end)
		return 0;
	return mac_pdu_subpdu_bytes(rlc_header_bytes(&sender->settings.rlc, header) + end - start);
}

/* The end of as much of `wanted` as fits `room`; its start if nothing fits. */
uint16_t segment_end(const struct sender *sender, const struct packet *packet,
		     struct segment wanted, uint32_t room);
void segment_write(const struct sender *sender, const struct packet *packet, struct segment segment,
		   struct mac_pdu_writer *writer);

/* Makes a full buffer's next packet. */
void sender_generate(struct sender *sender, int64_t now_ns);

/* Marks the first waiting packet's bytes before `end` as sent. */
void sender_consume(struct sender *sender, const struct packet *packet, uint16_t end);

/* Counts and reports a packet's outcome, by its `lost`. Its storage lasts while it is on air. */
void sender_settle(struct sender *sender, struct packet *packet);

/* ---- ARQ, TS 38.322 5.3 ---- */

/* Sets the state variables and timers to their initial values. */
void arq_reset(struct sender *sender);
void arq_free(struct arq *arq);

/* The room that the STATUS PDU and the retransmissions need. */
uint32_t arq_backlog_bytes(const struct sender *sender);

/* Writes those, and returns the number of their copy from 1, or 0 if it wrote nothing. */
uint8_t arq_fill(struct sender *sender, struct mac_pdu_writer *writer, int64_t now_ns);
void arq_rewrite(const struct arq *arq, uint8_t copy, struct mac_pdu_writer *writer);
void arq_resolve(struct arq *arq, uint8_t copy);

/* Whether the AMD PDU that has just been taken, with this many bytes never sent before, polls. */
bool arq_polls(struct sender *sender, uint32_t new_bytes, int64_t now_ns);

/* Considers a packet's bytes for retransmission, as far as they were sent. */
void arq_resend(struct sender *sender, uint32_t position, uint32_t start, uint32_t end);
void arq_set_pending(struct sender *sender, struct packet *packet, uint16_t start, uint16_t end);
