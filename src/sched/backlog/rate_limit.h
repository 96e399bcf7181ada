/* A bearer's guaranteed and maximum bit rates, GBR and MBR, as the times until which each is met.
 */
#pragma once

#include "util/base.h"

/* 0 is none. */
struct bit_rates {
	double guaranteed_mbps, maximum_mbps;
};

/* A zeroed one is at its start. */
struct rate_limit {
	int64_t gbr_met_until_ns, mbr_spent_until_ns;
};

void rate_limit_charge(struct rate_limit *limit, struct bit_rates rates, uint32_t bytes,
		       int64_t now_ns);

/* The most that one TB may carry under an MBR. */
uint64_t rate_limit_burst_bytes(double maximum_mbps);
