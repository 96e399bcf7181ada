/*
 * The receiving side of an RLC entity, TS 38.322 5.2.2.2 and 5.2.3.2. Segments may come in any
 * order, overlap or repeat, and each SDU is delivered as soon as it is complete. In UM a whole SDU
 * has no SN, so only HARQ keeps it from coming twice.
 */
#pragma once

#include "nr/rlc_config.h"

enum {
	RECEIVER_MAX_REASSEMBLIES = 40, /* 16 HARQ processes each hold two partial SDUs at most */
	RECEIVER_MAX_AM_REASSEMBLIES = 128, /* a segment of a further SDU has to come again */
};

struct receiver;

/* The owner embeds this in its own struct. A callback must not change the receiver. */
struct receiver_listener {
	/* The bytes last only for the call. `now_ns` is that of the PDU that completed them. */
	void (*deliver)(struct receiver_listener *listener, const uint8_t *packet, size_t length,
			int64_t now_ns);

	/* Optional: a control PDU, for sender_receive_status(). Returns NULL, or its fault. */
	const char *(*control)(struct receiver_listener *listener, const uint8_t *pdu,
			       size_t length, int64_t now_ns);
};

/*
 * In UM, t-Reassembly runs only for a packet that has a hole or was overtaken, not for one whose
 * rest may still be waiting at the sender. NULL if memory is short.
 */
struct receiver *receiver_create(struct receiver_listener *listener,
				 const struct rlc_config *config);
void receiver_destroy(struct receiver *receiver);

/* Receives one RLC PDU, which is a MAC SDU. Returns NULL, or why it was refused. */
const char *receiver_receive(struct receiver *receiver, const uint8_t *pdu, size_t length,
			     int64_t now_ns);

/* Runs the timers. In UM that abandons SDUs, as receiving a segment does too. */
void receiver_expire(struct receiver *receiver, int64_t now_ns);

/* Re-establishment, TS 38.322 5.1.2: abandons the partial SDUs, and forgets all SNs. */
void receiver_reset(struct receiver *receiver);

/* How many SDUs were abandoned after a segment of them had come. */
uint64_t receiver_abandoned(const struct receiver *receiver);

/* ---- Status reporting in AM, TS 38.322 5.3.4. The entity's sender makes these calls. ---- */

/* When receiver_expire() next has work, or PACKET_NEVER. */
int64_t receiver_next_timer_ns(const struct receiver *receiver);

/* The size of the STATUS PDU that may be sent now, or 0. */
uint32_t receiver_status_bytes(const struct receiver *receiver);

/* Writes as much of it as fits in `room`, at least STATUS_HEAD_BYTES, and returns the size. */
uint32_t receiver_write_status(struct receiver *receiver, uint8_t *pdu, uint32_t room,
			       int64_t now_ns);
