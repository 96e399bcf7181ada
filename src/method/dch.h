/*
 * Distributed channels (Dch): their parts lie a multiple of the RBG size apart, so that they fill
 * whole RBGs.
 */
#pragma once

#include "nr/allocation.h"

enum dch_gap {
	DCH_GAP_EVEN,	/* the unused PRBs lie at the top of the band */
	DCH_GAP_WIDEST, /* they lie between the pieces */
};

enum dch_order {
	DCH_ORDER_PLAIN,
	DCH_ORDER_BY_RB,
	DCH_ORDER_BY_GROUP,
	DCH_ORDER_SPREAD,
};

/* How a PRB is cut into its parts. */
enum dch_cut {
	DCH_CUT_TIME,
	DCH_CUT_FREQUENCY,
};

enum {
	DCH_MAX_PARTS = 4
};

struct dch_settings {
	uint8_t parts; /* 2, 3 or 4 */
	enum dch_gap gap;
	enum dch_order order;
	enum dch_cut cut;
};

struct dch_layout {
	struct dch_settings settings;
	uint8_t rbg_size;
	uint16_t first_prb;
	uint16_t width_prbs; /* of each piece of the band; 0 if the band is too narrow */
	uint16_t gap_prbs;
};

/* The layout of a band that starts on an RBG boundary. */
struct dch_layout dch_layout_of(struct prb_run band, uint32_t rbg_size,
				struct dch_settings settings);

/* The layout of the part of `band` that starts at the first boundary of these RBGs. */
struct dch_layout dch_layout_within(struct prb_run band, const struct rbg_layout *rbgs,
				    struct dch_settings settings);

/* The number of Dchs. They count from 0, as PRBs do. */
static inline uint32_t dch_channel_count(const struct dch_layout *layout)
{
	return (uint32_t)layout->width_prbs * layout->settings.parts;
}

/* The PRB that holds part `part` of a Dch. */
uint32_t dch_prb(const struct dch_layout *layout, uint32_t channel, uint32_t part);

/* The PRBs in which a run of Dchs has that part, or any part. */
struct prb_set dch_part_prbs(const struct dch_layout *layout, struct prb_run channels,
			     uint32_t part);
struct prb_set dch_prbs(const struct dch_layout *layout, struct prb_run channels);

/*
 * The REs of a part in its PRB. Cut in time, it has every subcarrier of its share of the symbols
 * without DMRS. Cut in frequency, it has its share of the subcarriers in all of those.
 */
struct dch_part {
	uint16_t symbols, subcarriers; /* masks */
};

struct dch_part dch_part_of(const struct dch_settings *settings, uint16_t data_symbols,
			    uint32_t part);

/*
 * A set is one RBG in each piece of the band. Its channels fill it and lie nowhere else. NR cannot
 * cut a PRB, so there a Dch is a whole set. Sets count in the order of their channels.
 */
uint32_t dch_set_count(const struct dch_layout *layout);
uint32_t dch_set_of(const struct dch_layout *layout, uint32_t channel);
uint32_t dch_set_rbgs(const struct dch_layout *layout, const struct rbg_layout *rbgs, uint32_t set);

/* The stranded PRBs: free, but out of a bitmap's reach because `used` has a part of their RBG. */
struct prb_set dch_stranded(const struct rbg_layout *rbgs, const struct prb_set *used);
