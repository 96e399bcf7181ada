/*
 * A UE's uplink buffer, with multiplexing, BSR, SR and PHR: TS 38.321 5.4.3 to 5.4.6. Arrivals and
 * timers are evaluated at the next call, so an idle UE costs nothing in between.
 */
#pragma once

#include "rlc/mux.h"
#include "sim/ue/demux.h"
#include "stats/refusal.h"
#include "util/rng.h"

struct ul_buffer;

/*
 * It starts with the bearers of the UE's class, or in a DU with none, and gives them to the UE's
 * `demux` of each direction. The senders count in `counts`, by service. NULL if memory is short.
 */
struct ul_buffer *ul_buffer_create(const struct config *config, const struct rrc_context *rrc,
				   struct demux *const demux[DIRECTIONS],
				   struct flow_stats counts[], struct rng rng, int64_t now_ns);
void ul_buffer_destroy(struct ul_buffer *ul_buffer);

/*
 * Bearers that RRC adds, removes and re-establishes. Each call does the same to both of the UE's
 * demultiplexers. Adding fails if memory is short, the LCID is in use, or the UE has
 * MUX_MAX_BEARERS. The others do nothing if no bearer has the LCID.
 */
bool ul_buffer_add_bearer(struct ul_buffer *ul_buffer, const struct ue_bearer_settings *settings,
			  int64_t now_ns);
void ul_buffer_remove_bearer(struct ul_buffer *ul_buffer, uint32_t lcid, int64_t now_ns);
void ul_buffer_reestablish_bearer(struct ul_buffer *ul_buffer, uint32_t lcid, int64_t now_ns);

/* Applies a bearer's new LogicalChannelConfig, if there is such a bearer. */
void ul_buffer_configure_channel(struct ul_buffer *ul_buffer,
				 const struct rlc_bearer_config *config);

/* Applies a reconfiguration's timers for BSR and PHR. */
void ul_buffer_configure(struct ul_buffer *ul_buffer, const struct mac_cell_group_config *mac);

void ul_buffer_catch_up(struct ul_buffer *ul_buffer, int64_t now_ns);

/* Queues a user's packet, or a PDCP PDU on an SRB. `bearer` is a ue_bearer_index(). */
enum refusal ul_buffer_offer(struct ul_buffer *ul_buffer, uint32_t bearer, struct p7_bytes packet,
			     int64_t now_ns);

/* A bearer's backlog at the last ul_buffer_catch_up(); 0 if there is no such bearer. */
uint32_t ul_buffer_backlog_bytes(const struct ul_buffer *ul_buffer, uint32_t bearer);

/* logicalChannelSR-Mask: these bearers have a configured grant, and trigger no SR. */
void ul_buffer_mask_sr(struct ul_buffer *ul_buffer, uint32_t bearers);

/* Whether an SR is pending at that time. */
bool ul_buffer_wants_grant(struct ul_buffer *ul_buffer, int64_t now_ns);

/* From when an SR is sent until it is cancelled, the UE awaits a grant, and DRX keeps it awake. */
void ul_buffer_note_sr_sent(struct ul_buffer *ul_buffer);
bool ul_buffer_awaits_grant(const struct ul_buffer *ul_buffer);

struct ul_buffer_grant {
	int64_t now_ns;
	int64_t delivery_ns; /* the earliest at which the cell can have the TB */
	uint8_t headroom;    /* the PH field */
	uint32_t withheld;   /* a mask of the bearers that may not use the grant */
	bool confirms;	     /* it carries the configured grant confirmation */
};

/* Writes a whole MAC PDU, and drops the packets that would be late. The caller resolves `load`. */
void ul_buffer_fill(struct ul_buffer *ul_buffer, struct mux_load *load,
		    struct mac_pdu_writer *writer, const struct ul_buffer_grant *grant);
