/* Each reason for which a UE is not getting more, in a cell that has it and in one that has not. */
#include "sched/explain.h"
#include "support/scenario.h"
#include "support/test.h"

static const char base[] =
	"{cell: {prbs: 51}, slices: {own: {}}, services: {web: {slice: own}},"
	" ues: [{bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]}]}";

static struct explanation explain(struct config_overrides changes, enum direction direction)
{
	struct simulation cell = scenario_run(test_config_with(base, changes), 0.31);
	struct explanation explanation = mac_explain(run_mac(cell.run), 0, direction);

	scenario_free(&cell);
	return explanation;
}

static uint32_t causes(struct config_overrides changes, enum direction direction)
{
	return explain(changes, direction).causes;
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

static const char cameras[] =
	"{cell: {prbs: 51}, services: {camera: {priority: 20}, backup: {priority: 2}},"
	" ues: [{bearers: [{service: camera, ul: {kind: poisson, bytes: 1000, per_second: 200}}]},"
	"       {bearers: [{service: backup, ul: {kind: full-buffer}}]}]}";

TEST(starved_uplink_shows_its_backlog_and_who_has_the_prbs)
{
	struct simulation cell = scenario_run(test_config(cameras), 0.5);
	struct explanation camera = mac_explain(run_mac(cell.run), 0, UPLINK);
	uint64_t backlog = ue_stats_backlog_bytes(&cell.stats->ues[0], UPLINK);

	ck_assert(camera.bottleneck.exists && camera.bottleneck.resource == RESOURCE_PRBS);
	ck_assert_uint_eq(camera.service, 0);
	ck_assert_uint_eq(camera.bottleneck.service, 1);
	ck_assert_uint_eq(camera.bottleneck.rnti, cell.stats->ues[1].rnti);
	ck_assert(camera.bottleneck.ue_share > 0.9F && camera.bottleneck.own_share < 0.1F);
	ck_assert_uint_gt(backlog, 0);
	ck_assert_double_eq_tol((double)cell.stats->link[UPLINK].resource_elements /
					(double)cell.stats->link[UPLINK].shared_resource_elements,
				0.95, 0.06);
	ck_assert_uint_eq(scenario_flow(&cell, "camera", UPLINK)->backlog_bytes, backlog);
	ck_assert(!mac_explain(run_mac(cell.run), 0, DOWNLINK).bottleneck.exists);
	scenario_free(&cell);
}

TEST(crowd_of_tiny_packets_has_a_control_channel_for_its_bottleneck)
{
	struct explanation found = explain(
		TEST_SET("cell.pdcch_symbols=1", "ues.0.count=100", "ues.0.channel.snr_db=6",
			 "ues.0.bearers.0={dl: {kind: poisson, bytes: 20, per_second: 100}}"),
		DOWNLINK);

	ck_assert(found.bottleneck.exists && found.bottleneck.resource == RESOURCE_PDCCH);
}

TEST(each_ues_packets_add_up_to_its_services_at_both_ends)
{
	struct simulation cell = scenario_run(
		test_config_with(base, TEST_SET("ues.0.count=2", "services.web.deadline_ms=8",
						"ues.0.bearers.0.dl={kind: poisson, bytes: 1500, "
						"per_second: 8000}")),
		0.2);
	const struct stats *ends[] = {cell.stats, mac_stats(run_mac(cell.run))};

	for (size_t i = 0; i < COUNT_OF(ends); i++) {
		const struct flow_stats *flow = &ends[i]->services[0].flow[DOWNLINK];
		const struct packet_stats *a = &ends[i]->ues[0].link[DOWNLINK].packets,
					  *b = &ends[i]->ues[1].link[DOWNLINK].packets;

		ck_assert_uint_gt(a->dropped, 0);
		ck_assert_uint_eq(a->dropped + b->dropped, flow->dropped);
		ck_assert_uint_eq(a->delivered + b->delivered, flow->delivered);
		ck_assert_double_eq_tol((double)(a->latency_sum_us + b->latency_sum_us) /
						(double)(a->timed + b->timed),
					histogram_mean(&flow->latency_ns) / 1e3, 1);
	}
	scenario_free(&cell);
}
