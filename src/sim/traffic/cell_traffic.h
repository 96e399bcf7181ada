/* A scenario's traffic at the cell's end: the downlink sources, and the uplink packets' stamps. */
#pragma once

#include "config/config.h"
#include "mac/mac.h"

/* For mac_create(). `config` must outlive it, and a reload may change it. NULL if memory is short.
 */
struct mac_traffic *cell_traffic_create(const struct config *config, uint64_t seed);
