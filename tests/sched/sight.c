#include "sched/sight.h"

#include "support/test.h"

/* They made each report of a steady channel several times slower. */
TEST(variances_of_a_steady_channel_never_become_subnormal)
{
	const struct rbg_layout rbgs = rbg_layout_of((struct prb_run){0, 106}, 1);
	const struct csi_report report = {.rank = 1, .cqi = 9};
	struct downlink_sight down;
	struct uplink_sight up = {0};
	struct sight_scale scale;

	sight_scale_init(&scale, CQI_TABLE_QAM64);
	sight_start_downlink(&down);
	sight_start_uplink(&up);
	for (int i = 0; i < 10000; i++) {
		sight_take_report(&down, &rbgs, &(struct rbg_layout){0}, &scale, &report);
		sight_take_snr(&up, 20);
	}
	ck_assert(down.drift == 0 && down.spread == 0 && up.snr_db.variance == 0);
}
