/* Link adaptation: from an estimate of the SINR to an MCS that meets a service's error target. */
#pragma once

#include "nr/mcs.h"

/* The SINR at which a code of this many bits per resource element fails one time in ten. */
float link_required_db(double efficiency);

/* About the inverse. */
float link_efficiency(float sinr_db);

/* How many standard deviations more than at one in ten an error rate asks for. */
float link_sigmas(double error_rate);

/* What each index of a table requires. */
struct link_ladder {
	const struct mcs_table *table;
	float required_db[MCS_MAX];
};

void link_ladder_init(struct link_ladder *ladder, const struct mcs_table *table);

/* The highest index that the SINR supports, or 0. */
uint8_t link_ladder_climb(const struct link_ladder *ladder, float sinr_db);

/* Moves an outer loop's offset, so that failures settle at `target`. */
float link_outer_loop(float offset_db, double target, bool failed);
