/* Link adaptation: from an estimate of the SINR to an MCS that meets a service's error target. */
#pragma once

#include "nr/mcs.h"

/* The SINR at which a code of this many bits per resource element fails one time in ten. */
float link_required_db(double efficiency);

/* About the inverse. */
float link_efficiency(float sinr_db);

/* How much more SINR than for one in ten a short code needs for this error rate. */
float link_waterfall_db(double error_rate);

enum {
	LINK_MARGIN_STEPS = 32
};

/* How far below its estimate a SINR must be taken to be, by the estimate's doubt. */
struct link_margin {
	bool is_learnt; /* by the outer loop, so that all of these are 0 */
	float db[LINK_MARGIN_STEPS];
};

void link_margin_init(struct link_margin *margin, double error_rate);

/* `variance` is that of the SINR in dB about the estimate. */
float link_margin_db(const struct link_margin *margin, float variance);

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

/* Whether NACKs come often enough at this target for the outer loop to find the margin. */
bool link_can_learn(double error_rate);
