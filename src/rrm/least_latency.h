/* The latency that a packet has at least: in an empty cell, and with one transmission. */
#pragma once

#include "nr/carrier.h"
#include "nr/dedicated.h"

struct latency_path {
	const struct carrier *carrier;
	const struct dedicated_config *dedicated;
	enum direction direction;
	uint32_t lead_symbols;
	bool starts_mid_slot; /* the scheduler may amend a slot that it has sent */
	bool needs_request;   /* in the uplink: no grant is there before the packet */
};

/* Its parts, in symbols. */
struct latency {
	double lead, alignment, air, processing;
};

/* Over the moments of the TDD pattern at which the packet may arrive. */
struct latency_range {
	struct latency best, worst;
};

struct latency_range least_latency(const struct latency_path *path);

static inline double latency_symbols(struct latency latency)
{
	return latency.lead + latency.alignment + latency.air + latency.processing;
}
