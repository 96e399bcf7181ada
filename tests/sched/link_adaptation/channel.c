#include "sched/link_adaptation/ul_channel.h"
#include "support/test.h"

static void report(struct dl_channel *channel, uint8_t cqi)
{
	const struct rbg_layout rbgs = rbg_layout_of((struct prb_run){0, 106}, 1);
	struct sinr_by_cqi levels;

	sinr_by_cqi_init(&levels, CQI_TABLE_QAM64);
	dl_channel_receive_report(channel, &rbgs, &(struct rbg_layout){0}, &levels,
				  &(struct csi_report){.rank = 1, .cqi = cqi});
}

TEST(variances_of_a_steady_channel_never_become_subnormal)
{
	struct dl_channel dl;
	struct ul_channel ul;

	dl_channel_init(&dl);
	ul_channel_init(&ul);
	for (int i = 0; i < 10000; i++) {
		report(&dl, 9);
		ul_channel_receive_snr(&ul, 20, 1);
	}
	ck_assert(dl.rbg_variance == 0 && dl.rbg_step_variance == 0);
	ck_assert(dl.wideband_step_variance == 0);
	ck_assert(dl.wideband.variance == 0 && ul.snr_db.variance == 0);
}

TEST(a_ue_is_out_of_range_from_its_third_cqi_0_in_a_row)
{
	struct dl_channel dl;

	dl_channel_init(&dl);
	report(&dl, 9);
	for (int i = 1; i <= 4; i++) {
		report(&dl, 0);
		ck_assert_int_eq(dl_channel_is_out_of_range(&dl), i >= 3);
	}
	report(&dl, 1);
	ck_assert(!dl_channel_is_out_of_range(&dl));
}

TEST(an_snr_that_looks_like_dtx_counts_as_10_db_down)
{
	struct ul_channel ul;

	ul_channel_init(&ul);
	ul_channel_receive_snr(&ul, 20, 1);
	ck_assert(ul_channel_is_dtx(&ul, 9) && !ul_channel_is_dtx(&ul, 11));
	ul_channel_receive_snr(&ul, -30, 1);
	ck_assert_float_eq(ul.snr_db.mean, 15);
}

static struct ul_channel swinging_channel(float diversity)
{
	struct ul_channel ul;

	ul_channel_init(&ul);
	for (int i = 0; i < 1000; i++)
		ul_channel_receive_snr(&ul, i % 2 ? 22 : 18, diversity);
	return ul;
}

TEST(the_fades_of_a_narrow_run_count_once)
{
	struct ul_channel narrow = swinging_channel(1), wide = swinging_channel(16);

	ck_assert_float_eq_tol(narrow.snr_db.variance, 4.36F, 0.01F);
	ck_assert_float_eq_tol(ul_channel_variance(&narrow, 1), 4.36F, 0.01F);
	ck_assert_float_eq_tol(ul_channel_variance(&narrow, 0.7F), 6.22F, 0.01F);
	ck_assert_float_eq_tol(ul_channel_variance(&wide, 1), 10.89F, 0.01F);
}
