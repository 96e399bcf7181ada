#include "support/scenario.h"

#include <stdio.h>
#include <string.h>

#include "support/test.h"

enum {
	SEED = 1
};

void scenario_continue(struct simulation *scenario, double seconds)
{
	run_seconds(scenario->run, seconds);
	scenario->stats = run_stats(scenario->run);
	ck_assert_uint_eq(scenario->stats->violations, 0);
	for (size_t i = 0; i < DIRECTIONS * scenario->stats->service_count; i++) {
		const struct flow_stats *flow = &scenario->stats->services[i / 2].flow[i % 2];

		ck_assert_uint_eq(flow->offered, flow->delivered + flow->dropped + flow->queued);
	}
}

struct simulation scenario_run(struct config *config, double seconds)
{
	struct simulation scenario = {config, run_create(config, SEED), NULL};

	ck_assert_ptr_nonnull(scenario.run);
	scenario_continue(&scenario, seconds);
	return scenario;
}

void scenario_free(struct simulation *scenario)
{
	run_destroy(scenario->run);
	config_free(scenario->config);
}

struct config *scenario_cell(const char *name, struct config_overrides overrides)
{
	char relative[64];

	snprintf(relative, sizeof(relative), "tests/cells/%s.yaml", name);
	return test_config_file(test_source_path(relative), overrides);
}

struct config *scenario_reference(const char *name, struct config_overrides overrides)
{
	char relative[64];

	snprintf(relative, sizeof(relative), "scenarios/%s.yaml", name);
	return test_config_file(test_shared_path(relative), overrides);
}

const struct flow_stats *scenario_flow(const struct simulation *scenario, const char *service,
				       enum direction direction)
{
	size_t i = 0;

	while (strcmp(scenario->stats->services[i].name, service) != 0)
		ck_assert_uint_lt(++i, scenario->stats->service_count);
	return &scenario->stats->services[i].flow[direction];
}

double scenario_mbps(const struct simulation *scenario, uint64_t bytes)
{
	return 8e3 * (double)bytes /
	       ((double)scenario->stats->slots * (double)scenario->stats->slot_ns);
}

double scenario_first_bler(const struct bler_stats *bler)
{
	ck_assert_uint_gt(bler->sent[0], 0);
	return (double)bler->failed[0] / (double)bler->sent[0];
}

void scenario_assert_all_served(const struct simulation *scenario)
{
	ck_assert_uint_gt(scenario->stats->ue_count, 0);
	for (size_t i = 0; i < scenario->stats->ue_count; i++)
		ck_assert_msg(scenario->stats->ues[i].link[DOWNLINK].delivered_bytes > 0,
			      "UE 0x%04x got nothing", scenario->stats->ues[i].rnti);
}
