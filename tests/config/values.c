/* What a right file means. */
#include <arpa/inet.h>
#include <string.h>

#include "rrm/rrm.h"
#include "support/cell.h"
#include "support/test.h"

static void assert_same(struct config *a, struct config *b)
{
	struct rrm_config *own = b->cell.rrm;

	/* Both were zeroed first, so their padding agrees too. */
	b->cell.rrm = a->cell.rrm;
	ck_assert_mem_eq((const uint8_t *)a, (const uint8_t *)b, sizeof(*a));
	b->cell.rrm = own;
	config_free(a);
	config_free(b);
}

TEST(an_empty_map_is_a_cell_of_defaults)
{
	struct config *config = test_config("{}");

	ck_assert_uint_eq(config->cell.rrm->carrier.prbs, 106);
	ck_assert_str_eq(config->cell.carrier.tdd_pattern, "DDDSU");
	ck_assert_int_eq(config->cell.carrier.csi_period_slots, CONFIG_AUTO);
	ck_assert_uint_eq(ntohs(config->process.nfapi.p7.sin_port), 50011);
	ck_assert_uint_eq(config->cell.phy.features.bits, FEATURE_BIT(FEATURE_COUNT) - 1);
	ck_assert_uint_eq(config->cell.service_count, 1);
	ck_assert_str_eq(config->cell.services[0].name, "embb");
	ck_assert_ptr_eq(config->cell.services[0].mcs_table, &mcs_tables[MCS_QAM64]);
	ck_assert_uint_eq(config->cell.ue_class_count, 0);
	config_free(config);
}

TEST(a_bare_ue_class_has_one_silent_bearer_on_the_first_service)
{
	struct config *config =
		test_config("services: {a: , b: }\nues: [{}, {bearers: [{service: B}, {}]}]");
	const struct ue_class_config *ue_classes = config->cell.ue_classes;

	ck_assert_str_eq(ue_classes[0].name, "group0");
	ck_assert_uint_eq(ue_classes[0].count, 1);
	ck_assert_uint_eq(ue_classes[0].bearer_count, 1);
	ck_assert_uint_eq(ue_classes[0].bearers[0].service, 0);
	ck_assert_int_eq(config_traffic(config, 0, 0, DOWNLINK)->kind, TRAFFIC_NONE);
	ck_assert_uint_eq(ue_classes[1].bearers[0].service, 1);
	ck_assert_uint_eq(ue_classes[1].bearers[1].service, 0);
	config_free(config);
}

TEST(default_rntis_avoid_those_that_later_classes_state)
{
	struct config *config = test_config("ues: [{count: 4}, {count: 2}, {rnti: 0x4603}, "
					    "{count: 2, rnti: 0xffee}, {count: 0, rnti: 0xffef}]");

	ck_assert_uint_eq(config->cell.ue_classes[0].rnti, 0x4604);
	ck_assert_uint_eq(config->cell.ue_classes[1].rnti, 0x4601);
	config_free(config);
}

TEST(a_cell_takes_the_most_ues)
{
	struct config *config = test_config("{cell: {prbs: 273}, ues: [{count: 4095}, {}]}");

	ck_assert_uint_eq(config->cell.rrm->ue_capacity, CONFIG_MAX_UES);
	config_free(config);
}

TEST(words_become_their_enums)
{
	struct config *config = test_config(
		"cell: {duplex: fdd, csi: wideband}\n"
		"phy: {transport: tcp, features: [cbg, mu-mimo, rbg-bitmap]}\n"
		"scheduler: {policy: max-rate, frequency: dch, retransmission: whole, layout: "
		"end,\n"
		"  dch: {gap: even, order: spread}}\n"
		"ues: [{features: none, bearers: [{ul: {kind: periodic}, dl: {kind: poisson}}],\n"
		"  channel: {model: tdl-b, snr_db: [-3.5, 12]}}]");
	const struct ue_class_config *ue_class = &config->cell.ue_classes[0];

	ck_assert_int_eq(config->cell.carrier.duplex, DUPLEX_FDD);
	ck_assert_int_eq(config->cell.carrier.csi, CSI_MODE_WIDEBAND);
	ck_assert_int_eq(config->process.nfapi.transport, TRANSPORT_TCP);
	ck_assert_uint_eq(config->cell.phy.features.bits % FEATURE_BIT(FEATURE_FIRST_OF_UE),
			  FEATURE_BIT(FEATURE_CBG) | FEATURE_BIT(FEATURE_MU_MIMO) |
				  FEATURE_BIT(FEATURE_RBG_BITMAP));
	ck_assert_int_eq(config->cell.scheduler.policy, POLICY_MAX_RATE);
	ck_assert_int_eq(config->cell.scheduler.frequency, FREQUENCY_DCH);
	ck_assert_int_eq(config->cell.scheduler.retransmission, RETRANSMISSION_WHOLE);
	ck_assert_int_eq(config->cell.scheduler.layout, LAYOUT_END);
	ck_assert_int_eq(config->cell.scheduler.dch.gap, DCH_GAP_EVEN);
	ck_assert_int_eq(config->cell.scheduler.dch.order, DCH_ORDER_SPREAD);
	ck_assert_uint_eq(ue_class->features.bits % FEATURE_BIT(FEATURE_FIRST_MANDATORY), 0);
	ck_assert_int_eq(config->scenario.ue_classes[0].bearers[0].traffic[DOWNLINK].kind,
			 TRAFFIC_POISSON);
	ck_assert_int_eq(config->scenario.ue_classes[0].bearers[0].traffic[UPLINK].kind,
			 TRAFFIC_PERIODIC);
	ck_assert_int_eq(config->scenario.ue_classes[0].channel.model, CHANNEL_TDL_B);
	ck_assert_double_eq(config->scenario.ue_classes[0].channel.snr_db[0], -3.5);
	ck_assert_double_eq(config->scenario.ue_classes[0].channel.snr_db[1], 12);
	config_free(config);
}

