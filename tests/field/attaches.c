/*
 * UEs that attach to a DU over F1, have their bearers changed and are released, again and again.
 * There are 10000 releases for each hour of $NRSCHED_SOAK_SECONDS; see scripts/soak.
 */
#include <inttypes.h>
#include <stdio.h>

#include "field/soaking.h"
#include "support/scenario.h"
#include "support/test.h"
#include "util/log.h"
#include "util/rng.h"

enum {
	UES = 16,
	RELEASES_PER_HOUR = 10000,
	LEAST_RELEASES = 40,
	PERIODS = 10,
	MOST_IDLE_STEPS = 1000,
	MOST_GROWTH_BYTES = 256 << 10, /* from the fifth period to the last */
};

static const double step_s = 0.01, bearer_changes = 0.3;

static void disturb_a_ue(struct cu *cu, struct rng *rng)
{
	uint32_t serial = rng_between(rng, 0, UES - 1);

	if (rng_chance(rng, bearer_changes))
		cu_set_bearers(cu, serial, rng_between(rng, 1, 3));
	else
		cu_release_ue(cu, serial);
}

/* Returns the mean of the memory, which goes up and down with the number of UEs. */
static struct memory churn_until(struct simulation *cell, struct rng *rng, uint64_t releases)
{
	struct cu *cu = local_f1_cu(run_f1(cell->run));
	const struct cu_counters *counters = cu_counters(cu);
	struct memory mean = {0};
	double samples = 0;

	for (int idle_steps = 0; counters->releases < releases;) {
		uint64_t before = counters->releases;
		struct memory now = measure_memory();

		disturb_a_ue(cu, rng);
		scenario_continue(cell, step_s);
		idle_steps = counters->releases > before ? 0 : idle_steps + 1;
		ck_assert_int_lt(idle_steps, MOST_IDLE_STEPS);
		mean.heap += (now.heap - mean.heap) / ++samples;
		mean.resident += (now.resident - mean.resident) / samples;
	}
	printf("%9" PRIu64 " %9" PRIu64 " %17" PRIu64 " %9.2f %13.2f\n", counters->attaches,
	       counters->releases, counters->reconfigurations, mean.heap / (1 << 20),
	       mean.resident / (1 << 20));
	fflush(stdout);
	return mean;
}

/* No context is left over, and no UE left out. */
static void await_all_ues(struct simulation *cell)
{
	const struct cu_counters *counters = cu_counters(local_f1_cu(run_f1(cell->run)));

	for (int step = 0;
	     counters->connected < UES || mac_stats(run_mac(cell->run))->ue_count > UES; step++) {
		ck_assert_int_lt(step, MOST_IDLE_STEPS);
		scenario_continue(cell, step_s);
	}
	ck_assert_uint_eq(counters->bad_messages + counters->refused_drbs, 0);
	ck_assert_uint_eq(cell->stats->f1.bad_messages + cell->stats->f1.bad_packets, 0);
}

TEST(attaches_and_releases_break_no_rule_and_leave_nothing_behind)
{
	uint64_t releases = MAX(number_from("NRSCHED_SOAK_SECONDS", 2) * RELEASES_PER_HOUR / 3600,
				(uint64_t)LEAST_RELEASES);
	uint64_t seed = number_from("NRSCHED_SOAK_SEED", 1);
	struct simulation cell = {
		.config = scenario_cell("du", TEST_SET("faults.lose_feedback=0.01"))};
	struct rng rng = rng_seed(seed, UINT64_MAX);
	struct memory memory[PERIODS];

	log_set_level(LOG_LEVEL_WARNING); /* which names the violations */
	cell.run = run_create(cell.config, seed);
	ck_assert_ptr_nonnull(cell.run);
	printf("%9s %9s %17s %9s %13s\n", "attaches", "releases", "reconfigurations", "heap MiB",
	       "resident MiB");
	for (uint64_t period = 0; period < PERIODS; period++)
		memory[period] = churn_until(&cell, &rng, releases * (period + 1) / PERIODS);
	await_all_ues(&cell);
	if (releases >= RELEASES_PER_HOUR) {
		const struct memory *middle = &memory[PERIODS / 2 - 1],
				    *last = &memory[PERIODS - 1];

		ck_assert_double_lt(last->heap - middle->heap, MOST_GROWTH_BYTES);
		ck_assert_double_lt(last->resident - middle->resident, 4 * MOST_GROWTH_BYTES);
	}
	scenario_free(&cell);
}
