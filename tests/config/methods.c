/* Tables, layouts, the band and events: what is read, and what is refused. */
#include <string.h>

#include "config/ranges.h"
#include "rrm/rrm.h"
#include "support/cell.h"
#include "support/test.h"
#include "util/rng.h"

#define EXTENDED "profile: extended\n"
#define MCS_ROWS(rows) EXTENDED "mcs_tables: {own: [" rows "]}\n"
#define LAYOUT_ROWS(rows) EXTENDED "layouts: {own: [" rows "]}\n"
#define SCHEDULER(keys) EXTENDED "scheduler: {" keys "}"
#define SIZES(keys) EXTENDED "services: {s: {tbs: {" keys "}}}"
#define TABLES(a, b, c) \
	"services: {a: {mcs_table: " a "}, b: {mcs_table: " b "}, c: {mcs_table: " c "}}\n" \
	"ues: [{bearers: [{service: a}, {service: b}, {service: c}]}]\n"
#define EVENT(keys) "ues: [{}]\nevents: [{at_s: 1, set: {" keys "}}]"

static const char *const mistakes[][2] = {
	{"scheduler: {layout: same}", "scheduler.layout: this layout leaves gaps"},
	{"scheduler: {layout: scatter}", "the nr profile cannot signal"},
	{"layouts: {own: ['1 -']}\nscheduler: {layout: own}", "the nr profile cannot signal"},
	{"scheduler: {mapping: bitmap}", "scheduler.mapping: this is a mapping indicator"},
	{"scheduler: {resent_blocks: nacks}", "without naming them"},
	{"scheduler: {version_per_block: true}", "gives each block a version"},
	{"scheduler: {code_block_groups: 3}", "use 2, 4, 6 or 8"},
	{"scheduler: {dch: {cut: frequency}}", "scheduler.dch.cut: this shares"},
	{"services: {s: {mcs_table: urllc3}}", "urllc3 is a table which the nr profile cannot"},
	{"services: {s: {tbs: {rule: up}}}", "services.s.tbs: these are sizes"},
	{"services: {s: {tbs: {quantum: 6}}}", "services.s.tbs: these are sizes"},
	{"services: {a: {mini_slot: 2}, b: {mini_slot: 4}}", "one length of mini-slot"},
	{"services: {a: {mini_slot: 3}}", "use 0, 2, 4 or 7"},

	{"scheduler: {ul_codewords: 2}", "scheduler.ul_codewords: this is a second codeword"},
	{"scheduler: {uci_method: first-cw}", "scheduler.uci_method: this sizes UCI on two"},
	{"scheduler: {uci_corrections: {margin: 2}}", "scheduler.uci_corrections: these change"},
	{"scheduler: {uci_corrections: {counting: fixed}}", "the nr profile cannot signal"},
	{"scheduler: {self_words: 1}", "scheduler.self_words: this divides"},
	{"scheduler: {soft_buffer_bits: 9000}", "scheduler.soft_buffer_bits: this is a limit"},
	{SCHEDULER("ul_codewords: 2"), "raise cell.layers.ul"},
	{SCHEDULER("ul_codewords: 3"), "use 1 or 2"},
	{SCHEDULER("uci_method: lowest-rat"), "did you mean lowest-rate"},
	{SCHEDULER("uci_beta: 4"), "needs keys"},
	{SCHEDULER("uci_beta: {ack: 3}"), "uci_beta.ack: 3 is not in the tables"},
	{SCHEDULER("uci_beta: {csi: 1}"), "the next above is 1.125"},
	{SCHEDULER("uci_beta: {ack: 0}"), "use 1 to 126"},
	{SCHEDULER("uci_beta: {csi: 31}"), "use 1 to 20"},
	{SCHEDULER("uci_alpha: 0.651"), "use 0.5, 0.65, 0.8 or 1"},
	{SCHEDULER("uci_corrections: {rate_ratio: 0}"), "use 0.01 to 100"},
	{SCHEDULER("uci_corrections: {margin: 11}"), "use 0.1 to 10"},
	{SCHEDULER("uci_corrections: {codeword_margins: [1, 0]}"), "use 0.1 to 10"},
	{SCHEDULER("uci_corrections: {codeword_margins: [1, 2, 3]}"), "has 3 numbers"},
	{SCHEDULER("uci_corrections: {counting: antennas}"), "layers, ports or fixed"},
	{SCHEDULER("stale_csi_ms: -1"), "use 0 to 10000"},
	{SCHEDULER("rv_word: true"), "joint or versions-only"},
	{SCHEDULER("self_words: 2"), "use 1 or 4"},
	{SCHEDULER("soft_buffer_bits: 25345"), "use 0 to 25344"},
	{"ues: [{channel: {codeword_gap_db: -3}}]", "use 0 to 40"},

	{MCS_ROWS("{rate: 0.1}"), "needs a list of 2 to 32 rows"},
	{MCS_ROWS("{rate: 0.1}, {qm: 4}"), "mcs_tables.own.1: has no code rate"},
	{MCS_ROWS("{rate: 0.1}, {qm: 3, rate: 0.2}"), "use 2, 4, 6 or 8"},
	{MCS_ROWS("{rate: 0.1}, {rate: 1}"), "out of range"},
	{MCS_ROWS("{rate: 0.4}, {qm: 4, rate: 0.2}"), "carries no more than the row before"},
	{MCS_ROWS("0.1, 0.2"), "needs keys"},
	{MCS_ROWS("{rate: 0.1}, {rate: 0.2}") "services: {s: {mcs_table: own, mcs: 2}}",
	 "use 0 to 1"},
	{EXTENDED "mcs_tables: {EMBB4: [{rate: 0.1}, {rate: 0.2}]}", "that name is built in"},
	{SIZES("rule: up, limit: 632"), "above the largest size of set 1; use at most 536"},
	{SIZES("rule: down, limit: 0.5"), "use a whole number of bits"},
	{SIZES("rule: within-share, limit: 8"), "a share in whole thousandths"},
	{SIZES("rule: within-share, limit: 0.0125"), "a share in whole thousandths"},
	{EXTENDED TABLES("embb4", "urllc3", "qam64"), "a DCI can tell two apart"},
	{EXTENDED TABLES("embb4", "urllc3", "embb4") "scheduler: {table_signal: configuration}",
	 "gives a UE one"},
	{TABLES("qam64", "qam64lowse", "qam64") "scheduler: {table_signal: dci-format}",
	 "only the RNTI tells"},
	{TABLES("qam64", "qam256", "qam64") "scheduler: {table_signal: dci-field}",
	 "only the format tells"},

	{LAYOUT_ROWS(""), "needs a list of 1 to 64 rows"},
	{LAYOUT_ROWS("'1 x'"), "layouts.own.0: is not a row"},
	{LAYOUT_ROWS("'9 -'"), "is not a row"},
	{LAYOUT_ROWS("'12 -'"), "is not a row"},
	{LAYOUT_ROWS("'2 1'"), "out of order"},
	{LAYOUT_ROWS("'- -'"), "resends no block"},
	{LAYOUT_ROWS("[1, 2]"), "put the row in quotes"},
	{LAYOUT_ROWS("'1 - - - - - - - - - - - - - -'"), "use at most 14"},
	{LAYOUT_ROWS("'1 -', '2 - -'"), "layouts.own.1: has another number of units"},
	{LAYOUT_ROWS("'1 -', '- 1'"), "the same blocks as an earlier row"},
	{LAYOUT_ROWS("'1 -'") "scheduler: {layout: own}\nues: [{}]", "its rows have 2 units"},
	{LAYOUT_ROWS("'4 -'") "scheduler: {layout: own, code_block_groups: 3}", "names block 4"},
	{LAYOUT_ROWS("'1 -'") "scheduler: {layout: owm}", "did you mean own"},
	{LAYOUT_ROWS("'1 -'") "scheduler: {layout: own, mapping: row, resent_blocks: nacks}",
	 "leave resent_blocks out"},
	{EXTENDED "layouts: {front: ['1 -']}", "that name is built in"},
	{EXTENDED "scheduler: {mapping: none}", "cannot follow layout: auto"},
	{EXTENDED "scheduler: {mapping: row, layout: end}", "set layout to one under layouts"},

	{"cell: {prbs: 14, rbg_configuration: 2}\nscheduler: {dch: {parts: 4}}",
	 "4 parts in RBGs of 4 need 16 blocks, and the band has 14"},
	{"cell: {bwp: {first_prb: 1, prbs: 16}, rbg_configuration: 2}\nscheduler: {dch: {parts: "
	 "4}}",
	 "need 19 blocks"},
	{"cell: {prbs: 51, bwp: {first_prb: 20, prbs: 40}}", "cell.bwp"},
	{"cell: {prbs: 51, bwp: {first_prb: 45}}", "cell.bwp"},
	{"cell: {prbs: 51, bwp: {first_prb: 200}}", "cell.bwp"},
	{"scheduler: {blocked_prbs: [7, 10..19]}", "blocked_prbs.1: \"10..19\" is not a block"},
	{"scheduler: {blocked_prbs: 7-}", "is not a block"},
	{"scheduler: {blocked_prbs: -7}", "is not a block"},
	{"scheduler: {blocked_prbs: [[1, 2]]}", "is not a block"},
	{"scheduler: {blocked_prbs: 19-10}", "does not run upwards"},
	{"scheduler: {blocked_prbs: 1-99999999999999999999}", "within blocks 0 to 272"},
	{"scheduler: {blocked_prbs: 100-106}", "reaches past the bandwidth part"},
	{"scheduler: {blocked_prbs: 2-103}\nues: [{}]", "no room for a DCI"},

	{"events: [{at_s: 1}]", "events.0: needs a time and a change"},
	{"events: [{set: {scheduler.blocked_prbs: 7}}]", "needs a time and a change"},
	{"events: [{at_s: 1, set: 7}]", "needs keys"},
	{"events: [{at_s: 2, set: &s {scheduler.blocked_prbs: 7}}, {at_s: 1, set: *s}]",
	 "in order of time"},
	{EVENT("cell.prbs: 51"), "events.0.set.cell.prbs: an event cannot change this"},
	{EVENT("ues.count: 2"), "cannot change this"},
	{EVENT("ues.0.channel.model: tdl-a"), "cannot change this"},
	{EVENT("ues.1.count: 2"), "no such group"},
	{EVENT("ues.0.count: 2, ues: {0: {count: 1}}"), "repeats a key of this event"},
	{EVENT("ues.0.channel.speed_kmh: 2000"), "use 0 to 1000"},
	{EVENT("ues.0.count: null"), "needs a single value"},
	{EVENT("ues.0.count: 12"), "raise cell.spare_ues to 11"},
	{EVENT("scheduler.blocked_prbs: 2-103"), "events.0.set: the ranges leave no room"},
};