TEST(a_name_keeps_its_quotes_markup_and_script)
{
	struct config *config = test_config("ues: [{name: '“a”, \"<b>\" \\ %s 语📡'}]");

	ck_assert_str_eq(config->cell.ue_classes[0].name, "“a”, \"<b>\" \\ %s 语📡");
	config_free(config);
}

static const char *const spellings[][2] = {
	{"CELL: {Duplex: FDD, tdd: {pattern: ddsuu}}",
	 "cell: {duplex: fdd, tdd: {pattern: DDSUU}}"},
	{"cell: {prbs: '51'}", "cell: {prbs: 51}"},
	{"cell: {prbs: 051}", "cell: {prbs: 51}"},
	{"cell: {prbs: 0x33}", "cell: {prbs: 51}"},
	{"cell: {prbs: 51.0}", "cell: {prbs: 51}"},
	{"cell: {prbs: !!int \" +51 \"}", "cell: {prbs: 51}"},
	{"cell:\t{prbs:\t51}\t# tabs", "cell: {prbs: 51}"},
	{"\ufeff---\r\ncell:\r\n  prbs: 51\r\n---\r\n", "cell: {prbs: 51}"},
	{"services: {a: {bler_target: 1E-5}}", "services: {a: {bler_target: 0.00001}}"},
	{"phy: {p5: 'LocalHost:7'}", "phy:\n  p5: 127.0.0.1:7"},
	{"phy: {features: cbg}", "phy: {features: [CBG]}"},
	{"ues: [{channel: {snr_db: 7}}]", "ues: [{channel: {snr_db: [7, 7]}}]"},
	{"cell: {prbs: null, pci: ~}\nphy:\nservices: {}\nues: []", "{}"},
	{"# only a comment", "{}"},
	{"ues: [{count: &n 3}, {count: *n}]", "ues: [{count: 3}, {count: 3}]"},
	{"ues: [&a {count: 3, processing: 2}, {COUNT: 5, <<: *a}]",
	 "ues: [{count: 3, processing: 2}, {count: 5, processing: 2}]"},
	{"ues: [&a {count: 3}, &b {<<: {count: 4, processing: 2}}, {<<: [*a, *b]}]",
	 "ues: [{count: 3}, {count: 4, processing: 2}, {count: 3, processing: 2}]"},
};

TEST_EACH(other_spellings_mean_the_same, COUNT_OF(spellings))
{
	assert_same(test_config(spellings[run][0]), test_config(spellings[run][1]));
}

/* The file, the --set, and a file that says the same. */
static const char *const settings[][3] = {
	{"cell: {prbs: 51, pci: 3}", "Cell.PRBS=24", "cell: {prbs: 24, pci: 3}"},
	{"cell: {prbs: wrong}", "cell.prbs = 24", "cell: {prbs: 24}"},
	{"cell: {prbs: 51, pci: 3}", "cell={prbs: 24}", "cell: {prbs: 24}"},
	{"cell: {prbs: 51}", "cell.prbs=null", "{}"},
	{"", "cell.tdd.special.dl=6", "cell: {tdd: {special: {dl: 6}}}"},
	{"", "ues.0.bearers.0.dl.kind=poisson", "ues: [{bearers: [{dl: {kind: poisson}}]}]"},
	{"ues: [{count: 2}]", "ues.1.name=a=b", "ues: [{count: 2}, {name: a=b}]"},
	{"ues: [{channel: {snr_db: [1, 2]}}]", "ues.0.channel.snr_db.1=9",
	 "ues: [{channel: {snr_db: [1, 9]}}]"},
	{"services: {v1: , v1.5: }", "services.v1.5.mcs=3", "services: {v1: , v1.5: {mcs: 3}}"},
	{"ues: [&a {channel: {antennas: 4}}, *a]", "ues.0.channel.antennas=1",
	 "ues: [{channel: {antennas: 1}}, {channel: {antennas: 4}}]"},
	{"ues: [&a {channel: {antennas: 4}}, {<<: *a}]", "ues.1.channel.antennas=1",
	 "ues: [{channel: {antennas: 4}}, {channel: {antennas: 1}}]"},
};

TEST_EACH(a_setting_changes_its_key_and_no_other, COUNT_OF(settings))
{
	assert_same(test_config_with(settings[run][0], TEST_SET(settings[run][1])),
		    test_config(settings[run][2]));
}

TEST(the_last_setting_wins)
{
	assert_same(test_config_with("", TEST_SET("cell.pci=1", "cell.prbs=51", "cell.pci=2")),
		    test_config("cell: {prbs: 51, pci: 2}"));
}
