/* Urgent packets on a full carrier, and what they cost the others. */
#include "support/scenario.h"
#include "support/test.h"

static const char *const profiles[] = {"profile=nr", "profile=extended"};

/* What the tests compare between runs. */
struct result {
	uint64_t embb_bytes, resent_res, punctures, late_packets;
};

static struct result run_machines(struct config_overrides overrides, double seconds)
{
	struct simulation cell = scenario_run(scenario_cell("machines", overrides), seconds);
	const struct flow_stats *urllc = scenario_flow(&cell, "urllc", DOWNLINK);
	struct result result = {scenario_flow(&cell, "embb", DOWNLINK)->delivered_bytes,
				cell.stats->link[DOWNLINK].retransmitted_resource_elements,
				cell.stats->dl.punctures,
				urllc->offered - urllc->queued - urllc->on_time};

	scenario_free(&cell);
	return result;
}

TEST_EACH(every_packet_is_on_time_even_before_the_first_report, COUNT_OF(profiles))
{
	struct simulation cell =
		scenario_run(scenario_cell("machines", TEST_SET(profiles[run])), 1);
	const struct flow_stats *urllc = scenario_flow(&cell, "urllc", DOWNLINK);

	ck_assert_uint_gt(urllc->offered, 900);
	ck_assert_uint_eq(urllc->on_time, urllc->offered - urllc->queued);
	ck_assert_double_le(histogram_mean(&urllc->latency_ns), 0.5 * NS_PER_MS);
	ck_assert_uint_gt(cell.stats->dl.punctures, 0);
	ck_assert_uint_gt(cell.stats->dl.free_symbol_grants, 0);
	/* Nothing is sent there, so a grant could only answer noise. */
	ck_assert_uint_eq(cell.stats->link[UPLINK].grants, 0);
	scenario_free(&cell);
}

TEST_EACH(bulk_traffic_keeps_nine_tenths_and_gains_by_partial_retransmission, COUNT_OF(profiles))
{
	struct result partial = run_machines(TEST_SET(profiles[run]), 2);
	struct result whole =
		run_machines(TEST_SET(profiles[run], "scheduler.retransmission=whole"), 2);
	struct result alone = run_machines(TEST_SET(profiles[run], "ues.1.count=0"), 2);

	ck_assert_uint_ge(10 * partial.embb_bytes, 9 * alone.embb_bytes);
	ck_assert_uint_gt(partial.embb_bytes, whole.embb_bytes);
	ck_assert_uint_le(10 * partial.resent_res, 6 * whole.resent_res);
}

TEST(without_preemption_nothing_is_punctured)
{
	ck_assert_uint_eq(run_machines(TEST_SET("scheduler.preemption=false"), 0.5).punctures, 0);
}

TEST(reused_symbols_carry_more_than_held_ones_save)
{
	struct result held = run_machines(TEST_SET("scheduler.free_symbols=hold"), 1);
	struct result reused = run_machines(TEST_SET("scheduler.free_symbols=auto"), 1);

	ck_assert_uint_lt(held.punctures, reused.punctures);
	ck_assert_uint_lt(held.embb_bytes, reused.embb_bytes);
}

TEST(scattered_units_are_punctured_less_than_those_at_the_front)
{
	struct result front = run_machines(
		TEST_SET("profile=extended", "scheduler={free_symbols: hold, layout: front}"), 4);
	struct result scatter = run_machines(
		TEST_SET("profile=extended", "scheduler={free_symbols: hold, layout: scatter}"), 4);

	ck_assert_uint_lt(scatter.punctures, front.punctures);
	ck_assert_uint_eq(scatter.late_packets + front.late_packets, 0);
}

TEST_EACH(uplink_mini_slots_meet_two_milliseconds, COUNT_OF(profiles))
{
	struct simulation cell = scenario_run(
		scenario_cell(
			"machines",
			TEST_SET(profiles[run], "services.urllc.deadline_ms=2",
				 "ues.1.bearers.0.ul={kind: poisson, bytes: 32, per_second: 100}")),
		2);
	const struct flow_stats *urllc = scenario_flow(&cell, "urllc", UPLINK);

	ck_assert_uint_gt(urllc->offered, 1800);
	ck_assert_uint_ge(100 * urllc->on_time, 99 * urllc->offered);
	scenario_free(&cell);
}

TEST(proactive_grants_do_not_fill_every_mini_slot)
{
	struct result without = run_machines(TEST_SET("ues.1.count=2"), 0.3);
	struct result with =
		run_machines(TEST_SET("ues.1.count=2", "ues.1.standing_grant_bytes=40"), 0.3);

	ck_assert_uint_ge(100 * with.embb_bytes, 95 * without.embb_bytes);
}

