/* The band, the SSB, CORESET 0 and the TDD pattern, from a file's keys. */
#include <stdio.h>
#include <string.h>

#include "nr/band.h"
#include "rrm/rrm.h"
#include "support/cell.h"
#include "support/test.h"

/* The carriers of OpenAirInterface's and OCUDU's examples; the SSB is theirs if it is on the
 * raster. */
static const struct {
	uint32_t band, scs_khz, bandwidth_mhz, arfcn, ssb_arfcn;
} examples[] = {
	{1, 15, 10, 423130, 423130},   {3, 15, 20, 368500, 0},	      {3, 15, 20, 368640, 0},
	{28, 15, 10, 152600, 0},       {41, 15, 10, 518670, 518670},  {41, 30, 40, 518670, 518670},
	{66, 15, 5, 430536, 430590},   {66, 15, 5, 435450, 0},	      {66, 30, 10, 430864, 0},
	{66, 30, 10, 430906, 431050},  {66, 30, 40, 433816, 0},	      {66, 30, 40, 433818, 432990},
	{77, 30, 40, 669984, 669984},  {77, 30, 60, 673344, 673344},  {77, 30, 100, 663316, 663264},
	{77, 30, 100, 663360, 663360}, {77, 30, 100, 669984, 669984}, {77, 30, 100, 673344, 673344},
	{78, 30, 10, 640288, 640320},  {78, 30, 10, 640320, 640320},  {78, 30, 20, 620632, 620736},
	{78, 30, 20, 625000, 0},       {78, 30, 20, 627360, 627360},  {78, 30, 20, 629332, 629376},
	{78, 30, 20, 631296, 631296},  {78, 30, 20, 632628, 0},	      {78, 30, 20, 640000, 0},
	{78, 30, 20, 640608, 640704},  {78, 30, 20, 650000, 0},	      {78, 30, 40, 621312, 621312},
	{78, 30, 40, 624608, 0},       {78, 30, 40, 628334, 628320},  {78, 30, 40, 630048, 630048},
	{78, 30, 40, 640000, 0},       {78, 30, 40, 641272, 0},	      {78, 30, 40, 641280, 641280},
	{78, 30, 40, 642024, 641280},  {78, 30, 40, 643296, 643296},  {78, 30, 50, 621708, 620640},
	{78, 30, 60, 621984, 621984},  {78, 30, 70, 622308, 621312},  {78, 30, 80, 622620, 622560},
	{78, 30, 80, 642604, 0},       {78, 30, 100, 623328, 623328}, {78, 30, 100, 623334, 623328},
	{78, 30, 100, 630048, 630048}, {78, 30, 100, 636666, 0},      {78, 30, 100, 637212, 0},
	{78, 30, 100, 643276, 643296}, {78, 30, 100, 650000, 649920}, {79, 30, 40, 694668, 694176},
	{79, 30, 60, 695340, 695712},  {79, 30, 100, 696672, 697248},
};

static bool is_on_global_raster(const struct carrier *carrier)
{
	uint32_t khz = carrier_ssb_khz(carrier, &carrier->ssb);

	if (khz >= 3000000)
		return (khz - 3000000) % 1440 == 0;
	return khz % 1200 == 50 || khz % 1200 == 150 || khz % 1200 == 250;
}

TEST_EACH(carrier_of_a_peers_example_has_its_ssb_on_the_raster, 2)
{
	for (size_t i = 0; i < COUNT_OF(examples); i++) {
		char yaml[256], ssb[16] = "auto";
		const struct carrier *carrier;
		struct config *config;

		if (run && !examples[i].ssb_arfcn)
			continue;
		if (run)
			snprintf(ssb, sizeof(ssb), "%u", examples[i].ssb_arfcn);
		snprintf(yaml, sizeof(yaml),
			 "{cell: {band: n%u, scs_khz: %u, bandwidth_mhz: %u, arfcn: %u, ssb_arfcn: "
			 "%s}, common: {sib1: 00}}",
			 examples[i].band, examples[i].scs_khz, examples[i].bandwidth_mhz,
			 examples[i].arfcn, ssb);
		config = test_config(yaml);
		carrier = &config->cell.rrm->carrier;
		ck_assert_msg(!carrier->ssb.is_off_raster && is_on_global_raster(carrier), "%s",
			      yaml);
		if (run)
			ck_assert_uint_eq(band_arfcn(carrier_ssb_khz(carrier, &carrier->ssb)),
					  examples[i].ssb_arfcn);
		config_free(config);
	}
}

