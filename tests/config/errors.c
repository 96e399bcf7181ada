/* The errors for a wrong file. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/document.h"
#include "support/cell.h"
#include "support/test.h"
#include "util/rng.h"
#include "util/text.h"

static void assert_says(struct config_error error, const char *part)
{
	ck_assert_msg(strstr(error.text, part), "\"%s\" lacks \"%s\"", error.text, part);
}

static struct config_error error_of(const char *yaml)
{
	return test_config_error(yaml, (struct config_overrides){0});
}

TEST(an_error_names_place_key_cause_and_cure)
{
	struct config_error error = error_of("scheduler:\n  dch: {parts: 5}\n");

	ck_assert_str_eq(error.text,
			 "cell.yaml:2:16: scheduler.dch.parts: 5 is out of range; use 2, 3 or 4");
}

static const char *const mistakes[][2] = {
	/* Keys */
	{"cell:\n  prsb: 51", ":2:3: cell.prsb: unknown key; did you mean prbs?"},
	{"faults: {zzz: 1}", "unknown key; use lose_feedback, repeat_feedback, skip_slots"},
	{"cell:\nprbs: 51", ":2:1: prbs: unknown key; it belongs under cell,"},
	{"ues: [{snr_db: 5}]", "it belongs under ues.N.channel,"},
	{"cell:\n  ues: []", "it belongs at the top level"},
	{"cell.prbs: 51", "nest the keys"},
	{"cell: {prbs=51}", "a colon and a space"},
	{"cell:\n  prbs: 51\n  PRBS: 52", ":3:3: cell.PRBS: repeats the key of line 2"},
	{"[a]: 1", "cannot be a key"},
	/* Shapes */
	{"hello", ":1:1: needs keys, not a single value"},
	{"cell: [1]", "cell: needs keys, not a list"},
	{"cell: {prbs: [51]}", "cell.prbs: needs a single value"},
	{"cell:\n  prbs:\n", "cell.prbs: has no value"},
	{"ues: {count: 1}", "ues: needs a list"},
	{"services: [embb]", "services: needs a name for each entry"},
	{"ues: [{bearers: [{}, {}, {}, {}, {}, {}, {}, {}]}]", "ues.0.bearers: 8 entries are too"},
	/* Values */
	{"cell: {prbs: 274}", "274 is out of range; use 11 to 273"},
	{"cell: {prbs: 65587}", "out of range"},
	{"cell: {prbs: 1e999}", "out of range"},
	{"cell: {prbs: 51.5}", "whole number"},
	{"cell: {pci: 1.000}", "whole number"},
	{"cell: {prbs: auto}", "auto is not a number"},
	{"cell: {pdcch_symbols: -1}", "use 1, 2 or auto"},
	{"cell: {scs_khz: 30 kHz}", "has a unit"},
	{"faults: {corrupt: nan}", "is not a number"},
	{"faults: {corrupt: ''}", "is empty"},
	{"ues: [{channel: {snr_db: −3}}]", "typographic dash"},
	{"ues: [{channel: {snr_db: [1,5, 2]}}]", "decimal points"},
	{"faults:\n  corrupt: 0,1", "faults.corrupt: 0,1 has a comma"},
	{"faults: {corrupt: 0,1, reorder: 0,1}", "faults.corrupt: 0,1 has a comma"},
	{"scheduler: {policy: maxrate}", "did you mean max-rate?"},
	{"cell: {duplex: ｆｄｄ}", "outside ASCII"},
	{"phy: {features: [cbg, mumimo]}", ":1:23: phy.features.1: unknown value"},
	{"services: {a: {mcs_table: qam265}}", "did you mean qam256?"},
	{"phy: {p5: 127.0.0.1}", "not an IPv4 address and port"},
	{"phy: {p5: '127.0.0.1:65536'}", "is not a port"},
	{"cell: {tdd: {pattern: DDXU}}", "is not a pattern"},
	{"ues: [{name: \"a\\nb\"}]", "ues.0.name: the name has a line end"},
	{"ues: [{name: \"a\\0b\"}]", "zero byte"},
	{"services: {\"\\e[2J\": }", "services.?[2J: the name has a line end or control"},
	{"services: {'': }", "the name has 0 bytes"},
	/* Typing */
	{"cell:\n\tprbs: 51", ":2:1: found character that cannot start any token; YAML does not "
			      "indent with tabs"},
	{"cell:\n  prbs: 51\n\tpci: 1", "tabs"},
	{"ues: [{name: “a”}]", "ues.0.name: curly quotes"},
	{"cell:\n\u00a0\u00a0prbs: 51", "no-break"},
	{"```yaml\ncell: {}\n```", "code fence"},
	{"cell: {prbs: 51\nphy: {}", "from line 1"},
	{"cell:\n  pci: é\x01", ":2:9: YAML allows no control character"},
	{"cell: {}\n# caf\xe9", "cell.yaml:2: this line is not valid UTF-8"},
	{"cell: {}\n---\nphy: {}", ":3:1: a second document"},
	{"cell: !include other.yaml", "the tag !include"},
	{"# a %TAG\n%TAG ! x\n---\n{}", ":2:1: %TAG"},
	{"#\u2028%TAG ! x\n---\n{}", ":1:3: %TAG"},
	{"cell: {prbs: 51; pci: 3}", "commas, not semicolons"},
	{"ues: [{channel: {snr_db: [3; 4]}}]", "3; 4 has a semicolon"},
	{"{\\rtf1\\ansi cell:\\par}", "cell.yaml: this is rich text; save it as plain text"},
	{"cell: &a {tdd: *a}", "*a has no anchor"},
	{"cell: {<<: 5}", "merges only maps"},
	/* Keys that conflict */
	{"scheduler: {layout: same}", "cannot signal"},
	{"scheduler: {layout: scatter}", "cannot signal"},
	{"ues: [{bearers: [{service: emb}]}]", "unknown service \"emb\"; did you mean embb?"},
	{"services: {a.b: {mcs_table: qam256, mcs: 28}}", ":1:42: services.a.b.mcs: 28 is beyond"},
	{"ues: [{rnti: 0}]", "use 0x0001 to 0xFFEF"},
	{"ues: [{rnti: 0xffef, count: 2}]", "ues.0.rnti: 2 UEs from 0xFFEF pass the last RNTI"},
	{"ues: [{rnti: 10, count: 5}, {rnti: 14}]", "ues.1.rnti: 0x000E to 0x000E overlap"},
	{"ues: [{count: 4096}, {}]", "ues.1.count: this makes 4097 UEs"},
	{"ues: [{name: a}, {name: A}]", "ues.1.name: ues.0 is named \"A\" too"},
	{"ues: [{bearers: [{ul: {bytes: 99}}]}]", "ues.0.bearers.0.ul: has no kind"},
	{"services: {a: {queue_kib: 1}}\nues: [{bearers: [{dl: {kind: poisson}}]}]", "never fits"},
	/* RRM's, at the key or at its nearest ancestor */
	{"cell:\n  tdd: {pattern: DDDDD}", ":2:18: cell.tdd.pattern: no slot has uplink symbols"},
	{"phy:\ncell:\n  tdd: {special: {dl: 13}}", ":3:9: cell.tdd.special: "},
	{"phy:\ncell: {prbs: 11}\nues: [{count: 4096}]", ":2:1: cell.csi_period_slots: "},
};

