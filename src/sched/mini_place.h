/* Where in one unit a mini-slot and its PDCCH do the least harm. */
#pragma once

#include "sched/state.h"

struct mini_need {
	const struct ue *ue;
	const struct route *route;
	uint32_t rbgs;
	bool may_shrink; /* to all that an empty unit has */
};

struct mini_place {
	struct extent extent;
	struct pdcch pdcch; /* in an amendment */
	uint32_t cost;	    /* 0 if it punctures nothing */
};

/* In the symbols of the place's extent. False if there is no room. */
bool mini_place_pdsch(const struct cell *cell, const struct mini_need *need,
		      struct mini_place *place);

/* A PDCCH alone, for an uplink grant, at the first occasion that has room. */
bool mini_place_pdcch(const struct cell *cell, const struct ue *ue, const struct route *route,
		      struct pdcch *control);
