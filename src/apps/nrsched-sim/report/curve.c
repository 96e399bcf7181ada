#include "apps/nrsched-sim/report/curve.h"

#include <assert.h>
#include <math.h>

#include "nr/slot.h"

void curve_add(struct curve *curve, double x, double y)
{
	assert(curve->count < CURVE_MAX_POINTS);
	curve->points[curve->count++] = (struct point){x, y};
}

/* The steps are even on a log axis, until each is a single packet. */
void curve_of_tail(struct curve *curve, const struct histogram *latency_ns, uint64_t dropped)
{
	double delivered = (double)latency_ns->count, all = delivered + (double)dropped;
	double shrink = pow(fmax(delivered, 2), -1.0 / (CURVE_MAX_POINTS - 3));
	uint64_t slower = latency_ns->count;

	curve->count = 0;
	while (slower) {
		uint64_t ns;

		slower = curve->count ? (uint64_t)((double)slower * shrink) : slower - 1;
		ns = histogram_quantile(latency_ns, (delivered - (double)slower) / delivered);
		curve_add(curve, (double)ns / NS_PER_MS, (double)(slower + dropped) / all);
	}
}
