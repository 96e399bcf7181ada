#include "sched/pdcch/aggregation.h"
#include "../fixture.h"
#include "sched/link_adaptation/state.h"

TEST(the_level_falls_as_the_sinr_rises)
{
	struct fixture f;
	const struct bearer *bearer;
	uint32_t previous = PDCCH_LEVELS;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	bearer = ue_bearer(f.ue, DOWNLINK, 0);
	for (int db = -20; db <= 40; db++) {
		uint32_t level_log2;

		f.ue->link->dl.wideband_db = (float)db;
		f.ue->link->dl.wideband = (struct moments){(float)db, 0, 100};
		level_log2 = aggregation_level_log2(f.ue, bearer, bearer->space);
		ck_assert(level_log2 <= previous && bearer->space->candidates[level_log2]);
		ck_assert(db > -20 || level_log2 >= 3);
		previous = level_log2;
	}
	ck_assert_int_eq(previous, 0);
	fixture_stop(&f);
}
