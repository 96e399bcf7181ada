/* Demultiplexing and RLC reassembly for one UE and direction: TBs in, counted packets out. */
#pragma once

#include "fapi/p7.h"
#include "sim/air/context.h"
#include "sim/air/rrc_table.h"
#include "sim/ue/ue_bearer.h"

struct demux;

/*
 * It counts in `context` and in `stats`. It starts with the bearers of the UE's class, or in a DU
 * with none. NULL if memory is short.
 */
struct demux *demux_create(struct sim_context *context, const struct rrc_context *rrc,
			   enum direction direction, struct ue_link_stats *stats);
void demux_destroy(struct demux *demux);

/* False if memory is short or the LCID is in use. The counts of a removed bearer stay. */
bool demux_add_bearer(struct demux *demux, const struct ue_bearer_settings *settings);
void demux_remove_bearer(struct demux *demux, uint32_t lcid);
void demux_reestablish_bearer(struct demux *demux, uint32_t lcid);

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
