/* Which symbols and resource blocks of one slot are taken. */
#pragma once

#include "nr/allocation.h"

/* Most grants span the same symbols, so symbols that have fared alike are kept once, as a layer. */
struct layers {
	uint8_t count;
	uint16_t symbols[SLOT_SYMBOLS]; /* masks that do not meet */
};

/* A grid without layers is empty. */
struct grid {
	struct layers layers;
	struct prb_set taken[SLOT_SYMBOLS]; /* by layer */
};

void grid_take(struct grid *grid, uint16_t symbols, const struct prb_set *prbs);
void grid_take_run(struct grid *grid, uint16_t symbols, struct prb_run run);
bool grid_is_free(const struct grid *grid, uint16_t symbols, const struct prb_set *prbs);
bool grid_run_is_free(const struct grid *grid, uint16_t symbols, struct prb_run run);

/* The blocks that are taken in any of these symbols. */
struct prb_set grid_taken(const struct grid *grid, uint16_t symbols);

/* Bitmaps are dealt by RBG, so the downlink keeps that coarser view too. */
struct rbg_grid {
	struct layers layers; /* they have all the symbols */
	uint32_t free[SLOT_SYMBOLS];
};

/* RBGs that are free in the same symbols. */
struct area {
	uint16_t symbols;
	uint32_t rbgs;
};

void rbg_grid_open(struct rbg_grid *grid, uint32_t rbgs, uint16_t symbols);
void rbg_grid_take(struct rbg_grid *grid, uint16_t symbols, uint32_t rbgs);

/* The RBGs that are wholly free in all these symbols, which must not be none. */
uint32_t rbg_grid_free(const struct rbg_grid *grid, uint16_t symbols);

/* Divides what is free into areas, largest first, and returns their number. */
size_t rbg_grid_areas(const struct rbg_grid *grid, struct area areas[RBG_MAX]);
