/* Localized channels: each RBG goes to the UE that the policy ranks best there. */
#pragma once

#include "sched/offer.h"

/* Deals the free RBGs among the offers in the mask `bidders`, within their backlogs and control
 * room. */
void lch_schedule(struct cell *cell, struct market *market, uint32_t bidders);
