/*
 * The bytes of a traffic source's packet: 32 bits of its number, 32 bits of its time of arrival,
 * then a pattern that depends on the number. The time wraps with the frame number, every 10.24 s,
 * because that is all the clock that two processes share.
 */
#pragma once

#include "rlc/packet_source.h"

enum {
	SYNTHETIC_TICK_NS = 4 /* the time is rounded down to this */
};

struct synthetic {
	uint32_t number; /* the low bits of the sender's */
	int64_t arrival_ns;
};

/* Writes `length` bytes of the packet, from its byte `offset`. */
void synthetic_write(struct synthetic packet, uint32_t offset, uint32_t length, uint8_t *out);
/* The same, for an RLC sender. */
payload_writer synthetic_write_payload;

/* False unless the bytes are intact. The arrival is the latest that fits, not after `now_ns`. */
bool synthetic_read(const uint8_t *bytes, size_t length, int64_t now_ns, struct synthetic *packet);
