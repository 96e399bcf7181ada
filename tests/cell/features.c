/* A cell uses only what its UEs can do, and leaves them their processing times. */
#include <stdio.h>
#include <string.h>

#include "rrm/rrm.h"
#include "support/scenario.h"
#include "support/test.h"
#include "util/rng.h"

#define PICK(rng, ...) \
	((const char *const[]){__VA_ARGS__})[rng_between( \
		rng, 0, COUNT_OF(((const char *const[]){__VA_ARGS__})) - 1)]

static const char cell[] =
	"cell: {prbs: 51, spare_ues: 0}\n"
	"services: {bulk: {mcs_table: qam256}, low: {mcs_table: qam64lowse},\n"
	"  mini: {mcs_table: qam64lowse, mini_slot: 2, priority: 1, deadline_ms: 2},\n"
	"  free: {mcs_table: qam64, grant_free: true, grant_type: 2}}\n"
	"ues:\n"
	"- {channel: {snr_db: 20}, bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]}\n"
	"- {channel: {snr_db: 20}, bearers: [{dl: {kind: poisson}, ul: {kind: poisson}}]}\n";

#define MINI "ues.1.bearers=[{service: mini, dl: {kind: poisson, bytes: 32, per_second: 500}}]"
#define FREE(per_second) \
	"ues.1.bearers=[{service: free, dl: {kind: periodic, bytes: 32, per_second: " #per_second \
	"}, ul: {kind: periodic, bytes: 32, per_second: " #per_second "}}]"

/* The cell is planned for the configuration as it is now. The UEs then meet a changed one. */
static struct simulation start(const char *setting)
{
	return scenario_run(test_config_with(cell, TEST_SET(setting)), 0);
}

static uint64_t finish(struct simulation *scenario, enum violation_kind kind)
{
	struct phy *phy = run_phy(scenario->run);
	uint64_t count;

	for (uint16_t i = 0; i < 2; i++) {
		uint16_t rnti = scenario->config->cell.ue_classes[i].rnti;

		ck_assert(phy_detach(phy, rnti) && phy_attach(phy, i, i, rnti));
	}
	run_seconds(scenario->run, 0.2);
	count = phy_violations(phy)->count[kind];
	scenario_free(scenario);
	return count;
}

static const struct {
	enum feature feature;
	const char *setting;
} uses[] = {
	{FEATURE_MULTIPLE_CORESETS, MINI},
	{FEATURE_MANY_DCIS, "cell.tdd.pattern=DDSUUUUUUU"},
	{FEATURE_SUB_SLOTS, MINI},
	{FEATURE_PREEMPTION, MINI},
	{FEATURE_TYPE_B_LENGTHS,
	 "ues.0.radio.dl.time_allocations=[{start: 2, length: 6, mapping: b}]"},
	{FEATURE_UL_QAM256, "cell.pci=0"},
	{FEATURE_LOW_SE, "ues.1.bearers.0.service=low"},
	{FEATURE_MCS_C_RNTI, "ues.1.bearers.0.service=low"},
	{FEATURE_DYNAMIC_BETA, "scheduler.uci_beta.in_dci=true"},
	{FEATURE_SPS, FREE(100)},
	{FEATURE_SPS_PERIODS, FREE(200)},
	{FEATURE_CONFIGURED_GRANTS, FREE(100)},
	{FEATURE_INTERLEAVED_CORESET, "cell.pci=0"},
	{FEATURE_TWO_SYMBOL_PDSCH, MINI},
	{FEATURE_SAME_SIZE_DCIS, "cell.tdd.pattern=DSUUU"},
	{FEATURE_LONG_PUCCH, "cell.pci=0"},
	{FEATURE_FORMAT_2_ANYWHERE, "cell.pci=0"},
	{FEATURE_FALLBACK_DMRS, "cell.pci=0"},
	{FEATURE_DRX, "ues.0.drx.cycle_ms=20"},
};

TEST_EACH(the_checker_reports_the_use_of_a_feature_that_the_ue_lacks, 2 * COUNT_OF(uses))
{
	struct simulation scenario = start(uses[run / 2].setting);
	bool lacks = run % 2;

	for (size_t i = 0; lacks && i < 2; i++)
		scenario.config->cell.ue_classes[i].features.bits &=
			~FEATURE_BIT(uses[run / 2].feature);
	ck_assert_msg((finish(&scenario, VIOLATION_FEATURE) > 0) == lacks, "%s",
		      feature_name(uses[run / 2].feature));
}

/* At 60 kHz the round trip over 65 km takes 25 symbols, more than a K1 or K2 has to spare. */
TEST_EACH(the_checker_reports_delays_that_are_too_short_for_the_cell, 4)
{
	struct simulation scenario =
		start(run < 2 ? "cell={duplex: fdd, scs_khz: 60, prbs: 51, spare_ues: 0}"
			      : "cell.duplex=fdd");
	struct carrier_config *carrier = &scenario.config->cell.carrier;

	if (run < 2)
		carrier->radius_m = 65000;
	else
		carrier->min_k1 = carrier->min_k2 = 3;
	ck_assert_uint_gt(finish(&scenario, run % 2 ? VIOLATION_N2 : VIOLATION_N1), 0);
}

/* Barring its PRBs releases SPS and the configured grant. */
TEST_EACH(a_ue_without_release_by_full_dcis_gets_fallback_ones, 2)
{
	struct simulation scenario = scenario_run(
		test_config_with(cell, TEST_SET(FREE(100), "ues.0.count=0",
						run ? "ues.1.features=all"
						    : "ues.1.features=[sps, configured-grants]")),
		0.2);
	const struct rrm_config *rrm = scenario.config->cell.rrm;

	ck_assert_uint_eq(rrm->warning_count, 0);
	ck_assert_int_eq(dedicated_search_space(&rrm->dedicated[1], true, false) == NULL, run);
	ck_assert_uint_gt(scenario.stats->link[DOWNLINK].grant_free, 0);
	ck_assert_uint_gt(scenario.stats->link[UPLINK].grant_free, 0);
	scenario_free(&scenario);
}

