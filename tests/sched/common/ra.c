/* Msg4 in a cell whose CCCH message comes later than Msg3. */
#include "sched/fixture.h"

enum {
	RNTI = 0x4601,
	RESOLUTION_BYTES = 7,
};

static struct fixture f;
static const struct slot_result *result;
static const uint8_t bytes[COMMON_MAX_BYTES];
static int outcome;

static uint16_t new_rnti(struct cell_listener *listener)
{
	(void)listener;
	return RNTI;
}

static void note_outcome(struct cell_listener *listener, uint16_t rnti, enum access_outcome news)
{
	(void)listener;
	ck_assert_uint_eq(rnti, RNTI);
	ck_assert_int_eq(outcome, -1);
	outcome = (int)news;
}

static void step(void)
{
	result = cell_run_slot(f.cell, slot_add(f.cell->clock.now, 1));
}

static void reach_msg3(void)
{
	fixture_start(&f,
		      "{cell: {band: n78, bandwidth_mhz: 40}, common: {sib1: '00'},"
		      " ues: [{count: 1, attach: random-access}]}",
		      0);
	f.listener.new_rnti = new_rnti;
	f.listener.accessed = note_outcome;
	outcome = -1;
	do
		step();
	while (!result->prach.occasions);
	cell_receive_preamble(
		f.cell, (struct prach_occasion){result->slot, result->prach.start_symbol}, 5, 0);
	do
		step();
	while (!result->pusch_count);
	ck_assert_ptr_nonnull(
		cell_receive_tb(f.cell, &(struct reception){result->slot, RNTI, .handle = 0}, 0));
	cell_answer_msg3(f.cell, RNTI, bytes, RESOLUTION_BYTES, true);
}

/* NULL if none comes within that many slots of 0.5 ms. */
static const struct grant *next_msg4(int slots)
{
	while (slots--) {
		step();
		for (size_t i = 0; i < result->grant_count[DOWNLINK]; i++)
			if (result->grants[DOWNLINK][i].transmission.common == COMMON_MSG4)
				return &result->grants[DOWNLINK][i];
	}
	return NULL;
}

static void expect_msg4(int slots, uint32_t size, uint32_t harq, bool is_acked)
{
	const struct grant *grant = next_msg4(slots);
	struct uci_report report = {.has_acks = true};

	ck_assert_ptr_nonnull(grant);
	ck_assert_uint_eq(grant->transmission.message_bytes, size);
	ck_assert_uint_eq(grant->pdcch.dci.harq, harq);
	while (!result->pucch_count)
		step();
	bits_append(&report.acks, is_acked, 1);
	cell_receive_uci(f.cell, &(struct reception){result->slot, RNTI, .handle = 0}, &report);
}

TEST(a_prompt_ccch_message_goes_with_the_contention_resolution)
{
	reach_msg3();
	ck_assert_ptr_null(next_msg4(20));
	ck_assert(cell_send_ccch(f.cell, RNTI, bytes, 200));
	ck_assert(!cell_send_ccch(f.cell, RNTI, bytes, 200));
	expect_msg4(10, 207, 0, true);
	ck_assert_int_eq(outcome, ACCESS_ACKNOWLEDGED);
	fixture_stop(&f);
}

TEST(a_late_ccch_message_follows_on_another_process)
{
	reach_msg3();
	expect_msg4(80, RESOLUTION_BYTES, 0, true);
	ck_assert_ptr_null(next_msg4(500));
	ck_assert_int_eq(outcome, -1);
	ck_assert(cell_send_ccch(f.cell, RNTI, bytes, 200));
	expect_msg4(10, 200, 1, true);
	ck_assert_int_eq(outcome, ACCESS_ACKNOWLEDGED);
	fixture_stop(&f);
}

TEST(the_longest_ccch_message_follows_too)
{
	reach_msg3();
	ck_assert(cell_send_ccch(f.cell, RNTI, bytes, COMMON_MAX_BYTES));
	expect_msg4(10, RESOLUTION_BYTES, 0, true);
	expect_msg4(10, COMMON_MAX_BYTES, 1, true);
	fixture_stop(&f);
}

TEST(four_rounds_without_an_ack_leave_the_access_unconfirmed)
{
	reach_msg3();
	cell_send_ccch(f.cell, RNTI, bytes, 200);
	for (int round = 0; round < 4; round++)
		expect_msg4(10, 207, 0, false);
	ck_assert_int_eq(outcome, ACCESS_UNCONFIRMED);
	fixture_stop(&f);
}

TEST(the_access_fails_after_a_second_without_a_ccch_message)
{
	reach_msg3();
	expect_msg4(80, RESOLUTION_BYTES, 0, true);
	ck_assert_ptr_null(next_msg4(2010));
	ck_assert_int_eq(outcome, ACCESS_FAILED);
	ck_assert(!cell_send_ccch(f.cell, RNTI, bytes, 200));
	fixture_stop(&f);
}

TEST(a_cell_that_is_switched_off_ends_the_access_and_sends_nothing)
{
	reach_msg3();
	cell_switch(f.cell, false);
	ck_assert_int_eq(outcome, ACCESS_FAILED);
	for (int slots = 0; slots < 320; slots++) {
		step();
		ck_assert(!result->ssb && !result->prach.occasions &&
			  !result->grant_count[DOWNLINK]);
	}
	fixture_stop(&f);
}