TEST_EACH(an_inconsistent_or_unsignallable_setting_is_refused_with_its_cause, COUNT_OF(mistakes))
{
	struct config_error error =
		test_config_error(mistakes[run][0], (struct config_overrides){0});

	ck_assert_msg(strstr(error.text, mistakes[run][1]), "%s", error.text);
}

TEST(a_band_too_narrow_for_dch_still_serves_lch)
{
	struct config *config = test_config("cell: {prbs: 14, rbg_configuration: 2}\n"
					    "scheduler: {frequency: lch, dch: {parts: 4}}");

	ck_assert_uint_eq(dch_channel_count(&config->cell.rrm->dch[DOWNLINK]), 0);
	config_free(config);
}

TEST(own_tables_reach_the_ues_settings)
{
	struct config *config = test_config_file(test_source_path("conf/extended.yaml"),
						 (struct config_overrides){0});
	const struct extension *extension = config->cell.rrm->dedicated[0].extension;
	const struct mcs_table *own = config->cell.rrm->dedicated[2].extension->tables[0].table;

	ck_assert_uint_eq(own->id, MCS_TABLES);
	ck_assert_uint_eq(own->count, 4);
	ck_assert_double_eq_tol(mcs_efficiency(own->entry[3]), 1.2, 1e-9);
	ck_assert_str_eq(extension->tables[1].table->name, "urllc3");
	ck_assert_double_eq(extension->tables[1].sizes.limit, 632);
	ck_assert_uint_eq(extension->layout_tables[0].rows[5].cbgs, 6);
	ck_assert_uint_eq(extension->layout_tables[0].rows[5].units, 0x2d);
	ck_assert_uint_eq(config->cell.rrm->dedicated[0].pxsch[DOWNLINK].extended.mapping, 3);
	config_free(config);
}

