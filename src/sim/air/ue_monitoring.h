/* Which search spaces a UE monitors in a slot, within its limits: TS 38.213 10.1. */
#pragma once

#include "sim/air/rrc_table.h"

/* The mask of the search spaces that the UE drops, at the occasion that starts at `symbol`. */
uint32_t ue_monitoring_dropped(const struct rrc_context *rrc, struct slot slot, uint32_t symbol);
