/* Distributed channels: pieces a multiple of the RBG size apart, so that they fill whole RBGs. */
#pragma once

#include "nr/allocation.h"

enum dch_gap {
	DCH_GAP_EVEN,	/* the unused blocks lie at the top of the band */
	DCH_GAP_WIDEST, /* they lie between the pieces */
};

enum dch_order {
	DCH_ORDER_PLAIN,
	DCH_ORDER_BY_RB,
	DCH_ORDER_BY_GROUP,
	DCH_ORDER_SPREAD,
};

struct dch_settings {
	uint8_t parts; /* 2, 3 or 4 */
	enum dch_gap gap;
	enum dch_order order;
};

struct dch_layout {
	struct dch_settings settings;
	uint8_t rbg_size;
	uint16_t width_prbs; /* of each piece of the band; 0 if the band is too narrow */
	uint16_t gap_prbs;
};

struct dch_layout dch_layout_of(uint32_t prbs, uint32_t rbg_size, struct dch_settings settings);

/* NR cannot cut a block in time, so there a Dch is a set of whole RBGs, one in each piece. */
uint32_t dch_set_count(const struct dch_layout *layout);

/* The mask of RBGs of the set that is filled `rank`-th. */
uint32_t dch_set_rbgs(const struct dch_layout *layout, uint32_t rank);