TEST(an_events_keys_may_be_dotted_or_nested)
{
	struct config *config = test_config("ues: [{}, {}]\n"
					    "events: [{at_s: 0.5, set: {UES.1.Channel: {snr_db: "
					    "[3, 4]}, ues: {1: {count: 5}}}}]");
	const struct change *changes = config->scenario.events[0].changes;

	ck_assert_uint_eq(config->scenario.events[0].change_count, 2);
	ck_assert(changes[0].kind == CHANGE_SNR && changes[0].ue_class == 1);
	ck_assert_double_eq(changes[0].to.snr_db[1], 4);
	ck_assert(changes[1].kind == CHANGE_COUNT && changes[1].to.count == 5);
	config_free(config);
}

TEST(any_set_of_prbs_reads_back_from_its_text)
{
	struct rng rng = rng_seed(1, 0);

	for (int trial = 0; trial <= 200; trial++) {
		struct prb_set set = {0}, read = {0};

		for (uint32_t prb = 0; prb < PRB_MAX; prb++)
			if (rng_chance(&rng, trial / 200.0))
				prb_set_put(&set, prb);
		ck_assert_pstr_eq(ranges_read(ranges_write(&set).text, &read), NULL);
		ck_assert_mem_eq(&set, &read, sizeof(set));
	}
}
