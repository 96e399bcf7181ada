/* Live cells whose UEs are asked for more PDCCH than they can monitor, and cells that are right. */
#include <string.h>

#include "rrm/rrm.h"
#include "sim/run.h"
#include "support/test.h"

enum {
	SLOTS = 300
};

#define BUSY "dl: {kind: full-buffer}, ul: {kind: full-buffer}"
#define CELL(prbs) "cell: {prbs: " #prbs "}\ncommon: {sib1: '0102030405'}\n"
#define TWO_TABLES \
	"services: {fast: {mcs_table: qam256}, plain: {mcs_table: qam64, priority: 1}}\n" \
	"ues: [{count: 2, bearers: [{service: fast}, {service: plain, " BUSY "}]}]\n"
#define STATED(spaces) \
	"services: {default: {mcs_table: qam64}}\n" \
	"ues: [{count: 2, bearers: [{" BUSY "}], radio: {" spaces "}}]\n"
#define ON_CORESET_0 "search_spaces: [{coreset: 0}]"
#define MINI_SLOTS \
	"services: {fast: {mcs_table: qam256},\n" \
	"           plain: {mcs_table: qam64, priority: 1, deadline_ms: 2, mini_slot: 2}}\n" \
	"ues: [{count: 2, bearers: [{service: fast}, {service: plain, " BUSY "}]}]\n"

struct outcome {
	struct violations violations;
	uint64_t bytes[DIRECTIONS];
};

static struct config *parse(const char *text)
{
	struct config_error error;
	struct config *config =
		config_parse("cell", text, strlen(text), (struct config_overrides){0}, &error);

	ck_assert_msg(config, "%s", error.text);
	return config;
}

/* The first class's, for a test to spoil. */
static struct dedicated_config *dedicated_of(struct config *config)
{
	return &config->cell.rrm->dedicated[0];
}

/* Frees the configuration. */
static struct outcome outcome_of(struct config *config, struct run_tap *tap)
{
	struct run *run = run_create(config, 1);
	struct outcome outcome = {0};

	if (tap)
		run_set_tap(run, tap);
	run_slots(run, SLOTS);
	outcome.violations = *phy_violations(run_phy(run));
	for (size_t i = 0; i < config->cell.service_count; i++)
		for (size_t direction = 0; direction < DIRECTIONS; direction++)
			outcome.bytes[direction] +=
				run_stats(run)->services[i].flow[direction].delivered_bytes;
	run_destroy(run);
	config_free(config);
	return outcome;
}

static const char *const right_cells[] = {
	CELL(51) TWO_TABLES,
	CELL(106) TWO_TABLES,
	CELL(273) TWO_TABLES,
	CELL(106) MINI_SLOTS,
	CELL(106) STATED(ON_CORESET_0),
	CELL(106) "services: {default: {mcs_table: qam64}}\n"
		  "ues: [{attach: random-access, bearers: [{" BUSY "}], radio: {" ON_CORESET_0
		  "}}]",
	"cell: {prbs: 106}\n" STATED(
		"coresets: [{first_prb: 12, prbs: 48}], search_spaces: ["
		"{formats: fallback, candidates: [0, 2, 2, 1, 0]}, {id: 2, type: common, formats: "
		"fallback, candidates: [0, 2, 2, 1, 0]}]"),
	CELL(106) "phy: {features: oai}\n" STATED(ON_CORESET_0),
	CELL(106) STATED("coresets: [{first_prb: 12, prbs: 48}], search_spaces: [{type: common, "
			 "formats: fallback, candidates: [0, 0, 2, 1, 0]}]"),
};

TEST_EACH(fallback_dcis_serve_a_ue_both_ways_in_any_search_space, COUNT_OF(right_cells))
{
	struct outcome outcome = outcome_of(parse(right_cells[run]), NULL);

	ck_assert_uint_eq(outcome.violations.total, 0);
	ck_assert_uint_gt(outcome.bytes[DOWNLINK], 10000);
	ck_assert_uint_gt(outcome.bytes[UPLINK], 10000);
}

TEST(four_dci_sizes_are_a_violation)
{
	struct config *config = parse(CELL(106) TWO_TABLES);

	dedicated_of(config)->coreset_zero = (struct coreset){0};
	ck_assert_uint_gt(outcome_of(config, NULL).violations.count[VIOLATION_MONITORING], 0);
}

/* On 106 PRBs, 38 blind decodes. On 273, 64 CCEs. */
static const struct {
	const char *cell;
	uint8_t candidates[PDCCH_LEVELS];
} overbooked[] = {
	{"cell: {prbs: 106, pdcch_symbols: 2}\nues: [{bearers: [{" BUSY "}]}]", {8, 6, 4, 1, 0}},
	{"cell: {prbs: 273, pdcch_symbols: 2}\nues: [{bearers: [{" BUSY "}]}]", {0, 0, 0, 0, 4}},
};

TEST_EACH(a_ue_drops_a_search_space_beyond_its_limits, COUNT_OF(overbooked))
{
	struct config *config = parse(overbooked[run].cell);
	struct outcome outcome;

	memcpy(dedicated_of(config)->search_spaces[0].candidates, overbooked[run].candidates,
	       PDCCH_LEVELS);
	outcome = outcome_of(config, NULL);
	ck_assert_uint_gt(outcome.violations.count[VIOLATION_MONITORING], 0);
	ck_assert_uint_eq(outcome.bytes[DOWNLINK] + outcome.bytes[UPLINK], 0);
}

TEST(stated_search_spaces_beyond_the_limits_run_with_a_warning)
{
	struct config *config =
		parse(CELL(273) STATED("search_spaces: [{candidates: [8, 8, 4, 0, 0]}]"));
	struct outcome outcome;

	ck_assert(rrm_has_warned(config->cell.rrm, "ues.0.radio.search_spaces"));
	outcome = outcome_of(config, NULL);
	ck_assert_uint_eq(outcome.violations.total, 0);
	ck_assert_uint_gt(outcome.bytes[DOWNLINK], 0);
}

TEST(limits_by_span_need_their_feature)
{
	struct config *config = parse("ues: [{features: none, bearers: [{" BUSY "}]}]");

	dedicated_of(config)->monitoring = MONITORING_BY_SPAN;
	ck_assert_uint_gt(outcome_of(config, NULL).violations.count[VIOLATION_FEATURE], 0);
}

/* Moves the DCIs of a request's second PDCCH PDU, which follow those of its first, into that. */
static void join_pdus(struct run_tap *tap, struct p7_message *message)
{
	struct p7_dl_pdu *pdus = message->dl_tti.pdus;

	(void)tap;
	if (message->id != P7_DL_TTI || message->dl_tti.count < 2 || pdus[0].type != P7_PDCCH ||
	    pdus[1].type != P7_PDCCH || pdus[1].pdcch.dci_count < 2)
		return;
	pdus[0].pdcch.dci_count++;
	pdus[1].pdcch.first_dci++;
	pdus[1].pdcch.dci_count--;
}

TEST(a_ninth_dci_needs_another_pdu)
{
	static const char crowd[] =
		"cell: {prbs: 273, pdcch_symbols: 2}\n"
		"ues: [{count: 40, channel: {snr_db: 25}, bearers: [{dl: "
		"{kind: periodic, bytes: 40, per_second: 1000, phase_ms: 0}}]}]";

	ck_assert_uint_eq(outcome_of(parse(crowd), NULL).violations.total, 0);
	ck_assert_uint_gt(outcome_of(parse(crowd), &(struct run_tap){.alter = join_pdus})
				  .violations.count[VIOLATION_BAD_DCI],
			  0);
}
