/* QoS for UEs and slices: shares, GBR and MBR, SPS and configured grants, and DRX. */
#include "support/scenario.h"
#include "support/test.h"

enum {
	FACTORY,
	PUBLIC,
	SCREEN_RNTI = 0x4701,
	SCREENS = 4,
};

static double share_of(const struct simulation *cell, size_t slice, enum direction direction)
{
	return (double)cell->stats->slices[slice].resource_elements[direction] /
	       (double)cell->stats->link[direction].shared_resource_elements;
}

static void assert_control_service_is_on_time(const struct simulation *cell, uint32_t of_1000)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		const struct flow_stats *control = scenario_flow(cell, "control", direction);

		ck_assert_uint_ge(1000 * control->on_time,
				  of_1000 * (control->offered - control->queued));
		ck_assert_uint_ge(10 * cell->stats->link[direction].grant_free,
				  9 * control->delivered);
	}
}

TEST(busy_cell_admits_everyone_and_keeps_its_promises)
{
	struct simulation cell =
		scenario_run(scenario_cell("works", (struct config_overrides){0}), 5);
	uint32_t screens = 0;

	ck_assert_uint_eq(cell.stats->ue_count, 212);
	ck_assert_double_ge(share_of(&cell, FACTORY, DOWNLINK), 0.4);
	ck_assert_double_ge(share_of(&cell, PUBLIC, DOWNLINK), 0.1);
	ck_assert_double_le(share_of(&cell, PUBLIC, DOWNLINK), 0.8);
	for (const struct ue_stats *ue = cell.stats->ues;
	     ue < cell.stats->ues + cell.stats->ue_count; ue++)
		screens += ue->rnti >= SCREEN_RNTI && ue->rnti < SCREEN_RNTI + SCREENS &&
			   scenario_mbps(&cell, ue->link[DOWNLINK].delivered_bytes) >= 10;
	ck_assert_uint_eq(screens, SCREENS);
	assert_control_service_is_on_time(&cell, 999);
	scenario_assert_all_served(&cell);
	scenario_free(&cell);
}

static const char *const grant_free_variants[] = {
	"profile=extended",
	"cell={prbs: 106, duplex: fdd}",
	"cell={prbs: 106, scs_khz: 15, duplex: fdd}",
	"services.control={mcs: 8, grant_free: true, grant_type: 1, deadline_ms: 9, priority: 1}",
};

TEST_EACH(periodic_packets_need_no_grants, COUNT_OF(grant_free_variants))
{
	struct simulation cell =
		scenario_run(scenario_cell("works", TEST_SET("ues.0.count=0", "ues.2.count=4",
							     grant_free_variants[run])),
			     2);

	assert_control_service_is_on_time(&cell, 980);
	scenario_free(&cell);
}

TEST_EACH(occasions_go_on_when_feedback_is_lost, COUNT_OF(grant_free_variants))
{
	struct simulation cell =
		scenario_run(scenario_cell("works", TEST_SET("ues.0.count=0", "ues.2.count=4",
							     "faults.lose_feedback=0.1",
							     grant_free_variants[run])),
			     1);

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		const struct flow_stats *control = scenario_flow(&cell, "control", direction);

		ck_assert_uint_ge(100 * control->on_time, 80 * control->offered);
	}
	scenario_free(&cell);
}

TEST(storm_of_preambles_starves_no_connected_ue)
{
	struct simulation calm = scenario_run(scenario_cell("works", TEST_SET("ues.0.count=0")), 1);
	struct simulation storm = scenario_run(
		scenario_cell("works", TEST_SET("ues.0.count=0", "faults.preambles=1")), 1);

	ck_assert_uint_gt(storm.stats->access.preambles, 5000);
	ck_assert_uint_ge(10 * storm.stats->link[DOWNLINK].delivered_bytes,
			  9 * calm.stats->link[DOWNLINK].delivered_bytes);
	assert_control_service_is_on_time(&storm, 980);
	scenario_free(&calm);
	scenario_free(&storm);
}

TEST(punctures_do_not_crowd_out_sib1)
{
	struct simulation cell =
		scenario_run(scenario_cell("machines", TEST_SET("ues.0.attach=random-access",
								"ues.0.channel.snr_db=[3, 20]")),
			     1);

	ck_assert_uint_gt(cell.stats->dl.punctures, 100);
	scenario_assert_all_served(&cell);
	scenario_free(&cell);
}

