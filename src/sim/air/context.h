/*
 * What all simulated receivers share: the configuration, the link model's tables, and the counters.
 */
#pragma once

#include "config/config.h"
#include "sim/air/violation.h"
#include "sim/link/information.h"
#include "sim/link/word_model.h"
#include "stats/stats.h"

enum {
	SIM_MCS_TABLES = MCS_TABLES + MCS_MAX_OWN_TABLES
};

struct phy_host;

struct sim_context {
	const struct config *config;
	struct phy_host *host;
	bool sees_mac; /* see struct phy_host */
	struct information information;
	struct word_model word_model; /* in the extended profile */
	struct stats *stats;
	struct violations violations;
	/* How many TBs of each service used each MCS table. */
	uint64_t tbs_by_table[CONFIG_MAX_SERVICES][DIRECTIONS][SIM_MCS_TABLES];
};