TEST(band_alone_gives_a_cell_without_warnings)
{
	for (size_t i = 0; band_at(i); i++) {
		struct config *config;
		char yaml[64];

		if (band_at(i)->traits & BAND_SHARED_SPECTRUM)
			continue;
		snprintf(yaml, sizeof(yaml), "{cell: {band: %u}, common: {sib1: 00}}",
			 band_at(i)->number);
		config = test_config(yaml);
		ck_assert_msg(!config->cell.rrm->warning_count, "%s: %s", yaml,
			      config->cell.rrm->warnings[0].text);
		ck_assert(is_on_global_raster(&config->cell.rrm->carrier));
		config_free(config);
	}
}

static const struct {
	const char *yaml;
	uint32_t band, prbs, uplink_khz, offset_to_point_a, subcarrier_offset, ssb_symbols;
} channels[] = {
	{"{}", 78, 106, 3619200, 86, 0, 0x3c},
	{"cell: {band: n78, bandwidth_mhz: 20, arfcn: 641280}", 78, 51, 3619200, 30, 12, 0x3c},
	{"cell: {carrier_mhz: 1842.5, duplex: fdd}", 3, 106, 1747500, 92, 18, 0xff0},
	{"cell: {arfcn: 368500}", 3, 106, 1747500, 40, 6, 0x3c},
	{"cell: {band: n66, arfcn: 428000, ul_arfcn: 346000}", 66, 106, 1730000, 84, 14, 0xf0},
	{"cell: {scs_khz: 15, prbs: 52}", 78, 52, 3619200, 6, 0, 0x6},
};

TEST_EACH(channel_has_its_band_uplink_and_ssb, COUNT_OF(channels))
{
	struct config *config = test_config(channels[run].yaml);
	const struct carrier *carrier = &config->cell.rrm->carrier;

	ck_assert_uint_eq(config->cell.rrm->warning_count, 0);
	ck_assert_uint_eq(carrier->band, channels[run].band);
	ck_assert_uint_eq(carrier->prbs, channels[run].prbs);
	ck_assert_uint_eq(carrier->center_khz[UPLINK], channels[run].uplink_khz);
	ck_assert_uint_eq(carrier->ssb.offset_to_point_a, channels[run].offset_to_point_a);
	ck_assert_uint_eq(carrier->ssb.subcarrier_offset, channels[run].subcarrier_offset);
	ck_assert_uint_eq(carrier->ssb.symbols, channels[run].ssb_symbols);
	config_free(config);
}

static const char *const refusals[][2] = {
	{"cell: {band: n257}", "cell.band: \"n257\" is not a terrestrial FR1 band"},
	{"cell: {band: n3, duplex: tdd}", "cell.duplex: n3 is an FDD band"},
	{"cell: {band: n3, arfcn: 641280}", "which is ARFCN 361000 to 376000"},
	{"cell: {band: n3, ul_carrier_mhz: 1950}", "outside the uplink of n3"},
	{"cell: {arfcn: 641280, carrier_mhz: 3750}", "but cell.carrier_mhz is 3750.000"},
	{"cell: {bandwidth_mhz: 20, prbs: 106}", "20 MHz has 51 blocks at 30 kHz"},
	{"cell: {bandwidth_mhz: 100, scs_khz: 15}", "no channel of 100 MHz at 15 kHz"},
	{"cell: {ul_arfcn: 640000}", "cell.ul_arfcn: a TDD cell has one carrier"},
	{"cell: {ssb_arfcn: 650016}", "use auto, which is 641280"},
};

TEST_EACH(keys_that_disagree_are_refused, COUNT_OF(refusals))
{
	struct config_error error =
		test_config_error(refusals[run][0], (struct config_overrides){0});

	ck_assert_msg(strstr(error.text, refusals[run][1]), "%s", error.text);
}

static const char *const warnings[][3] = {
	{"cell: {carrier_mhz: 3619.207}", "cell.carrier_mhz", "3619.200 MHz, ARFCN 641280"},
	{"cell: {carrier_mhz: 3310}", "cell.carrier_mhz", "3320.010 MHz"},
	{"cell: {carrier_mhz: 1905, duplex: fdd}", "cell.carrier_mhz", "the nearest is n2"},
	{"cell: {prbs: 100}", "cell.prbs", "use 106"},
	{"cell: {ssb_arfcn: 641272}", "cell.ssb_arfcn", "which is 641280"},
	{"cell: {band: n46}", "cell.band", "shared spectrum"},
	{"cell: {scs_khz: 15, pdcch_symbols: 2}", "cell.scs_khz", "use 30"},
	{"cell: {tdd: {pattern: DDDDU}}", "cell.tdd.pattern", "use DDDSU"},
	{"cell: {tdd: {special: {dl: 12}}}", "cell.tdd.special", "at most 13"},
	{"cell: {tdd: {pattern: DSUDSUDSUU}}", "cell.tdd.pattern", "use DDDDDSUUUU"},
	{"{cell: {prbs: 51}, common: {sib1: 00}, scheduler: {blocked_prbs: 12-38}}",
	 "scheduler.blocked_prbs", "CORESET 0"},
};

