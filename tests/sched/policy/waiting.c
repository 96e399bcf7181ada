#include "../fixture.h"
#include "sched/ue/drx.h"

TEST(a_ue_waits_only_while_it_has_data)
{
	struct fixture f;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	ck_assert(!waiting_has(&f.cell->waiting, DOWNLINK, f.ue));
	cell_set_backlog(f.cell, 0, 0, 1000, 0);
	ck_assert(waiting_has(&f.cell->waiting, DOWNLINK, f.ue));
	cell_set_backlog(f.cell, 0, 0, 0, 0);
	ck_assert(!waiting_has(&f.cell->waiting, DOWNLINK, f.ue));
	fixture_stop(&f);
}

TEST(a_stalled_ue_returns_when_a_process_frees)
{
	struct fixture f;
	struct harq_tb tb;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	for (int i = 0; i < 16; i++)
		tb = fixture_send(&f);
	cell_set_backlog(f.cell, 0, 0, 1000, 0);
	ck_assert(!waiting_has(&f.cell->waiting, DOWNLINK, f.ue));
	harq_release(&tb);
	ck_assert(waiting_has(&f.cell->waiting, DOWNLINK, f.ue));
	fixture_stop(&f);
}

TEST(a_ue_waits_only_in_its_active_time)
{
	struct fixture f;

	fixture_start(&f,
		      FIXTURE_CELL("{count: 1, drx: {cycle_ms: 40, on_ms: 10, inactivity_ms: 20}}"),
		      1);
	cell_set_backlog(f.cell, 0, 0, 1000, 0);
	for (int slot = 0; slot < 240; slot++) {
		fixture_set_slot(&f, slot);
		waiting_follow_clock(&f.cell->waiting);
		ck_assert_int_eq(waiting_has(&f.cell->waiting, DOWNLINK, f.ue),
				 drx_is_active(f.ue));
	}
	fixture_stop(&f);
}
