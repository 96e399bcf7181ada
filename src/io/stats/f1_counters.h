/* The counters of F1, declared once for the stats' JSON and for the metrics. */
#pragma once

#include "stats/f1_stats.h"

struct f1_counter {
	const char *name;
	size_t offset;
	const char *help;
};

/* Up to one without a name. */
extern const struct f1_counter f1_counters[];

uint64_t f1_counter_value(const struct f1_counter *counter, const struct f1_stats *stats);
