/* Whole numbers that only grow, from which a client can tell the rates of any interval. */
#pragma once

#include <jansson.h>

#include "stats/stats.h"

/* The object of `counters` in nrschedd(8). NULL if memory is short. */
json_t *counters_json(const struct stats *stats);
