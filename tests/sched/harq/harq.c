#include "../fixture.h"

TEST(each_new_tb_toggles_the_ndi_of_its_process)
{
	struct fixture f;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	for (uint32_t i = 0; i < 4; i++) {
		struct harq_tb tb = fixture_send(&f);

		ck_assert_int_eq(tb.id, 0);
		ck_assert_int_eq(harq_ndi(&tb), (i + 1) % 2);
		harq_release(&tb);
	}
	fixture_stop(&f);
}

TEST(nacks_step_through_rv_0_2_3_1_and_dtx_repeats_the_rv)
{
	struct fixture f;
	static const uint8_t rvs[] = {0, 2, 3, 1, 0};
	struct harq_tb tb;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	tb = fixture_send(&f);
	for (size_t i = 0; i < COUNT_OF(rvs); i++) {
		ck_assert_int_eq(harq_choose_rv(&tb, &tb.process->first), rvs[i]);
		harq_prepare_retx(&tb, HARQ_DTX);
		ck_assert_int_eq(harq_choose_rv(&tb, &tb.process->first), rvs[i]);
		harq_prepare_retx(&tb, HARQ_NACK);
	}
	fixture_stop(&f);
}

TEST(only_nacked_cbgs_stay_pending)
{
	struct fixture f;
	struct harq_tb tb;
	struct bearer bearer;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	tb = fixture_send(&f);
	bearer = *tb.bearer;
	bearer.cbgs = 4;
	tb.bearer = &bearer;
	harq_resend_whole(&tb);
	ck_assert_int_eq(harq_receive_ack_bits(&tb, 0x5, false), HARQ_NACK);
	ck_assert_int_eq(tb.process->pending_cbgs, 0xa);
	ck_assert_int_eq(harq_pending_code_blocks(&tb), 4);
	ck_assert_int_eq(harq_receive_ack_bits(&tb, 0xf, false), HARQ_ACK);
	fixture_stop(&f);
}

TEST(a_failed_code_block_brings_its_cbg_again)
{
	struct fixture f;
	struct harq_tb tb;
	struct bearer bearer;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	tb = fixture_send(&f);
	bearer = *tb.bearer;
	bearer.cbgs = 4;
	tb.bearer = &bearer;
	harq_resend_whole(&tb);
	harq_receive_code_block_crcs(&tb, 8, (const uint8_t[]){0x21});
	ck_assert_int_eq(tb.process->pending_cbgs, 0x5);
	fixture_stop(&f);
}

TEST(a_punctured_cbg_that_fails_is_flushed_at_rv_0)
{
	struct fixture f;
	struct harq_tb tb;
	struct bearer bearer;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	tb = fixture_send(&f);
	bearer = *tb.bearer;
	bearer.cbgs = 4;
	tb.bearer = &bearer;
	harq_resend_whole(&tb);
	harq_puncture(&tb, 0x3);
	harq_prepare_retx(&tb, harq_receive_ack_bits(&tb, 0xd, true));
	ck_assert_int_eq(tb.process->flushed_cbgs, 0x2);
	ck_assert_int_eq(harq_choose_rv(&tb, &tb.process->first), 0);
	harq_prepare_retx(&tb, HARQ_NACK);
	ck_assert_int_eq(tb.process->flushed_cbgs, 0);
	ck_assert_int_eq(harq_choose_rv(&tb, &tb.process->first), 2);
	fixture_stop(&f);
}
