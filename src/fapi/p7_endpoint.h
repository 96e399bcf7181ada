/* One end of P7, without a socket: messages become datagrams, and datagrams messages. */
#pragma once

#include "fapi/p7.h"

enum {
	P7_MAX_DATAGRAM_BYTES = 65000, /* a longer message goes in segments */
	P7_MAX_MESSAGE_BYTES = 1 << 20,
	P7_HEADER_BYTES = 18,
	P7_MAX_BATCH = 32, /* datagrams that leave together */
};

struct p7_endpoint;

/* A datagram. Its header lies apart, so that a message is cut into segments without a copy. */
struct p7_datagram {
	uint8_t header[P7_HEADER_BYTES];
	uint8_t *body;
	size_t body_size;
};

/* Where datagrams go. Its owner embeds it. */
struct p7_sink {
	/* The bytes last only for the call, which may change them. */
	void (*send)(struct p7_sink *sink, uint8_t *datagram, size_t size);

	/* Optional: takes 1 to P7_MAX_BATCH at once, in place of `send`. */
	void (*send_batch)(struct p7_sink *sink, const struct p7_datagram *datagrams, size_t count);
};

/* NULL if memory is short. */
struct p7_endpoint *p7_endpoint_create(struct p7_sink *sink);
void p7_endpoint_destroy(struct p7_endpoint *endpoint);

/* Starts afresh for a new peer: forgets unfinished messages, and numbers from 0 again. */
void p7_endpoint_reset(struct p7_endpoint *endpoint);

/* Omits the checksums of one direction between two ends in one process. */
void p7_endpoint_skip_checksums(struct p7_endpoint *from, struct p7_endpoint *to);

/*
 * Returns NULL, or why the message cannot be written. The sink may hand a datagram straight to
 * another endpoint, but must not send on this one: of two ends in one thread, one needs a queue.
 */
const char *p7_endpoint_send(struct p7_endpoint *endpoint, const struct p7_message *message,
			     uint32_t timestamp_us);

/* The same in two steps, so that messages leave together. A full queue flushes itself. */
const char *p7_endpoint_queue(struct p7_endpoint *endpoint, const struct p7_message *message,
			      uint32_t timestamp_us);
void p7_endpoint_flush(struct p7_endpoint *endpoint);

/*
 * Room for payloads of `bytes` in all, or NULL, which spares them a copy. The next message must be
 * the TX_DATA.request that has them there, back to back and in order. Encoding it overwrites them.
 */
uint8_t *p7_endpoint_lend(struct p7_endpoint *endpoint, size_t bytes);

/* Both are NULL after a segment that completes nothing, and both may be set. */
struct p7_received {
	const struct p7_message *message;
	const char
		*fault; /* a constant text: why this datagram, or an older message, was dropped */
};

/*
 * Decodes in place, so it may change the datagram. The message lasts until the next call, and its
 * payloads may point into the datagram.
 */
struct p7_received p7_endpoint_receive(struct p7_endpoint *endpoint, uint8_t *datagram,
				       size_t size);

/* Whether a datagram's header names this type of message. Nothing else is checked. */
bool p7_endpoint_is_of(uint8_t *datagram, size_t size, enum p7_id id);
