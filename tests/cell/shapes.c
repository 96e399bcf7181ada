/* Cells of every shape keep the rules and serve everyone. */
#include <stdio.h>

#include "support/scenario.h"
#include "support/test.h"
#include "util/rng.h"

#define PICK(rng, ...) \
	((const char *const[]){__VA_ARGS__})[rng_between( \
		rng, 0, COUNT_OF(((const char *const[]){__VA_ARGS__})) - 1)]

static const char busy_cell[] =
	"services: {bulk: {mcs_table: qam256}, plain: {mcs_table: qam256, priority: 5},"
	"           urgent: {mcs_table: qam64lowse, priority: 1, bler_target: 1e-4, deadline_ms: "
	"40}}\n"
	"ues:\n"
	"- {count: 3, channel: {model: tdl-b, snr_db: [12, 30], antennas: 4},"
	"   bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]}\n"
	"- {count: 2, channel: {model: tdl-c, speed_kmh: 100}, bearers: ["
	"   {dl: {kind: poisson, per_second: 50}},"
	"   {service: plain, dl: {kind: poisson, bytes: 100}, ul: {kind: poisson, bytes: 100}},"
	"   {service: urgent, dl: {kind: periodic, bytes: 32}, ul: {kind: periodic, bytes: "
	"32}}]}\n";

TEST_EACH(random_cell_keeps_the_rules_and_serves_everyone, 48)
{
	struct rng rng = rng_seed(5, (uint64_t)run);
	char cell[256];
	struct simulation scenario;

	snprintf(cell, sizeof(cell), "cell={scs_khz: %s, prbs: %u, %s, layers: {dl: %u}, csi: %s}",
		 PICK(&rng, "15", "30", "60"), rng_between(&rng, 24, run % 4 ? 110 : 273),
		 PICK(&rng, "duplex: fdd", "tdd: {pattern: DDDSU}", "tdd: {pattern: DSUUU}",
		      "tdd: {pattern: DDDSUDDSUU}", "tdd: {pattern: DDUU}",
		      "tdd: {pattern: DDDDDDDSUU, special: {dl: 6, ul: 4}}",
		      "tdd: {pattern: DS, special: {dl: 4, ul: 8}}"),
		 rng_between(&rng, 1, 4), PICK(&rng, "auto", "auto", "wideband", "off"));
	scenario = scenario_run(
		test_config_with(
			busy_cell,
			TEST_SET(cell,
				 PICK(&rng, "scheduler.policy=qos", "scheduler.policy=pf",
				      "scheduler.policy=rr"),
				 PICK(&rng, "scheduler.frequency=auto", "scheduler.frequency=dch",
				      "scheduler.frequency=lch", "scheduler.frequency=wideband"),
				 PICK(&rng, "scheduler.layout=front", "scheduler.layout=end",
				      "scheduler.retransmission=whole"),
				 PICK(&rng, "phy.features=all", "phy.features=none",
				      "ues.0.features=[cbg]", "ues.1.processing=2",
				      "phy.lead_symbols=3"))),
		0.4);
	scenario_assert_all_served(&scenario);
	ck_assert_uint_gt(scenario_flow(&scenario, "bulk", UPLINK)->delivered, 0);
	ck_assert_uint_gt(scenario_flow(&scenario, "plain", DOWNLINK)->delivered, 0);
	ck_assert_uint_gt(scenario_flow(&scenario, "urgent", DOWNLINK)->on_time, 0);
	scenario_free(&scenario);
}

static const char *pick_layout(struct rng *rng, bool extended)
{
	if (!extended)
		return PICK(rng, "layout: auto", "layout: end", "retransmission: whole");
	return PICK(rng, "layout: auto", "layout: scatter", "layout: same", "mapping: bitmap",
		    "layout: end, resent_blocks: nacks", "version_per_block: true",
		    "code_block_groups: 3, layout: scatter, mapping: index");
}

TEST_EACH(random_methods_keep_the_rules_and_serve_everyone, 64)
{
	struct rng rng = rng_seed(6, (uint64_t)run);
	bool extended = run % 2;
	char cell[256], scheduler[256];
	struct simulation scenario;

	snprintf(cell, sizeof(cell), "cell={scs_khz: %s, prbs: %u, %s, rbg_configuration: %s, %s}",
		 PICK(&rng, "15", "30", "60"), rng_between(&rng, 100, 160),
		 PICK(&rng, "duplex: fdd", "duplex: fdd", "tdd: {pattern: DDDSU}",
		      "tdd: {pattern: DSUUU}"),
		 PICK(&rng, "1", "2"),
		 PICK(&rng, "antenna_ports: 8", "bwp: {first_prb: 3}", "layers: {dl: 4}",
		      "csi: auto"));
	snprintf(scheduler, sizeof(scheduler),
		 "scheduler={%s, split: %s, free_symbols: %s, blocked_prbs: %s, dch: {parts: %u, "
		 "gap: %s, order: %s}}",
		 pick_layout(&rng, extended), PICK(&rng, "time", "frequency", "both"),
		 PICK(&rng, "hold", "reuse"), PICK(&rng, "none", "none", "88-90"),
		 rng_between(&rng, 2, 4), PICK(&rng, "even", "widest"),
		 PICK(&rng, "plain", "by-rb", "by-group", "spread"));
	scenario = scenario_run(
		test_config_with(
			busy_cell,
			TEST_SET(extended ? "profile=extended" : "profile=nr", cell, scheduler,
				 PICK(&rng, "services.urgent.mini_slot=2",
				      "services.urgent.mini_slot=4", "services.urgent.mini_slot=7"),
				 PICK(&rng, "phy.lead_symbols=3", "phy.lead_symbols=28",
				      "ues.1.processing=2", "ues.0.features=[interleaving, cbg]"))),
		0.3);
	scenario_assert_all_served(&scenario);
	ck_assert_uint_gt(scenario_flow(&scenario, "bulk", UPLINK)->delivered, 0);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		ck_assert_uint_gt(scenario_flow(&scenario, "urgent", direction)->on_time, 0);
	scenario_free(&scenario);
}

TEST(narrowest_band_carries_data_both_ways)
{
	struct simulation cell =
		scenario_run(test_config("{cell: {prbs: 11}, ues: [{bearers: [{dl: {kind: "
					 "full-buffer}, ul: {kind: full-buffer}}]}]}"),
			     0.5);

	ck_assert_uint_gt(cell.stats->link[DOWNLINK].delivered_bytes, 0);
	ck_assert_uint_gt(cell.stats->link[UPLINK].delivered_bytes, 0);
	scenario_free(&cell);
}

TEST(four_layers_on_the_widest_band_carry_over_a_gigabit)
{
	struct simulation cell =
		scenario_run(test_config("{cell: {prbs: 273, layers: {dl: 4}}, services: {embb: "
					 "{mcs_table: qam256}},"
					 " ues: [{count: 2, bearers: [{dl: {kind: full-buffer}}], "
					 "channel: {snr_db: 40, antennas: 4}}]}"),
			     0.3);

	ck_assert_double_gt(scenario_mbps(&cell, cell.stats->link[DOWNLINK].delivered_bytes), 1200);
	scenario_free(&cell);
}

TEST(all_of_4096_ues_are_served)
{
	struct simulation cell =
		scenario_run(test_config("{cell: {prbs: 273}, ues: [{count: 4096, bearers: [{dl: "
					 "{kind: periodic, bytes: 100, per_second: 1}}]}]}"),
			     1.2);

	scenario_assert_all_served(&cell);
	scenario_free(&cell);
}
