#include "sched/params/allocation.h"

#include <math.h>

/* The diversity of a run narrower than a subband, which misses the averaging in a subband's CQI. */
static const float least_diversity = 0.7F;

struct prb_set allocation_prbs(const struct allocation *allocation, const struct bearer *bearer)
{
	const struct dedicated_config *dedicated = bearer->dedicated;

	if (allocation->fdra == FDRA_BITMAP)
		return rbg_prbs(&dedicated->rbgs, allocation->rbgs);
	if (allocation->fdra == FDRA_INTERLEAVED)
		return vrb_prbs(dedicated_bwp(dedicated), bearer->pxsch->vrb_bundle,
				allocation->run);
	if (allocation->fdra == FDRA_DCH)
		return dch_prbs(bearer->dch, allocation->run);
	return prb_set_of(allocation->run);
}

float allocation_diversity(const struct allocation *allocation, const struct bearer *bearer)
{
	float rbgs = (float)allocation->run.count / (float)bearer->dedicated->rbgs.size;
	float diversity = MAX(rbgs, least_diversity);

	if (allocation->fdra == FDRA_DCH)
		return fmaxf(diversity, least_diversity * (float)bearer->dch->settings.parts);
	return diversity;
}
