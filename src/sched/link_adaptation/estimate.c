#include "sched/link_adaptation/estimate.h"

#include "sched/grid/run.h"

enum {
	SRS_VALID_PERIODS = 3,
	WALKER_COHERENCE_MS = 18, /* 9 / (16 pi f) at the 10 Hz of 3 km/h and 3.5 GHz */
};

enum placement estimate_placement(const struct ue *ue)
{
	enum frequency_mode mode = ue->ue_class->cell->scheduler.frequency;

	if (mode == FREQUENCY_WIDEBAND)
		return PLACEMENT_WIDEBAND;
	if (mode == FREQUENCY_DCH || (mode == FREQUENCY_AUTO && ue->link->dl.is_fast))
		return PLACEMENT_DCH;
	return PLACEMENT_LCH;
}

/* Whether the mean of the UE's reports predicts better than the latest. */
static bool averages_cqi(const struct ue *ue)
{
	return ue->link->dl.is_fast && estimate_placement(ue) == PLACEMENT_DCH;
}

struct allocation estimate_start_allocation(const struct ue *ue, const struct bearer *bearer)
{
	struct allocation allocation = {
		.fdra = bearer->bitmaps ? FDRA_BITMAP : FDRA_RUN,
		.placement = (uint8_t)estimate_placement(ue),
		.layers = bearer->direction == DOWNLINK ? MIN(ue->link->dl.rank, bearer->max_layers)
							: 1,
	};

	/* Diversity serves a strict BLER target better than subband CQI does. */
	if (bearer->reliable && ue->ue_class->cell->scheduler.frequency == FREQUENCY_AUTO)
		allocation.placement = PLACEMENT_DCH;
	if (allocation.placement != PLACEMENT_DCH)
		return allocation;
	if (bearer->dch)
		allocation.fdra = FDRA_DCH;
	else if (bearer->interleaves)
		allocation.fdra = FDRA_INTERLEAVED;
	else if (!bearer->bitmaps)
		allocation.placement = PLACEMENT_WIDEBAND;
	return allocation;
}

const float *estimate_srs_efficiencies(const struct ue *ue, const struct allocation *allocation)
{
	const struct ul_channel *channel = &ue->link->ul;
	int64_t valid_slots = (int64_t)SRS_VALID_PERIODS * ue->clock->carrier->srs.period_slots;

	if (!channel->has_srs || slot_since(ue->clock->now, channel->srs_slot) > valid_slots ||
	    allocation->placement != PLACEMENT_LCH ||
	    allocation->layers + allocation->other_layers != 1)
		return NULL;
	return channel->rbg_efficiency;
}

static float downlink_db(const struct ue *ue, const struct allocation *allocation)
{
	const struct rbg_layout *rbgs = &ue_dedicated(ue)->rbgs;
	const struct dl_channel *channel = &ue->link->dl;
	float efficiency[RBG_MAX], mean;

	if (!estimate_follows_subbands(ue, allocation))
		return dl_channel_wideband_db(channel, allocation->layers, averages_cqi(ue));
	if (allocation->fdra == FDRA_BITMAP) {
		mean = dl_channel_mean_efficiency(channel, rbgs, allocation->rbgs);
	} else {
		dl_channel_list_efficiencies(channel, efficiency);
		mean = run_mean_efficiency(allocation->run, rbgs, efficiency);
	}
	return dl_channel_effective_db(channel, mean, allocation->layers);
}

static float uplink_db(const struct ue *ue, const struct allocation *allocation)
{
	const float *efficiency = estimate_srs_efficiencies(ue, allocation);

	if (efficiency)
		return sinr_required_db(
			run_mean_efficiency(allocation->run, &ue_dedicated(ue)->rbgs, efficiency));
	return ul_channel_codeword_db(&ue->link->ul, allocation->codeword,
				      (uint32_t)allocation->layers + allocation->other_layers);
}

float estimate_likely_db(const struct ue *ue, const struct bearer *bearer,
			 const struct allocation *allocation)
{
	return olla_offset_db(&ue->link->olla[bearer->index][bearer->direction], allocation) +
	       (bearer->direction == UPLINK ? uplink_db(ue, allocation)
					    : downlink_db(ue, allocation));
}

static float margin_db(const struct ue *ue, const struct bearer *bearer,
		       const struct allocation *allocation)
{
	float diversity = allocation_diversity(allocation, bearer);
	float variance = bearer->direction == UPLINK
				 ? ul_channel_variance(&ue->link->ul, diversity)
				 : dl_channel_variance(&ue->link->dl, diversity);

	return sinr_margin_db(&bearer->margin, variance);
}

float estimate_sinr_db(const struct ue *ue, const struct bearer *bearer,
		       const struct allocation *allocation)
{
	return estimate_likely_db(ue, bearer, allocation) -
	       (bearer->margin.is_left_to_olla ? 0 : margin_db(ue, bearer, allocation));
}

/* Between such reports even a walker looks fast, yet the latest still tells whose turn is best. */
static bool reports_seldom(const struct ue *ue)
{
	return ue->resources.csi.when.period > WALKER_COHERENCE_MS << ue->clock->carrier->mu;
}

/*
 * Such a report is used for long, so it misleads at half the change that makes a channel fast.
 */
bool estimate_has_stale_subbands(const struct ue *ue)
{
	const float stale_ratio = 0.3F;
	const struct dl_channel *channel = &ue->link->dl;

	return channel->has_subbands && reports_seldom(ue) &&
	       ue->ue_class->cell->scheduler.frequency == FREQUENCY_AUTO &&
	       channel->rbg_step_variance > 2 * channel->rbg_variance * stale_ratio;
}

static float channel_rate(const struct ue *ue, enum direction direction)
{
	const struct dl_channel *channel = &ue->link->dl;

	if (direction == UPLINK)
		return sinr_efficiency(ue->link->ul.snr_db.mean);
	if (averages_cqi(ue) && !reports_seldom(ue))
		return sinr_efficiency(dl_channel_wideband_db(channel, channel->rank, true)) *
		       (float)channel->rank;
	return channel->efficiency * (float)channel->rank;
}

float estimate_rate(const struct ue *ue, enum direction direction)
{
	float rate = channel_rate(ue, direction);

	return MAX(rate, ue->link->held_rate[direction]);
}
