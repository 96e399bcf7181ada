#include "sched/grid/grid.h"

#define FOR_EACH_STRIP(i, strips, wanted) \
	for (uint32_t(i) = 0, i##_end = (strips)->count; (i) < i##_end; (i)++) \
		if ((strips)->symbols[i] & (wanted))

/* Moves what a strip has outside `symbols` to a new last one. False if it has nothing there. */
static bool split(struct strips *strips, uint32_t strip, uint16_t symbols)
{
	if (!(strips->symbols[strip] & ~symbols))
		return false;
	strips->symbols[strips->count++] = strips->symbols[strip] & (uint16_t)~symbols;
	strips->symbols[strip] &= symbols;
	return true;
}

void grid_reserve(struct grid *grid, uint16_t symbols, const struct prb_set *prbs)
{
	struct strips *strips = &grid->strips;
	uint16_t untouched = symbols;

	FOR_EACH_STRIP(i, strips, symbols) {
		if (split(strips, i, symbols))
			grid->reserved[strips->count - 1] = grid->reserved[i];
		prb_set_add(&grid->reserved[i], prbs);
		untouched &= (uint16_t)~strips->symbols[i];
	}
	if (untouched) {
		grid->reserved[strips->count] = *prbs;
		strips->symbols[strips->count++] = untouched;
	}
}

void grid_reserve_run(struct grid *grid, uint16_t symbols, struct prb_run run)
{
	struct prb_set prbs = prb_set_of(run);

	grid_reserve(grid, symbols, &prbs);
}

struct prb_set grid_reserved(const struct grid *grid, uint16_t symbols)
{
	struct prb_set reserved = {0};

	FOR_EACH_STRIP(i, &grid->strips, symbols)
		prb_set_add(&reserved, &grid->reserved[i]);
	return reserved;
}

bool grid_is_free(const struct grid *grid, uint16_t symbols, const struct prb_set *prbs)
{
	FOR_EACH_STRIP(i, &grid->strips, symbols)
		if (prb_set_overlaps(&grid->reserved[i], prbs))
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
	grid->strips = (struct strips){1, {SLOT_ALL_SYMBOLS}};
	grid->free[0] = rbgs;
	rbg_grid_reserve(grid, SLOT_ALL_SYMBOLS & ~symbols, rbgs);
}

void rbg_grid_reserve(struct rbg_grid *grid, uint16_t symbols, uint32_t rbgs)
{
	FOR_EACH_STRIP(i, &grid->strips, symbols) {
		if (split(&grid->strips, i, symbols))
			grid->free[grid->strips.count - 1] = grid->free[i];
		grid->free[i] &= ~rbgs;
	}
}

uint32_t rbg_grid_free(const struct rbg_grid *grid, uint16_t symbols)
{
	uint32_t rbgs = UINT32_MAX;

	FOR_EACH_STRIP(i, &grid->strips, symbols)
		rbgs &= grid->free[i];
	return rbgs;
}

static struct rbg_area area_around(const struct rbg_grid *grid, uint32_t rbg)
{
	struct rbg_area area = {0, UINT32_MAX};

	for (uint32_t i = 0; i < grid->strips.count; i++) {
		bool is_free = grid->free[i] >> rbg & 1;

		area.symbols |= is_free ? grid->strips.symbols[i] : 0;
		area.rbgs &= is_free ? grid->free[i] : ~grid->free[i];
	}
	return area;
}

static uint32_t area_size(struct rbg_area area)
{
	return count_bits(area.symbols) * count_bits(area.rbgs);
}

size_t rbg_grid_areas(const struct rbg_grid *grid, struct rbg_area areas[RBG_MAX])
{
	size_t count = 0;
	uint32_t left = 0;

	for (size_t i = 0; i < grid->strips.count; i++)
		left |= grid->free[i];
	while (left) {
		struct rbg_area area = area_around(grid, lowest_bit(left));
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
