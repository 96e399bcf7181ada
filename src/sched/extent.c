#include "sched/extent.h"

#include <math.h>

/* A run narrower than a subband misses the averaging that a subband's report has in it. */
static const float narrowest_pieces = 0.7F;

struct prb_set extent_prbs(const struct extent *extent, const struct route *route)
{
	const struct dedicated_config *dedicated = route->dedicated;

	if (extent->shape == FDRA_BITMAP)
		return rbg_prbs(&dedicated->rbgs, extent->rbgs);
	if (extent->shape == FDRA_INTERLEAVED)
		return vrb_prbs(dedicated_bwp(dedicated), route->pxsch->vrb_bundle, extent->run);
	if (extent->shape == FDRA_DCH)
		return dch_prbs(route->dch, extent->run);
	return prb_set_of(extent->run);
}

float extent_pieces(const struct extent *extent, const struct route *route)
{
	float pieces = MAX((float)extent->run.count / (float)route->dedicated->rbgs.size,
			   narrowest_pieces);

	if (extent->shape == FDRA_DCH)
		return fmaxf(pieces, narrowest_pieces * (float)route->dch->settings.parts);
	return pieces;
}
