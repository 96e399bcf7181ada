#include "method/dch.h"

#include <stdio.h>
#include <string.h>

#include "support/test.h"

enum {
	ORDERS = DCH_ORDER_SPREAD + 1,
	GAPS = DCH_GAP_WIDEST + 1,
};

static const struct prb_run narrow_band = {0, 14};

/* The channels on each of the first six PRBs, counted from 1. */
static const char *const examples[ORDERS] = {
	[DCH_ORDER_PLAIN] = " 1,7 2,8 3,9 4,10 5,11 6,12",
	[DCH_ORDER_BY_RB] = " 1,2 3,4 5,6 7,8 9,10 11,12",
	[DCH_ORDER_BY_GROUP] = " 1,3 2,4 5,7 6,8 9,11 10,12",
	[DCH_ORDER_SPREAD] = " 1,7 2,8 5,11 6,12 3,9 4,10",
};

TEST_EACH(each_order_deals_the_channels_as_stated, ORDERS *GAPS)
{
	struct dch_layout layout = dch_layout_of(
		narrow_band, 2, (struct dch_settings){2, run / ORDERS, run % ORDERS, DCH_CUT_TIME});
	char text[64] = "";

	ck_assert_uint_eq(layout.gap_prbs, run / ORDERS == DCH_GAP_EVEN ? 6 : 8);
	for (uint32_t prb = 0; prb < 6; prb++) {
		char joint = ' ';

		for (uint32_t channel = 0; channel < dch_channel_count(&layout); channel++) {
			struct prb_set prbs = dch_prbs(&layout, (struct prb_run){channel, 1});

			if (!prb_set_has(&prbs, prb))
				continue;
			snprintf(text + strlen(text), 12, "%c%u", joint, channel + 1);
			joint = ',';
		}
	}
	ck_assert_str_eq(text, examples[run % ORDERS]);
}

TEST(a_gap_of_7_strands_prbs_7_and_10_and_a_gap_of_6_none)
{
	struct rbg_layout rbgs = rbg_layout_sized(narrow_band, 2);
	struct dch_layout layout = dch_layout_of(narrow_band, 2, (struct dch_settings){.parts = 2});
	struct prb_set used = dch_prbs(&layout, (struct prb_run){0, 2});
	struct prb_set stranded = dch_stranded(&rbgs, &used);

	ck_assert_uint_eq(prb_set_count(&stranded), 0);
	layout.gap_prbs = 7;
	used = dch_prbs(&layout, (struct prb_run){0, 2});
	stranded = dch_stranded(&rbgs, &used);
	ck_assert_uint_eq(prb_set_count(&stranded), 2);
	ck_assert(prb_set_has(&stranded, 7 - 1) && prb_set_has(&stranded, 10 - 1));
}

/* Returns NULL, or what is wrong. */
static const char *check_channels(const struct dch_layout *layout, const struct rbg_layout *rbgs)
{
	struct prb_set taken[DCH_MAX_PARTS] = {0}, sets[PRB_MAX / 4] = {0};
	uint32_t parts = layout->settings.parts;

	for (uint32_t channel = 0; channel < dch_channel_count(layout); channel++) {
		for (uint32_t part = 0; part < parts; part++) {
			uint32_t prb = dch_prb(layout, channel, part);

			if (prb >= rbgs->prbs)
				return "a part lies outside the band";
			if (prb_set_has(&taken[part], prb))
				return "two channels collide";
			if (part && prb == dch_prb(layout, channel, 0))
				return "two parts share a PRB";
			prb_set_put(&taken[part], prb);
			prb_set_put(&sets[dch_set_of(layout, channel)], prb);
		}
	}
	for (uint32_t set = 0; set < dch_set_count(layout); set++) {
		struct prb_set stranded = dch_stranded(rbgs, &sets[set]);

		if (prb_set_count(&stranded))
			return "a filled set strands a PRB";
		if (prb_set_count(&sets[set]) != parts * rbgs->size)
			return "a set does not fill one RBG in each piece";
		/* A bitmap names at most RBG_MAX; small RBGs in a wide band are more. */
		if (rbgs->count <= RBG_MAX &&
		    dch_set_rbgs(layout, rbgs, set) != rbg_touched(rbgs, &sets[set]))
			return "a set's bitmap differs from its channels";
	}
	return NULL;
}

static void check_band(struct prb_run bwp, uint32_t rbg_size, struct dch_settings settings)
{
	struct rbg_layout rbgs = rbg_layout_sized(bwp, rbg_size);
	struct dch_layout layout =
		dch_layout_within((struct prb_run){0, bwp.count}, &rbgs, settings);
	const char *fault = check_channels(&layout, &rbgs);

	if (!fault &&
	    dch_channel_count(&layout) + settings.parts * rbg_size + layout.first_prb <= bwp.count)
		fault = "there is room for another set";
	if (fault)
		ck_abort_msg("%u PRBs from %u in RBGs of %u: %s", bwp.count, bwp.first, rbg_size,
			     fault);
}

TEST_EACH(in_any_band_channels_never_collide_and_filled_sets_strand_nothing, 3 * GAPS * ORDERS)
{
	struct dch_settings settings = {(uint8_t)(2 + run % 3), run / 3 % GAPS, run / 3 / GAPS,
					DCH_CUT_TIME};

	for (uint32_t prbs = 11; prbs <= PRB_MAX; prbs++)
		for (uint32_t size = 2; size <= 16; size *= 2) {
			check_band((struct prb_run){0, prbs}, size, settings);
			check_band((struct prb_run){1 + prbs % 15, prbs}, size, settings);
		}
}

TEST_EACH(the_parts_of_a_prb_share_out_its_resource_elements, 3 * 2)
{
	struct dch_settings settings = {.parts = (uint8_t)(2 + run % 3), .cut = run / 3};
	const uint16_t data_symbols = 0x37fa;
	uint16_t taken[SLOT_SYMBOLS] = {0};

	for (uint32_t i = 0; i < settings.parts; i++) {
		struct dch_part part = dch_part_of(&settings, data_symbols, i);

		ck_assert(part.symbols && part.subcarriers);
		FOR_EACH_BIT(symbol, part.symbols) {
			ck_assert_uint_eq(taken[symbol] & part.subcarriers, 0);
			taken[symbol] |= part.subcarriers;
		}
	}
	for (uint32_t symbol = 0; symbol < SLOT_SYMBOLS; symbol++)
		ck_assert_uint_eq(taken[symbol], data_symbols >> symbol & 1 ? 0xfff : 0);
}
