/* Lch and Dch, each for the UEs whom it helps, and neither at a small packet's cost. */
#include "support/scenario.h"
#include "support/test.h"

static const char *const profiles[] = {"profile=nr", "profile=extended"};

static uint64_t bytes_of(const struct simulation *cell, enum direction direction)
{
	return cell->stats->link[direction].delivered_bytes;
}

TEST_EACH(lch_gives_slow_ues_a_tenth_more_and_leaves_none_behind, COUNT_OF(profiles))
{
	struct simulation lch = scenario_run(
		scenario_cell("walkers", TEST_SET(profiles[run], "scheduler.frequency=lch")), 3);
	struct simulation wide = scenario_run(
		scenario_cell("walkers", TEST_SET(profiles[run], "scheduler.frequency=wideband")),
		3);

	ck_assert_uint_ge(10 * bytes_of(&lch, DOWNLINK), 11 * bytes_of(&wide, DOWNLINK));
	for (size_t i = 0; i < lch.stats->ue_count; i++)
		ck_assert_uint_ge(100 * lch.stats->ues[i].link[DOWNLINK].delivered_bytes,
				  95 * wide.stats->ues[i].link[DOWNLINK].delivered_bytes);
	scenario_free(&lch);
	scenario_free(&wide);
}

TEST_EACH(dch_gives_fast_ues_a_tenth_more_than_stale_reports_do, COUNT_OF(profiles))
{
	const char *fast = "ues.0.channel.speed_kmh=120";
	struct simulation dch = scenario_run(
		scenario_cell("walkers", TEST_SET(profiles[run], fast, "scheduler.frequency=dch")),
		1.5);
	struct simulation lch = scenario_run(
		scenario_cell("walkers", TEST_SET(profiles[run], fast, "scheduler.frequency=lch")),
		1.5);

	ck_assert_uint_ge(10 * bytes_of(&dch, DOWNLINK), 11 * bytes_of(&lch, DOWNLINK));
	scenario_free(&dch);
	scenario_free(&lch);
}

static double first_bler(const char *profile, const char *srs_setting)
{
	struct simulation cell = scenario_run(
		scenario_cell(
			"cars",
			TEST_SET(profile, srs_setting,
				 "ues.0.channel={model: tdl-b, delay_spread_ns: 100, snr_db: 8}",
				 "ues.0.bearers=[{ul: {kind: periodic, bytes: 100, per_second: "
				 "100}}]")),
		1.5);
	double bler = scenario_first_bler(&scenario_flow(&cell, "embb", UPLINK)->bler);

	scenario_free(&cell);
	return bler;
}

TEST_EACH(srs_finds_a_slow_ues_better_run, COUNT_OF(profiles))
{
	ck_assert_double_lt(first_bler(profiles[run], "scheduler.frequency=lch"),
			    0.5 * first_bler(profiles[run], "scheduler.frequency=wideband"));
}

TEST_EACH(auto_gives_nine_grants_in_ten_the_right_mode, COUNT_OF(profiles))
{
	struct simulation slow = scenario_run(scenario_cell("walkers", TEST_SET(profiles[run])), 1);
	struct simulation fast = scenario_run(scenario_cell("cars", TEST_SET(profiles[run])), 2);

	ck_assert_uint_gt(slow.stats->dl.lch_grants, 9 * slow.stats->dl.dch_grants);
	ck_assert_uint_gt(fast.stats->dl.dch_grants, 9 * fast.stats->dl.lch_grants);
	scenario_free(&slow);
	scenario_free(&fast);
}

static void assert_all_on_dch(const struct simulation *cell, bool on_dch)
{
	for (size_t i = 0; i < cell->stats->ue_count; i++)
		ck_assert_int_eq(cell->stats->ues[i].on_dch, on_dch);
}

