/* Which symbols and PRBs of one slot are reserved. */
#pragma once

#include "nr/allocation.h"

/* A strip is a set of symbols with the same reservations. Most grants span the same symbols. */
struct strips {
	uint8_t count;
	uint16_t symbols[SLOT_SYMBOLS]; /* masks that do not meet */
};

/* A grid without strips is empty. */
struct grid {
	struct strips strips;
	struct prb_set reserved[SLOT_SYMBOLS]; /* by strip */
};

static inline void grid_clear(struct grid *grid)
{
	grid->strips.count = 0;
}

void grid_reserve(struct grid *grid, uint16_t symbols, const struct prb_set *prbs);
void grid_reserve_run(struct grid *grid, uint16_t symbols, struct prb_run run);
bool grid_is_free(const struct grid *grid, uint16_t symbols, const struct prb_set *prbs);
bool grid_run_is_free(const struct grid *grid, uint16_t symbols, struct prb_run run);

/* The PRBs that are reserved in any of these symbols. */
struct prb_set grid_reserved(const struct grid *grid, uint16_t symbols);

/* The same by RBG, in which bitmaps are allocated. */
struct rbg_grid {
	struct strips strips; /* they have all the symbols */
	uint32_t free[SLOT_SYMBOLS];
};

/* RBGs that are free in the same symbols. */
struct rbg_area {
	uint16_t symbols;
	uint32_t rbgs;
};

void rbg_grid_open(struct rbg_grid *grid, uint32_t rbgs, uint16_t symbols);
void rbg_grid_reserve(struct rbg_grid *grid, uint16_t symbols, uint32_t rbgs);

/* The RBGs that are wholly free in all these symbols, which must not be none. */
uint32_t rbg_grid_free(const struct rbg_grid *grid, uint16_t symbols);

/* Divides what is free into areas, largest first, and returns their number. */
size_t rbg_grid_areas(const struct rbg_grid *grid, struct rbg_area areas[RBG_MAX]);