TEST_EACH(what_no_ue_could_use_gets_a_warning_with_a_legal_value, COUNT_OF(warnings))
{
	struct config *config = test_config(warnings[run][0]);
	const struct rrm_error *warning = config->cell.rrm->warnings;

	ck_assert_str_eq(warning->key, warnings[run][1]);
	ck_assert_msg(strstr(warning->text, warnings[run][2]), "%s", warning->text);
	config_free(config);
}

static const struct {
	const char *yaml;
	struct tdd_pattern patterns[TDD_PATTERNS];
} forms[] = {
	{"{}", {{5, {3, 1}, {10, 2}}}},
	{"cell: {tdd: {pattern: DDDSUDDDSU}}", {{5, {3, 1}, {10, 2}}}},
	{"cell: {tdd: {pattern: DDDDDSUU}}", {{8, {5, 2}, {10, 2}}}},
	{"cell: {tdd: {pattern: DDDSUDDSUU}}", {{5, {3, 1}, {10, 2}}, {5, {2, 2}, {10, 2}}}},
	{"cell: {tdd: {pattern: DDDSUUDDDD}}", {{6, {3, 2}, {10, 2}}, {4, {4, 0}, {0, 0}}}},
};

TEST_EACH(tdd_pattern_has_the_form_of_sib1, COUNT_OF(forms))
{
	struct config *config = test_config(forms[run].yaml);

	ck_assert(!rrm_has_warned(config->cell.rrm, "cell.tdd.pattern"));
	ck_assert_mem_eq(config->cell.rrm->carrier.tdd.patterns, forms[run].patterns,
			 sizeof(forms[run].patterns));
	config_free(config);
}

/* Periods of 4 and 20 ms, or uplink slots that end no subframe, suit no PRACH of one subframe. */
TEST_EACH(auto_finds_a_prach_on_every_pattern_that_has_one, 4)
{
	static const char *const patterns[] = {
		"cell.tdd.pattern=DDDDDSUU",
		"cell.tdd.pattern=DDDDDDSU",
		"cell.tdd={pattern: DDDDSUDDDD}",
		"cell={scs_khz: 15, prbs: 52, tdd: {pattern: DDSU}}",
	};
	struct config *config = test_config_with("common: {sib1: ab}", TEST_SET(patterns[run]));
	const struct prach_config *prach = &config->cell.rrm->carrier.common.prach;
	uint32_t wait_slots = 0;

	for (uint32_t slot = 0; slot < prach->cycle_slots; slot++) {
		wait_slots = prach->slots[slot].occasions ? 0 : wait_slots + 1;
		ck_assert_uint_lt(wait_slots, 20U << prach->mu);
	}
	ck_assert_uint_gt(prach->cycle_slots, 0);
	config_free(config);
}

TEST(auto_refuses_a_prach_whose_msg3_has_no_slot)
{
	struct config_error error =
		test_config_error("common: {sib1: ab}",
				  TEST_SET("cell.tdd={pattern: DDDS, special: {dl: 4, ul: 8}}"));

	ck_assert_ptr_nonnull(strstr(error.text, "no slot has room for Msg3"));
}

TEST(coreset_0_is_planned_clear_of_barred_prbs)
{
	struct config *config =
		test_config("{common: {sib1: 00}, scheduler: {blocked_prbs: 40-47}}");
	const struct carrier *carrier = &config->cell.rrm->carrier;

	ck_assert_uint_ge(carrier->common.coreset.prbs.first, 48);
	ck_assert(is_on_global_raster(carrier) && !config->cell.rrm->warning_count);
	config_free(config);
}

TEST(search_space_0_moves_to_two_downlink_slots)
{
	struct config *config = test_config(
		"{cell: {scs_khz: 15, band: n41, tdd: {pattern: SUDDD}}, common: {sib1: 00}}");
	const struct carrier *carrier = &config->cell.rrm->carrier;

	ck_assert_uint_eq(carrier->ssb.search_space_zero, 2);
	ck_assert_uint_eq(carrier->common.sib1.offset, 3);
	ck_assert_uint_ne(carrier->common.paging_slots[0], 3);
	config_free(config);
}
