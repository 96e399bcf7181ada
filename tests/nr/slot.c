#include "nr/slot.h"

#include "support/test.h"

TEST(slots_are_found_across_the_frame_numbers_wrap)
{
	struct slot last = {3 * 20480 - 1};

	ck_assert_uint_eq(slot_frame_number(last, 1), 1023);
	ck_assert_int_eq(slot_since(slot_nearest_numbered(last, 1, 0, 2), last), 3);
	ck_assert_int_eq(slot_since(slot_nearest_numbered(slot_add(last, 5), 1, 1023, 19), last),
			 0);
	ck_assert_int_eq(slot_since(slot_next_numbered(last, 1, 1023, 18), last), 20479);
}
