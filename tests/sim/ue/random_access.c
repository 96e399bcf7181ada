/* What the simulated UEs do on the common channels, in a live cell. */

#include "sim/ue/random_access.h"
#include "sim/run.h"
#include "support/test.h"

struct trial {
	struct config *config;
	struct run *run;
	const struct ra_ue_counters *tally;
};

static struct trial trial_with(const char *setting, const char *another)
{
	static const char text[] =
		"cell: {prbs: 106}\n"
		"common: {sib1: '0102030405', paging_frames: 32, system_information: [{message: "
		"'aabb', period_frames: 8}]}\n"
		"services: {chat: {queue_kib: 16}}\n"
		"ues:\n"
		"  - {count: 4, attach: random-access, silence_ms: 200, channel: {snr_db: [8, "
		"25]},\n"
		"     bearers: [{service: chat, dl: {kind: periodic, bytes: 50, per_second: 50},\n"
		"                ul: {kind: periodic, bytes: 50, per_second: 50}}]}\n";
	const char *const settings[] = {setting, another};
	struct config_overrides overrides = {settings, another ? 2 : setting != NULL};
	struct config_error error;
	struct trial trial = {
		.config = config_parse("cell", text, sizeof(text) - 1, overrides, &error)};

	ck_assert_msg(trial.config, "%s", error.text);
	trial.run = run_create(trial.config, 1);
	trial.tally = phy_ra_counters(run_phy(trial.run));
	return trial;
}

static const struct stats *run_for(struct trial trial, double seconds)
{
	run_seconds(trial.run, seconds);
	return run_stats(trial.run);
}

static void finish(struct trial trial)
{
	ck_assert_uint_eq(run_stats(trial.run)->violations, 0);
	run_destroy(trial.run);
	config_free(trial.config);
}

struct dropper {
	struct run_tap tap;
	enum p7_id id;
};

static bool drop(struct run_tap *tap, const struct p7_message *message)
{
	return message->id != CONTAINER_OF(tap, struct dropper, tap)->id;
}

TEST(many_ues_collide_and_each_attaches_once)
{
	struct trial trial = trial_with("ues.0.count=60", NULL);
	const struct stats *stats = run_for(trial, 0.5);

	ck_assert_uint_gt(trial.tally->lost_contentions, 0);
	ck_assert_uint_gt(trial.tally->preambles, stats->access.preambles);
	ck_assert_uint_eq(stats->ue_count, 60);
	ck_assert_uint_eq(stats->access.arrivals, 60);
	for (size_t i = 0; i < stats->ue_count; i++)
		ck_assert(stats->ues[i].link[DOWNLINK].delivered_bytes &&
			  stats->ues[i].link[UPLINK].delivered_bytes);
	finish(trial);
}

TEST(a_ue_that_cannot_decode_sib1_sends_no_preamble)
{
	struct trial trial = trial_with("ues.0.channel={snr_db: -20, antennas: 1}", NULL);

	ck_assert_uint_eq(run_for(trial, 0.2)->ue_count, 0);
	ck_assert_uint_eq(trial.tally->preambles, 0);
	finish(trial);
}

TEST_EACH(a_ue_tries_again_when_a_step_goes_unanswered, 3)
{
	static const enum p7_id steps[] = {P7_RACH, P7_RX_DATA, P7_UCI};
	struct dropper dropper = {{.see = drop}, steps[run]};
	struct trial trial = trial_with("ues.0.count=1", NULL);

	run_set_tap(trial.run, &dropper.tap);
	ck_assert_uint_eq(run_for(trial, 0.3)->ue_count, 0);
	ck_assert_uint_gt(trial.tally->preambles, 1);
	run_set_tap(trial.run, NULL);
	ck_assert_uint_eq(run_for(trial, 0.3)->ue_count, 1);
	finish(trial);
}

struct timer {
	struct run_tap tap;
	uint32_t preamble_advance, tbs, misaligned;
};

