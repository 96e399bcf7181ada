/* When and where the uplink is granted: a lone UE's rate, and small grants beside a large one. */
#include "support/scenario.h"
#include "support/test.h"

/* The uplink rate of a service from 0.15 s to 0.35 s. */
static double settled_mbps(struct config *config, const char *service)
{
	struct simulation cell = scenario_run(config, 0.15);
	uint64_t bytes = scenario_flow(&cell, service, UPLINK)->delivered_bytes;

	scenario_continue(&cell, 0.2);
	bytes = scenario_flow(&cell, service, UPLINK)->delivered_bytes - bytes;
	scenario_free(&cell);
	return 8e-6 * (double)bytes / 0.2;
}

static const char uploader[] =
	"services: {embb: {mcs_table: qam256}}\n"
	"ues: [{bearers: [{ul: {kind: full-buffer}}], channel: {snr_db: 42}}]\n";

/* `peak_mbps` is that of TS 38.306 4.1.2 for one layer of 256QAM, in the uplink's symbols. */
static const struct {
	const char *cell;
	double peak_mbps, share;
} carriers[] = {
	{"cell={prbs: 51, duplex: fdd}", 116.8, 0.85},
	{"cell={prbs: 273, duplex: fdd}", 625.0, 0.85},
	{"cell={prbs: 51, tdd: {pattern: DDDSU, special: {dl: 10, ul: 2}}}", 26.7, 0.75},
	{"cell={prbs: 133, tdd: {pattern: DDDSU, special: {dl: 10, ul: 2}}}", 69.6, 0.75},
	{"cell={prbs: 78, tdd: {pattern: DDSUU, special: {dl: 10, ul: 2}}}", 76.5, 0.75},
	{"cell={prbs: 65, tdd: {pattern: DDDDDDDSUU, special: {dl: 6, ul: 4}}}", 34.0, 0.75},
};

TEST_EACH(a_lone_ue_nears_the_peak_rate, COUNT_OF(carriers))
{
	ck_assert_double_gt(
		settled_mbps(test_config_with(uploader, TEST_SET(carriers[run].cell)), "embb"),
		carriers[run].share * carriers[run].peak_mbps);
}

TEST(a_pusch_takes_the_prbs_of_the_pucch_that_it_replaces)
{
	struct config *config = test_config_with(
		uploader, TEST_SET(carriers[0].cell, "ues.0.bearers.0.dl={kind: full-buffer}"));

	ck_assert_double_gt(settled_mbps(config, "embb"), 0.85 * carriers[0].peak_mbps);
}

static const char meters_and_camera[] =
	"cell: {prbs: 133}\n"
	"services: {meter: {priority: 2}, camera: {}}\n"
	"ues:\n"
	"- {bearers: [{service: camera, ul: {kind: full-buffer}}], channel: {snr_db: 26}}\n"
	"- {count: 24, bearers: [{service: meter, ul: {kind: poisson, bytes: 40, per_second: "
	"40}}],\n"
	"   channel: {model: tdl-c, snr_db: 24}}\n";

static const char *const neighbours[][2] = {
	{"profile=nr", "cell.duplex=tdd"},
	{"profile=nr", "cell.duplex=fdd"},
	{"profile=nr", "cell={prbs: 65, tdd: {pattern: DDDDDDDSUU}}"},
	{"profile=extended", "ues.1.channel.speed_kmh=120"},
};

TEST_EACH(small_grants_leave_most_of_the_band_to_an_upload, COUNT_OF(neighbours))
{
	const char *const *keys = neighbours[run];
	struct config *alone =
		test_config_with(meters_and_camera, TEST_SET(keys[0], keys[1], "ues.1.count=1"));
	struct config *beside = test_config_with(meters_and_camera, TEST_SET(keys[0], keys[1]));

	ck_assert_double_gt(settled_mbps(beside, "camera"), 0.7 * settled_mbps(alone, "camera"));
}

static const char reliable_meters[] =
	"cell: {prbs: 133, pdcch_symbols: 1, tdd: {pattern: DDSUU}}\n"
	"services: {meter: {priority: 1, deadline_ms: 20, bler_target: 0.001}, camera: {}}\n"
	"ues:\n"
	"- {count: 2, channel: {snr_db: 20},\n"
	"   bearers: [{service: camera, dl: {kind: full-buffer}, ul: {kind: full-buffer}}]}\n"
	"- {count: 14, channel: {model: tdl-a, snr_db: 17},\n"
	"   bearers: [{service: meter, ul: {kind: periodic, bytes: 64, per_second: 100}}]}\n";

