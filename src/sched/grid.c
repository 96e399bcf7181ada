#include "sched/grid.h"

#define FOR_EACH_LAYER(i, layers, wanted) \
	for (uint32_t(i) = 0, i##_end = (layers)->count; (i) < i##_end; (i)++) \
		if ((layers)->symbols[i] & (wanted))

/* Moves what a layer has outside `symbols` to a new last one. False if it has nothing there. */
static bool split(struct layers *layers, uint32_t layer, uint16_t symbols)
{
	if (!(layers->symbols[layer] & ~symbols))
		return false;
	layers->symbols[layers->count++] = layers->symbols[layer] & (uint16_t)~symbols;
	layers->symbols[layer] &= symbols;
	return true;
}

void grid_take(struct grid *grid, uint16_t symbols, const struct prb_set *prbs)
{
	struct layers *layers = &grid->layers;
	uint16_t untouched = symbols;

	FOR_EACH_LAYER(i, layers, symbols) {
		if (split(layers, i, symbols))
			grid->taken[layers->count - 1] = grid->taken[i];
		prb_set_add(&grid->taken[i], prbs);
		untouched &= (uint16_t)~layers->symbols[i];
	}
	if (untouched) {
		grid->taken[layers->count] = *prbs;
		layers->symbols[layers->count++] = untouched;
	}
}

void grid_take_run(struct grid *grid, uint16_t symbols, struct prb_run run)
{
	struct prb_set prbs = prb_set_of(run);

	grid_take(grid, symbols, &prbs);
}

struct prb_set grid_taken(const struct grid *grid, uint16_t symbols)
{
	struct prb_set taken = {0};

	FOR_EACH_LAYER(i, &grid->layers, symbols)
		prb_set_add(&taken, &grid->taken[i]);
	return taken;
}

bool grid_is_free(const struct grid *grid, uint16_t symbols, const struct prb_set *prbs)
{
	FOR_EACH_LAYER(i, &grid->layers, symbols)
		if (prb_set_overlaps(&grid->taken[i], prbs))
			return false;
	return true;
}

bool grid_run_is_free(const struct grid *grid, uint16_t symbols, struct prb_run run)
{
	struct prb_set prbs = prb_set_of(run);

	return grid_is_free(grid, symbols, &prbs);
}

void rbg_grid_open(struct rbg_grid *grid, uint32_t rbgs, uint16_t symbols)
{
	grid->layers = (struct layers){1, {SLOT_ALL_SYMBOLS}};
	grid->free[0] = rbgs;
	rbg_grid_take(grid, SLOT_ALL_SYMBOLS & ~symbols, rbgs);
}

void rbg_grid_take(struct rbg_grid *grid, uint16_t symbols, uint32_t rbgs)
{
	FOR_EACH_LAYER(i, &grid->layers, symbols) {
		if (split(&grid->layers, i, symbols))
			grid->free[grid->layers.count - 1] = grid->free[i];
		grid->free[i] &= ~rbgs;
	}
}

uint32_t rbg_grid_free(const struct rbg_grid *grid, uint16_t symbols)
{
	uint32_t rbgs = UINT32_MAX;

	FOR_EACH_LAYER(i, &grid->layers, symbols)
		rbgs &= grid->free[i];
	return rbgs;
}

static struct area area_around(const struct rbg_grid *grid, uint32_t rbg)
{
	struct area area = {0, UINT32_MAX};

	for (uint32_t i = 0; i < grid->layers.count; i++) {
		bool is_free = grid->free[i] >> rbg & 1;

		area.symbols |= is_free ? grid->layers.symbols[i] : 0;
		area.rbgs &= is_free ? grid->free[i] : ~grid->free[i];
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

	for (size_t i = 0; i < grid->layers.count; i++)
		left |= grid->free[i];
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
