/* The stats in Prometheus's text format, version 0.0.4. */
#pragma once

#include "stats/stats.h"

/* The first `most_ues` UEs get series of their own. To be freed; NULL if memory is short. */
char *metrics_text(const struct stats *stats, size_t most_ues);