TEST_EACH(a_mistake_is_named, COUNT_OF(mistakes))
{
	assert_says(error_of(mistakes[run][0]), mistakes[run][1]);
}

static const char *const wrong_settings[][2] = {
	{"cell.prbs=5", "--set cell.prbs=5: cell.prbs: 5 is out of range"},
	{"cel.prbs=51", "--set cel.prbs=51: cel: unknown key; did you mean cell?"},
	{"cell.tdd.pattern=DDDDD", "--set cell.tdd.pattern=DDDDD: cell.tdd.pattern: no slot"},
	{"cell={prbs: 51", "--set cell={prbs: 51: did not find"},
	{"cell.prbs=", "has no value"},
	{"ues.0.name=\xff", "--set ues.0.name=?: ues.0.name: this line is not valid UTF-8"},
	{"ues.2.count=1", "ues: is a list of 1, with no item 2; count from 0, or use 1 to add"},
	{"ues.count=1", "with no item count"},
	{"ues.0.count.x=1", "ues.0.count: is a single value"},
	{"cell.prbs", "dotted.key=value"},
	{"=1", "dotted.key=value"},
	{"cell..prbs=51", "dotted.key=value"},
	{"a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a=1", "nested too deeply"},
};

TEST_EACH(a_wrong_setting_is_named, COUNT_OF(wrong_settings))
{
	assert_says(test_config_error("ues: [{count: 2}]", TEST_SET(wrong_settings[run][0])),
		    wrong_settings[run][1]);
}

