/* What the simulated receivers write down, and what they all need to receive. */
#pragma once

#include "config/config.h"
#include "sim/checker/breach.h"
#include "sim/link/information.h"
#include "sim/word_model.h"
#include "stats/stats.h"

enum {
	TRUTH_TABLES = MCS_TABLES + MCS_MAX_OWN_TABLES
};

struct phy_host;

struct truth {
	const struct config *config;
	struct phy_host *host;
	bool sees_mac; /* see struct phy_host */
	struct information information;
	struct word_model word_model; /* in the extended profile */
	struct stats *stats;
	struct breaches breaches;
	/* How many blocks of each service came on each MCS table. */
	uint64_t table_blocks[CONFIG_MAX_SERVICES][DIRECTIONS][TRUTH_TABLES];
};
