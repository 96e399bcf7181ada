/* Whether a UE can monitor all its search spaces, in any slot and on any C-RNTI: TS 38.213 10.1. */
#pragma once

#include "nr/dedicated.h"

/* The most that the search spaces can need in a slot, or in a span if the UE monitors by span. */
struct pdcch_effort pdcch_budget_needed(const struct dedicated_config *dedicated,
					uint32_t full_format_sizes);
struct pdcch_effort pdcch_budget_limit(const struct dedicated_config *dedicated);

/* `full_format_sizes` is 1 if DCI 0_1 and 1_1 have one size, else 2. */
bool pdcch_budget_holds(const struct dedicated_config *dedicated, uint32_t full_format_sizes);
