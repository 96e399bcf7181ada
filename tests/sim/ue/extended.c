/* What a simulated UE makes of the extended profile's DCIs. */
#include "sim/script/script.h"
#include "support/test.h"

static void finish(struct script *script)
{
	ck_assert_uint_eq(phy_violations(script->phy)->total, 0);
	script_destroy(script);
}

TEST_EACH(the_table_field_selects_the_table_and_its_size, 2)
{
	struct script *script =
		script_create(SCRIPT_EXTENDED "ues.0.bearers.0.ul={kind: full-buffer}");

	script_add(script,
		   (struct script_grant){4, UPLINK, .dci = {.table = (uint32_t)run, .mcs = 2}});
	script_run(script, 8);
	ck_assert_str_eq(phy_stats(script->phy)->services[0].flow[UPLINK].mcs_table,
			 run ? "urllc3" : "qam256");
	/* 2400 elements of QPSK, at a rate of 0.05 or of 308 / 1024. */
	ck_assert_uint_eq(script->received[6].size, run ? 30 : 180);
	finish(script);
}

TEST(a_table_of_the_file_is_named_in_the_stats)
{
	struct script *script = script_create(
		SCRIPT_EXTENDED "mcs_tables.own=[{qm: 2, rate: 0.25}, {qm: 4, rate: 0.5}]\n"
				"services.bulk.mcs_table=own");

	script_add(script, (struct script_grant){4, .dci.mcs = 1});
	script_run(script, 8);
	ck_assert_str_eq(phy_stats(script->phy)->services[0].flow[DOWNLINK].mcs_table, "own");
	finish(script);
}

/* Four code blocks, 3 dB short of what they need. */
static struct script *failed_tb(const char *settings)
{
	struct script *script = script_create(settings);

	script->config->scenario.ue_classes[0].channel.snr_db[0] = 12.5;
	script_add(script, (struct script_grant){4, .prbs = {0, 60}, .dci.mcs = 17});
	return script;
}

static struct script_grant resend(int64_t slot, uint8_t cbg_mask, uint16_t symbols,
				  uint32_t mapping)
{
	return (struct script_grant){
		slot,
		.prbs = {0, 100},
		.cbg_mask = cbg_mask,
		.repeat = true,
		.symbols = symbols,
		.dci = {.mcs = 17, .keeps_size = 1, .rv = 2, .mapping = mapping}};
}

/* Half the TB takes 6 of the TDRA's 11 symbols. */
static const struct {
	const char *settings;
	uint32_t mapping;
	uint16_t symbols;
} layouts[] = {
	{SCRIPT_EXTENDED "scheduler.layout=front\nscheduler.mapping=none", 0, 0x00fc},
	{SCRIPT_EXTENDED "scheduler.layout=end\nscheduler.mapping=none", 0, 0x1f80},
	{SCRIPT_EXTENDED "scheduler.mapping=index", LAYOUT_SCATTER, 0x1554},
};

TEST_EACH(resent_cbgs_are_found_in_the_symbols_of_their_layout, COUNT_OF(layouts))
{
	struct script *script = failed_tb(layouts[run].settings);

	script_add(script, resend(8, 0x6, layouts[run].symbols, layouts[run].mapping));
	script_run(script, 12);
	ck_assert_str_eq(script->received[6].acks, "0000");
	ck_assert_str_eq(script->received[10].acks, "0110");
	finish(script);
}

TEST(a_bitmap_gives_new_data_any_symbols)
{
	struct script *script = script_create(SCRIPT_EXTENDED "scheduler.mapping=bitmap");

	script_add(script,
		   (struct script_grant){4, .symbols = 0x1818,
					 .dci = {.mcs = 9, .mapping = bits_mirror(0x1818, 14)}});
	script_run(script, 8);
	ck_assert_str_eq(script->received[6].acks, "1000");
	finish(script);
}

TEST(a_ue_that_trusts_its_nacks_gathers_nothing_from_other_cbgs)
{
	struct script *script =
		failed_tb(SCRIPT_EXTENDED "scheduler.resent_blocks=nacks\nscheduler.mapping=index");

	script_add(script, resend(8, 0x3, 0, 0));
	script_add(script, resend(12, 0xf, 0, 0));
	script_run(script, 16);
	ck_assert_str_eq(script->received[10].acks, "0000");
	ck_assert_str_eq(script->received[14].acks, "1111");
	finish(script);
}

/* Alone, RV 2 is not decodable at this rate, and RV 0 is too weak. */
TEST(each_cbg_has_its_own_rv_and_flush)
{
	struct script *script = failed_tb(
		SCRIPT_EXTENDED "scheduler.version_per_block=true\nscheduler.mapping=index\n"
				"scheduler.code_block_groups=4");
	struct script_grant scripted = resend(8, 0xf, 0, 0);

	scripted.prbs.count = 60;
	scripted.dci.cbg_rvs = 02220;
	scripted.dci.cbg_flush = 0x5;
	script_add(script, scripted);
	script_run(script, 12);
	ck_assert_str_eq(script->received[10].acks, "1010");
	finish(script);
}

TEST_EACH(a_dch_carries_data_each_way, DIRECTIONS)
{
	struct script *script = script_create(SCRIPT_EXTENDED "scheduler.dch={parts: 3}");
	const struct stats *stats;

	script_add(script,
		   (struct script_grant){4, (enum direction)run, .dci = {.dch = 1, .mcs = 9}});
	script_run(script, 8);
	stats = phy_stats(script->phy);
	ck_assert_uint_eq(stats->ues[0].link[run].bler.sent[0], 1);
	ck_assert_uint_eq(stats->ues[0].link[run].bler.failed[0], 0);
	ck_assert_uint_eq(stats->link[run].resource_elements, (uintmax_t)20 * 12 * (run ? 12 : 11));
	finish(script);
}
