/* What each policy gives a far and a near UE, and what link adaptation finds. */
#include "support/scenario.h"
#include "support/test.h"

static const char far_and_near[] =
	"{cell: {duplex: fdd, prbs: 51, layers: {dl: 1}}, services: {low: {priority: 20}, high: "
	"{priority: 2}},"
	" ues: [{channel: {snr_db: 6}, bearers: [{dl: {kind: full-buffer}}]},"
	"       {channel: {snr_db: 22}, bearers: [{dl: {kind: full-buffer}}]}]}";

static const struct {
	const char *policy, *far_service;
	double far_share, tolerance; /* of the bytes */
} shares[] = {
	{"scheduler.policy=max-rate", "ues.0.bearers.0.service=low", 0, 0.02},
	{"scheduler.policy=rr", "ues.0.bearers.0.service=high", 0.23, 0.05}, /* half the time */
	{"scheduler.policy=pf", "ues.0.bearers.0.service=high", 0.23, 0.05},
	{"scheduler.policy=qos", "ues.0.bearers.0.service=low", 0.23, 0.05},
	{"scheduler.policy=qos", "ues.0.bearers.0.service=high", 1, 0.1},
};

TEST_EACH(policy_shares_the_cell_as_it_promises, COUNT_OF(shares))
{
	struct simulation cell =
		scenario_run(test_config_with(far_and_near, TEST_SET(shares[run].policy,
								     shares[run].far_service)),
			     1);

	ck_assert_double_eq_tol((double)cell.stats->ues[0].link[DOWNLINK].delivered_bytes /
					(double)cell.stats->link[DOWNLINK].delivered_bytes,
				shares[run].far_share, shares[run].tolerance);
	scenario_free(&cell);
}

TEST(proportional_fair_gains_on_round_robin_from_fading)
{
	const char *const policies[] = {"scheduler.policy=rr", "scheduler.policy=pf"};
	uint64_t bytes[2];

	for (size_t i = 0; i < 2; i++) {
		struct simulation cell = scenario_run(
			test_config_with("{cell: {duplex: fdd, prbs: 51}, ues: [{count: 8, "
					 "bearers: [{dl: {kind: full-buffer}}],"
					 " channel: {model: tdl-b, snr_db: 8}}]}",
					 TEST_SET(policies[i])),
			2);

		bytes[i] = cell.stats->link[DOWNLINK].delivered_bytes;
		scenario_free(&cell);
	}
	ck_assert_uint_gt(100 * bytes[1], 110 * bytes[0]);
}

static const struct {
	const char *snr;
	uint8_t lowest_mcs, highest_mcs;
} blind[] = {{"ues.0.channel.snr_db=30", 28, 28}, {"ues.0.channel.snr_db=9", 14, 18}};

/* Late feedback makes the MCS swing about its mean, so one grant's tells little. */
TEST_EACH(outer_loop_alone_finds_the_mcs_of_a_ue_without_cqi, COUNT_OF(blind))
{
	const uint32_t samples = 100;
	uint32_t mcs_sum[DIRECTIONS] = {0};
	struct simulation cell = scenario_run(
		test_config_file(test_source_path("conf/oai.yaml"), TEST_SET(blind[run].snr)), 2);

	for (uint32_t i = 0; i < samples; i++) {
		scenario_continue(&cell, 0.01);
		for (enum direction direction = 0; direction < DIRECTIONS; direction++)
			mcs_sum[direction] += cell.stats->ues[0].link[direction].mcs;
	}
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		const struct ue_link_stats *link = &cell.stats->ues[0].link[direction];

		ck_assert_uint_ge(mcs_sum[direction], samples * blind[run].lowest_mcs);
		ck_assert_uint_le(mcs_sum[direction], samples * blind[run].highest_mcs);
		ck_assert_double_lt(scenario_first_bler(&link->bler), 0.12);
	}
	scenario_free(&cell);
}

static const char many_ues[] =
	"{cell: {prbs: 106, csi: wideband}, services: {low: {priority: 20}, high: {priority: 2}},"
	" ues: [{count: 1, channel: {snr_db: 30}, bearers: [{dl: {kind: full-buffer}}]},"
	"       {count: 19, channel: {snr_db: 30}, bearers: [{dl: {kind: full-buffer}}]}]}";

static const struct {
	const char *change;
	double least, most; /* grants in a downlink slot */
} sharing_cases[] = {
	{"scheduler.max_shares=3", 2, 4},   {"scheduler.policy=qos", 4, 8},
	{"scheduler.policy=rr", 4, 8},	    {"scheduler.policy=max-rate", 0.9, 2},
	{"ues.1.count=15", 0.9, 2},	    {"ues.0.bearers.0.service=high", 0.9, 2},
	{"ues.1.channel.snr_db=2", 0.9, 2},
};

