#include "sched/grid.h"

void grid_take(struct grid *grid, uint16_t symbols, const struct prb_set *prbs)
{
	FOR_EACH_BIT(symbol, symbols)
		prb_set_add(&grid->taken[symbol], prbs);
}

void grid_take_run(struct grid *grid, uint16_t symbols, struct prb_run run)
{
	struct prb_set prbs = prb_set_of(run);

	grid_take(grid, symbols, &prbs);
}

struct prb_set grid_taken(const struct grid *grid, uint16_t symbols)
{
	struct prb_set taken = {0};

	FOR_EACH_BIT(symbol, symbols)
		prb_set_add(&taken, &grid->taken[symbol]);
	return taken;
}

bool grid_run_is_free(const struct grid *grid, uint16_t symbols, struct prb_run run)
{
	struct prb_set taken = grid_taken(grid, symbols), prbs = prb_set_of(run);

	return !prb_set_overlaps(&taken, &prbs);
}

void rbg_grid_open(struct rbg_grid *grid, uint32_t rbgs, uint16_t symbols)
{
	for (size_t symbol = 0; symbol < SLOT_SYMBOLS; symbol++)
		grid->free[symbol] = symbols >> symbol & 1 ? rbgs : 0;
}

void rbg_grid_take(struct rbg_grid *grid, uint16_t symbols, uint32_t rbgs)
{
	FOR_EACH_BIT(symbol, symbols)
		grid->free[symbol] &= ~rbgs;
}

uint32_t rbg_grid_free(const struct rbg_grid *grid, uint16_t symbols)
{
	uint32_t rbgs = UINT32_MAX;

	FOR_EACH_BIT(symbol, symbols)
		rbgs &= grid->free[symbol];
	return rbgs;
}

static struct area area_around(const struct rbg_grid *grid, uint32_t rbg)
{
	struct area area = {0, UINT32_MAX};

	for (uint32_t symbol = 0; symbol < SLOT_SYMBOLS; symbol++) {
		bool is_free = grid->free[symbol] >> rbg & 1;

		area.symbols |= (uint16_t)(is_free << symbol);
		area.rbgs &= is_free ? grid->free[symbol] : ~grid->free[symbol];
	}
	return area;
}

static uint32_t area_size(struct area area)
{
	return count_bits(area.symbols) * count_bits(area.rbgs);
}

size_t rbg_grid_areas(const struct rbg_grid *grid, struct area areas[RBG_MAX])
{
	size_t count = 0;
	uint32_t left = 0;

	for (size_t symbol = 0; symbol < SLOT_SYMBOLS; symbol++)
		left |= grid->free[symbol];
	while (left) {
		struct area area = area_around(grid, lowest_bit(left));
		size_t at = count;

		left &= ~area.rbgs;
		if (!(area.symbols & area.symbols >> 1))
			continue; /* a PDSCH needs two symbols in a row */
		for (; at > 0 && area_size(areas[at - 1]) < area_size(area); at--)
			areas[at] = areas[at - 1];
		areas[at] = area;
		count++;
	}
	return count;
}
