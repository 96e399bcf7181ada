/* Whole cells for tests: the MAC and the simulated PHY, in virtual time. */
#pragma once

#include "sim/run.h"
#include "support/cell.h"

struct simulation {
	struct config *config;
	struct run *run;
	const struct stats *stats;
};

/* Runs the cell, and fails the test on a violation or if its packets do not add up. */
struct simulation scenario_run(struct config *config, double seconds);
void scenario_continue(struct simulation *scenario, double seconds);
void scenario_free(struct simulation *scenario);

/* One of tests/cells, on which the manual's figures are measured too. */
struct config *scenario_cell(const char *name, struct config_overrides overrides);

/* One of the reference scenarios. Skips the test if they are absent. */
struct config *scenario_reference(const char *name, struct config_overrides overrides);

const struct flow_stats *scenario_flow(const struct simulation *scenario, const char *service,
				       enum direction direction);
double scenario_mbps(const struct simulation *scenario, uint64_t bytes);
double scenario_first_bler(const struct bler_stats *bler);

/* Fails the test unless each UE has had some downlink payload. */
void scenario_assert_all_served(const struct simulation *scenario);