static const char two_slices[] =
	"cell: {prbs: 51, duplex: fdd}\n"
	"slices: {a: {min_share: 0.3}, b: {max_share: 0.8}}\n"
	"services: {meek: {slice: a, priority: 9}, pushy: {slice: b, priority: 1}}\n"
	"ues:\n"
	"- {count: 2, bearers: [{service: meek, dl: &all {kind: full-buffer}, ul: *all}]}\n"
	"- {count: 2, bearers: [{service: pushy, dl: *all, ul: *all}]}\n";

/* The least that each slice gets, and the most that the second does. */
static const struct {
	const char *setting;
	double first, second, second_at_most;
} loads[] = {
	{"ues.0.count=2", 0.3, 0.6, 0.7},
	{"ues.0.count=0", 0, 0.75, 0.8},
	{"ues.1.count=0", 0.9, 0, 0},
};

TEST_EACH(slice_gets_its_share_and_lends_what_it_leaves, COUNT_OF(loads))
{
	struct simulation cell =
		scenario_run(test_config_with(two_slices, TEST_SET(loads[run].setting)), 2);

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		ck_assert_double_ge(share_of(&cell, 0, direction), loads[run].first);
		ck_assert_double_ge(share_of(&cell, 1, direction), loads[run].second);
		ck_assert_double_le(share_of(&cell, 1, direction), loads[run].second_at_most);
	}
	scenario_free(&cell);
}

static double meek_mbps(const struct simulation *cell, enum direction direction)
{
	return scenario_mbps(cell, scenario_flow(cell, "meek", direction)->delivered_bytes) / 2;
}

TEST(rates_are_guaranteed_against_priority_and_capped_in_an_empty_cell)
{
	struct simulation crowded = scenario_run(
		test_config_with(
			two_slices,
			TEST_SET("services={meek: {guaranteed_mbps: 3}, pushy: {priority: 1}}")),
		2);
	struct simulation empty =
		scenario_run(test_config_with(two_slices, TEST_SET("services.meek.maximum_mbps=3",
								   "ues.1.count=0")),
			     2);

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		ck_assert_double_eq_tol(meek_mbps(&crowded, direction), 3.3, 0.3);
		ck_assert_double_eq_tol(meek_mbps(&empty, direction), 2.9, 0.15);
	}
	scenario_free(&crowded);
	scenario_free(&empty);
}

static const char overbooked_video[] =
	"cell: {prbs: 24, duplex: fdd}\n"
	"services:\n"
	"  loop: {priority: 1, deadline_ms: 10, bler_target: 0.001}\n"
	"  video: {priority: 6, deadline_ms: 200, guaranteed_mbps: 20}\n"
	"ues:\n"
	"- {count: 2, bearers: [{service: loop, dl: &few {kind: poisson, bytes: 50}, ul: *few}]}\n"
	"- {count: 4, bearers: [{service: video, dl: &all {kind: full-buffer}, ul: *all}]}\n";

TEST(guaranteed_rate_yields_to_a_more_urgent_deadline)
{
	struct simulation cell = scenario_run(test_config(overbooked_video), 1);

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		const struct flow_stats *loop = scenario_flow(&cell, "loop", direction);

		ck_assert_uint_gt(loop->offered, 50);
		ck_assert_uint_ge(100 * loop->on_time, 95 * loop->offered);
	}
	scenario_free(&cell);
}

/* The rule checker counts any DCI outside Active Time. */
TEST(sleeping_ues_get_their_packets_when_they_wake)
{
	struct simulation cell =
		scenario_run(test_config("{cell: {prbs: 51}, ues: [{count: 8, drx: {cycle_ms: 80, "
					 "on_ms: 4, inactivity_ms: 2},"
					 " bearers: [{dl: {kind: poisson, per_second: 10}, ul: "
					 "{kind: poisson, per_second: 5}}]}]}"),
			     3);
	const struct flow_stats *flow = scenario_flow(&cell, "embb", DOWNLINK);

	ck_assert_uint_ge(100 * flow->delivered, 95 * flow->offered);
	ck_assert_double_eq_tol(histogram_mean(&flow->latency_ns) / NS_PER_MS, 40, 15);
	ck_assert_uint_gt(scenario_flow(&cell, "embb", UPLINK)->delivered, 100);
	scenario_free(&cell);
}

TEST(all_of_1024_ues_with_light_traffic_are_served_both_ways)
{
	struct simulation cell = scenario_run(
		test_config(
			"{cell: {prbs: 273}, ues: [{count: 1024, bearers: [{"
			"dl: &light {kind: periodic, bytes: 100, per_second: 2}, ul: *light}]}]}"),
		1);

	scenario_assert_all_served(&cell);
	for (size_t i = 0; i < cell.stats->ue_count; i++)
		ck_assert_uint_gt(cell.stats->ues[i].link[UPLINK].delivered_bytes, 0);
	scenario_free(&cell);
}