TEST_EACH(ue_whose_speed_changes_is_moved_within_a_second, 2)
{
	struct simulation cell = scenario_run(
		scenario_cell(run ? "cars" : "walkers",
			      TEST_SET("ues.0.channel.speed_kmh=3",
				       "events=[{at_s: 1, set: {ues.0.channel.speed_kmh: 120}},"
				       " {at_s: 2, set: {ues.0.channel.speed_kmh: 3}}]")),
		1);

	assert_all_on_dch(&cell, false);
	scenario_continue(&cell, 1);
	assert_all_on_dch(&cell, true);
	scenario_continue(&cell, 1);
	assert_all_on_dch(&cell, false);
	scenario_free(&cell);
}

TEST(ues_without_bitmaps_get_their_dch_as_interleaved_vrbs)
{
	struct simulation cell =
		scenario_run(scenario_cell("cars", TEST_SET("ues.0.features=[interleaving]")), 0.5);

	ck_assert_uint_gt(cell.stats->dl.dch_grants, cell.stats->dl.lch_grants);
	scenario_assert_all_served(&cell);
	scenario_free(&cell);
}

static const char sensors_and_downloads[] =
	"{cell: {prbs: 162},"
	" services: {control: {priority: 1, deadline_ms: 8, bler_target: 1e-3}, bulk: {}},"
	" ues: [{count: 20, channel: {snr_db: 22},"
	"        bearers: [{service: control, dl: {kind: periodic, bytes: 48, per_second: 400}}]},"
	"       {count: 2, channel: {snr_db: 22},"
	"        bearers: [{service: bulk, dl: {kind: full-buffer}}]}]}";

static const char *const neighbours[] = {"cell.prbs=162", "cell.prbs=51", "ues.0.count=3",
					 "services.control.bler_target=0.1"};

static uint64_t delivered_bytes(const char *change, const char *frequency)
{
	struct simulation cell = scenario_run(
		test_config_with(sensors_and_downloads, TEST_SET(change, frequency)), 0.2);
	uint64_t bytes = cell.stats->link[DOWNLINK].delivered_bytes;

	scenario_assert_all_served(&cell);
	scenario_free(&cell);
	return bytes;
}

TEST_EACH(auto_carries_what_wideband_does, COUNT_OF(neighbours))
{
	ck_assert_uint_ge(100 * delivered_bytes(neighbours[run], "scheduler.frequency=auto"),
			  97 * delivered_bytes(neighbours[run], "scheduler.frequency=wideband"));
}

static const char *const placements[] = {"scheduler.frequency=auto", "scheduler.frequency=lch",
					 "scheduler.frequency=dch"};

/* An RBG is 16 PRBs here, and the packet needs one or two. */
TEST_EACH(small_packet_takes_less_than_a_quarter_of_an_rbg, COUNT_OF(placements))
{
	struct simulation cell = scenario_run(
		test_config_with(sensors_and_downloads,
				 TEST_SET(placements[run], "ues.1.bearers=[{service: bulk}]")),
		0.3);
	const struct link_stats *link = &cell.stats->link[DOWNLINK];

	ck_assert_uint_gt(link->grants, 2000);
	ck_assert_uint_lt(link->resource_elements / link->grants,
			  4 * PRB_SUBCARRIERS * SLOT_SYMBOLS);
	scenario_free(&cell);
}

TEST(sps_occasion_takes_less_than_half_an_rbg)
{
	struct simulation cell =
		scenario_run(test_config_with(sensors_and_downloads,
					      TEST_SET("services.control.grant_free=true",
						       "ues.1.bearers=[{service: bulk}]")),
			     0.4);
	const struct link_stats *link = &cell.stats->link[DOWNLINK];

	ck_assert_uint_gt(link->grant_free, 1000);
	ck_assert_uint_lt(link->resource_elements / (link->grants + link->grant_free),
			  8 * PRB_SUBCARRIERS * SLOT_SYMBOLS);
	scenario_free(&cell);
}

