#include "sched/extent.h"

#include <math.h>

/* A run narrower than a subband misses the averaging that a subband's report has in it. */
static const float narrowest_pieces = 0.7F;

struct prb_set extent_prbs(const struct extent *extent, const struct route *route)
{
	const struct radio *radio = route->radio;

	if (extent->shape == SHAPE_BITMAP)
		return rbg_prbs(&radio->rbgs, extent->rbgs);
	if (extent->shape == SHAPE_INTERLEAVED)
		return vrb_prbs(radio_bwp(radio), route->link->vrb_bundle, extent->run);
	if (extent->shape == SHAPE_CHANNELS)
		return dch_prbs(route->dch, extent->run);
	return prb_set_of(extent->run);
}

float extent_pieces(const struct extent *extent, const struct route *route)
{
	float pieces =
		MAX((float)extent->run.count / (float)route->radio->rbgs.size, narrowest_pieces);

	if (extent->shape == SHAPE_CHANNELS)
		return fmaxf(pieces, narrowest_pieces * (float)route->dch->settings.parts);
	return pieces;
}
