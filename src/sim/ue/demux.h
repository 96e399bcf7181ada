/* Demultiplexing and RLC reassembly for one UE and direction: TBs in, counted packets out. */
#pragma once

#include "fapi/p7.h"
#include "sim/air/context.h"
#include "sim/air/rrc_table.h"
#include "sim/ue/ue_bearer.h"

struct demux;
struct receiver;

/* It counts in `context` and in `stats`. The UE's ul_buffer adds bearers. NULL if memory is short.
 */
struct demux *demux_create(struct sim_context *context, const struct rrc_context *rrc,
			   enum direction direction, struct ue_link_stats *stats);
void demux_destroy(struct demux *demux);

/*
 * Hands over an AM bearer's STATUS PDU to its sender. The downlink has one; in the uplink, the
 * cell's MAC does that. Returns NULL, or the PDU's fault.
 */
struct demux_status_listener {
	const char *(*receive)(struct demux_status_listener *listener, uint32_t bearer,
			       const uint8_t *pdu, size_t length, int64_t now_ns);
};

void demux_set_status_listener(struct demux *demux, struct demux_status_listener *listener);

/* The LCID must be free. Returns its RLC receiver, or NULL if memory is short. */
struct receiver *demux_add_bearer(struct demux *demux, const struct ue_bearer_settings *settings);

/* The bearer must exist. The counts of a removed one stay. */
void demux_remove_bearer(struct demux *demux, uint32_t bearer, int64_t now_ns);
void demux_reestablish_bearer(struct demux *demux, uint32_t bearer);

/* One attempt at decoding a TB. It counts for the service of the TB's first SDU. */
struct attempt {
	struct p7_bytes tb;
	const struct mcs_table *table;
	uint8_t mcs;
	uint32_t round; /* from 0, of the transmissions received */
	bool failed;
};

void demux_count_attempt(struct demux *demux, const struct attempt *attempt);

/* Demultiplexes a decoded TB. Call it once for each. */
void demux_receive_tb(struct demux *demux, struct p7_bytes tb, int64_t decoded_ns);

/* Notes that the sender no longer holds this packet. */
void demux_released(struct demux *demux, uint32_t bearer, uint64_t packet);

/* The packets of one service that are dropped or in transit. */
struct demux_totals {
	uint64_t dropped;
	uint64_t delivered_held; /* delivered, and still held by a sender in this process */
	uint64_t pending;	 /* overtaken lately, from a sender in another process */
};

void demux_add_totals(const struct demux *demux, int64_t now_ns,
		      struct demux_totals by_service[CONFIG_MAX_SERVICES]);
