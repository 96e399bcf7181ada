/* The tapped delay lines of TR 38.901 7.7.2. */
#pragma once

#include "config/config.h"

enum {
	TDL_MAX_TAPS = 24
};

struct tdl {
	uint8_t taps;
	float delay[TDL_MAX_TAPS]; /* in delay spreads */
	float power_db[TDL_MAX_TAPS];
};

/* NULL for AWGN. */
const struct tdl *tdl_of(enum channel_model model);

/* A tap's share of the total power. */
double tdl_share(const struct tdl *tdl, uint32_t tap);
