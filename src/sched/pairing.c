#include "sched/pairing.h"

#include <math.h>

#include "sched/placement.h"

enum {
	PAIRED_LAYERS = 2 /* the ports of one CDM group */
};

/* A UE may lie this many beams from the one it reports, by rounding and by angular spread. */
static const double beam_doubt = 0.6;
static const float least_gain = 1.05F;

/* The gain of a row of antennas, relative to its peak, this many beams off. */
static double array_gain(uint32_t beams, double distance)
{
	double elements = (double)beams / CSI_OVERSAMPLING, half_phase = M_PI * distance / beams;

	return pow(sin(elements * half_phase) / (elements * sin(half_phase)), 2);
}

void pairing_init(struct cell *cell)
{
	uint32_t beams = 0;

	for (size_t i = 0; i < cell->config->ue_class_count; i++)
		beams = MAX(beams, cell->groups[i].dedicated->csi.beams);
	for (uint32_t distance = 0; distance < beams; distance++)
		cell->beam_leak[distance] = (float)((array_gain(beams, distance - beam_doubt) +
						     array_gain(beams, distance + beam_doubt)) /
						    2);
}

/* Each has half the power, and hears the other's beam. */
static float paired_db(const struct cell *cell, const struct offer *offer,
		       const struct offer *other)
{
	uint32_t beams = offer->route->dedicated->csi.beams;
	float leak = cell->beam_leak[(beams + offer->ue->downlink.beam - other->ue->downlink.beam) %
				     beams];
	float half =
		exp10f(placement_sinr_db(cell, offer->ue, offer->route, &offer->extent) / 10) / 2;

	return 10 * log10f(half / (1 + leak * half * (float)offer->extent.layers));
}

/* The offer as one side of a pair on the resources of `place`. */
static struct offer paired(const struct offer *offer, const struct extent *place, uint8_t side)
{
	struct offer result = *offer;

	result.extent.run = place->run;
	result.extent.rbgs = place->rbgs;
	result.extent.layers = MIN(offer->extent.layers, PAIRED_LAYERS);
	result.extent.pair_side = side;
	return result;
}

/* What a side carries, as a share of what it would alone. */
static float kept_share(const struct cell *cell, const struct offer *side,
			const struct offer *other, uint8_t layers)
{
	struct offer alone = *side;
	uint32_t bytes =
		size_largest(side->route, &side->extent, paired_db(cell, side, other)).bytes;

	alone.extent.pair_side = 0;
	alone.extent.layers = layers;
	return (float)MIN(bytes, side->bytes) / (float)MAX(offer_bytes(&alone, cell), 1U);
}

static bool can_pair(const struct offer *offer)
{
	return offer->route->pairs && offer->ue->downlink.band.samples &&
	       (offer->extent.shape == FDRA_BITMAP || offer->extent.shape == FDRA_RUN);
}

static bool can_share(const struct offer *offer, const struct offer *other)
{
	return !other->grant && can_pair(other) && other->extent.shape == offer->extent.shape &&
	       other->extent.symbols == offer->extent.symbols &&
	       extent_dmrs_symbols(&other->extent, other->route) ==
		       extent_dmrs_symbols(&offer->extent, offer->route);
}

static struct offer *best_partner(const struct cell *cell, struct market *market,
				  const struct offer *offer)
{
	struct offer first = paired(offer, &offer->extent, 1), *best = NULL;
	float best_gain = least_gain;

	for (struct offer *other = market->offers; other < market->offers + market->count;
	     other++) {
		struct offer second = paired(other, &offer->extent, 2);
		float weight =
			      exp2f(fminf((float)(offer->rank - other->rank) / POLICY_DOUBLING, 0)),
		      gain;

		if (!can_share(offer, other) ||
		    extent_res(&first.extent, offer->route) < offer->route->least_res)
			continue;
		gain = kept_share(cell, &first, &second, offer->extent.layers) +
		       weight * kept_share(cell, &second, &first, other->extent.layers);
		if (gain > best_gain) {
			best = other;
			best_gain = gain;
		}
	}
	return best;
}

void pairing_join(struct cell *cell, struct grant *a, struct grant *b)
{
	const struct grant *grants = cell->result.grants[DOWNLINK];

	a->transmission.partner = (uint8_t)(b - grants + 1);
	b->transmission.partner = (uint8_t)(a - grants + 1);
	cell->stats->dl.mu_mimo_grants += 2;
}

static void remember(const struct offer *offer, const struct offer *other)
{
	offer->ue->link[DOWNLINK].harq.block[offer->grant->transmission.harq].partner =
		(struct harq_partner){other->ue->index, other->grant->transmission.harq};
}

static bool close_pair(struct cell *cell, struct offer *offer, struct offer *partner)
{
	struct offer first = paired(offer, &offer->extent, 1),
		     second = paired(partner, &offer->extent, 2);
	float first_db = paired_db(cell, &first, &second),
	      second_db = paired_db(cell, &second, &first);

	if (!offer_open(&second, cell))
		return false;
	partner->grant = second.grant;
	offer_close_at(&first, cell, first_db);
	offer_close_at(&second, cell, second_db);
	pairing_join(cell, first.grant, second.grant);
	remember(&first, &second);
	remember(&second, &first);
	return true;
}

void pairing_close(struct cell *cell, struct market *market, struct offer *offer)
{
	struct offer *partner = can_pair(offer) ? best_partner(cell, market, offer) : NULL;

	if (!partner || !close_pair(cell, offer, partner))
		offer_close_at(offer, cell,
			       placement_sinr_db(cell, offer->ue, offer->route, &offer->extent));
}
