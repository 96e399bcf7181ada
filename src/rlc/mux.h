/*
 * Multiplexing of several bearers into one TB. `senders` is the UE's array, by bearer index.
 * MAC CEs and padding are the caller's to write.
 */
#pragma once

#include "rlc/sender.h"

enum {
	MUX_MAX_BEARERS = 10
};

/* All that a HARQ process keeps of its TB's data. A zeroed one is empty. */
struct mux_load {
	uint8_t count; /* of the bearers that gave something */
	struct mux_part {
		struct sender *sender;
		struct sender_span span;
	} parts[MUX_MAX_BEARERS];
};

/* The bearers that may fill a TB, in the order in which they are served. */
struct mux_order {
	uint8_t bearer[MUX_MAX_BEARERS];
	uint8_t count;
};

/* Fills a TB, but leaves at least `reserve_bytes` for the MAC CEs that follow the SDUs. */
void mux_fill(struct mux_load *load, struct sender *const senders[], const struct mux_order *order,
	      struct mac_pdu_writer *writer, uint32_t reserve_bytes, int64_t now_ns);

void mux_rewrite(const struct mux_load *load, struct mac_pdu_writer *writer);

/* Both empty the load, so a second call does nothing. A delivery returns the payload completed. */
uint32_t mux_delivered(struct mux_load *load, int64_t decoded_ns);
void mux_lost(struct mux_load *load);
