#include "io/slot_path/pace.h"
#include "nr/slot.h"
#include "support/test.h"

struct watch {
	struct pace pace;
	int64_t air_ns, now_ns;
	int warnings;
	double speed;
};

static void run_for(struct watch *watch, int seconds, int percent)
{
	for (int ms = 0; ms < 1000 * seconds; ms++) {
		double speed;

		watch->now_ns += NS_PER_MS;
		watch->air_ns += NS_PER_MS * percent / 100;
		speed = pace_follow(&watch->pace, watch->air_ns, watch->now_ns);
		watch->warnings += speed > 0;
		watch->speed = MAX(watch->speed, speed);
	}
}

TEST(slow_phy_is_reported_once_until_it_has_kept_pace_again)
{
	struct watch watch = {0};

	run_for(&watch, 20, 50);
	ck_assert_int_eq(watch.warnings, 1);
	ck_assert_double_eq_tol(watch.speed, 0.5, 0.001);
	run_for(&watch, 20, 100);
	run_for(&watch, 20, 80);
	ck_assert_int_eq(watch.warnings, 2);
}

TEST(phy_that_pauses_is_not_slow)
{
	struct watch watch = {0};

	run_for(&watch, 7, 100);
	watch.now_ns += 3 * NS_PER_SECOND;
	run_for(&watch, 12, 100);
	ck_assert_int_eq(watch.warnings, 0);
}
