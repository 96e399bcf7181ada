/* The resources of a grant, as the scheduler weighs them before it makes one. */
#pragma once

#include "nr/tbs.h"
#include "sched/group.h"
#include "sched/result/result.h"

struct extent {
	uint8_t shape;	   /* enum fdra */
	uint8_t placement; /* enum placement */
	uint8_t row;
	uint8_t layers;
	uint8_t pair_side;		/* 1 or 2 for that CDM group's DMRS ports, or 0 */
	uint8_t codeword, other_layers; /* uplink: which this is, and the layers of the other */
	uint16_t uci_bits;		/* uplink: what its UCI costs, in bits of data */
	uint16_t symbols;
	uint16_t mapping;   /* the DCI's indicator, unless that is a bitmap */
	struct prb_run run; /* its count is the width in blocks or channels, under any shape */
	uint32_t rbgs;	    /* of a bitmap */
};

static inline void extent_set_row(struct extent *extent, const struct route *route, uint32_t row)
{
	extent->row = (uint8_t)row;
	extent->symbols = route->row_symbols[row];
}

static inline void extent_set_rbgs(struct extent *extent, const struct route *route, uint32_t rbgs)
{
	extent->rbgs = rbgs;
	extent->run.count = (uint16_t)rbg_prb_count(&route->dedicated->rbgs, rbgs);
}

/* The blocks in which it has any part. */
struct prb_set extent_prbs(const struct extent *extent, const struct route *route);

static inline struct dmrs_ports extent_ports(const struct extent *extent, const struct route *route)
{
	/* A PUSCH whose first symbol has no data takes the UE a symbol less to prepare. */
	bool fills_symbol = extent->layers > 2 || route->direction == UPLINK || extent->pair_side ||
			    extent->shape == FDRA_DCH;

	if (route->signal.fallback)
		return dmrs_fallback_ports(&route->pxsch->tdras[extent->row]);
	return (struct dmrs_ports){fills_symbol ? 2 : 1,
				   (uint8_t)bit_run(extent->pair_side == 2 ? 2
						    : extent->codeword	   ? extent->other_layers
									   : 0U,
						    extent->layers)};
}

static inline uint16_t extent_dmrs_symbols(const struct extent *extent, const struct route *route)
{
	if (extent->symbols == route->row_symbols[extent->row])
		return route->dmrs_symbols[extent->row];
	return extension_dmrs_symbols(extent->symbols, route->pxsch->dmrs_additional);
}

/* The resource elements on one layer that count towards the size: in one block, and in all. */
static inline uint32_t extent_res_per_prb(const struct extent *extent, const struct route *route)
{
	uint32_t pilots = dmrs_res(extent_dmrs_symbols(extent, route), extent_ports(extent, route));

	if (route->dedicated->extension)
		return extension_res_per_prb(extent->symbols, pilots);
	return tbs_res_per_prb(count_bits(extent->symbols), pilots, 0);
}

static inline uint32_t extent_res(const struct extent *extent, const struct route *route)
{
	return extent_res_per_prb(extent, route) * extent->run.count;
}

/* About how many independent fades it averages. */
float extent_pieces(const struct extent *extent, const struct route *route);

/* Which of a flow's outer loops it answers to. */
static inline size_t extent_loop(const struct extent *extent)
{
	if (extent->other_layers)
		return 1U + extent->codeword;
	return extent->pair_side > 0;
}
