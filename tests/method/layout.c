#include "method/extension.h"
#include "support/test.h"

/* "- x x -" is units 1 and 2. */
static uint32_t mask_of(const char *text)
{
	uint32_t mask = 0;

	for (size_t i = 0; text[i]; i++)
		mask |= (uint32_t)(text[i] == 'x') << (i / 2);
	return mask;
}

static const struct {
	enum layout layout;
	const char *first_failed, *others_failed;
} examples[] = {
	{LAYOUT_FRONT, "x x - - - -", "x x x x - -"},
	{LAYOUT_END, "- - - - x x", "- - x x x x"},
	{LAYOUT_SAME, "x x - - - -", "- - x x x x"},
	{LAYOUT_SCATTER, "- x - - x -", "x - x x - x"},
};

TEST_EACH(three_cbgs_in_six_units_lie_as_their_layout_says, COUNT_OF(examples))
{
	enum layout layout = examples[run].layout;

	ck_assert_uint_eq(layout_units(layout, 6, 3, 1), mask_of(examples[run].first_failed));
	ck_assert_uint_eq(layout_units(layout, 6, 3, 6), mask_of(examples[run].others_failed));
}

TEST(front_and_end_part_a_pair_that_needs_at_most_the_slot)
{
	ck_assert_uint_eq(layout_units(LAYOUT_FRONT, 4, 4, 5), mask_of("x x - -"));
	ck_assert_uint_eq(layout_units(LAYOUT_END, 4, 4, 3), mask_of("- - x x"));
}

TEST_EACH(resent_cbgs_get_their_share_of_the_units_and_stay_inside, LAYOUT_MAX_UNITS)
{
	uint32_t units = (uint32_t)run + 1;

	for (uint32_t cbgs = 1; cbgs <= 8; cbgs++)
		for (uint32_t failed = 1; failed < 1U << cbgs; failed++)
			for (enum layout layout = LAYOUT_FRONT; layout < LAYOUT_TABLE; layout++) {
				uint32_t used = layout_units(layout, units, cbgs, failed);
				uint32_t share = div_ceil(units * count_bits(failed), cbgs);

				if (used >> units || count_bits(used) < share ||
				    (layout != LAYOUT_SAME && count_bits(used) > share))
					ck_abort_msg("layout %d, 0x%x of %u", layout, failed, cbgs);
			}
}

TEST(the_units_of_a_tdra_share_out_its_symbols)
{
	static const uint32_t lengths[] = {1, 2, 4, 7};

	for (size_t i = 0; i < COUNT_OF(lengths); i++)
		for (struct tdra tdra = {.start = 1, .length = 2}; tdra.length <= 13;
		     tdra.length++) {
			uint32_t covered = 0;

			for (uint32_t unit = 0; unit < layout_unit_count(&tdra, lengths[i]);
			     unit++) {
				uint32_t symbols = layout_symbols(&tdra, lengths[i], 1U << unit);

				ck_assert(symbols && !(symbols & covered));
				covered |= symbols;
			}
			ck_assert_uint_eq(covered, tdra_symbols(&tdra));
		}
}

static const struct layout_table table = {6, 3, 3, {{1, 0x12}, {7, 0x3f}, {3, 0x2d}}};
static const struct tdra slot_tdra = {.start = 2, .length = 12};

TEST(a_table_gives_the_exact_row_or_else_the_smallest_that_covers)
{
	ck_assert_ptr_eq(layout_table_find(&table, 1), &table.rows[0]);
	ck_assert_ptr_eq(layout_table_find(&table, 2), &table.rows[2]);
	ck_assert_ptr_null(layout_table_find(&table, 8));
}

TEST(each_form_of_the_indicator_can_name_the_same_symbols)
{
	struct extension extension = {.mapping = MAPPING_FORM_NONE,
				      .layout = LAYOUT_SCATTER,
				      .unit_symbols = 2,
				      .layout_tables = &table,
				      .layout_table_count = 1};
	const uint32_t symbols = 0xc30;

	ck_assert_uint_eq(extension_symbols(&extension, 0, &slot_tdra, 3, 1), symbols);
	extension.mapping = MAPPING_FORM_INDEX;
	ck_assert_uint_eq(extension_symbols(&extension, LAYOUT_SCATTER, &slot_tdra, 3, 1), symbols);
	ck_assert_uint_eq(extension_symbols(&extension, LAYOUT_TABLE, &slot_tdra, 3, 1), symbols);
	ck_assert_uint_eq(extension_symbols(&extension, LAYOUT_TABLE + 1, &slot_tdra, 3, 1), 0);
	extension.mapping = MAPPING_FORM_BITMAP;
	ck_assert_uint_eq(extension_symbols(&extension, 0x30c, &slot_tdra, 3, 1), symbols);
	ck_assert_uint_eq(extension_symbols(&extension, 0x230c, &slot_tdra, 3, 1), 0);
	extension.mapping = MAPPING_FORM_ROW;
	extension.layout = LAYOUT_TABLE;
	ck_assert_uint_eq(extension_row_cbgs(&extension, 1, 3), 1);
	ck_assert_uint_eq(extension_row_cbgs(&extension, 4, 3), 0);
	ck_assert_uint_eq(extension_symbols(&extension, 1, &slot_tdra, 3, 1), symbols);
}