TEST(snapped_sizes_pad_voice_less_on_no_more_resources)
{
	struct simulation cells[] = {
		scenario_run(scenario_cell("calls", TEST_SET("services.voice.tbs.rule=up")), 3),
		scenario_run(scenario_cell("calls", TEST_SET("services.voice.tbs.rule=none")), 3),
	};
	uint64_t res[2] = {0};

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		const struct flow_stats *voice = scenario_flow(&cells[0], "voice", direction);

		ck_assert_str_eq(voice->mcs_table, "urllc3");
		ck_assert_uint_ge(100 * voice->on_time, 99 * voice->offered);
		ck_assert_uint_lt(voice->padding_bits,
				  scenario_flow(&cells[1], "voice", direction)->padding_bits);
		for (size_t i = 0; i < COUNT_OF(cells); i++)
			res[i] += cells[i].stats->link[direction].resource_elements;
	}
	ck_assert_uint_le(res[0], res[1]);
	scenario_free(&cells[0]);
	scenario_free(&cells[1]);
}

TEST(packets_with_time_to_spare_puncture_nothing)
{
	struct result patient = run_machines(TEST_SET("services.urllc.deadline_ms=20"), 0.5);

	ck_assert_uint_eq(patient.punctures, 0);
	ck_assert_uint_eq(patient.late_packets, 0);
}

static struct simulation run_sensors(struct config_overrides overrides, double seconds)
{
	return scenario_run(
		test_config_with(
			"cell: {carrier_mhz: 2140, scs_khz: 30, prbs: 78, duplex: fdd}\n"
			"services:\n"
			"  data: {}\n"
			"  sensor: {mini_slot: 2, mcs_table: qam64lowse, bler_target: 1e-5,\n"
			"           priority: 1, deadline_ms: 12}\n"
			"ues:\n"
			"- bearers: [{service: data, dl: {kind: full-buffer}}]\n"
			"- count: 2\n"
			"  channel: {model: tdl-c, snr_db: 3}\n"
			"  bearers: [{service: sensor}]\n",
			overrides),
		seconds);
}

TEST_EACH(large_packets_with_time_to_spare_take_whole_slots, DIRECTIONS)
{
	static const char *const flows[DIRECTIONS] = {
		[DOWNLINK] = "ues.1.bearers.0.dl={kind: periodic, bytes: 160, per_second: 100}",
		[UPLINK] = "ues.1.bearers.0.ul={kind: periodic, bytes: 160, per_second: 100}"};
	struct simulation cell = run_sensors(TEST_SET(flows[run]), 0.3);
	const struct flow_stats *sensor = scenario_flow(&cell, "sensor", (enum direction)run);

	ck_assert_uint_ge(sensor->on_time, 55);
	ck_assert_uint_eq(cell.stats->dl.punctures, 0);
	/* In mini-slots, each uplink packet would take about seven grants. */
	ck_assert_uint_le(cell.stats->link[UPLINK].grants, 150);
	scenario_free(&cell);
}

TEST(past_capacity_no_packet_is_sent_to_arrive_late)
{
	struct simulation cell = scenario_run(
		scenario_cell("machines", TEST_SET("ues.0.count=0", "ues.1.count=64",
						   "ues.1.bearers.0.dl.per_second=1500")),
		0.05);
	const struct flow_stats *urllc = scenario_flow(&cell, "urllc", DOWNLINK);

	ck_assert_uint_gt(urllc->dropped, 500);
	ck_assert_uint_gt(urllc->on_time, 500);
	ck_assert_uint_ge(100 * urllc->on_time, 98 * urllc->delivered);
	scenario_free(&cell);
}

TEST(a_punctured_round_is_not_the_last)
{
	struct simulation cell =
		scenario_run(scenario_cell("machines", TEST_SET("scheduler.harq_rounds=1")), 0.1);

	ck_assert_uint_gt(cell.stats->dl.punctures, 20);
	ck_assert_uint_gt(cell.stats->link[DOWNLINK].retransmissions, 20);
	scenario_free(&cell);
}

static uint64_t uploaded_bytes(const char *calls)
{
	struct simulation cell = scenario_run(
		test_config_with("cell: {band: n3, scs_khz: 15, prbs: 52}\n"
				 "services: {data: {}, voice: {grant_free: true, priority: 2}}\n"
				 "ues:\n"
				 "- bearers: [{service: data, ul: {kind: full-buffer}}]\n"
				 "- bearers: [{service: voice, ul: {kind: periodic, bytes: 60, "
				 "per_second: 50}}]\n",
				 TEST_SET(calls)),
		0.5);
	const struct flow_stats *data = scenario_flow(&cell, "data", UPLINK);
	uint64_t bytes = data->delivered_bytes;

	scenario_continue(&cell, 0.3);
	bytes = data->delivered_bytes - bytes;
	scenario_free(&cell);
	return bytes;
}

/* Twenty calls are one of two PRBs in a slot. Each on PRBs of its own, they would split the band.
 */
TEST(configured_grants_in_different_slots_share_their_prbs)
{
	ck_assert_uint_ge(100 * uploaded_bytes("ues.1.count=20"),
			  85 * uploaded_bytes("ues.1.count=1"));
}
