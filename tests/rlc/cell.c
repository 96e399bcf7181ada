/* AM in a whole cell without a CU. */
#include <stdio.h>

#include "support/scenario.h"
#include "support/test.h"

static struct simulation run_lossy(const char *mode, const char *faults)
{
	char yaml[512];

	snprintf(yaml, sizeof(yaml),
		 "scheduler: {harq_rounds: 2}\n"
		 "faults: {%s}\n"
		 "services: {data: {rlc: %s, bler_target: 0.3}}\n"
		 "ues:\n"
		 "  - count: 4\n"
		 "    bearers:\n"
		 "      - service: data\n"
		 "        dl: {kind: poisson, bytes: 1400, per_second: 200}\n"
		 "        ul: {kind: poisson, bytes: 600, per_second: 100}\n"
		 "    channel: {model: tdl-a, speed_kmh: 60, snr_db: [3, 10]}\n",
		 faults, mode);
	return scenario_run(test_config(yaml), 2);
}

static const char *const faults[] = {
	"lose_feedback: 0.02",
	"lose_feedback: 0.1, repeat_feedback: 0.05, skip_slots: 0.02",
};

/* A packet that came twice would be a violation. */
TEST_EACH(am_delivers_once_what_um_loses, COUNT_OF(faults))
{
	struct simulation um = run_lossy("um", faults[run]), am = run_lossy("am", faults[run]);
	const struct flow_stats *at_mac = mac_stats(run_mac(am.run))->services[0].flow;

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		const struct flow_stats *flow = scenario_flow(&am, "data", direction);

		ck_assert_uint_gt(scenario_flow(&um, "data", direction)->dropped, 0);
		ck_assert_uint_eq(flow->dropped, 0);
		ck_assert_uint_lt(flow->queued, flow->offered / 10);
		ck_assert_uint_gt(at_mac[direction].delivered, flow->offered * 8 / 10);
	}
	ck_assert_uint_eq(mac_stats(run_mac(am.run))->ul.malformed_pdus, 0);
	scenario_free(&um);
	scenario_free(&am);
}
