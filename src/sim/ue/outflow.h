/*
 * A UE's uplink queues, with multiplexing, BSR, SR and PHR: TS 38.321 5.4.3 to 5.4.6. Arrivals and
 * timers are caught up with when someone asks, so a quiet UE costs nothing in between.
 */
#pragma once

#include "rlc/mux.h"
#include "sim/inbox.h"
#include "stats/refusal.h"
#include "util/rng.h"

struct outflow;

/*
 * `inbox` hears of the packets that it lets go. Its senders count in `counts`, by service.
 * NULL if memory is short.
 */
struct outflow *outflow_create(const struct config *config, uint32_t group, struct inbox *inbox,
			       struct flow_stats counts[], struct rng rng, int64_t now_ns);
void outflow_destroy(struct outflow *outflow);

void outflow_catch_up(struct outflow *outflow, int64_t now_ns);

/* Queues a user's packet. */
enum refusal outflow_offer(struct outflow *outflow, uint32_t bearer, struct p7_bytes packet,
			   int64_t now_ns);

/* As far as it has caught up. */
uint32_t outflow_backlog_bytes(const struct outflow *outflow, uint32_t bearer);

/* The bearers of this mask have a configured grant, and cause no SR. */
void outflow_mask_requests(struct outflow *outflow, uint32_t bearers);

/* Whether a regular BSR of another bearer waits for a grant at that time. */
bool outflow_wants_grant(struct outflow *outflow, int64_t now_ns);

struct outflow_grant {
	int64_t now_ns;
	int64_t delivery_ns; /* the earliest at which the cell can have the block */
	uint8_t headroom;    /* the PH field */
	uint32_t withheld;   /* a mask of the bearers that it leaves alone */
	bool confirms;	     /* it carries the confirmation of a configured grant */
};

/* Writes a whole MAC PDU, and drops the packets that would be late. The caller resolves `load`. */
void outflow_fill(struct outflow *outflow, struct mux_load *load, struct mac_pdu_writer *writer,
		  const struct outflow_grant *grant);

/* Lets go of what a block carried; a second call does nothing. */
void outflow_resolve(struct outflow *outflow, struct mux_load *load, bool delivered,
		     int64_t now_ns);
