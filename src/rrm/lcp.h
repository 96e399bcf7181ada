/* The prioritisedBitRate of each DRB, which steers how a UE fills a grant: TS 38.321 5.4.3.1. */
#pragma once

#include "nr/rlc_config.h"
#include "rrm/cell_config.h"

/* What a DRB is promised in the uplink. A rate of 0 is none. */
struct lcp_demand {
	uint8_t priority;
	bool is_urgent;
	double guaranteed_mbps, maximum_mbps;
	uint8_t slice;
	double slice_least_mbps, slice_most_mbps; /* its slice's shares, at the cell's raw rate */
};

/* Those of all of a UE's DRBs. */
struct lcp_demands {
	struct lcp_demand drbs[CONFIG_MAX_BEARERS];
	size_t count;
};

struct lcp_demand lcp_demand_of(const struct cell_config *config,
				const struct service_config *service);

/* Sets the rate and the bucket in the channel of the DRB with this place in `demands`. */
void lcp_set_rate(struct logical_channel_config *channel, const struct lcp_demands *demands,
		  size_t index);

/* The channel of a bearer that the file states. */
struct logical_channel_config lcp_class_channel(const struct cell_config *config,
						const struct ue_class_config *ue_class,
						uint32_t bearer);
