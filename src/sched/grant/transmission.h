/* What a grant tells the PHY. */
#pragma once

#include "sched/harq/harq.h"

/* Describes the next round of a TB, with its pending CBGs, and chooses its RV. */
void transmission_describe(struct transmission *sent, const struct harq_tb *tb,
			   const struct allocation *allocation);
