/* Which resources of one slot are in use. Each painting says whether they were free. */
#pragma once

#include "sim/air.h"

struct canvas {
	struct prb_set used[DIRECTIONS][SLOT_SYMBOLS];
	struct dch_canvas {
		struct area area; /* of all the slot's Dchs; it has the symbols of the first */
		uint16_t dmrs_symbols;
		struct prb_set parts[DCH_MAX_PARTS];
	} dch[DIRECTIONS];
	struct prb_set sequences[SLOT_SYMBOLS]; /* those that PUCCH format 0 has used */
	uint16_t shifts[SLOT_SYMBOLS][PRB_MAX]; /* their cyclic shifts in use */
};

void canvas_clear(struct canvas *canvas);
bool canvas_paint(struct canvas *canvas, enum direction direction, const struct area *area);

/* What is in use within `allowed` does not count. */
bool canvas_paint_over(struct canvas *canvas, enum direction direction, const struct area *area,
		       const struct overlay *allowed);

/* Only the channels' parts of their blocks. The layout has them all. */
bool canvas_paint_parts(struct canvas *canvas, enum direction direction, const struct p7_dch *dch);

/* The resource lies within the band and the slot. */
bool canvas_paint_pucch(struct canvas *canvas, const struct pucch *pucch);
