#include "sched/pdsch/mu_mimo.h"

#include <math.h>

#include "sched/link_adaptation/state.h"

enum {
	PAIRED_LAYERS = 2 /* the ports of one CDM group */
};

/* How many beams a UE may lie from the one that it reports, by rounding and by angular spread. */
static const double beam_error = 0.6;
static const float least_gain = 1.05F;

/* The gain of a linear array, relative to its peak, this many beams off. */
static double array_gain(uint32_t beams, double distance)
{
	double elements = (double)beams / CSI_OVERSAMPLING, half_phase = M_PI * distance / beams;

	return pow(sin(elements * half_phase) / (elements * sin(half_phase)), 2);
}

void mu_mimo_follow_config(struct pdsch_scheduler *scheduler)
{
	const struct cell_params *params = scheduler->params;
	uint32_t beams = 0;

	FOR_EACH_BIT(i, params->known_classes)
		beams = MAX(beams, params->classes[i].dedicated->csi.beams);
	for (uint32_t distance = 0; distance < beams; distance++)
		scheduler->beam_leak[distance] =
			(float)((array_gain(beams, distance - beam_error) +
				 array_gain(beams, distance + beam_error)) /
				2);
}

/* The SINR of one side: it has half the power, and hears the other's beam. */
static float paired_db(const struct pdsch_scheduler *scheduler, const struct candidate *side,
		       const struct candidate *other)
{
	uint32_t beams = side->bearer->dedicated->csi.beams;
	float leak = scheduler->beam_leak[(beams + side->ue->link->dl.pmi.beam -
					   other->ue->link->dl.pmi.beam) %
					  beams];
	float half = exp10f(candidate_sinr_db(side) / 10) / 2;

	return 10 * log10f(half / (1 + leak * half * (float)side->allocation.layers));
}

/* The candidate as one side of a pair on the PRBs of `shared`. */
static struct candidate as_side(const struct candidate *candidate, const struct allocation *shared,
				uint8_t side)
{
	struct candidate paired = *candidate;

	paired.allocation.run = shared->run;
	paired.allocation.rbgs = shared->rbgs;
	paired.allocation.layers = MIN(candidate->allocation.layers, PAIRED_LAYERS);
	paired.allocation.mu_mimo_side = side;
	return paired;
}

/* What a side carries, as a share of what it would alone on `layers`. */
static float kept_share(const struct pdsch_scheduler *scheduler, const struct candidate *side,
			const struct candidate *other, uint8_t layers)
{
	uint32_t bytes =
		tb_size_largest(side->bearer, &side->allocation, paired_db(scheduler, side, other))
			.bytes;
	struct candidate alone = *side;

	alone.allocation.mu_mimo_side = 0;
	alone.allocation.layers = layers;
	return (float)MIN(bytes, side->bytes) / (float)MAX(candidate_tb_bytes(&alone), 1U);
}

static bool can_pair(const struct candidate *candidate)
{
	return candidate->bearer->mu_mimo && dl_channel_has_reports(&candidate->ue->link->dl) &&
	       (candidate->allocation.fdra == FDRA_BITMAP ||
		candidate->allocation.fdra == FDRA_RUN);
}

/* Co-scheduled UEs have the same DMRS: TS 38.214 5.1.6.2. */
static bool can_join(const struct candidate *other, const struct candidate *candidate)
{
	return !other->grant && can_pair(other) &&
	       other->allocation.fdra == candidate->allocation.fdra &&
	       other->allocation.symbols == candidate->allocation.symbols &&
	       allocation_dmrs_symbols(&other->allocation, other->bearer) ==
		       allocation_dmrs_symbols(&candidate->allocation, candidate->bearer);
}

static struct candidate *best_partner(const struct pdsch_scheduler *scheduler,
				      struct candidates *candidates,
				      const struct candidate *candidate)
{
	struct candidate first = as_side(candidate, &candidate->allocation, 1), *best = NULL;
	float best_gain = least_gain;

	if (!allocation_is_useful(&first.allocation, first.bearer))
		return NULL;
	for (struct candidate *other = candidates->list;
	     other < candidates->list + candidates->count; other++) {
		struct candidate second = as_side(other, &candidate->allocation, 2);
		float weight, gain;

		if (!can_join(other, candidate))
			continue;
		weight = exp2f(fminf((float)(candidate->rank - other->rank) / POLICY_DOUBLING, 0));
		gain = kept_share(scheduler, &first, &second, candidate->allocation.layers) +
		       weight * kept_share(scheduler, &second, &first, other->allocation.layers);
		if (gain > best_gain) {
			best = other;
			best_gain = gain;
		}
	}
	return best;
}

static bool send_with(const struct pdsch_scheduler *scheduler, const struct candidate *candidate,
		      struct candidate *partner)
{
	struct candidate sides[2] = {as_side(candidate, &candidate->allocation, 1),
				     as_side(partner, &candidate->allocation, 2)};
	const float sinr_db[2] = {paired_db(scheduler, &sides[0], &sides[1]),
				  paired_db(scheduler, &sides[1], &sides[0])};
	struct harq_tb tbs[2];

	if (!candidate_open(&sides[1], scheduler->grants))
		return false;
	partner->grant = sides[1].grant;
	for (size_t i = 0; i < 2; i++)
		tbs[i] = candidate_send(&sides[i], scheduler->grants, sinr_db[i]);
	grant_pair(scheduler->grants, sides[0].grant, sides[1].grant);
	harq_pair(&tbs[0], &tbs[1]);
	return true;
}

bool mu_mimo_send_pair(const struct pdsch_scheduler *scheduler, struct candidates *candidates,
		       const struct candidate *candidate)
{
	struct candidate *partner =
		can_pair(candidate) ? best_partner(scheduler, candidates, candidate) : NULL;

	return partner && send_with(scheduler, candidate, partner);
}
