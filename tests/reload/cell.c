/* Reloads of a running cell, with the simulated PHY as the judge. */
#include <stdio.h>
#include <string.h>

#include "support/scenario.h"
#include "support/test.h"
#include "util/rng.h"

static const char base[] =
	"{cell: {prbs: 51, duplex: fdd, layers: {dl: 1}}, slices: {one: {}},"
	" services: {web: {}, video: {slice: one}},"
	" ues: [{name: a, count: 2, bearers: [{service: web, dl: &all {kind: full-buffer}}]},"
	"       {name: b, count: 2, bearers: [{service: video, dl: *all}]}]}";

static const char *try_file(struct simulation *cell, struct config *file)
{
	static struct config_error error;
	bool is_applied = run_reload(cell->run, cell->config, file, &error);

	config_free(file);
	return is_applied ? "" : error.text;
}

static void reload(struct simulation *cell, const char *yaml, struct config_overrides changes)
{
	ck_assert_str_eq(try_file(cell, test_config_with(yaml, changes)), "");
}

/* Of the next half second. */
static double video_share(struct simulation *cell)
{
	uint64_t video = scenario_flow(cell, "video", DOWNLINK)->delivered_bytes;
	uint64_t all = cell->stats->link[DOWNLINK].delivered_bytes;

	scenario_continue(cell, 0.5);
	return (double)(scenario_flow(cell, "video", DOWNLINK)->delivered_bytes - video) /
	       (double)(cell->stats->link[DOWNLINK].delivered_bytes - all);
}

static const struct {
	const char *change;
	double video_share;
} effects[] = {
	{"scheduler.policy=rr", 0.5},
	{"services.video.priority=2", 1},
	{"slices.one.min_share=0.8", 0.8},
	{"slices.one.max_share=0.2", 0.2},
	{"services.video.maximum_mbps=0.5", 0.02},
	{"ues.1.bearers.0.dl={kind: none}", 0},
	{"ues.1.count=0", 0},
};

TEST_EACH(change_takes_effect_and_can_be_undone, COUNT_OF(effects))
{
	struct simulation cell = scenario_run(test_config(base), 0.1);

	reload(&cell, base, TEST_SET(effects[run].change));
	ck_assert_double_eq_tol(video_share(&cell), effects[run].video_share, 0.06);
	reload(&cell, base, TEST_SET("scheduler.policy=rr"));
	ck_assert_double_eq_tol(video_share(&cell), 0.5, 0.06);
	scenario_free(&cell);
}

TEST(new_service_slice_and_ue_class_are_served_whatever_their_places_in_the_file)
{
	static const char grown[] =
		"{cell: {prbs: 51, duplex: fdd, layers: {dl: 1}},"
		" slices: {two: {min_share: 0.5}, one: {}},"
		" services: {maps: {slice: two, mcs_table: qam256}, video: {slice: one}, web: {}},"
		" ues: [{name: c, count: 3, bearers: [{service: maps, dl: &all {kind: "
		"full-buffer}}]},"
		"       {name: b, count: 3, bearers: [{service: video, dl: *all}]}]}";
	struct simulation cell = scenario_run(test_config(base), 0.1);
	struct mac_ue_id ue;

	reload(&cell, grown, (struct config_overrides){0});
	scenario_continue(&cell, 0.3);
	ck_assert_uint_eq(cell.stats->ue_count, 6);
	scenario_assert_all_served(&cell);
	ck_assert_uint_gt(scenario_flow(&cell, "maps", DOWNLINK)->delivered, 0);
	ck_assert_str_eq(cell.stats->slices[1].name, "two");
	ck_assert_uint_gt(cell.stats->slices[1].resource_elements[DOWNLINK], 0);
	ck_assert(mac_find_ue(run_mac(cell.run), 0x4603, &ue) && ue.ue_class == 1);
	scenario_free(&cell);
}

static const struct {
	const char *change, *reason;
} refusals[] = {
	{"cell.prbs=106", "cell.prbs: this cannot change"},
	{"phy.lead_symbols=14", "phy.lead_symbols: this cannot change"},
	{"scheduler.retransmission=whole", "scheduler.retransmission: this cannot change"},
	{"services.web.mcs_table=qam256", "services.web.mcs_table: this cannot change"},
	{"services.web.mini_slot=2", "services.web.mini_slot: this cannot change"},
	{"ues.1.bearers.0.service=web", "ues.1.bearers.0.service: this cannot change"},
	{"ues.1.rnti=0x100", "ues.1.rnti: this cannot change"},
	{"ues.0.drx.cycle_ms=40", "ues.0.drx.cycle_ms: this cannot change"},
	{"scheduler.frequency=wideband", "have been told"},
	{"services.web.deadline_ms=4", "the plan of scheduling requests"},
	{"ues.0.count=11", "9 more need seats, and 8 are free"},
};

