#include "sched/backlog/buffer_status.h"
#include "../fixture.h"

TEST(an_sr_asks_for_a_small_grant)
{
	struct fixture f;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	fixture_set_slot(&f, 10);
	ck_assert_int_eq(f.ue->backlog[UPLINK]->bearers[0].bytes, 0);
	buffer_status_receive_sr(f.ue, (struct slot){9}, 0);
	ck_assert_int_eq(f.ue->backlog[UPLINK]->bearers[0].bytes, 56);
	fixture_stop(&f);
}

TEST(later_grants_come_off_a_bsr_and_headers_are_added)
{
	struct fixture f;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	buffer_status_note_tb(f.ue, 0, 100);
	buffer_status_note_tb(f.ue, 1, 800);
	buffer_status_receive_bsr(f.ue, 0, &(struct bsr){.known = 2, .bytes = {0, 4000}});
	ck_assert_int_eq(f.ue->backlog[UPLINK]->bearers[0].bytes, 3200 + 100 + 8);
	fixture_stop(&f);
}

TEST(a_bsr_that_was_overtaken_is_ignored)
{
	struct fixture f;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	buffer_status_note_tb(f.ue, 0, 100);
	buffer_status_note_tb(f.ue, 1, 800);
	buffer_status_receive_bsr(f.ue, 1, &(struct bsr){.known = 2, .bytes = {0, 0}});
	buffer_status_receive_bsr(f.ue, 0, &(struct bsr){.known = 2, .bytes = {0, 4000}});
	ck_assert_int_eq(f.ue->backlog[UPLINK]->bearers[0].bytes, 0);
	fixture_stop(&f);
}

TEST(a_fast_ues_grants_on_air_do_not_use_up_the_top_level_of_a_short_bsr)
{
	struct fixture f;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	buffer_status_note_tb(f.ue, 0, 100);
	buffer_status_note_tb(f.ue, 1, 400000);
	buffer_status_receive_bsr(f.ue, 0,
				  &(struct bsr){.known = 2, .bytes = {0, bsr_short_bytes(31)}});
	ck_assert_int_eq(f.ue->backlog[UPLINK]->bearers[0].bytes, 1600000 + 50000 + 8);
	fixture_stop(&f);
}

TEST(a_tb_without_a_bsr_brings_a_grant_unless_a_later_one_has_reported)
{
	struct fixture f;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	buffer_status_note_tb(f.ue, 0, 100);
	buffer_status_note_tb(f.ue, 1, 100);
	buffer_status_note_tb(f.ue, 2, 100);
	buffer_status_receive_bsr(f.ue, 1, &(struct bsr){.known = 2});
	buffer_status_miss_bsr(f.ue, 0, 0, 100);
	ck_assert_int_eq(f.ue->backlog[UPLINK]->bearers[0].bytes, 0);
	buffer_status_miss_bsr(f.ue, 2, 0, 100);
	ck_assert_int_eq(f.ue->backlog[UPLINK]->bearers[0].bytes, 200);
	fixture_stop(&f);
}

TEST(a_tb_that_leaves_out_a_due_bsr_held_all_unless_it_is_lost)
{
	struct fixture f;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	buffer_status_note_tb(f.ue, 0, 100);
	buffer_status_miss_bsr(f.ue, 0, 0, 100);
	ck_assert_int_eq(f.ue->backlog[UPLINK]->bearers[0].bytes, 0);
	buffer_status_lose_tb(f.ue, 0, 0);
	ck_assert_int_eq(f.ue->backlog[UPLINK]->bearers[0].bytes, 56);
	fixture_stop(&f);
}
