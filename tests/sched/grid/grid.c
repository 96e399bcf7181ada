/* The layered grids, against a plain table of symbols. */
#include "sched/grid/grid.h"

#include "support/test.h"
#include "util/rng.h"

static uint16_t any_symbols(struct rng *rng)
{
	uint32_t start = rng_between(rng, 0, SLOT_SYMBOLS - 1);

	if (rng_chance(rng, 0.2))
		return (uint16_t)rng_between(rng, 1, SLOT_ALL_SYMBOLS);
	return symbol_run(start, rng_between(rng, 1, SLOT_SYMBOLS - start));
}

static struct prb_run any_run(struct rng *rng)
{
	uint32_t first = rng_between(rng, 0, PRB_MAX - 10);

	return (struct prb_run){first, rng_between(rng, 1, 10)};
}

TEST_EACH(grid_has_what_was_taken_in_each_symbol, 20)
{
	struct rng rng = rng_seed(run, 0);
	struct prb_set table[SLOT_SYMBOLS] = {0};
	struct grid grid = {0};

	for (int step = 0; step < 40; step++) {
		uint16_t symbols = any_symbols(&rng);
		struct prb_run prbs = any_run(&rng);
		struct prb_set expected = {0}, wanted = prb_set_of(prbs);
		struct prb_set found = grid_reserved(&grid, symbols);

		FOR_EACH_BIT(symbol, symbols) {
			prb_set_add(&expected, &table[symbol]);
			prb_set_put_run(&table[symbol], prbs);
		}
		ck_assert_mem_eq(&found, &expected, sizeof(found));
		ck_assert(grid_run_is_free(&grid, symbols, prbs) ==
			  !prb_set_overlaps(&expected, &wanted));
		grid_reserve_run(&grid, symbols, prbs);
	}
}

TEST_EACH(rbg_grid_has_what_is_left_in_each_symbol, 20)
{
	struct rng rng = rng_seed(run, 1);
	uint16_t open = any_symbols(&rng);
	uint32_t table[SLOT_SYMBOLS] = {0};
	struct rbg_grid grid;

	rbg_grid_open(&grid, bit_run(0, RBG_MAX), open);
	FOR_EACH_BIT(symbol, open)
		table[symbol] = bit_run(0, RBG_MAX);
	for (int step = 0; step < 30; step++) {
		uint16_t symbols = any_symbols(&rng);
		uint32_t rbg = 1U << rng_between(&rng, 0, RBG_MAX - 1), expected = UINT32_MAX;

		FOR_EACH_BIT(symbol, symbols) {
			expected &= table[symbol];
			table[symbol] &= ~rbg;
		}
		ck_assert_uint_eq(rbg_grid_free(&grid, symbols), expected);
		rbg_grid_reserve(&grid, symbols, rbg);
	}
}
