/*
 * The receiving RLC UM entity: reassembly, TS 38.322 5.2.2.2. Segments may come in any order,
 * overlap or repeat. A whole SDU has no SN, so only HARQ keeps it from coming twice.
 */
#pragma once

#include "util/base.h"

enum {
	RECEIVER_MAX_REASSEMBLIES = 40 /* 16 HARQ processes each hold two partial SDUs at most */
};

struct receiver;

/* The owner embeds this in its own struct. The callback must not call back into the receiver. */
struct receiver_listener {
	/* The bytes last only for the call. `now_ns` is that of the PDU that completed them. */
	void (*deliver)(struct receiver_listener *listener, const uint8_t *packet, size_t length,
			int64_t now_ns);
};

/*
 * `timeout_ns` is t-Reassembly, and should outlast all HARQ rounds. It runs only for a packet that
 * has a hole or was overtaken, not for one whose rest may still be waiting at the sender.
 * NULL if memory is short.
 */
struct receiver *receiver_create(struct receiver_listener *listener, int64_t timeout_ns);
void receiver_destroy(struct receiver *receiver);

/* Receives one RLC PDU, which is a MAC SDU. Returns NULL, or why it was refused. */
const char *receiver_receive(struct receiver *receiver, const uint8_t *pdu, size_t length,
			     int64_t now_ns);

/* Abandons the SDUs whose t-Reassembly has expired. Receiving a segment does so too. */
void receiver_expire(struct receiver *receiver, int64_t now_ns);

/* Re-establishment, TS 38.322 5.1.2: abandons the partial SDUs, and forgets all SNs. */
void receiver_reset(struct receiver *receiver);

/* How many SDUs were abandoned after a segment of them had come. */
uint64_t receiver_abandoned(const struct receiver *receiver);
