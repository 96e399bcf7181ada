#include "../fixture.h"

TEST(an_ack_delivers_the_tb_and_frees_its_process)
{
	struct fixture f;
	struct harq_tb tb;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	tb = fixture_send(&f);
	retx_queue_receive_outcome(&f.cell->retx, &tb, HARQ_ACK);
	ck_assert_int_eq(f.delivered, 1);
	ck_assert(!harq_is_busy(f.ue, DOWNLINK, tb.id));
	fixture_stop(&f);
}

TEST(the_tb_that_failed_first_is_listed_first)
{
	struct fixture f;
	struct harq_tb tb, list[RETX_LIST_SIZE];
	struct harq_tb second;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	tb = fixture_send(&f);
	second = fixture_send(&f);
	retx_queue_receive_outcome(&f.cell->retx, &second, HARQ_NACK);
	fixture_set_slot(&f, 1);
	retx_queue_receive_outcome(&f.cell->retx, &tb, HARQ_DTX);
	ck_assert_int_eq(retx_queue_list(&f.cell->retx, DOWNLINK, tb.bearer->tier, list), 2);
	ck_assert_int_eq(list[0].id, 1);
	ck_assert_int_eq(list[1].id, 0);
	fixture_stop(&f);
}

TEST(a_tb_is_lost_after_its_fourth_round)
{
	struct fixture f;
	struct harq_tb tb;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	tb = fixture_send(&f);
	for (int round = 1; round < 4; round++) {
		retx_queue_receive_outcome(&f.cell->retx, &tb, HARQ_NACK);
		ck_assert_int_eq(f.lost, 0);
		retx_queue_remove(&f.cell->retx, &tb);
		harq_count_round(&tb, 0);
	}
	retx_queue_receive_outcome(&f.cell->retx, &tb, HARQ_NACK);
	ck_assert_int_eq(f.lost, 1);
	ck_assert(!harq_is_busy(f.ue, DOWNLINK, tb.id));
	fixture_stop(&f);
}

TEST(a_tb_waits_for_at_most_800_slots)
{
	struct fixture f;
	struct harq_tb tb, list[RETX_LIST_SIZE];

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	tb = fixture_send(&f);
	retx_queue_receive_outcome(&f.cell->retx, &tb, HARQ_NACK);
	fixture_set_slot(&f, 800);
	ck_assert_int_eq(retx_queue_list(&f.cell->retx, DOWNLINK, tb.bearer->tier, list), 1);
	fixture_set_slot(&f, 801);
	ck_assert_int_eq(retx_queue_list(&f.cell->retx, DOWNLINK, tb.bearer->tier, list), 0);
	ck_assert_int_eq(f.lost, 1);
	fixture_stop(&f);
}
