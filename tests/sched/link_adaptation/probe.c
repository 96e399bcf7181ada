#include "sched/link_adaptation/probe.h"
#include "../fixture.h"

TEST_EACH(probing_needs_12_failures_and_50_ms_and_ends_with_a_success, 2)
{
	struct fixture f;
	int gap_slots = run ? 20 : 1, needed = run ? 12 : 101;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	for (int i = 0; i < needed; i++) {
		ck_assert(!probe_is_on(f.ue, UPLINK, 0));
		fixture_set_slot(&f, i * gap_slots);
		probe_receive_failure(f.ue, ue_bearer(f.ue, UPLINK, 0), f.cell->clock.now);
	}
	ck_assert(probe_is_on(f.ue, UPLINK, 0));
	probe_receive_success(f.ue, ue_bearer(f.ue, UPLINK, 0));
	ck_assert(!probe_is_on(f.ue, UPLINK, 0));
	fixture_stop(&f);
}
