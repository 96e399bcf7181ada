#include "apps/nrschedd/snapshot.h"

#include <stdlib.h>
#include <string.h>

#include "rrm/rrm.h"

enum {
	UES_IN_A_STEP = 16
};

struct name {
	char text[CONFIG_NAME_SIZE];
};

struct snapshot {
	struct cell_query query;
	uint32_t ue_index; /* the next to copy */
	size_t flow;	   /* likewise, of the latencies */
	size_t metrics_ues;
	struct stats stats;
	struct service_stats services[CONFIG_MAX_SERVICES];
	struct name service_names[CONFIG_MAX_SERVICES], slice_names[STATS_MAX_SLICES];
	struct name table_names[CONFIG_MAX_SERVICES][DIRECTIONS];
	struct ue_stats ues[CONFIG_MAX_UES];
	size_t ue_count;
};

static const char *keep(struct name *name, const char *text)
{
	size_t length;

	if (!text)
		return NULL;
	length = strnlen(text, sizeof(name->text) - 1);
	memcpy(name->text, text, length);
	name->text[length] = '\0';
	return name->text;
}

static void copy_ues(struct snapshot *snapshot, struct mac *mac)
{
	for (uint32_t i = 0; i < UES_IN_A_STEP && snapshot->ue_count < CONFIG_MAX_UES; i++)
		snapshot->ue_count += mac_ue_stats(mac, snapshot->ue_index + i,
						   &snapshot->ues[snapshot->ue_count]);
	snapshot->ue_index += UES_IN_A_STEP;
}

static void copy_latency(struct snapshot *snapshot, const struct stats *live)
{
	size_t service = snapshot->flow / DIRECTIONS, direction = snapshot->flow % DIRECTIONS;

	if (direction == 0)
		keep(&snapshot->service_names[service], live->services[service].name);
	snapshot->services[service].flow[direction].latency_ns =
		live->services[service].flow[direction].latency_ns;
	snapshot->flow++;
}

/* The configuration may change between two steps. */
static bool has_same_services(const struct snapshot *snapshot, const struct stats *live)
{
	for (size_t i = 0; i < live->service_count; i++)
		if (strcmp(snapshot->service_names[i].text, live->services[i].name) != 0)
			return false;
	return true;
}

static void copy_service(struct snapshot *snapshot, const struct stats *live, size_t index)
{
	_Static_assert(offsetof(struct flow_stats, latency_ns) + sizeof(struct histogram) ==
			       sizeof(struct flow_stats),
		       "the counters come before the histogram");
	snapshot->services[index].name = snapshot->service_names[index].text;
	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		struct flow_stats *flow = &snapshot->services[index].flow[direction];

		memcpy(flow, &live->services[index].flow[direction],
		       offsetof(struct flow_stats, latency_ns));
		flow->mcs_table = keep(&snapshot->table_names[index][direction], flow->mcs_table);
	}
}

static void copy_counters(struct snapshot *snapshot, const struct stats *live)
{
	struct stats *stats = &snapshot->stats;

	*stats = *live;
	stats->services = snapshot->services;
	stats->ues = snapshot->ues;
	for (size_t i = 0; i < STATS_MAX_SLICES; i++)
		stats->slices[i].name = keep(&snapshot->slice_names[i], live->slices[i].name);
	for (size_t i = 0; i < live->service_count; i++)
		copy_service(snapshot, live, i);
}

/* The UEs come first, since a look at one may count its abandoned packets. */
static bool step(struct cell_query *query, struct slot_path *path)
{
	struct snapshot *snapshot = CONTAINER_OF(query, struct snapshot, query);
	const struct config *config = slot_path_config(path);
	const struct stats *live = slot_path_counters(path);

	if (snapshot->ue_index < config->cell.rrm->ue_capacity) {
		copy_ues(snapshot, slot_path_mac(path));
	} else if (snapshot->flow < live->service_count * DIRECTIONS) {
		copy_latency(snapshot, live);
	} else if (!has_same_services(snapshot, live)) {
		snapshot->flow = 0;
	} else {
		copy_counters(snapshot, live);
		snapshot->metrics_ues = config->process.metrics.ues;
		return true;
	}
	return false;
}

/* A UE that left and came back meanwhile may have been seen at two UE indices. */
static size_t drop_repeats(struct ue_stats *ues, size_t count)
{
	uint64_t seen[(UINT16_MAX + 1) / 64] = {0};
	size_t kept = 0;

	for (size_t i = 0; i < count; i++) {
		uint64_t *word = &seen[ues[i].rnti / 64], bit = UINT64_C(1) << ues[i].rnti % 64;

		if (!(*word & bit))
			ues[kept++] = ues[i];
		*word |= bit;
	}
	return kept;
}

struct snapshot *snapshot_create(void)
{
	struct snapshot *snapshot = malloc(sizeof(*snapshot));

	if (!snapshot)
		return NULL;
	explicit_bzero(snapshot, sizeof(*snapshot)); /* so that no step meets a page fault */
	snapshot->query.step = step;
	return snapshot;
}

void snapshot_destroy(struct snapshot *snapshot)
{
	free(snapshot);
}

const struct stats *snapshot_copy(struct snapshot *snapshot, struct query_runner *runner)
{
	snapshot->ue_index = 0;
	snapshot->flow = snapshot->ue_count = 0;
	if (!query_runner_run(runner, &snapshot->query))
		return NULL;
	snapshot->stats.ue_count = drop_repeats(snapshot->ues, snapshot->ue_count);
	stats_sum_backlogs(&snapshot->stats);
	return &snapshot->stats;
}

size_t snapshot_metrics_ues(const struct snapshot *snapshot)
{
	return snapshot->metrics_ues;
}
