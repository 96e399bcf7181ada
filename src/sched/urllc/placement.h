/* Where in given symbols a mini-slot and its PDCCH puncture the least. */
#pragma once

#include "sched/urllc/preemption.h"

struct mini_slot_need {
	const struct ue *ue;
	const struct bearer *bearer;
	uint32_t rbgs;
	bool may_shrink; /* to all that the symbols could offer if they had no PDSCH */
};

struct mini_slot_place {
	struct allocation allocation;
	struct pdcch pdcch; /* in an amendment */
	uint32_t cost;	    /* 0 if it punctures nothing */
};

/* In the symbols of the place's allocation. False if there is no room. */
bool placement_find_pdsch(const struct preemption *preemption, const struct mini_slot_need *need,
			  struct mini_slot_place *place);

/* A PDCCH alone, for an uplink grant, at the first monitoring occasion that has room. */
bool placement_find_pdcch(const struct preemption *preemption, const struct ue *ue,
			  const struct bearer *bearer, struct pdcch *pdcch);
