#include "sched/link_adaptation/power.h"
#include "support/test.h"

static uint32_t command_at(struct power_loop *loop, float snr_db, bool can_raise)
{
	for (int i = 0; i < 20; i++)
		power_measure(loop, snr_db, 20);
	return power_command(loop, 20, can_raise);
}

/* TS 38.213 table 7.1.1-1: commands 0 to 3 are -1, 0, +1 and +3 dB. */
TEST_EACH(the_command_follows_the_shortfall, 4)
{
	static const float snr_db[] = {23, 20, 17, 14};

	ck_assert_int_eq(command_at(&(struct power_loop){0}, snr_db[run], true), run);
}

TEST(a_ue_without_headroom_is_only_turned_down)
{
	ck_assert_int_eq(command_at(&(struct power_loop){0}, 0, false), 1);
	ck_assert_int_eq(command_at(&(struct power_loop){0}, 30, false), 0);
}

TEST(commands_add_up_to_at_most_24_db)
{
	struct power_loop loop = {0};

	for (int i = 0; i < 10; i++)
		ck_assert_int_eq(command_at(&loop, 0, true), i < 8 ? 3 : 1);
}

TEST(three_missed_receptions_undo_a_reduction_at_once_and_no_more)
{
	struct power_loop loop = {0};

	for (int i = 0; i < 6; i++)
		ck_assert_int_eq(command_at(&loop, 30, true), 0);
	for (int i = 0; i < 3; i++) {
		ck_assert_int_eq(power_command(&loop, 20, true), 1);
		power_miss(&loop);
	}
	for (int i = 0; i < 3; i++)
		ck_assert_int_eq(power_command(&loop, 20, true), i < 2 ? 3 : 1);
	ck_assert_int_eq(power_command_blindly(&loop, 20), 3);
}
