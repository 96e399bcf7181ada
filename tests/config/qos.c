/* Slice shares, rates, DRX and common channels that a cell cannot have. */
#include <string.h>

#include "support/cell.h"
#include "support/test.h"

#define TIMES_10(text) text text text text text text text text text text
#define BYTES_100 TIMES_10(TIMES_10("ab"))
#define BYTES_300 BYTES_100 BYTES_100 BYTES_100
#define NARROW "cell: {prbs: 24, pdcch_symbols: 2, ssb_period_ms: 5, tdd: {pattern: DUUUUUUUUU}}\n"
#define GRANT_FREE "services: {a: {grant_free: true}}\n"
#define TYPE_1 "services: {a: {grant_free: true, grant_type: 1, mcs: 0}}\n"
#define PERIODIC "bearers: [{ul: {kind: periodic, bytes: 100}}]"

/* A file, the key that is blamed, and the cause. */
static const char *const refusals[][3] = {
	{"slices: {a: {min_share: 0.6}, b: {min_share: 0.5}}", "slices.b.min_share",
	 "to 1.1 of the cell"},
	{"slices: {a: {min_share: 0.6, max_share: 0.5}}", "slices.a.min_share",
	 "above its max_share"},
	{"services: {a: {slice: lab}}", "services.a.slice", "there are no slices"},
	{"slices: {lab: {}}\nservices: {a: {slice: lap}}", "services.a.slice", "did you mean lab?"},
	{"services: {a: {guaranteed_mbps: 2, maximum_mbps: 1}}", "services.a.guaranteed_mbps",
	 "above its maximum_mbps"},

	{"common: {sib1: abc}", "common.sib1", "not hexadecimal"},
	{"common: {sib1: ''}", "common.sib1", "is empty"},
	{"common: {sib1: " BYTES_300 BYTES_100 "}", "common.sib1", "372 bytes"},
	{NARROW "common: {sib1: " BYTES_300 TIMES_10("ababababababab") "}", "common.sib1",
	 "370 bytes do not fit"},
	{"cell: {scs_khz: 60}\ncommon: {sib1: ab}", "common.sib1", "no room for CORESET 0"},
	{"common: {system_information: [{message: ab}]}", "common.system_information",
	 "add common.sib1"},
	{"common: {sib1: ab, system_information: [{}]}", "common.system_information.0",
	 "has no message"},
	{"common: {sib1: ab, si_window_slots: 320, system_information: [{message: ab, "
	 "period_frames: 8}]}",
	 "common.system_information.0", "cannot hold every message's window"},
	{"cell: {tdd: {pattern: DDDSUUUUUU}}\ncommon: {sib1: ab, si_window_slots: 5, "
	 "system_information: [{message: ab}, {message: ab}]}",
	 "common.system_information.1", "do not fit the 0"},
	{"common: {sib1: ab, prach_subframe: 1}", "common.prach_subframe",
	 "misses the uplink slots"},
	{"cell: {tdd: {pattern: DDSUUDDDDD}}\ncommon: {sib1: ab, prach_period_ms: 20}",
	 "common.prach_period_ms", "misses the uplink slots"},
	{"common: {sib1: ab}\nues: [{rnti: 280}]", "ues", "answer preambles"},
	{"cell: {sr_period_slots: 4}\nues: [{}]", "cell.sr_period_slots", "uplink slots"},

	{"services: {a: {grant_free: true, mini_slot: 2, grant_type: 1}}", "services.a.grant_type",
	 "whole slots"},
	{"services: {a: {grant_free: true, grant_type: 1}}", "services.a.grant_type",
	 "state the service's mcs"},
	{GRANT_FREE "ues: [{bearers: [{dl: {kind: poisson}}]}]", "ues.0.bearers.0",
	 "must be periodic"},
	{GRANT_FREE "ues: [{bearers: [{ul: {kind: periodic, per_second: 0.1}}]}]",
	 "ues.0.bearers.0", "640 slots apart"},
	{GRANT_FREE "ues: [{drx: {cycle_ms: 40}, " PERIODIC "}]", "ues.0.bearers.0",
	 "cannot also have"},
	{GRANT_FREE "ues: [{count: 200, bearers: [{dl: {kind: periodic}}]}]", "ues.0.bearers.0",
	 "semi-persistent HARQ-ACK run out"},
	{TYPE_1 "ues: [{attach: random-access, " PERIODIC "}]", "ues.0.bearers.0",
	 "use grant_type 2"},
	{TYPE_1 "ues: [{count: 10, " PERIODIC "}]", "ues.0.bearers.0", "type 1 run out"},

	{"ues: [{drx: {cycle_ms: 10, on_ms: 10}}]", "ues.0.drx.on_ms", "leave no sleep"},
	{"ues: [{drx: {cycle_ms: 10, on_ms: 2}}]", "ues.0.drx.on_ms", "may never hear"},
};

TEST_EACH(a_contradictory_setting_is_refused_with_its_key_and_cause, COUNT_OF(refusals))
{
	struct config_error error =
		test_config_error(refusals[run][0], (struct config_overrides){0});

	ck_assert_msg(strstr(error.text, refusals[run][1]) && strstr(error.text, refusals[run][2]),
		      "it says: %s", error.text);
}

TEST(minimums_may_fill_the_cell_exactly)
{
	struct config *config = test_config("slices: {a: {min_share: 0.1}, b: {min_share: 0.2}, c: "
					    "{min_share: 0.3}, d: {min_share: 0.4}}");

	ck_assert_uint_eq(config->cell.slice_count, 4);
	config_free(config);
}
