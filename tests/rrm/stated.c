/* Dedicated configurations that a file states outright. */
#include <string.h>

#include "nr/dci.h"
#include "rrm/rrm.h"
#include "support/cell.h"
#include "support/test.h"

#define RADIO "ues.0.radio."

TEST(shipped_file_gives_the_dci_sizes_that_the_real_ue_expects)
{
	struct config *config =
		test_config_file(test_source_path("conf/oai.yaml"), (struct config_overrides){0});
	const uint8_t sizes[] = {[DCI_0_0] = 41, [DCI_0_1] = 39, [DCI_1_0] = 41, [DCI_1_1] = 46};
	struct dci_layout layout;

	for (enum dci_format format = 0; format < DCI_FORMATS; format++) {
		dci_layout_init(&layout, &config->cell.rrm->dedicated[0], format);
		ck_assert_uint_eq(layout.bits, sizes[format]);
	}
	ck_assert_uint_eq(config->cell.rrm->carrier.csi_rs.when.period, 0);
	ck_assert_uint_eq(config->cell.rrm->carrier.trs.when.period, 0);
	ck_assert_uint_eq(config->cell.rrm->carrier.ssb.prbs.first, 43);
	ck_assert_uint_eq(rrm_ue_resources(&config->cell, 0, 0, 0x1234).csi.when.offset, 8);
	config_free(config);
}

TEST(rrm_configures_the_rest_around_what_is_stated)
{
	struct config *config =
		test_config("ues: [{radio: {coresets: [{id: 3, prbs: 48, symbols: 2}]}}]");
	const struct dedicated_config *dedicated = &config->cell.rrm->dedicated[0];

	ck_assert_uint_eq(dedicated->pxsch[DOWNLINK].tdras[0].start, 2);
	ck_assert_uint_eq(dedicated->search_spaces[0].candidates[4], 1);
	config_free(config);
}

static const struct {
	const char *setting, *error;
} mistakes[] = {
	{RADIO "coresets.0.prbs=100", "coresets.0: is not made of groups of 6"},
	{RADIO "coresets.0.first_prb=12", "reaches past the band"},
	{RADIO "coresets.0={id: 2, prbs: 96, interleaved: yes, interleaver: 3}", "do not divide"},
	{RADIO "search_spaces.0.coreset=5", "names a CORESET that the UE lacks"},
	{RADIO "search_spaces.0.candidates=[0, 0, 0, 3, 0]", "holds 2 candidates of level 8"},
	{RADIO "search_spaces.0.candidates=[0, 7, 0, 0, 0]", "use 0, 1, 2, 3, 4, 5, 6 or 8"},
	{RADIO "search_spaces.0.candidates=2", "a number for each of levels"},
	{RADIO "search_spaces.1.formats=full", "add formats: fallback"},
	{RADIO "dl.time_allocations.0.start=5", "13 symbols from symbol 5 are not legal"},
	{RADIO "dl.k1=[0]", "radio.dl: no time allocation fits"},
	{RADIO "ul.time_allocations.0.length=14", "overlaps the symbols of HARQ-ACK"},
	{RADIO "pucch.acks.0.many.prbs=1", "cannot carry 3 bits"},
	{RADIO "pucch.acks.0.few.format=2", "cannot have format 2 here"},
	{RADIO "sr.offset=3", "misses the uplink symbols in slot 3"},
	{RADIO "sr={offset: 7}", "has a place but no period"},
	{"ues.0.count=2", "2 UEs cannot share one resource"},
	{"ues.1={}", "coresets: they clash with those of ues.1"},
	{"ues.1={radio: {coresets: [{id: 2, prbs: 96}], pucch: {acks: [{few: {first_prb: 8}, "
	 "many: {format: 2, first_prb: 20, prbs: 4}}]}, sr: {period_slots: 10, offset: 7, "
	 "resource: {first_prb: 30}}, csi: {quantity: none}}}",
	 "collides with a PUCCH of ues.1"},
	{"ues.0.radio={pucch: {acks: [{few: {first_prb: 105}, many: {format: 2, prbs: 4}}]}}",
	 "collides with the SR or CSI that the daemon plans"},
};

TEST_EACH(wrong_setting_is_refused_with_its_cause, COUNT_OF(mistakes))
{
	struct config_error error;

	ck_assert_ptr_null(config_load(test_source_path("conf/oai.yaml"),
				       TEST_SET(mistakes[run].setting), &error));
	ck_assert_msg(strstr(error.text, mistakes[run].error), "%s", error.text);
}
