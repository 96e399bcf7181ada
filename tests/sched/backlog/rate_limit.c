#include "sched/backlog/rate_limit.h"

#include "nr/slot.h"
#include "support/test.h"

TEST(an_idle_bearer_saves_10_ms_of_its_mbr)
{
	struct rate_limit limit = {0};

	rate_limit_charge(&limit, (struct bit_rates){.maximum_mbps = 8}, 15000, 1000 * NS_PER_MS);
	ck_assert_int_eq(limit.mbr_spent_until_ns, 1005 * NS_PER_MS);
}

TEST(a_bearer_is_at_most_100_ms_ahead_of_its_gbr)
{
	struct rate_limit limit = {0};

	rate_limit_charge(&limit, (struct bit_rates){.guaranteed_mbps = 8}, 1000000,
			  1000 * NS_PER_MS);
	ck_assert_int_eq(limit.gbr_met_until_ns, 1100 * NS_PER_MS);
}
