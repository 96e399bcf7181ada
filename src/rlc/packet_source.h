/* A source of packets that carry no user's data, so that a sender need not store their bytes. */
#pragma once

#include "util/base.h"

#define PACKET_NEVER INT64_MAX /* as a time of arrival */

/* Writes `length` bytes of a generated packet from its byte `offset`, the same ones each time. */
typedef void payload_writer(uint64_t number, int64_t arrival_ns, uint32_t offset, uint32_t length,
			    uint8_t *out);

/* An implementation embeds this in its own struct. */
struct packet_source {
	int64_t next_ns; /* the next arrival, or PACKET_NEVER */
	uint16_t packet_bytes;
	bool is_full_buffer; /* it has a packet whenever a TB has room, and no arrivals */
	void (*step)(
		struct packet_source *source); /* moves `next_ns` on to the following arrival */
};
