/* Localized channels: each RBG goes to the UE that the policy ranks best there. */
#pragma once

#include "sched/pdsch/candidate.h"

/*
 * Allocates the free RBGs to the candidates of a mask, within their backlogs and control channels.
 * Returns the mask of those that got any. Their grants are open, and must be sent.
 */
uint32_t lch_allocate(struct pdsch_scheduler *scheduler, struct candidates *candidates,
		      uint32_t competing);
