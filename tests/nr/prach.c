#include "nr/carrier.h"
#include "support/test.h"

/* FDD without a pattern. An S slot has 6 downlink symbols, 4 flexible ones and 4 of uplink. */
static struct prach_config derive(const char *pattern, uint8_t mu, uint16_t index)
{
	struct carrier carrier = {.mu = mu,
				  .is_tdd = pattern != NULL,
				  .tdd = {1, {{SLOT_ALL_SYMBOLS, SLOT_ALL_SYMBOLS}}}};
	struct prach_config prach = {.index = index};

	for (uint8_t i = 0; pattern && pattern[i]; carrier.tdd.slots = ++i) {
		carrier.tdd.symbols[i][DOWNLINK] = symbol_run(0, pattern[i] == 'D'   ? 14
								 : pattern[i] == 'S' ? 6
										     : 0);
		carrier.tdd.symbols[i][UPLINK] = pattern[i] == 'U'   ? SLOT_ALL_SYMBOLS
						 : pattern[i] == 'S' ? symbol_run(10, 4)
								     : 0;
	}
	prach_derive(&prach, &carrier);
	return prach;
}

/* Worked by hand from TS 38.211 6.3.3.2, TS 38.213 8.1 and 8.2, and TS 38.321 5.1.3. */
static const struct example {
	const char *pattern;
	uint8_t mu;
	uint16_t index, prbs, in_cycle; /* valid occasions in 160 ms */
	struct {
		uint16_t slot, occasions, start_symbol, symbols;
	} first;
	struct {
		uint16_t ra_rnti, end_slot, window_start;
	} last; /* of that slot's occasions */
} examples[] = {
	/* clang-format off */
	{"DDDDDDDSUU", 1, 159, 12, 16, {19, 1, 0, 0x0fff}, {267, 19, 20}},
	{"DDDDDDDSUU", 1, 98, 12, 24, {39, 3, 0, 0x0fff}, {275, 39, 40}},
	{"DDDDDDDSUU", 1, 160, 12, 16, {19, 1, 2, 0x3ffc}, {269, 19, 21}},
	{"DDDDDDDSUU", 1, 1, 3, 2, {38, 1, 0, 0x3fff}, {127, 39, 40}},
	{"DDDSUUDDDD", 1, 14, 3, 16, {4, 1, 0, 0x3fff}, {29, 5, 6}},
	{"DDDSU", 1, 161, 12, 16, {19, 1, 0, 0x0fff}, {267, 19, 20}},
	{"DDSUUDDDDD", 1, 16, 3, 32, {2, 1, 7, 0}, {22, 4, 5}},
	{"DDDSU", 1, 216, 12, 72, {38, 3, 8, 0x3f00}, {265, 38, 40}},
	{"DDDSU", 0, 52, 24, 16, {4, 1, 0, 0x3fff}, {57, 4, 5}},
	{NULL, 1, 210, 12, 32, {8, 1, 0, 0x0fff}, {113, 8, 9}},
	{NULL, 0, 98, 12, 96, {4, 6, 0, 0x0fff}, {67, 4, 5}},
	{NULL, 0, 1, 6, 1, {14, 1, 0, 0x3fff}, {57, 14, 15}},
	{NULL, 0, 59, 6, 16, {5, 1, 0, 0x3fff}, {71, 8, 9}},
	{NULL, 1, 28, 3, 1, {22, 1, 0, 0x3fff}, {15, 26, 27}},
	/* clang-format on */
};

TEST_EACH(occasions_ra_rntis_and_windows_are_the_standards, COUNT_OF(examples))
{
	const struct example *example = &examples[run];
	struct prach_config prach = derive(example->pattern, example->mu, example->index);
	struct slot slot = {example->first.slot + 3 * prach.cycle_slots};
	struct prach_slot first = prach_in_slot(&prach, slot);
	struct prach_occasion last = prach_occasion(&prach, slot, first.occasions - 1U);
	uint32_t count = 0;

	for (uint32_t i = 0; i < prach.cycle_slots; i++) {
		count += prach.slots[i].occasions;
		ck_assert(!count || i >= example->first.slot);
	}
	ck_assert_uint_eq(count, example->in_cycle);
	ck_assert_uint_eq(prach.prbs.count, example->prbs);
	ck_assert_uint_eq(first.occasions, example->first.occasions);
	ck_assert_uint_eq(first.start_symbol, example->first.start_symbol);
	ck_assert_uint_eq(first.symbols, example->first.symbols);
	ck_assert_uint_eq(prach_ra_rnti(&prach, last), example->last.ra_rnti);
	ck_assert_int_eq(prach_last_slot(&prach, last).count % prach.cycle_slots,
			 example->last.end_slot);
	ck_assert_int_eq(prach_rar_window_start(&prach, last).count % prach.cycle_slots,
			 example->last.window_start);
	ck_assert(prach_is_occasion(&prach, last));
	last.start_symbol++;
	ck_assert(!prach_is_occasion(&prach, last));
}

/* Tables 6.3.3.1-5 to -7 */
TEST(the_zone_gives_n_cs_and_the_number_of_roots)
{
	static const uint16_t zones[][4] = {
		{PRACH_B4, 13, 34, 16},	      {PRACH_A2, 12, 27, 13},
		{PRACH_C2, 0, 0, 64},	      {PRACH_A1, 15, 69, 32},
		{PRACH_FORMAT_0, 1, 13, 1},   {PRACH_FORMAT_2, 13, 167, 13},
		{PRACH_FORMAT_3, 13, 209, 16}};

	for (size_t i = 0; i < COUNT_OF(zones); i++) {
		ck_assert_uint_eq(prach_n_cs(zones[i][0], zones[i][1]), zones[i][2]);
		ck_assert_uint_eq(prach_roots(zones[i][0], zones[i][1]), zones[i][3]);
	}
}

TEST_EACH(every_row_fits_its_slot_and_its_cycle, 2)
{
	uint32_t index = 0;

	for (const struct prach_row *row; (row = prach_row(run, index)); index++) {
		ck_assert(row->subframes && row->subframes < 1 << 10);
		ck_assert(row->frame < row->period_frames &&
			  PRACH_CYCLE_FRAMES % row->period_frames == 0);
		ck_assert(row->occasions >= 1 && row->occasions <= PRACH_MAX_OCCASIONS);
		ck_assert(row->start_symbol + row->occasions * row->symbols <= SLOT_SYMBOLS);
		ck_assert(prach_is_long(row->format) == !row->symbols);
	}
	ck_assert_uint_eq(index, run ? 263 : 256);
}
