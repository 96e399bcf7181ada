/* What a chart draws. */
#pragma once

#include "stats/histogram.h"

enum {
	CURVE_MAX_POINTS = 200
};

/* A staircase: each point's y holds from its x to the next point's. */
struct curve {
	size_t count;
	struct point {
		double x, y;
	} points[CURVE_MAX_POINTS];
};

void curve_add(struct curve *curve, double x, double y);

/*
 * The share of packets that took longer than x milliseconds, which is never too low. A dropped
 * packet took longer than any x, so the curve ends at their share. Empty if none was delivered.
 */
void curve_of_tail(struct curve *curve, const struct histogram *latency_ns, uint64_t dropped);
