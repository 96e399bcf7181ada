#include "sched/link_adaptation/olla.h"
#include "support/test.h"
#include "util/rng.h"

TEST_EACH(the_bler_settles_at_its_target, 4)
{
	double target = run % 2 ? 0.1 : 0.01;
	struct rng rng = rng_seed((uint64_t)run, 0);
	float offset_db = 0;
	int failures = 0;

	for (int i = 0; i < 20000; i++) {
		bool failed = offset_db + 5 > 4 * rng_uniform(&rng);

		offset_db = olla_step_db(offset_db, target, failed);
		failures += failed && i >= 10000;
	}
	ck_assert_double_eq_tol(failures / 10000.0, target, target / 10);
}
