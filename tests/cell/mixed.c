/* A cell with slow, fast and urgent users, on a sound PHY and on a faulty one. */
#include "support/scenario.h"
#include "support/test.h"

static void assert_uses_every_method(struct config *config, double seconds)
{
	struct simulation cell = scenario_run(config, seconds);
	const struct stats *stats = cell.stats;

	ck_assert_uint_gt(stats->dl.lch_grants, 0);
	ck_assert_uint_gt(stats->dl.dch_grants, 0);
	ck_assert_uint_eq(stats->dl.stranded_rbs, 0);
	ck_assert_uint_gt(stats->link[DOWNLINK].partial_retransmissions, 0);
	ck_assert_uint_gt(stats->dl.free_symbol_grants, 0);
	ck_assert_uint_eq(stats->bad_messages + stats->unexpected_feedback, 0);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		const struct flow_stats *embb = scenario_flow(&cell, "embb", direction);
		const struct flow_stats *urllc = scenario_flow(&cell, "urllc", direction);

		ck_assert_str_eq(embb->mcs_table, "qam256");
		ck_assert_str_eq(urllc->mcs_table, "qam64lowse");
		ck_assert_double_eq_tol(scenario_first_bler(&embb->bler), 0.1, 0.05);
		ck_assert_uint_ge(100 * urllc->on_time, 99 * urllc->offered);
	}
	scenario_assert_all_served(&cell);
	scenario_free(&cell);
}

TEST(demo_cell_uses_every_method)
{
	assert_uses_every_method(
		test_config_file(test_source_path("conf/demo.yaml"), (struct config_overrides){0}),
		4);
}

TEST(reference_cell_uses_every_method_past_the_frame_numbers_wrap)
{
	struct config *config = scenario_reference("mixed", (struct config_overrides){0});

	assert_uses_every_method(config, 11);
}

static const char light_cell[] =
	"{cell: {prbs: 51}, ues: [{count: 6, channel: {model: tdl-b, snr_db: [10, 25]},"
	" bearers: [{dl: {kind: poisson, per_second: 200}, ul: {kind: poisson, bytes: 300}}]}]}";

static const char *const faults[] = {
	"faults={lose_feedback: 0.3}",
	"faults={repeat_feedback: 0.3}",
	"faults={skip_slots: 0.1}",
	"faults={lose_feedback: 0.3, repeat_feedback: 0.1, skip_slots: 0.05, reorder: 0.05, "
	"corrupt: 0.02}",
};

/* The simulated UEs count a packet that is delivered twice as a violation. */
TEST_EACH(faulty_phy_starves_no_ue_and_leaks_no_process, COUNT_OF(faults))
{
	struct simulation cell =
		scenario_run(test_config_with(light_cell, TEST_SET(faults[run])), 3);
	uint8_t least_busy[6] = {32, 32, 32, 32, 32, 32};

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		const struct flow_stats *flow = scenario_flow(&cell, "embb", direction);

		ck_assert_uint_ge(100 * flow->delivered, 90 * flow->offered);
	}
	scenario_assert_all_served(&cell);
	/* A leaked process would never let its UE's count come back to 0. */
	for (int look = 0; look < 400; look++) {
		scenario_continue(&cell, 0.005);
		for (size_t i = 0; i < COUNT_OF(least_busy); i++)
			least_busy[i] = MIN(least_busy[i], cell.stats->ues[i].harq_busy);
	}
	ck_assert_mem_eq(least_busy, (uint8_t[6]){0}, sizeof(least_busy));
	scenario_free(&cell);
}
