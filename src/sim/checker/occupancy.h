/*
 * The resources in use in one slot. Each function marks some, and returns whether they were free.
 */
#pragma once

#include "sim/air/air.h"

struct occupancy {
	struct prb_set used[DIRECTIONS][SLOT_SYMBOLS];
	struct dch_occupancy {
		struct area area; /* of all the slot's Dchs; it has the symbols of the first */
		uint16_t dmrs_symbols;
		struct prb_set parts[DCH_MAX_PARTS];
	} dch[DIRECTIONS];
	struct prb_set sequences[SLOT_SYMBOLS]; /* the PRBs that PUCCH format 0 has used */
	uint16_t shifts[SLOT_SYMBOLS][PRB_MAX]; /* their cyclic shifts in use */
};

void occupancy_clear(struct occupancy *occupancy);
bool occupancy_mark(struct occupancy *occupancy, enum direction direction, const struct area *area);

/* Marks an area. What is in use within `allowed` does not count as a conflict. */
bool occupancy_mark_over(struct occupancy *occupancy, enum direction direction,
			 const struct area *area, const struct overlay *allowed);

/* Marks only the Dch channels' parts of their PRBs. The channels must exist in the layout. */
bool occupancy_mark_parts(struct occupancy *occupancy, enum direction direction,
			  const struct p7_dch *dch);

/* The resource must lie within the band and the slot. */
bool occupancy_mark_pucch(struct occupancy *occupancy, const struct pucch *pucch);