TEST_EACH(refusal_names_its_reason_and_changes_nothing, COUNT_OF(refusals))
{
	struct simulation cell = scenario_run(test_config(base), 0.01);
	const char *reason =
		try_file(&cell, test_config_with(base, TEST_SET("services.video.priority=2",
								refusals[run].change)));

	ck_assert_msg(strstr(reason, refusals[run].reason), "%s", reason);
	ck_assert_uint_eq(cell.config->cell.services[1].priority, 9);
	scenario_continue(&cell, 0.01);
	ck_assert_uint_eq(cell.stats->ue_count, 4);
	scenario_free(&cell);
}

TEST(stated_rnti_that_another_ue_has_is_refused)
{
	struct config_overrides stated = TEST_SET("ues.1.rnti=0x5000");
	struct simulation cell = scenario_run(test_config_with(base, stated), 0.01);

	ck_assert_int_eq(mac_add_ue(run_mac(cell.run), 0, &(uint16_t){0x5002}), MAC_DONE);
	ck_assert_str_eq(try_file(&cell, test_config_with(base, TEST_SET("ues.1.rnti=0x5000",
									 "ues.1.count=3"))),
			 "ues: 0x5002 of \"b\": another UE has that RNTI");
	scenario_free(&cell);
}

/* TBs are on air and await a retransmission at each reload, also as their tier changes. */
TEST_EACH(reloads_in_a_row_lose_no_packet, 3)
{
	static const char lossy[] =
		"{cell: {prbs: 51, sr_period_slots: 10}, scheduler: {harq_rounds: 8, "
		"retransmission: whole},"
		" slices: {one: {}}, services: {web: {bler_target: 0.3}, keep: {}},"
		" ues: [{count: 4, channel: {snr_db: 14}, bearers: [{service: web,"
		"  dl: &some {kind: poisson, per_second: 300}, ul: {kind: poisson}}, {service: "
		"keep}]}]}";
	static const char *const changes[] = {
		"scheduler.policy=pf",
		"services.web.deadline_ms=900",
		"services.web.slice=one",
		"services.web.queue_kib=512",
		"services.web.guaranteed_mbps=1",
		"scheduler.frequency=lch",
		"scheduler.blocked_prbs=20-23",
	};
	struct simulation cell = scenario_run(test_config(lossy), 0.05);
	struct rng rng = rng_seed(run, 0);

	for (int i = 0; i < 60; i++) {
		reload(&cell, lossy,
		       TEST_SET(changes[rng_between(&rng, 0, COUNT_OF(changes) - 1)]));
		scenario_continue(&cell, 0.004);
	}
	ck_assert_uint_gt(cell.stats->link[DOWNLINK].retransmissions, 10);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		ck_assert_uint_eq(scenario_flow(&cell, "web", direction)->dropped, 0);
		ck_assert_uint_lt(scenario_flow(&cell, "web", direction)->queued, 30);
	}
	scenario_free(&cell);
}

static const char *const examples[] = {"campus",  "demo", "extended", "fdd",
				       "minimal", "oai",  "uplink",   "urllc"};

TEST_EACH(unchanged_file_changes_nothing, COUNT_OF(examples))
{
	char relative[64];
	uint64_t bytes[2];

	snprintf(relative, sizeof(relative), "conf/%s.yaml", examples[run]);
	for (int reloads = 0; reloads < 2; reloads++) {
		struct config *file =
			test_config_file(test_source_path(relative), (struct config_overrides){0});
		struct simulation cell = scenario_run(
			test_config_file(test_source_path(relative), (struct config_overrides){0}),
			0.03);

		if (reloads)
			ck_assert_str_eq(try_file(&cell, file), "");
		else
			config_free(file);
		scenario_continue(&cell, 0.03);
		bytes[reloads] = cell.stats->link[DOWNLINK].delivered_bytes;
		scenario_free(&cell);
	}
	ck_assert_double_eq_tol((double)bytes[1], (double)bytes[0], 0.05 * (double)bytes[0] + 1);
}
