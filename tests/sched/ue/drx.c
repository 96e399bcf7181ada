#include "sched/ue/drx.h"
#include "../fixture.h"

/* TS 38.321 5.7, at 30 kHz: a cycle of 80 slots, 20 of them on, and an inactivity timer of 40. */
TEST(a_ue_is_active_in_each_on_duration)
{
	struct fixture f;

	fixture_start(&f,
		      FIXTURE_CELL("{count: 1, drx: {cycle_ms: 40, on_ms: 10, inactivity_ms: 20}}"),
		      1);
	f.ue->resources.drx_offset = 6;
	for (int slot = 6; slot < 166; slot++) {
		fixture_set_slot(&f, slot);
		ck_assert_int_eq(drx_is_active(f.ue), slot < 26 || (slot >= 86 && slot < 106));
	}
	fixture_stop(&f);
}

TEST(the_inactivity_timer_runs_from_the_latest_dci)
{
	struct fixture f;

	fixture_start(&f,
		      FIXTURE_CELL("{count: 1, drx: {cycle_ms: 40, on_ms: 10, inactivity_ms: 20}}"),
		      1);
	f.ue->resources.drx_offset = 0;
	drx_restart_inactivity_timer(f.ue, (struct slot){15});
	drx_restart_inactivity_timer(f.ue, (struct slot){10});
	fixture_set_slot(&f, 55);
	ck_assert(drx_is_active(f.ue));
	ck_assert_int_eq(drx_next_change(f.ue).count, 56);
	fixture_set_slot(&f, 56);
	ck_assert(!drx_is_active(f.ue));
	ck_assert_int_eq(drx_next_change(f.ue).count, 80);
	fixture_stop(&f);
}

TEST(a_pending_sr_is_active_time_until_its_grant)
{
	struct fixture f;

	fixture_start(&f, FIXTURE_CELL("{count: 1, drx: {cycle_ms: 320, inactivity_ms: 5}}"), 1);
	f.ue->resources.drx_offset = 0;
	fixture_set_slot(&f, 100);
	ck_assert(!drx_is_active(f.ue));
	drx_receive_sr(f.ue);
	fixture_set_slot(&f, 200);
	ck_assert(drx_is_active(f.ue));
	drx_note_uplink_tb(f.ue);
	fixture_set_slot(&f, 210);
	ck_assert(drx_is_active(f.ue));
	fixture_set_slot(&f, 211);
	ck_assert(!drx_is_active(f.ue));
	fixture_stop(&f);
}

/* 20480 slots are 146 cycles of 140, and 40 more. */
TEST(a_cycle_of_70_ms_starts_anew_at_sfn_0)
{
	struct fixture f;

	fixture_start(&f, FIXTURE_CELL("{count: 1, drx: {cycle_ms: 70, on_ms: 10}}"), 1);
	f.ue->resources.drx_offset = 30;
	for (int slot = 20400; slot < 20660; slot++) {
		fixture_set_slot(&f, slot);
		ck_assert_int_eq(drx_is_active(f.ue), (slot >= 20470 && slot < 20490) ||
							      (slot >= 20510 && slot < 20530) ||
							      slot >= 20650);
	}
	fixture_set_slot(&f, 20490);
	ck_assert_int_eq(drx_next_change(f.ue).count, 20510);
	fixture_stop(&f);
}