static bool note_timing(struct run_tap *tap, const struct p7_message *message)
{
	struct timer *timer = CONTAINER_OF(tap, struct timer, tap);

	if (message->id == P7_RACH)
		timer->preamble_advance = message->rach.pdus[0].preambles[0].timing_advance;
	for (size_t i = 0; message->id == P7_RX_DATA && i < message->rx_data.count; i++) {
		timer->tbs++;
		timer->misaligned +=
			message->rx_data.pdus[i].quality.timing_advance != P7_TIMING_ALIGNED;
	}
	return true;
}

TEST(a_far_ue_is_aligned_from_msg3_on)
{
	struct trial trial = trial_with("ues.0.count=1", "ues.0.channel.distance_m=1000");
	struct timer timer = {.tap = {.see = note_timing}};

	run_set_tap(trial.run, &timer.tap);
	run_for(trial, 0.2);
	ck_assert_uint_eq(timer.preamble_advance, 26); /* 39 m to a step */
	ck_assert_uint_gt(timer.tbs, 2);
	ck_assert_uint_eq(timer.misaligned, 0);
	finish(trial);
}

TEST(ues_that_are_switched_off_are_lost_and_others_get_their_ue_indices)
{
	struct trial trial = trial_with(
		"events=[{at_s: 0.1, set: {ues.0.count: 1}}, {at_s: 0.5, set: {ues.0.count: 4}}]",
		NULL);
	const struct stats *stats = run_for(trial, 0.15);

	ck_assert_uint_eq(stats->ue_count, 1);
	ck_assert_uint_eq(stats->access.losses, 0);
	ck_assert_uint_eq(run_for(trial, 0.3)->access.losses, 3);
	stats = run_for(trial, 0.2);
	ck_assert_uint_eq(stats->ue_count, 4);
	ck_assert_uint_eq(stats->access.arrivals, 7);
	for (size_t i = 0; i < DIRECTIONS; i++) {
		const struct flow_stats *flow = &stats->services[0].flow[i];

		ck_assert_uint_eq(flow->offered, flow->delivered + flow->dropped + flow->queued);
	}
	finish(trial);
}

TEST(a_ue_that_was_lost_in_a_fade_comes_back)
{
	struct trial trial = trial_with("events=[{at_s: 0.1, set: {ues.0.channel.snr_db: -20}},"
					" {at_s: 0.6, set: {ues.0.channel.snr_db: 20}}]",
					"ues.0.channel.antennas=1");

	ck_assert_uint_eq(run_for(trial, 0.55)->access.losses, 4);
	ck_assert_uint_eq(run_for(trial, 0.4)->ue_count, 4);
	finish(trial);
}

TEST(each_ue_reads_system_information_once_and_only_its_own_paging_occasion)
{
	struct trial trial = trial_with(NULL, NULL);
	const struct opaque page = {{0x9a, 0x6e}, 2};

	run_for(trial, 0.1);
	ck_assert_ptr_null(mac_page(run_mac(trial.run), 2, &page));
	ck_assert_ptr_null(mac_page(run_mac(trial.run), 20, &page));
	ck_assert_uint_eq(run_for(trial, 0.35)->access.pages, 2);
	ck_assert_uint_eq(trial.tally->decoded[COMMON_PAGING], 1);
	ck_assert_uint_eq(trial.tally->decoded[COMMON_SIB1], 4);
	ck_assert_uint_eq(trial.tally->decoded[COMMON_SI], 4);
	finish(trial);
}

TEST(a_storm_has_its_share_of_preambles_and_nobody_behind_them)
{
	struct trial trial = trial_with("ues.0.count=0", "faults.preambles=0.5");
	const struct stats *stats = run_for(trial, 0.4);
	double occasions = (double)stats->slots / 20;

	ck_assert_double_eq_tol((double)stats->access.preambles / occasions, 32, 4);
	ck_assert_uint_eq(stats->access.arrivals, 0);
	finish(trial);
}
