#include "stats/stats.h"

#include <stdlib.h>

struct stats *stats_create(size_t services, size_t ues)
{
	struct stats *stats = calloc(1, sizeof(*stats));

	if (!stats)
		return NULL;
	stats->services =
		calloc(MAX(services, (size_t)STATS_MAX_SERVICES), sizeof(*stats->services));
	stats->service_count = services;
	stats->ues = calloc(MAX(ues, 1), sizeof(*stats->ues));
	if (!stats->services || !stats->ues) {
		stats_destroy(stats);
		return NULL;
	}
	return stats;
}

void stats_destroy(struct stats *stats)
{
	if (!stats)
		return;
	free(stats->services);
	free(stats->ues);
	free(stats);
}
