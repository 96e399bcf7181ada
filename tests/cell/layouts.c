/* The layouts of retransmissions, as they go on air. Punctures supply every pattern of failures. */
#include <stdio.h>

#include "support/scenario.h"
#include "support/test.h"

/* One UE's TBs have three CBGs, and a slot has six units. */
static const struct example {
	const char *layout;
	const char *failed, *units;
} examples[] = {
	{"front", "010", "xx----"},   {"end", "010", "----xx"},	    {"same", "010", "--xx--"},
	{"front", "011", "xxxx--"},   {"scatter", "100", "-x--x-"}, {"scatter", "010", "-x--x-"},
	{"scatter", "001", "-x--x-"}, {"scatter", "011", "x-xx-x"}, {"scatter", "110", "x-xx-x"},
	{"own", "010", "x----x"},
};

static const char *const forms[] = {"none", "index", "bitmap"};

struct watcher {
	struct run_tap tap;
	uint32_t cbg_mask, symbols; /* masks */
	uint32_t seen;
};

static uint32_t mask_of(const char *text, char mark)
{
	uint32_t mask = 0;

	for (size_t i = 0; text[i]; i++)
		mask |= (uint32_t)(text[i] == mark) << i;
	return mask;
}

/* Data begins at symbol 1, and the last unit has the odd symbol. */
static uint32_t symbols_of(const char *units)
{
	uint32_t symbols = 0;

	FOR_EACH_BIT(unit, mask_of(units, 'x'))
		symbols |= bit_run(1 + 2 * (uint32_t)unit, unit == 5 ? 3 : 2);
	return symbols;
}

static uint32_t used_symbols(const struct p7_pdsch *pdsch)
{
	return pdsch->extension.symbols
		       ? pdsch->extension.symbols
		       : bit_run(pdsch->allocation.start_symbol, pdsch->allocation.symbols);
}

static const struct p7_pdsch *pdsch_at(const struct p7_message *message, size_t index)
{
	return message->dl_tti.pdus[index].type == P7_PDSCH ? &message->dl_tti.pdus[index].pdsch
							    : NULL;
}

/* CSI-RS shortens a slot, and an SSB's slot is as good as any other. */
static bool is_whole_slot(const struct p7_message *message)
{
	for (size_t i = 0; i < message->dl_tti.count; i++)
		if (message->dl_tti.pdus[i].type == P7_CSI_RS)
			return false;
	return true;
}

static bool check_layouts(struct run_tap *tap, const struct p7_message *message)
{
	struct watcher *watcher = CONTAINER_OF(tap, struct watcher, tap);

	for (size_t i = 0; message->id == P7_DL_TTI && i < message->dl_tti.count; i++) {
		const struct p7_pdsch *pdsch = pdsch_at(message, i);

		if (!pdsch || pdsch->extension.resent.sent != watcher->cbg_mask ||
		    !is_whole_slot(message))
			continue;
		ck_assert_uint_eq(used_symbols(pdsch), watcher->symbols);
		watcher->seen++;
	}
	return true;
}

static void watch(struct config *config, struct watcher *watcher, double seconds)
{
	struct simulation cell = scenario_run(config, 0.02);

	run_set_tap(cell.run, &watcher->tap);
	scenario_continue(&cell, seconds);
	ck_assert_uint_gt(watcher->seen, 0);
	ck_assert_double_lt((double)cell.stats->link[DOWNLINK].dropped_tbs,
			    0.05 * (double)cell.stats->link[DOWNLINK].retransmissions);
	scenario_free(&cell);
}

TEST_EACH(failed_cbgs_lie_in_their_layouts_units, COUNT_OF(examples) * COUNT_OF(forms))
{
	const struct example *example = &examples[(size_t)run / COUNT_OF(forms)];
	struct watcher watcher = {{.see = check_layouts},
				  mask_of(example->failed, '1'),
				  symbols_of(example->units),
				  0};
	char scheduler[96];

	snprintf(scheduler, sizeof(scheduler),
		 "scheduler={code_block_groups: 3, layout: %s, mapping: %s}", example->layout,
		 forms[(size_t)run % COUNT_OF(forms)]);
	watch(scenario_cell("machines",
			    TEST_SET("profile=extended", "ues.0.count=1", "ues.0.channel.snr_db=28",
				     scheduler, "layouts={own: ['2 - - - - 2']}")),
	      &watcher, 0.25);
}

static bool share_prbs(const struct p7_pdsch *a, const struct p7_pdsch *b)
{
	return a && b && a->rnti != b->rnti &&
	       prb_set_overlaps(&a->allocation.rb_bitmap, &b->allocation.rb_bitmap);
}

/* Counts the pairs of retransmissions that have the two ends of the same PRBs. */
static bool count_parted_pairs(struct run_tap *tap, const struct p7_message *message)
{
	struct watcher *watcher = CONTAINER_OF(tap, struct watcher, tap);

	for (size_t i = 1; message->id == P7_DL_TTI && i < message->dl_tti.count; i++) {
		const struct p7_pdsch *front = pdsch_at(message, i - 1),
				      *end = pdsch_at(message, i);

		watcher->seen += share_prbs(front, end) &&
				 count_bits(front->extension.resent.sent) == 2 &&
				 count_bits(end->extension.resent.sent) == 2 &&
				 used_symbols(front) == symbols_of("xxx---") &&
				 used_symbols(end) == symbols_of("---xxx");
	}
	return true;
}

TEST(pair_that_lost_half_of_each_tb_is_resent_apart_in_time)
{
	struct watcher watcher = {.tap = {.see = count_parted_pairs}};

	watch(scenario_cell("machines",
			    TEST_SET("profile=extended", "cell.antenna_ports=8",
				     "scheduler.code_block_groups=4", "ues.0.channel.snr_db=30")),
	      &watcher, 0.5);
}

TEST_EACH(pairing_raises_throughput_where_the_signal_is_strong, 2)
{
	const char *profile = run ? "profile=extended" : "profile=nr";
	struct simulation paired =
		scenario_run(scenario_cell("walkers", TEST_SET(profile, "cell.antenna_ports=8",
							       "ues.0.channel.snr_db=25")),
			     1);
	struct simulation single = scenario_run(
		scenario_cell("walkers", TEST_SET(profile, "ues.0.channel.snr_db=25")), 1);

	ck_assert_uint_gt(paired.stats->dl.mu_mimo_grants, 0);
	ck_assert_uint_gt(paired.stats->link[DOWNLINK].delivered_bytes,
			  single.stats->link[DOWNLINK].delivered_bytes);
	scenario_free(&paired);
	scenario_free(&single);
}
