#include "apps/nrsched-sim/bench/wire.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "apps/nrsched-sim/bench/wire_bare.h"
#include "io/loop/clock.h"
#include "io/slot_path/slot_path.h"
#include "rrm/rrm.h"
#include "sim/traffic/cell_traffic.h"
#include "util/log.h"

enum {
	/*
	 * A round is long enough to warm the caches, and short enough for both to meet the same
	 * noise.
	 */
	ROUND_SLOTS = 100,
	PATIENCE_SECONDS = 5,
};

struct wire_bench {
	struct result *result;
	struct event_base *loop; /* never runs: waiting for a socket is in neither figure */
	struct slot_path *path;
	struct ideal_phy *phy;
	struct slot_exchange exchanges[ROUND_SLOTS];
	struct wire_bare bare;
};

/* Loopback delivers within the sender's call, unless a busy kernel puts that off. */
static const char *run_slot(struct wire_bench *bench, struct slot_exchange *exchange)
{
	const char *fault = ideal_phy_indicate(bench->phy);
	int64_t first_ns = clock_now_ns(), spent_ns = 0;

	while (!fault && !ideal_phy_exchange(bench->phy)) {
		int64_t start_ns = clock_now_ns();

		if (spent_ns && start_ns - first_ns > PATIENCE_SECONDS * NS_PER_SECOND)
			return "a slot's requests never came; raise net.core.rmem_max";
		slot_path_serve(bench->path);
		spent_ns += clock_now_ns() - start_ns;
		fault = ideal_phy_collect(bench->phy);
	}
	if (fault)
		return fault;
	histogram_add(&bench->result->slot_ns, spent_ns);
	*exchange = *ideal_phy_exchange(bench->phy);
	return NULL;
}

static const char *run_round(struct wire_bench *bench, size_t slots)
{
	const char *fault = NULL;

	for (size_t i = 0; !fault && i < slots; i++)
		fault = run_slot(bench, &bench->exchanges[i]);
	for (size_t i = 0; !fault && i < slots; i++) {
		int64_t spent_ns = 0;

		fault = wire_bare_repeat(&bench->bare, &bench->exchanges[i], &spent_ns);
		histogram_add(&bench->result->bare_ns, spent_ns);
	}
	return fault;
}

/* Returns NULL, or why the figures would not be those of the workload. */
static const char *count(struct result *result, const struct stats *stats,
			 const struct carrier *carrier)
{
	for (struct slot slot = {0}; (uint64_t)slot.count < stats->slots; slot.count++)
		result->dl_slots += carrier_symbols(carrier, slot, DOWNLINK) > 0;
	for (size_t i = 0; i < stats->ue_count; i++)
		result->served_ues += stats->ues[i].link[DOWNLINK].delivered_bytes > 0;
	result->air_ns = (int64_t)stats->slots * stats->slot_ns;
	result->dl_grants = stats->link[DOWNLINK].grants;
	result->dl_bytes = stats->link[DOWNLINK].delivered_bytes;
	if (stats->bad_messages || stats->unexpected_feedback ||
	    stats->link[DOWNLINK].retransmissions)
		return "the scheduler refused or missed some feedback";
	return NULL;
}

static bool measure(struct wire_bench *bench, const struct config *config, uint64_t slots)
{
	const char *fault = NULL;

	slot_path_open(bench->path, ideal_phy_address(bench->phy), (struct phy_traits){0});
	for (uint64_t done = 0; !fault && done < slots; done += ROUND_SLOTS)
		fault = run_round(bench, MIN(slots - done, (uint64_t)ROUND_SLOTS));
	if (!fault)
		fault = count(bench->result, slot_path_stats(bench->path),
			      &config->cell.rrm->carrier);
	if (fault)
		log_error("the benchmark failed: %s", fault);
	return !fault;
}

static bool cannot_start(void)
{
	log_error("cannot start the benchmark: %s", strerror(errno));
	return false;
}

static bool start(struct wire_bench *bench, const struct config *config)
{
	if (!wire_bare_open(&bench->bare, config->process.nfapi.p7))
		return cannot_start();
	bench->loop = event_base_new();
	if (!bench->loop)
		return cannot_start();
	bench->path = slot_path_create(bench->loop, config, cell_traffic_create);
	if (!bench->path)
		return false;
	bench->phy = ideal_phy_create(config, slot_path_address(bench->path));
	return bench->phy || cannot_start();
}

bool wire_run(const struct config *config, uint64_t slots, struct result *result)
{
	struct wire_bench *bench = calloc(1, sizeof(*bench));
	bool is_well;

	if (!bench)
		return cannot_start();
	bench->result = result;
	is_well = start(bench, config) && measure(bench, config, slots);
	ideal_phy_destroy(bench->phy);
	slot_path_destroy(bench->path);
	if (bench->loop)
		event_base_free(bench->loop);
	wire_bare_close(&bench->bare);
	free(bench);
	return is_well;
}