static const char calls_and_downloads[] =
	"{cell: {prbs: 51, tdd: {pattern: DDDDDDDSUU}},"
	" services: {call: {priority: 3, deadline_ms: 80}, bulk: {}},"
	" ues: [{count: 100, channel: {snr_db: 12},"
	"        bearers: [{service: call, dl: {kind: periodic, bytes: 40, per_second: 50}}]},"
	"       {count: 2, bearers: [{service: bulk, dl: {kind: full-buffer}}]}]}";

TEST(calls_share_dcis_when_the_control_channels_are_short)
{
	struct simulation cell = scenario_run(
		test_config_with(calls_and_downloads, (struct config_overrides){0}), 0.6);
	const struct flow_stats *calls = scenario_flow(&cell, "call", DOWNLINK);

	ck_assert_uint_lt(3 * cell.stats->link[DOWNLINK].grants, 2 * calls->offered);
	ck_assert_uint_ge(100 * calls->on_time, 99 * (calls->delivered + calls->dropped));
	ck_assert_double_gt(scenario_mbps(&cell, cell.stats->link[DOWNLINK].delivered_bytes), 25);
	scenario_free(&cell);
}

TEST(max_grants_limits_each_slot)
{
	struct simulation cell =
		scenario_run(test_config_with(sensors_and_downloads,
					      TEST_SET("scheduler.max_grants=4", "ues.0.count=40")),
			     0.1);

	ck_assert_uint_le(cell.stats->link[DOWNLINK].grants, 4 * 160); /* DDDSU, at 30 kHz */
	ck_assert_uint_gt(cell.stats->link[DOWNLINK].grants, 3 * 160);
	scenario_free(&cell);
}

/* Each slot has more small uplink packets with a deadline than the PDCCH has room for. */
static const char reports_and_a_download[] =
	"{cell: {prbs: 51, tdd: {pattern: DDSUU, special: {dl: 6, ul: 4}}},"
	" services: {report: {priority: 1, deadline_ms: 30}, bulk: {}},"
	" ues: [{count: 60, channel: {snr_db: 12},"
	"        bearers: [{service: report, ul: {kind: poisson, bytes: 20, per_second: 200}}]},"
	"       {bearers: [{service: bulk, dl: {kind: full-buffer}}]}]}";

TEST(urgent_uplink_grants_leave_a_download_its_dci)
{
	struct simulation busy = scenario_run(
		test_config_with(reports_and_a_download, (struct config_overrides){0}), 0.4);
	struct simulation calm =
		scenario_run(test_config_with(reports_and_a_download,
					      TEST_SET("ues.0.bearers=[{service: report}]")),
			     0.4);

	ck_assert_uint_ge(10 * bytes_of(&busy, DOWNLINK), 9 * bytes_of(&calm, DOWNLINK));
	scenario_free(&busy);
	scenario_free(&calm);
}

/* The idle UEs make the CSI period longer than a walker's channel lasts. */
static const char walkers_in_a_crowd[] =
	"{cell: {band: n1, scs_khz: 15, prbs: 52}, services: {bulk: {mcs_table: qam256}},"
	" ues: [{count: 4, bearers: [{service: bulk, dl: {kind: full-buffer}}],"
	"        channel: {model: tdl-c, delay_spread_ns: 300, speed_kmh: 3, snr_db: 16}},"
	"       {count: 125, bearers: [{service: bulk}]}]}";

TEST(auto_does_not_follow_stale_subbands)
{
	struct simulation cell = scenario_run(
		test_config_with(walkers_in_a_crowd, (struct config_overrides){0}), 1.5);
	struct simulation wide = scenario_run(
		test_config_with(walkers_in_a_crowd, TEST_SET("scheduler.frequency=wideband")),
		1.5);

	ck_assert_uint_ge(100 * bytes_of(&cell, DOWNLINK), 97 * bytes_of(&wide, DOWNLINK));
	ck_assert_uint_lt(2 * cell.stats->dl.lch_grants, cell.stats->link[DOWNLINK].grants);
	scenario_free(&cell);
	scenario_free(&wide);
}
