/* Localized channels: each RBG goes to the UE that the policy ranks best there. */
#pragma once

#include "sched/offer.h"

/* What is still to be dealt in one area. */
struct pool {
	uint32_t rbgs;
	uint32_t grants;
};

/* Deals RBGs among the offers in the mask `bidders`, within their backlogs and control room. */
void lch_schedule(struct cell *cell, struct offer *offers, uint32_t bidders, struct pool *pool);