TEST(small_grants_leave_a_dci_for_the_rest_of_the_slot)
{
	struct config *alone = test_config_with(reliable_meters, TEST_SET("ues.1.count=1"));
	struct config *beside = test_config_with(reliable_meters, TEST_SET("ues.1.count=14"));

	ck_assert_double_gt(settled_mbps(beside, "camera"), 0.65 * settled_mbps(alone, "camera"));
}

/* Lch serves more UEs a slot than `wideband` does, and their PUCCHs lie all over the band. */
TEST(others_pucchs_do_not_narrow_a_pusch)
{
	static const char busy[] =
		"cell: {prbs: 106, scs_khz: 15, duplex: fdd, carrier_mhz: 2140}\n"
		"services: {embb: {}, call: {priority: 2, deadline_ms: 80, grant_free: true}}\n"
		"ues:\n"
		"- {count: 4, channel: {model: tdl-b, speed_kmh: 1, snr_db: 25},\n"
		"   bearers: [{service: embb, dl: {kind: full-buffer}, ul: {kind: full-buffer}}]}\n"
		"- {count: 30,\n"
		"   bearers: [{service: call, dl: {kind: periodic, bytes: 60, per_second: 50}}]}\n"
		"- {count: 90}\n";
	struct config *lch = test_config_with(busy, TEST_SET("scheduler.frequency=lch"));
	struct config *wideband = test_config_with(busy, TEST_SET("scheduler.frequency=wideband"));

	ck_assert_double_gt(settled_mbps(lch, "embb"), 0.94 * settled_mbps(wideband, "embb"));
}

/* At 1 dB, one PDCCH holds fewer DCIs than a U slot needs. */
TEST(every_downlink_slot_grants_the_next_uplink_slot)
{
	struct simulation cell = scenario_run(
		test_config_with("ues: [{count: 100, channel: {snr_db: 1}, bearers: "
				 "[{ul: {kind: poisson, bytes: 30, per_second: 12}}]}]",
				 TEST_SET("cell={prbs: 78, tdd: {pattern: DDDDDDDSUU}}")),
		0.8);
	const struct flow_stats *flow = scenario_flow(&cell, "embb", UPLINK);

	ck_assert_uint_gt(10 * flow->delivered, 9 * flow->offered);
	scenario_free(&cell);
}

/* The special slot has a PUSCH of two symbols, the second of which is that of SRS. */
TEST(a_phase_found_in_the_special_slot_gets_a_configured_grant)
{
	static const char calls[] =
		"cell: {prbs: 106, tdd: {pattern: DDSUU, special: {dl: 6, ul: 4}}}\n"
		"services: {call: {priority: 2, deadline_ms: 80, grant_free: true}}\n"
		"ues:\n"
		"- {count: 20,\n"
		"   bearers: [{service: call, ul: {kind: periodic, bytes: 60, per_second: 50}}]}\n";
	struct simulation cell =
		scenario_run(test_config_with(calls, TEST_SET("scheduler.frequency=lch")), 0.3);
	const struct flow_stats *flow = scenario_flow(&cell, "call", UPLINK);
	uint64_t padding_bits = flow->padding_bits;

	scenario_continue(&cell, 0.2);
	flow = scenario_flow(&cell, "call", UPLINK);
	/* A search that goes on is granted a packet's room in every slot. 200 packets are sent. */
	ck_assert_uint_lt(flow->padding_bits - padding_bits, 200 * 60 * 8);
	scenario_free(&cell);
}

/* An occasion in every uplink slot, so that no dynamic grant can come to its aid. */
static const char sensor[] =
	"cell: {prbs: 51}\n"
	"services: {sensor: {deadline_ms: 6, bler_target: 1e-3, grant_free: true}}\n"
	"ues: [{bearers: [{ul: {kind: periodic, bytes: 48, per_second: 400}}]}]\n";

TEST(the_search_leaves_no_queue_for_the_occasions)
{
	struct simulation cell = scenario_run(test_config(sensor), 0.3);
	const struct flow_stats *flow = scenario_flow(&cell, "sensor", UPLINK);
	uint64_t padding_bits = flow->padding_bits, on_time = flow->on_time;

	ck_assert_uint_gt(padding_bits, 8 * on_time); /* a TB behind a queue is full */
	ck_assert_uint_gt(on_time, 112);
	scenario_free(&cell);
}

