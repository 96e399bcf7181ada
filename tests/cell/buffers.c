/* What a cell knows of uplink buffers: BSRs, prioritised bit rates, and SRs under DRX. */
#include "rrm/rrm.h"
#include "support/scenario.h"
#include "support/test.h"

static double uplink_mbps(const struct simulation *cell, const char *service)
{
	return scenario_mbps(cell, scenario_flow(cell, service, UPLINK)->delivered_bytes);
}

static void assert_on_time(const struct simulation *cell, enum direction direction, uint64_t least)
{
	const struct flow_stats *flow = scenario_flow(cell, "data", direction);

	ck_assert_uint_ge(flow->delivered, least);
	ck_assert_uint_ge(100 * flow->on_time, 99 * (flow->offered - flow->queued));
}

static const struct {
	const char *cell;
	uint16_t periodic_bsr_ms;
} reporters[] = {
	{"cell={prbs: 51}", 1},
	{"cell={prbs: 51}", MAC_INFINITY},
	{"cell={prbs: 52, scs_khz: 15, duplex: fdd}", MAC_INFINITY},
};

TEST_EACH(a_packet_behind_a_bsr_waits_for_no_timer, COUNT_OF(reporters))
{
	struct config *config = test_config_with(
		"{services: {data: {deadline_ms: 30}}, ues: [{channel: {snr_db: 28}, "
		"bearers: [{ul: {kind: poisson, bytes: 100, per_second: 300}}]}]}",
		TEST_SET(reporters[run].cell));
	struct mac_cell_group_config *mac = &config->cell.rrm->dedicated[0].mac;
	struct simulation cell;

	ck_assert_uint_eq(mac->retx_bsr_ms, 80);
	mac->retx_bsr_ms = 10240;
	mac->periodic_bsr_ms = reporters[run].periodic_bsr_ms;
	cell = scenario_run(config, 1);
	assert_on_time(&cell, UPLINK, 250);
	scenario_free(&cell);
}

static struct simulation run_two_uploads(const char *services)
{
	return scenario_run(
		test_config_with("{cell: {prbs: 51}, ues: [{channel: {snr_db: 28}, bearers: "
				 "[{service: high, ul: {kind: full-buffer}}, "
				 "{service: low, ul: {kind: full-buffer}}]}]}",
				 TEST_SET(services)),
		1);
}

TEST(a_gbr_holds_behind_a_more_important_upload)
{
	struct simulation cell =
		run_two_uploads("services={high: {priority: 2}, low: {guaranteed_mbps: 1.9}}");

	ck_assert_double_ge(uplink_mbps(&cell, "low"), 1.85);
	ck_assert_double_le(uplink_mbps(&cell, "low"), 2.1);
	ck_assert_double_ge(uplink_mbps(&cell, "high"), 5);
	scenario_free(&cell);
}

TEST(an_mbr_holds_ahead_of_a_less_important_upload)
{
	struct simulation cell =
		run_two_uploads("services={high: {priority: 2, maximum_mbps: 2}, low: {}}");

	ck_assert_double_ge(uplink_mbps(&cell, "high"), 1.8);
	ck_assert_double_le(uplink_mbps(&cell, "high"), 2.1);
	ck_assert_double_ge(uplink_mbps(&cell, "low"), 5);
	scenario_free(&cell);
}

TEST(without_rates_priority_is_strict)
{
	struct simulation cell = run_two_uploads("services={high: {priority: 2}, low: {}}");

	ck_assert_double_le(uplink_mbps(&cell, "low"), 0.01);
	ck_assert_double_ge(uplink_mbps(&cell, "high"), 7);
	scenario_free(&cell);
}

static const char *const cycles[] = {"ues.0.drx.cycle_ms=70", "ues.0.drx.cycle_ms=512",
				     "ues.0.drx.cycle_ms=10240"};

TEST_EACH(a_sleeper_that_sends_an_sr_is_served_at_once, COUNT_OF(cycles))
{
	struct simulation cell = scenario_run(
		test_config_with(
			"{cell: {prbs: 24}, services: {data: {deadline_ms: 30}}, ues: [{count: 2, "
			"drx: {inactivity_ms: 20}, channel: {snr_db: 28}, "
			"bearers: [{ul: {kind: periodic, bytes: 200, per_second: 9}}]}]}",
			TEST_SET(cycles[run])),
		2);

	assert_on_time(&cell, UPLINK, 32);
	scenario_free(&cell);
}

/* The UE fills the grants, by rates that are powers of two, so the shares hold within that step. */
TEST(capped_slice_leaves_the_uplink_to_its_ues_other_slice)
{
	struct simulation cell = scenario_run(
		test_config("{cell: {prbs: 51}, slices: {a: {max_share: 0.3}}, services: {first: "
			    "{slice: a, "
			    "priority: 3}, second: {priority: 9}}, ues: [{bearers: [{service: "
			    "first, ul: "
			    "{kind: full-buffer}}, {service: second, ul: {kind: full-buffer}}]}]}"),
		1);
	double first = (double)scenario_flow(&cell, "first", UPLINK)->delivered_bytes /
		       (double)cell.stats->link[UPLINK].delivered_bytes;

	ck_assert_double_gt(first, 0.15);
	ck_assert_double_lt(first, 0.4);
	scenario_free(&cell);
}
