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

void stats_sum_backlogs(struct stats *stats)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		for (size_t i = 0; i < stats->service_count; i++)
			stats->services[i].flow[direction].backlog_bytes = 0;
		for (size_t i = 0; i < stats->ue_count * STATS_MAX_BEARERS; i++) {
			const struct bearer_stats *bearer =
				&stats->ues[i / STATS_MAX_BEARERS].bearers[i % STATS_MAX_BEARERS];

			if (bearer->service < stats->service_count)
				stats->services[bearer->service].flow[direction].backlog_bytes +=
					bearer->backlog_bytes[direction];
		}
	}
}

uint64_t ue_stats_backlog_bytes(const struct ue_stats *ue, enum direction direction)
{
	uint64_t bytes = 0;

	for (size_t i = 0; i < STATS_MAX_BEARERS; i++)
		bytes += ue->bearers[i].backlog_bytes[direction];
	return bytes;
}
