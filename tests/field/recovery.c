/* Links that recover from a step in SNR or from lost grants, and idle UEs that are not given up. */
#include <stdio.h>

#include "support/scenario.h"
#include "support/test.h"

static const char one_ue[] =
	"cell: {prbs: 24}\n"
	"ues: [{bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]}]\n";

static const struct step {
	int from_db, to_db;
	const char *setting;
} steps[] = {
	{35, 2, "scheduler.policy=qos"},
	{40, 8, "scheduler.policy=max-rate"},
	{35, 4, "cell.csi=off"},
	{-20, 20, "scheduler.policy=rr"},
	{35, 2, "ues.0.bearers.0.dl.kind=none"},
	{35, 2, "ues.0.bearers.0.ul.kind=none"},
};

/* The bytes of the 0.2 s that begin half a second after the step. */
static void measure_step(const struct step *step, int from_db, uint64_t bytes[DIRECTIONS])
{
	char snr[64];
	struct simulation cell;
	struct channel_config channel;

	snprintf(snr, sizeof(snr), "ues.0.channel.snr_db=%d", from_db);
	cell = scenario_run(test_config_with(one_ue, TEST_SET(snr, step->setting)), 0.5);
	channel = cell.config->scenario.ue_classes[0].channel;
	channel.snr_db[0] = channel.snr_db[1] = step->to_db;
	phy_set_channel(run_phy(cell.run), 0, &channel);
	scenario_continue(&cell, 0.5);
	for (size_t i = 0; i < DIRECTIONS; i++)
		bytes[i] = cell.stats->link[i].delivered_bytes;
	scenario_continue(&cell, 0.2);
	for (size_t i = 0; i < DIRECTIONS; i++)
		bytes[i] = cell.stats->link[i].delivered_bytes - bytes[i];
	scenario_free(&cell);
}

TEST_EACH(half_a_second_after_a_step_in_snr_the_rates_are_near_those_of_a_steady_link,
	  COUNT_OF(steps))
{
	uint64_t stepped[DIRECTIONS], steady[DIRECTIONS];

	measure_step(&steps[run], steps[run].from_db, stepped);
	measure_step(&steps[run], steps[run].to_db, steady);
	ck_assert_uint_gt(steady[DOWNLINK] + steady[UPLINK], 10000);
	ck_assert_uint_ge(10 * stepped[DOWNLINK], 7 * steady[DOWNLINK]);
	ck_assert_uint_ge(10 * stepped[UPLINK], 7 * steady[UPLINK]);
}

TEST_EACH(idle_ue_without_csi_is_polled_and_stays, 2)
{
	struct simulation cell = scenario_run(
		test_config_with("{cell: {prbs: 24, csi: off}, ues: [{silence_ms: 100}]}",
				 TEST_SET(run ? "ues.0.drx.cycle_ms=160" : "ues.0.drx.cycle_ms=0")),
		1);
	const struct stats *mac = mac_stats(run_mac(cell.run));

	ck_assert_uint_eq(mac->access.losses, 0);
	ck_assert_uint_gt(mac->link[UPLINK].grants, 0);
	ck_assert_uint_le(mac->link[UPLINK].grants, 20);
	scenario_free(&cell);
}

/* Loses the DCIs of every other uplink TB, so that the NDI returns to what the UE has. */
struct lossy_link {
	struct run_tap tap;
	uint32_t grants;
};

static bool drop_every_other_grant(struct run_tap *tap, const struct p7_message *message)
{
	struct lossy_link *link = CONTAINER_OF(tap, struct lossy_link, tap);

	return message->id != P7_UL_DCI || link->grants++ % 2 == 0;
}

TEST(uplink_packet_arrives_once_though_whole_tbs_lose_their_dcis)
{
	struct lossy_link link = {{.see = drop_every_other_grant}, 0};
	struct simulation cell = scenario_run(test_config("cell: {prbs: 24, csi: off}\n"
							  "scheduler: {harq_rounds: 1}\n"
							  "services: {plain: {mcs: 9}}\n"
							  "ues: [{count: 1}]\n"),
					      0.02);
	const struct flow_stats *flow = &mac_stats(run_mac(cell.run))->services[0].flow[UPLINK];

	run_set_tap(cell.run, &link.tap);
	for (uint8_t i = 1; i <= 10; i++) {
		const uint8_t packet[20] = {i};

		phy_offer(run_phy(cell.run), 0x4601, 0, packet, sizeof(packet));
		run_seconds(cell.run, 0.1);
		ck_assert_uint_le(flow->delivered_bytes, i * sizeof(packet));
	}
	ck_assert_uint_gt(flow->delivered_bytes, 0);
	scenario_free(&cell);
}