TEST(a_service_that_needs_a_missing_feature_runs_with_a_warning)
{
	struct simulation scenario = scenario_run(
		test_config_with(cell, TEST_SET(FREE(100), "ues.1.features=none")), 0.2);
	const struct rrm_config *rrm = scenario.config->cell.rrm;

	ck_assert_uint_eq(rrm->warning_count, 1);
	ck_assert_str_eq(rrm->warnings[0].key, "ues.1.features");
	ck_assert_ptr_nonnull(strstr(rrm->warnings[0].text, "lacks sps"));
	ck_assert_uint_gt(scenario.stats->link[UPLINK].grant_free, 0);
	scenario_free(&scenario);
}

TEST(a_phy_takes_away_nothing_that_depends_on_the_ue_alone)
{
	struct config *config = test_config_with(cell, TEST_SET(FREE(200), "phy.features=none"));

	ck_assert_uint_eq(config->cell.rrm->warning_count, 0);
	ck_assert_int_eq(config->cell.rrm->dedicated[0].pxsch[UPLINK].mcs_table->id, MCS_QAM256);
	config_free(config);
}

/* Two symbols of PDCCH and K2 = 1 leave exactly N2. */
TEST(a_stated_k2_without_room_for_the_timing_advance_runs_with_a_warning)
{
	struct simulation scenario = scenario_run(
		test_config_with(cell, TEST_SET("cell.pdcch_symbols=2",
						"ues.0.radio.ul.time_allocations=[{start: 0, "
						"length: 12, mapping: b, k2: 1}]")),
		0.1);
	const struct rrm_config *rrm = scenario.config->cell.rrm;

	ck_assert_uint_eq(rrm->warning_count, 1);
	ck_assert_str_eq(rrm->warnings[0].key, "ues.0.radio.ul");
	ck_assert_uint_eq(rrm->dedicated[1].pxsch[UPLINK].tdras[0].k2, 2);
	ck_assert_uint_gt(scenario_flow(&scenario, "bulk", UPLINK)->delivered, 0);
	scenario_free(&scenario);
}

TEST_EACH(a_ue_that_reads_few_dcis_in_a_slot_still_gets_every_uplink_slot, 2)
{
	struct simulation scenario = scenario_run(
		test_config_with(cell,
				 TEST_SET("cell.tdd={pattern: DDDDDDSUUU, special: {dl: 6, ul: 0}}",
					  "cell.csi=off", "ues.1.count=0",
					  run ? "ues.0.features=oai" : "ues.0.features=none")),
		0.5);

	ck_assert_uint_ge(scenario.stats->link[UPLINK].grants, 280); /* of 300 */
	scenario_free(&scenario);
}

TEST_EACH(an_oai_ue_has_no_candidates_of_one_cce, 2)
{
	struct config *config = test_config_with(
		cell, TEST_SET(run ? "ues.0.features=oai" : "ues.0.features=none"));
	const struct search_space *space = &config->cell.rrm->dedicated[0].search_spaces[0];

	ck_assert_int_eq(space->candidates[0] == 0, run);
	ck_assert_uint_gt(space->candidates[1], 0);
	config_free(config);
}

static void pick_features(struct rng *rng, char *setting, size_t size)
{
	size_t length = (size_t)snprintf(setting, size, "ues.0.features=[none");

	for (size_t i = 0; i < FEATURE_FIRST_MANDATORY; i++)
		if (rng_between(rng, 0, 1))
			length += (size_t)snprintf(setting + length, size - length, ", %s",
						   feature_word(i));
	snprintf(setting + length, size - length, "]");
}

/* At 15 kHz the PHY's lead of 28 symbols alone takes 2 ms, so the deadline is longer there. */
TEST_EACH(any_features_delays_and_radius_keep_the_rules, 48)
{
	struct rng rng = rng_seed(14, (uint64_t)run);
	uint32_t mu = (uint32_t)run % 3;
	char features[1024], carrier[256];
	struct simulation scenario;

	pick_features(&rng, features, sizeof(features));
	snprintf(
		carrier, sizeof(carrier),
		"cell={scs_khz: %u, prbs: 51, %s, min_k1: %u, min_k2: %u, radius_m: %s}", 15U << mu,
		PICK(&rng, "duplex: fdd", "tdd: {pattern: DDDSU}", "tdd: {pattern: DSUUU}",
		     "tdd: {pattern: DDDSUDDSUU}"),
		rng_between(&rng, 0, 4), rng_between(&rng, 0, 4), PICK(&rng, "1", "1000", "20000"));
	scenario = scenario_run(
		test_config_with(
			cell,
			TEST_SET(carrier, features,
				 mu ? "services.mini.deadline_ms=2" : "services.mini.deadline_ms=4",
				 PICK(&rng, "ues.1.features=all", "ues.1.features=none",
				      "ues.1.features=oai", "ues.1.features=[mini-slots]"),
				 PICK(&rng, "ues.1.processing=1", "ues.1.processing=2"),
				 PICK(&rng, MINI, FREE(100), "ues.1.bearers.0.service=low",
				      "ues.1.count=3"))),
		0.2);
	scenario_assert_all_served(&scenario);
	ck_assert_uint_gt(scenario_flow(&scenario, "bulk", UPLINK)->delivered, 0);
	scenario_free(&scenario);
}