TEST(a_missing_or_empty_file_is_named)
{
	struct config_error error;

	ck_assert(!config_load(test_source_path("absent"), (struct config_overrides){0}, &error));
	assert_says(error, "absent: cannot be opened");
	ck_assert(!config_load("/dev/null", (struct config_overrides){0}, &error));
	assert_says(error, "/dev/null: the file is empty");
}

/* A start, then a piece many times over, each time after its number if `is_numbered`. */
static const struct {
	const char *start, *piece;
	bool is_numbered;
	size_t times;
	const char *error;
} floods[] = {
	{"", "#", false, DOCUMENT_MAX_BYTES + 1, "too large"},
	{"", "[", false, DOCUMENT_MAX_BYTES, "nested too deeply"},
	{"", "{a: ", false, 100000, "nested too deeply"},
	{"[", "1,", false, 100000, "too many keys and values"},
	{"", ": 1\n", true, 10000, "too many keys;"},
	{"[", "&a 1,", false, 10000, "too many anchors"},
	{"- &a [1]\n", "- &a [*a, *a, *a, *a, *a, *a, *a, *a]\n", false, 12, "aliases expanded"},
	{"- &a [1]\n", "- &a [*a]\n", false, 100, "nested too deeply"},
	{"ues:\n- name: ", "é", false, 32, "the name has 64 bytes"},
	{"cell:\n tdd:\n  pattern: ", "D", false, 81, "has 81 slots"},
};

TEST_EACH(input_past_a_limit_is_refused, COUNT_OF(floods))
{
	char *yaml;
	size_t size;
	FILE *stream = open_memstream(&yaml, &size);

	fputs(floods[run].start, stream);
	for (size_t i = 0; i < floods[run].times; i++) {
		if (floods[run].is_numbered)
			fprintf(stream, "%zu", i);
		fputs(floods[run].piece, stream);
	}
	fclose(stream);
	assert_says(error_of(yaml), floods[run].error);
	free(yaml);
}

TEST_EACH(a_damaged_file_loads_or_gets_one_printable_line_with_a_place, 4)
{
	static const char damage[] = "{}[]:,-&*!|>'\"#%<\t\n 019ex.~\x1b\xc3";
	const char *path = test_source_path("conf/demo.yaml");
	struct rng rng = rng_seed(1, (uint64_t)run);
	struct text_error text_error;
	size_t refused = 0;

	for (int i = 0; i < 150; i++) {
		struct config_error error;
		struct config *config;
		struct text text;

		ck_assert(text_load(&text, path, DOCUMENT_MAX_BYTES, &text_error));
		for (int j = 0; j <= run; j++)
			text.bytes[rng_between(&rng, 0, (uint32_t)text.size - 1)] =
				damage[rng_between(&rng, 0, sizeof(damage) - 2)];
		config = config_parse("f", text.bytes, text.size, (struct config_overrides){0},
				      &error);
		refused += !config;
		ck_assert_msg(config || (text_is_printable(error.text) &&
					 strtol(error.text + strlen("f:"), NULL, 10) > 0),
			      "%s", error.text);
		config_free(config);
		text_free(&text);
	}
	ck_assert_uint_gt(refused, 30);
}
