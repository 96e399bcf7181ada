/* Link adaptation of the PDCCH: the aggregation level that a UE's channel needs. */
#pragma once

#include "sched/ue/ue.h"

/* The log2 of the lowest level that is enough, or of the highest that the search space has. */
uint32_t aggregation_level_log2(const struct ue *ue, const struct bearer *bearer,
				const struct search_space *space);
