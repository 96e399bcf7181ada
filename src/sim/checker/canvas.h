/* Which resources of one slot are in use. Each painting says whether they were free. */
#pragma once

#include "sim/air.h"

struct canvas {
	struct prb_set used[DIRECTIONS][SLOT_SYMBOLS];
	struct prb_set sequences[SLOT_SYMBOLS]; /* those that PUCCH format 0 has used */
	uint16_t shifts[SLOT_SYMBOLS][PRB_MAX]; /* their cyclic shifts in use */
};

void canvas_clear(struct canvas *canvas);
bool canvas_paint(struct canvas *canvas, enum direction direction, const struct area *area);

/* The resource lies within the band and the slot. */
bool canvas_paint_pucch(struct canvas *canvas, const struct pucch *pucch);
