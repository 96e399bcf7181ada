/*
 * A sender's storage: a ring of packets and a ring of their bytes. Both grow on demand. A position
 * counts up and wraps at 32 bits, so it stays good as they grow. A zeroed queue is empty.
 */
#pragma once

#include "util/base.h"

enum {
	QUEUE_MAX_PACKETS = 1 << 20,
	QUEUE_MAX_BYTES = 1 << 30,
};

struct packet {
	uint64_t number;
	int64_t arrival_ns;
	int64_t decoded_ns; /* of the latest segment */
	uint32_t data;	    /* the position of its bytes */
	uint32_t sn;	    /* once it has one */
	uint16_t length;
	uint16_t segments_on_air;
	uint16_t resend_start, resend_end; /* the bytes that are pending for retransmission */
	uint8_t resends;		   /* RETX_COUNT plus one; 0 before the first */
	bool generated;
	bool polled;  /* by its latest new segment */
	bool lost;    /* a segment of it, which only ARQ can make up for */
	bool skipped; /* discarded from the middle of the queue, so a span may lie across it */
	bool settled; /* its outcome is known, and counted */
};

/* The memory that several queues may take together. */
struct queue_budget {
	uint64_t most_bytes, used_bytes;
};

struct queue {
	struct queue_budget *budget; /* NULL for none */
	struct packet *packets;
	uint32_t capacity, head, tail;
	uint8_t *data;
	uint32_t data_capacity, data_tail;
};

void queue_free(struct queue *queue);

static inline struct packet *queue_at(const struct queue *queue, uint32_t position)
{
	return &queue->packets[position & (queue->capacity - 1)];
}

/* Appends a packet, a generated one if `bytes` is NULL. NULL if the queue cannot grow. */
struct packet *queue_push(struct queue *queue, const uint8_t *bytes, uint16_t length);

/* Reclaims the head's packets that are settled and off air. A short budget frees an empty ring. */
void queue_trim(struct queue *queue);

/* Copies out stored bytes; a generated packet has none. */
void queue_read(const struct queue *queue, const struct packet *packet, uint32_t offset,
		uint32_t length, uint8_t *out);
