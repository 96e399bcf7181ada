/* A bearer's guaranteed and maximum bit rates, GBR and MBR, as the times until which each is met.
 */
#pragma once

#include "rrm/cell_config.h"

/* A zeroed one is at its start. */
struct rate_limit {
	int64_t gbr_met_until_ns, mbr_spent_until_ns;
};

void rate_limit_charge(struct rate_limit *limit, const struct service_config *service,
		       uint32_t bytes, int64_t now_ns);

/* The most that one TB may carry under a service's MBR. */
uint64_t rate_limit_burst_bytes(const struct service_config *service);
