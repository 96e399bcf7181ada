/* A scenario's events, on a whole cell. */
#include <stdlib.h>

#include "support/scenario.h"
#include "support/test.h"

#define BUSY "bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]"

TEST(ues_come_and_go_even_when_they_must_wait_for_a_ue_index)
{
	struct simulation scenario = scenario_run(
		test_config("cell: {prbs: 24, spare_ues: 0}\n"
			    "ues: [{count: 3, " BUSY "}, {count: 0, rnti: 0x100, " BUSY "}]\n"
			    "events: [{at_s: 0.1, set: {ues.1.count: 2, ues.0.count: 1}}]"),
		0.1);

	ck_assert_uint_eq(scenario.stats->ues[2].rnti, 0x4603);
	scenario_continue(&scenario, 0.2);
	ck_assert_uint_eq(scenario.stats->ue_count, 3);
	ck_assert_uint_eq(scenario.stats->ues[0].rnti, 0x4601);
	ck_assert_uint_eq(scenario.stats->ues[1].rnti + scenario.stats->ues[2].rnti, 0x100 + 0x101);
	scenario_assert_all_served(&scenario);
	scenario_free(&scenario);
}

TEST(a_new_snr_shows_in_the_reports_and_outlasts_a_new_speed)
{
	struct simulation scenario = scenario_run(
		test_config("cell: {prbs: 24}\nues: [{channel: {snr_db: 25}, " BUSY "}]\n"
			    "events: [{at_s: 0.1, set: {ues.0.channel.snr_db: 3}},\n"
			    "         {at_s: 0.12, set: {ues.0.channel.speed_kmh: 50}}]"),
		0.1);

	ck_assert_uint_ge(scenario.stats->ues[0].cqi, 13);
	scenario_continue(&scenario, 0.1);
	ck_assert_uint_le(scenario.stats->ues[0].cqi, 8);
	scenario_free(&scenario);
}

static bool has_lately_granted(const struct simulation *scenario, struct prb_run run)
{
	struct picture *picture = run_picture(scenario->run, PICTURE_MAX_SLOTS);
	struct prb_set prbs = prb_set_of(run);
	bool found = false;

	for (size_t slot = 0; slot < picture->slot_count; slot++)
		for (size_t i = 0; i < picture->slots[slot].mark_count; i++) {
			const struct mark *mark = &picture->slots[slot].marks[i];

			found |= mark->rnti && prb_set_overlaps(&mark->prbs, &prbs);
		}
	free(picture);
	return found;
}

TEST(prbs_are_barred_only_between_their_events)
{
	const struct prb_run barred = {20, 8};
	struct simulation scenario = scenario_run(
		test_config("cell: {prbs: 51}\nues: [{count: 2, " BUSY "}]\n"
			    "events: [{at_s: 0.05, set: {scheduler.blocked_prbs: 20-27}},\n"
			    "         {at_s: 0.1, set: {scheduler.blocked_prbs: none}}]"),
		0.05);

	ck_assert(has_lately_granted(&scenario, barred));
	scenario_continue(&scenario, 0.05);
	ck_assert(!has_lately_granted(&scenario, barred));
	ck_assert(has_lately_granted(&scenario, (struct prb_run){0, 51}));
	scenario_continue(&scenario, 0.05);
	ck_assert(has_lately_granted(&scenario, barred));
	scenario_free(&scenario);
}