/* A fading channel has the grant released time and again. */
TEST(a_configured_grant_outlives_lost_confirmations)
{
	struct simulation cell = scenario_run(
		test_config_with(sensor, TEST_SET("faults.lose_feedback=0.2",
						  "ues.0.channel={model: tdl-a, speed_kmh: 30}")),
		1);
	uint64_t delivered = scenario_flow(&cell, "sensor", UPLINK)->delivered;

	scenario_continue(&cell, 0.5);
	ck_assert_uint_gt(scenario_flow(&cell, "sensor", UPLINK)->delivered - delivered, 100);
	scenario_free(&cell);
}

TEST(an_occasion_whose_indication_is_lost_is_resent)
{
	struct simulation cell =
		scenario_run(test_config_with(sensor, TEST_SET("faults.lose_feedback=0.1",
							       "services.sensor.deadline_ms=90",
							       "ues.0.bearers.0.ul.per_second=50")),
			     2);

	ck_assert_uint_ge(scenario_flow(&cell, "sensor", UPLINK)->delivered, 97); /* of 100 */
	scenario_free(&cell);
}

/* The special slot's PDSCH of type A has the symbols of the first mini-slot. */
TEST(a_short_slot_is_not_taken_for_a_mini_slot)
{
	struct simulation cell = scenario_run(
		test_config("cell: {prbs: 106, tdd: {pattern: DSUU, special: {dl: 9}}}\n"
			    "services: {bulk: {}, alarm: {priority: 1, mini_slot: 7}}\n"
			    "ues: [{count: 20, bearers: [{service: alarm, ul: {kind: poisson}},\n"
			    "       {service: bulk, dl: {kind: poisson}}]}]\n"),
		0.1);

	ck_assert_uint_gt(scenario_flow(&cell, "alarm", UPLINK)->delivered, 0);
	scenario_free(&cell); /* a run fails on any violation */
}

/* Every 6 ms, so the packets meet the pattern at five places. By SRs, most would be late. */
static const char *const phases[] = {"ues.0.bearers.0.ul.phase_ms=-1",
				     "ues.0.bearers.0.ul.phase_ms=1.5"};

TEST(periodic_packets_are_granted_before_they_are_requested)
{
	static const char valves[] = "cell: {prbs: 51}\n"
				     "services: {valve: {deadline_ms: 4.2, bler_target: 1e-3}}\n"
				     "ues: [{count: 4, bearers: [{ul: {kind: periodic, bytes: 40, "
				     "per_second: 166.667}}]}]";

	for (size_t i = 0; i < COUNT_OF(phases); i++) {
		struct simulation cell =
			scenario_run(test_config_with(valves, TEST_SET(phases[i])), 0.15);
		struct flow_stats before = *scenario_flow(&cell, "valve", UPLINK);
		const struct flow_stats *flow;

		scenario_continue(&cell, 0.15); /* 100 packets */
		flow = scenario_flow(&cell, "valve", UPLINK);
		ck_assert_uint_ge(flow->on_time - before.on_time, 97);
		ck_assert_uint_lt(flow->padding_bits - before.padding_bits, 100 * 40 * 8);
		scenario_free(&cell);
	}
}

TEST_EACH(faster_ue_is_served_beside_full_buffers_with_a_longer_k2, 4)
{
	struct simulation cell = scenario_run(
		test_config_with(
			"{cell: {duplex: fdd}, services: {bulk: {}, sensor: {priority: 1, "
			"deadline_ms: 20}},"
			" ues: [{count: 2, bearers: [{service: bulk, ul: {kind: full-buffer}}]},"
			" {count: 4, bearers: [{service: sensor,"
			" ul: {kind: periodic, bytes: 100, per_second: 100}}]}]}",
			TEST_SET(run % 2 ? "cell.pdcch_symbols=2" : "cell.pdcch_symbols=1",
				 run / 2 ? "ues.1.processing=2" : "ues.1.processing=1")),
		0.25);

	ck_assert_uint_ge(scenario_flow(&cell, "sensor", UPLINK)->delivered, 90);
	scenario_free(&cell);
}
