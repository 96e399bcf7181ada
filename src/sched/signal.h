/* What a grant tells the PHY and the UE. */
#pragma once

#include "sched/ue.h"

/* Fills in the transmission and the rest of the DCI, for the next round of the grant's block. */
void signal_grant(struct grant *grant, const struct ue *ue, const struct route *route,
		  const struct extent *extent);