TEST_EACH(only_many_strong_equals_share_a_slot, COUNT_OF(sharing_cases))
{
	struct simulation cell =
		scenario_run(test_config_with(many_ues, TEST_SET(sharing_cases[run].change)), 0.2);
	double grants =
		(double)cell.stats->link[DOWNLINK].grants / (0.8 * (double)cell.stats->slots);

	ck_assert_double_ge(grants, sharing_cases[run].least);
	ck_assert_double_le(grants, sharing_cases[run].most);
	scenario_free(&cell);
}

static const struct {
	const char *width;
	uint32_t least_percent; /* of the resources that are used without sharing */
} narrow_bands[] = {{"cell.prbs=106", 96}, {"cell.prbs=51", 98}};

/* Eight downlink slots to two uplink slots of a narrow band: too few PUCCHs for seven UEs in each.
 */
TEST_EACH(sharing_gives_way_before_a_slot_is_left_without_a_pucch, COUNT_OF(narrow_bands))
{
	const char *const policies[] = {"scheduler.policy=max-rate", "scheduler.policy=qos"};
	uint64_t elements[2];

	for (size_t i = 0; i < 2; i++) {
		struct simulation cell = scenario_run(
			test_config_with(
				many_ues,
				TEST_SET(policies[i], "ues.1.count=60", narrow_bands[run].width,
					 "cell.layers.dl=4", "services.low.mcs_table=qam256",
					 "cell.tdd={pattern: DDDDDDDSUU, special: {ul: 0}}")),
			0.3);

		elements[i] = cell.stats->link[DOWNLINK].resource_elements;
		scenario_free(&cell);
	}
	ck_assert_uint_gt(100 * elements[1], narrow_bands[run].least_percent * elements[0]);
}

/* Three uplink slots of two lengths for three UEs: turns by count would give one the short slot. */
TEST_EACH(equal_ues_share_unequal_slots_equally, 3)
{
	const char *const policies[] = {"scheduler.policy=rr", "scheduler.policy=pf",
					"scheduler.policy=max-rate"};
	struct simulation cell = scenario_run(
		test_config_with(
			"{cell: {prbs: 51, tdd: {pattern: DDSUU, special: {dl: 6, ul: 6}}},"
			" ues: [{count: 3, bearers: [{ul: {kind: full-buffer}}],"
			" channel: {snr_db: 28}}]}",
			TEST_SET(policies[run])),
		0.5);

	for (size_t i = 0; i < 3; i++)
		ck_assert_double_eq_tol((double)cell.stats->ues[i].link[UPLINK].delivered_bytes /
						(double)cell.stats->link[UPLINK].delivered_bytes,
					1.0 / 3, 0.04);
	scenario_free(&cell);
}

static const char two_slices[] =
	"{cell: {prbs: 51}, slices: {a: {}, b: {}, c: {}, d: {}, e: {}, f: {}, g: {}, h: {}},"
	" services: {first: {slice: a, priority: 3}, second: {slice: h, priority: 9}},"
	" ues: [{bearers: [{service: first, dl: {kind: full-buffer}},"
	"                  {service: second, dl: {kind: full-buffer}}]}]}";

static const struct {
	const char *shares, *other;
	double first, second;
} slice_cases[] = {
	{"slices.a.max_share=0.3", "ues.0.count=1", 0.3, 0.7},
	{"slices.a.max_share=0.3", "ues.0.count=60", 0.3, 0.7},
	{"slices.a.max_share=0.3", "slices.h.max_share=0.4", 0.3, 0.4},
	{"slices.h.min_share=0.6", "scheduler.policy=qos", 0.4, 0.6},
	{"slices.h.min_share=0.6", "scheduler.policy=rr", 0.4, 0.6},
};

TEST_EACH(each_slice_of_one_ue_keeps_its_own_share, COUNT_OF(slice_cases))
{
	struct simulation cell =
		scenario_run(test_config_with(two_slices, TEST_SET(slice_cases[run].shares,
								   slice_cases[run].other)),
			     0.3);
	const struct slice_stats *slices = cell.stats->slices;
	double all = (double)cell.stats->link[DOWNLINK].shared_resource_elements;

	ck_assert_double_eq_tol((double)slices[0].resource_elements[DOWNLINK] / all,
				slice_cases[run].first, 0.04);
	ck_assert_double_eq_tol((double)slices[7].resource_elements[DOWNLINK] / all,
				slice_cases[run].second, 0.06);
	scenario_free(&cell);
}
