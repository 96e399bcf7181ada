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
