/* The SR periods and CSI reports that RRM gives each kind of UE. */
#include <string.h>

#include "rrm/rrm.h"
#include "support/scenario.h"
#include "support/test.h"

static struct ue_resources first_resources(const struct config *config)
{
	return rrm_ue_resources(&config->cell, 0, 0, 0x4601);
}

static const char *warning_of(const struct config *config, const char *key)
{
	const struct rrm_config *rrm = config->cell.rrm;

	for (size_t i = 0; i < rrm->warning_count; i++)
		if (strcmp(rrm->warnings[i].key, key) == 0)
			return rrm->warnings[i].text;
	return "";
}

static const struct {
	const char *cell;
	uint16_t slots;
	const char *warning;
} sr_periods[] = {
	{"{cell: {scs_khz: 15}, ues: [{}]}", 5, ""},
	{"{cell: {scs_khz: 30}, ues: [{}]}", 10, ""},
	{"{cell: {scs_khz: 60, prbs: 51}, ues: [{}]}", 20, ""},
	{"{cell: {prbs: 273}, ues: [{count: 2000}]}", 160, ""},
	{"{services: {a: {deadline_ms: 10}},"
	 " ues: [{bearers: [{service: a, ul: {kind: periodic, bytes: 9, per_second: 9}}]}]}",
	 1, ""},
	{"{cell: {sr_period_slots: 5}, ues: [{}]}", 5, "5 slots at 30 kHz; the nearest is 10"},
	{"{cell: {sr_period_slots: 640}, ues: [{}]}", 640, "the nearest is 160"},
};

TEST_EACH(an_sr_period_is_legal_or_is_warned_of, COUNT_OF(sr_periods))
{
	struct config *config = test_config(sr_periods[run].cell);
	const char *warning = warning_of(config, "cell.sr_period_slots");

	ck_assert_uint_eq(first_resources(config).sr.when.period, sr_periods[run].slots);
	ck_assert_ptr_nonnull(strstr(warning, sr_periods[run].warning));
	ck_assert_int_eq(!*warning, !*sr_periods[run].warning);
	config_free(config);
}

static const char busy[] = "cell: {prbs: 51, layers: {dl: 2}}\n"
			   "ues: [{count: 4, channel: {snr_db: 20},\n"
			   "       bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]}]";

static const struct {
	const char *features;
	uint8_t format, pmi_ports, subbands;
} reports[] = {
	{"ues.0.features=all", 3, 0, 13},
	{"ues.0.features=none", 2, 2, 0},
	{"ues.0.features=oai", 2, 2, 0},
	{"ues.0.features=[uci-on-pusch]", 2, 2, 0},
	{"ues.0.features=[two-pucchs]", 3, 2, 0},
	{"ues.0.features=[csi-without-pmi]", 2, 0, 0},
	{"phy.features=oai", 2, 2, 0},
};

TEST_EACH(the_report_follows_the_features_and_breaks_no_rule, COUNT_OF(reports))
{
	struct config *config = test_config_with(busy, TEST_SET(reports[run].features));
	const struct dedicated_config *dedicated = &config->cell.rrm->dedicated[0];
	struct simulation simulation;

	ck_assert_uint_eq(first_resources(config).csi.resource.format, reports[run].format);
	ck_assert_uint_eq(dedicated->csi.pmi_ports, reports[run].pmi_ports);
	ck_assert_uint_eq(dedicated->csi.subbands.count, 0);
	ck_assert_uint_eq(dedicated->sp_csi.subbands.count, reports[run].subbands);
	simulation = scenario_run(config, 0.1);
	scenario_assert_all_served(&simulation);
	scenario_free(&simulation);
}

TEST(a_ue_with_a_configured_grant_reports_behind_its_pusch)
{
	struct config *config = test_config("services: {v: {grant_free: true}}\n"
					    "ues: [{bearers: [{service: v, ul: {kind: periodic, "
					    "bytes: 40, per_second: 50}}]}]");
	struct pucch_resource resource = first_resources(config).csi.resource;

	ck_assert_uint_eq(resource.format, 2);
	ck_assert_uint_eq(resource.start_symbol, 12);
	config_free(config);
}

TEST(too_many_ues_for_short_reports_run_without_them_and_with_a_warning)
{
	struct config *config =
		test_config("{cell: {prbs: 51}, ues: [{count: 4000, features: none}]}");

	ck_assert_uint_eq(first_resources(config).csi.when.period, 0);
	ck_assert_ptr_nonnull(strstr(warning_of(config, "cell.csi"), "two-pucchs"));
	config_free(config);
}
