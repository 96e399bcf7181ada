#include "io/net/pacer.h"

#include "support/test.h"

enum {
	START = 7000,
	SLOT = 500,
	LEAD = 1000,
};

TEST(an_answered_slot_begins_by_the_clock)
{
	struct pacer pacer = pacer_start(-LEAD, START);

	pacer_ask(&pacer, 0, START + 60 + LEAD);
	pacer_settle(&pacer, 0);
	ck_assert_int_eq(pacer_event_ns(&pacer, 0, START + 100), START + LEAD);
}

TEST(a_phy_that_was_held_up_still_gives_the_daemon_the_whole_lead)
{
	const int64_t resumed = START + 50000;
	struct pacer pacer = pacer_start(-LEAD, START);

	pacer_ask(&pacer, 0, resumed + LEAD);
	ck_assert_int_le(pacer_event_ns(&pacer, -SLOT, resumed), resumed);
	ck_assert_int_eq(pacer_event_ns(&pacer, 0, resumed), resumed + LEAD);
}

TEST(it_catches_up_as_fast_as_the_answers_come)
{
	const int64_t resumed = START + 50000;
	struct pacer pacer = pacer_start(-LEAD, START);

	pacer_ask(&pacer, 0, resumed + LEAD);
	pacer_ask(&pacer, SLOT, resumed + LEAD);
	pacer_settle(&pacer, SLOT);
	ck_assert_int_le(pacer_event_ns(&pacer, SLOT, resumed + 10), resumed + 10);
}

TEST(a_long_delay_is_not_made_up_for)
{
	const int64_t resumed = START + 10 * (int64_t)PACER_MAX_BACKLOG_NS;
	struct pacer pacer = pacer_start(0, START);

	pacer_event_ns(&pacer, 0, resumed);
	ck_assert_int_eq(pacer_event_ns(&pacer, PACER_MAX_BACKLOG_NS + SLOT, resumed),
			 resumed + SLOT);
}

TEST(too_many_unanswered_slots_push_out_the_oldest)
{
	struct pacer pacer = pacer_start(0, START);

	for (int64_t i = 0; i <= PACER_MAX_SLOTS; i++)
		pacer_ask(&pacer, i * SLOT, 10 * START);
	ck_assert_int_eq(pacer_event_ns(&pacer, 0, START), START);
	ck_assert_int_eq(pacer_event_ns(&pacer, SLOT, START), 10 * START);
}
