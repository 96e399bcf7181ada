/* The control channels do not starve data. */
#include "rrm/rrm.h"
#include "support/scenario.h"
#include "support/test.h"

static double downlink_mbps(const struct simulation *cell)
{
	return scenario_mbps(cell, cell->stats->link[DOWNLINK].delivered_bytes);
}

static const char *const long_patterns[] = {
	"cell.tdd.pattern=DDDDDDDDDDDDSUUUUUUU",
	"cell.tdd.pattern=DDDDDDDDDDDDDSUUUUUU",
	"cell.tdd.pattern=DDDDDDDDDDSUUUUUUUUU",
};

/* 200 ms have 20 patterns. */
TEST_EACH(a_lone_ue_has_every_downlink_slot_of_a_long_pattern, COUNT_OF(long_patterns))
{
	static const uint64_t slots[] = {13, 14, 11};
	struct simulation cell =
		scenario_run(test_config_with("{cell: {prbs: 24, tdd: {special: {dl: 6, ul: 4}}},"
					      " ues: [{bearers: [{dl: {kind: full-buffer}}],"
					      " channel: {snr_db: 30}}]}",
					      TEST_SET(long_patterns[run])),
			     0.2);

	ck_assert_uint_ge(cell.stats->link[DOWNLINK].grants, 18 * slots[run]);
	scenario_free(&cell);
}

static const char *const edge_cells[] = {"ues.0.count=4", "ues.0.count=40", "cell.duplex=fdd"};

TEST_EACH(harq_ack_is_heard_at_the_cells_edge, COUNT_OF(edge_cells))
{
	struct simulation cell = scenario_run(
		test_config_with("{ues: [{count: 6, bearers: [{dl: {kind: full-buffer}}],"
				 " channel: {snr_db: -1}}]}",
				 TEST_SET(edge_cells[run])),
		0.5);

	ck_assert_uint_lt(25 * cell.stats->ul.ack_errors, cell.stats->ul.ack_bits);
	ck_assert_double_gt(downlink_mbps(&cell), 5);
	scenario_free(&cell);
}

/* These PRBs lie in both of the CORESET's runs of 16 CCEs. */
TEST(a_weak_ue_gets_a_lower_level_where_barred_prbs_take_the_highest)
{
	struct simulation cell = scenario_run(
		test_config("{cell: {prbs: 217}, scheduler: {blocked_prbs: 30-33},"
			    " ues: [{bearers: [{dl: {kind: periodic, bytes: 50, per_second: 100}}],"
			    " channel: {model: tdl-a, antennas: 1, snr_db: 0}}]}"),
		1);

	ck_assert_uint_ge(cell.stats->link[DOWNLINK].delivered_bytes, 90 * 50);
	scenario_free(&cell);
}

static const char robots[] =
	"{services: {embb: {}, robot: {priority: 1, deadline_ms: 20, bler_target: 0.01}},"
	" ues: [{count: 2, bearers: [{service: embb, dl: {kind: full-buffer}}]},"
	" {count: 15, channel: {model: tdl-c, snr_db: 4}, bearers: [{service: robot,"
	" dl: &r {kind: periodic, bytes: 40, per_second: 100}, ul: *r}]}]}";

static uint32_t pdcch_symbols_with(struct config_overrides overrides)
{
	struct config *config = test_config_with(robots, overrides);
	uint32_t symbols = config->cell.rrm->pdcch_symbols;

	config_free(config);
	return symbols;
}

TEST(the_coreset_grows_with_the_packets_that_have_deadlines)
{
	ck_assert_uint_eq(pdcch_symbols_with(TEST_SET("ues.1.count=15")), 2);
	ck_assert_uint_eq(pdcch_symbols_with(TEST_SET("ues.1.count=8")), 1);
	ck_assert_uint_eq(pdcch_symbols_with(TEST_SET("services.robot.deadline_ms=0")), 1);
	ck_assert_uint_eq(pdcch_symbols_with(TEST_SET("cell.prbs=273")), 1);
	ck_assert_uint_eq(pdcch_symbols_with(TEST_SET("cell.pdcch_symbols=1")), 1);
}

TEST(bulk_downlink_data_leaves_a_scarce_pdcch_to_urgent_uplink_data)
{
	struct simulation cell =
		scenario_run(test_config_with(robots, TEST_SET("cell.pdcch_symbols=1")), 0.6);
	const struct flow_stats *flow = scenario_flow(&cell, "robot", UPLINK);

	ck_assert_uint_ge(100 * flow->delivered_bytes, 90 * 15 * 60 * 40);
	scenario_free(&cell);
}
