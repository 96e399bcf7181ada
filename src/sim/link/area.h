/* Time-frequency areas within a slot. */
#pragma once

#include "nr/prb.h"
#include "nr/slot.h"

struct area {
	struct prb_set prbs;
	uint16_t symbols;
};

/* A union of areas. It is empty if `symbols` is 0. */
struct overlay {
	uint16_t symbols;
	struct prb_set prbs[SLOT_SYMBOLS]; /* only those of `symbols` mean anything */
};

/* The mask of the symbols in which two areas share a PRB. */
static inline uint16_t area_meets(const struct area *a, const struct area *b)
{
	return prb_set_overlaps(&a->prbs, &b->prbs) ? a->symbols & b->symbols : 0;
}

static inline void overlay_add(struct overlay *overlay, const struct area *area)
{
	FOR_EACH_BIT(symbol, area->symbols & ~overlay->symbols)
		overlay->prbs[symbol] = (struct prb_set){0};
	FOR_EACH_BIT(symbol, area->symbols)
		prb_set_add(&overlay->prbs[symbol], &area->prbs);
	overlay->symbols |= area->symbols;
}

static inline bool overlay_meets(const struct overlay *overlay, const struct area *area)
{
	FOR_EACH_BIT(symbol, overlay->symbols & area->symbols)
		if (prb_set_overlaps(&overlay->prbs[symbol], &area->prbs))
			return true;
	return false;
}
