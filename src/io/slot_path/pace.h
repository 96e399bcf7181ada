/* The PHY's pace: how much air time it gets through in the host's time. */
#pragma once

#include "util/base.h"

/* A zeroed one has seen no slot. */
struct pace {
	int64_t start_ns, start_air_ns; /* of the present measurement */
	int64_t latest_ns;
	bool is_slow;
};

/*
 * Call it for each slot. Returns the PHY's speed as a share of the clock's, once each time that it
 * has fallen behind for some seconds; otherwise 0.
 */
double pace_follow(struct pace *pace, int64_t air_ns, int64_t now_ns);
