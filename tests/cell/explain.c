/* Each reason for which a UE is not getting more, in a cell that has it and in one that has not. */
#include "sched/explain.h"
#include "support/scenario.h"
#include "support/test.h"

static const char base[] =
	"{cell: {prbs: 51}, slices: {own: {}}, services: {web: {slice: own}},"
	" ues: [{bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]}]}";

static uint32_t causes(struct config_overrides changes, enum direction direction)
{
	struct simulation cell = scenario_run(test_config_with(base, changes), 0.31);
	uint32_t mask = mac_explain(run_mac(cell.run), 0, direction).causes;

	scenario_free(&cell);
	return mask;
}

TEST(ue_that_has_the_whole_cell_is_hindered_by_nothing)
{
	ck_assert_uint_eq(causes((struct config_overrides){0}, DOWNLINK), 0);
	ck_assert_uint_eq(causes((struct config_overrides){0}, UPLINK), 0);
}

static const struct {
	const char *change;
	enum direction direction;
	uint32_t expected;
} cases[] = {
	{"ues.0.bearers.0.dl.kind=none", DOWNLINK, 1 << CAUSE_NO_DATA},
	{"ues.0.bearers.0.ul.kind=none", UPLINK, 1 << CAUSE_NO_DATA},
	{"ues.0.channel.snr_db=1", DOWNLINK, 1 << CAUSE_POOR_CHANNEL},
	{"ues.0.channel.snr_db=-25", DOWNLINK, 1 << CAUSE_POOR_CHANNEL},
	{"ues.0.channel.snr_db=1", UPLINK, 1 << CAUSE_POOR_CHANNEL},
	{"ues.0.drx={cycle_ms: 40, inactivity_ms: 0}", DOWNLINK, 1 << CAUSE_ASLEEP},
	{"phy.lead_symbols=224", DOWNLINK, 1 << CAUSE_NO_HARQ},
	{"services.web.maximum_mbps=2", DOWNLINK, 1 << CAUSE_MAXIMUM_RATE},
	{"slices.own.max_share=0.3", DOWNLINK, 1 << CAUSE_SLICE_LIMIT},
	{"slices.own.max_share=0.3", UPLINK, 1 << CAUSE_SLICE_LIMIT},
	{"ues.0.count=2", DOWNLINK, 1 << CAUSE_OTHERS},
};

TEST_EACH(one_cause_gives_its_own_reason_alone, COUNT_OF(cases))
{
	ck_assert_uint_eq(causes(TEST_SET(cases[run].change), cases[run].direction),
			  cases[run].expected);
}

TEST(narrow_cell_with_many_small_packets_runs_out_of_pdcch)
{
	uint32_t mask =
		causes(TEST_SET("cell.prbs=24", "ues.0.count=40", "ues.0.channel.snr_db=8",
				"ues.0.bearers.0.dl={kind: poisson, bytes: 20, per_second: 300}"),
		       DOWNLINK);

	ck_assert(mask >> CAUSE_NO_PDCCH & 1);
}

TEST(cell_with_few_uplink_slots_runs_out_of_pucchs)
{
	uint32_t mask = causes(
		TEST_SET("cell.prbs=106", "cell.tdd.pattern=DDDDDDDSUU", "cell.tdd.special.ul=0",
			 "ues.0.count=100",
			 "ues.0.bearers.0={dl: {kind: poisson, bytes: 20, per_second: 300}}"),
		DOWNLINK);

	ck_assert(mask >> CAUSE_NO_PUCCH & 1);
}
