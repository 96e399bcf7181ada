/* All that one command asks of the simulator: a single run, or those of a sweep. */
#pragma once

#include "apps/nrsched-sim/report/outcome.h"
#include "apps/nrsched-sim/report/sweep.h"
#include "util/options.h"

struct study {
	const char *path;
	struct words settings;
	struct sweep sweep;
	struct outcome_request request;

	size_t run_count;
	struct config *configs[SWEEP_MAX_RUNS];
	struct outcome *outcomes[SWEEP_MAX_RUNS];
};

/* Both log why they fail. The first checks the configuration of every run. */
bool study_load(struct study *study);
bool study_run(struct study *study);
void study_free(struct study *study);

/* The flow after this one, or the first after NULL. One that several runs have comes once. */
const struct flow_outcome *study_next_flow(const struct study *study,
					   const struct flow_outcome *previous);

/* Logs each run's violations by kind, and returns whether there were any. */
bool study_log_violations(const struct study *study);

/* An array of each run's stats, with its values as `sweep`. NULL if memory is short. */
json_t *study_to_json(const struct study *study);
