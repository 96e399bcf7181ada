/* Each SR, CSI report and pair of PUCCHs that a UE cannot be given is a violation. */
#include "rrm/rrm.h"
#include "sim/checker/internal.h"
#include "support/scenario.h"
#include "support/test.h"

/* A checker, and a UE with legal settings that a test may spoil. */
struct bench {
	struct config *config;
	struct checker *checker;
	struct violations violations;
	struct dedicated_config dedicated;
	struct rrc_context rrc;
};

static void open_bench(struct bench *bench, const char *setting)
{
	struct config *config =
		test_config_with("{cell: {prbs: 51}, ues: [{}]}", TEST_SET(setting));

	*bench = (struct bench){.config = config, .dedicated = config->cell.rrm->dedicated[0]};
	bench->checker = checker_create(config, NULL, &bench->violations, NULL);
	bench->rrc =
		(struct rrc_context){.features = rrm_features(&config->cell, 0),
				     .resources = rrm_ue_resources(&config->cell, 0, 0, 0x4601),
				     .dedicated = &bench->dedicated};
	checker_uci_config(bench->checker, &bench->rrc);
	ck_assert_uint_eq(bench->violations.total, 0);
}

static void close_bench(struct bench *bench, enum violation_kind kind, uint64_t count)
{
	ck_assert_uint_eq(bench->violations.count[kind], count);
	ck_assert_uint_eq(bench->violations.total, count);
	checker_destroy(bench->checker);
	config_free(bench->config);
}

static const struct {
	const char *spacing;
	uint16_t slots;
	bool is_illegal;
} periods[] = {
	{"cell.scs_khz=15", 5, false},	 {"cell.scs_khz=15", 80, false},
	{"cell.scs_khz=15", 160, true},	 {"cell.scs_khz=30", 5, true},
	{"cell.scs_khz=30", 10, false},	 {"cell.scs_khz=30", 160, false},
	{"cell.scs_khz=30", 320, true},	 {"cell.scs_khz=60", 10, true},
	{"cell.scs_khz=60", 320, false}, {"cell.scs_khz=60", 640, true},
};

TEST_EACH(each_spacing_has_its_own_sr_periods, COUNT_OF(periods))
{
	struct bench bench;

	open_bench(&bench, periods[run].spacing);
	bench.rrc.resources.sr.when.period = periods[run].slots;
	checker_uci_config(bench.checker, &bench.rrc);
	close_bench(&bench, VIOLATION_PUCCH_RESOURCE, periods[run].is_illegal);
}

TEST(a_periodic_report_has_no_subbands)
{
	struct bench bench;

	open_bench(&bench, "ues.0.features=all");
	bench.dedicated.csi.subbands.count = 13;
	checker_uci_config(bench.checker, &bench.rrc);
	close_bench(&bench, VIOLATION_FEATURE, 1);
}

static const enum feature used[] = {FEATURE_CSI_WITHOUT_PMI, FEATURE_SEMI_PERSISTENT_CSI,
				    FEATURE_SUBBAND_CSI};

TEST_EACH(each_kind_of_report_needs_its_feature, COUNT_OF(used))
{
	struct bench bench;

	open_bench(&bench, "ues.0.features=all");
	bench.rrc.features.bits &= ~FEATURE_BIT(used[run]);
	checker_uci_config(bench.checker, &bench.rrc);
	close_bench(&bench, VIOLATION_FEATURE, 1);
}

TEST(drx_needs_the_csi_mask)
{
	struct bench bench;

	open_bench(&bench, "ues.0.drx={cycle_ms: 40}");
	bench.dedicated.drx.csi_mask = false;
	checker_uci_config(bench.checker, &bench.rrc);
	close_bench(&bench, VIOLATION_FEATURE, 1);
}

TEST_EACH(a_second_pucch_in_a_slot_needs_its_feature, 2)
{
	const struct pucch pucchs[] = {{.csi_bits = 5}, {.ack_bits = 1}};
	struct bench bench;

	open_bench(&bench, run ? "ues.0.features=none" : "ues.0.features=[two-pucchs]");
	checker_pucch_features(bench.checker, &bench.rrc, pucchs, 2, false);
	close_bench(&bench, VIOLATION_FEATURE, (uint64_t)run);
}

TEST_EACH(an_oai_ue_has_no_report_in_the_slot_of_a_pusch, 2)
{
	struct bench bench;

	open_bench(&bench, run ? "ues.0.features=oai" : "ues.0.features=none");
	checker_pucch_features(bench.checker, &bench.rrc, &(struct pucch){.csi_bits = 5}, 1, true);
	close_bench(&bench, VIOLATION_FEATURE, (uint64_t)run);
}

TEST_EACH(an_oai_ue_has_no_report_in_the_slot_of_a_harq_ack, 2)
{
	const struct pucch both = {.ack_bits = 1, .csi_bits = 5};
	struct bench bench;

	open_bench(&bench, run ? "ues.0.features=oai" : "ues.0.features=none");
	checker_pucch_features(bench.checker, &bench.rrc, &both, 1, false);
	close_bench(&bench, VIOLATION_FEATURE, (uint64_t)run);
}

/* TS 38.213 9.2.5: the UE would put that report on the PUSCH, whose PDU expects none. */
TEST_EACH(a_report_that_overlaps_a_configured_grant_is_a_violation, 2)
{
	struct config *config = test_config(
		"cell: {prbs: 51, tdd: {pattern: DDDSU}}\n"
		"services: {control: {grant_free: true, grant_type: 1, mcs: 9}}\n"
		"ues: [{bearers: [{service: control,\n"
		"                  ul: {kind: periodic, bytes: 48, per_second: 400}}]}]");
	struct periodic_pucch *csi =
		(struct periodic_pucch *)&config->cell.ue_classes[0].stated.csi;
	struct run *cell;

	if (run)
		*csi = (struct periodic_pucch){
			.when = {20, 4}, .resource = {.format = 3, .symbols = 12, .prbs = {50, 1}}};
	cell = run_create(config, 1);
	run_slots(cell, 200);
	ck_assert_int_eq(phy_violations(run_phy(cell))->total > 0, run);
	run_destroy(cell);
	config_free(config);
}
