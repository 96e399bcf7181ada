/*
 * What a file promises and its cell cannot keep, on any channel. Such a cell is still legal on the
 * air, so these are no warnings of RRM's: a DU runs with them, and they excuse no rule.
 */
#pragma once

#include "rrm/rrm.h"

struct shortfalls {
	/* A deadline of each service, and the load, in each direction. */
	struct rrm_error list[DIRECTIONS * (CONFIG_MAX_SERVICES + 1)];
	size_t count;
};

/* For a cell that RRM has configured. */
void feasibility_check(const struct cell_config *config, struct shortfalls *shortfalls);
