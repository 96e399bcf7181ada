/* What UEs with and without a seat have in common: their channels, and how they hear a PDCCH. */
#pragma once

#include "sim/air.h"
#include "sim/ue/meter.h"
#include "sim/ue/transmitter.h"

/* What the UEs of a group share. */
struct terminal_class {
	struct channel_config channel; /* as it is now */
	struct fading_profile *profile;
	struct meter meter, aperiodic_meter;
};

/* Where a UE stands. It keeps this when it gets a seat. */
struct site {
	uint32_t identity; /* chooses its fading: a static UE's RNTI, or a number above all RNTIs */
	double place;	   /* in the ranges of its group's channel, from 0 to 1 */
};

enum antenna_stream {
	ANTENNA_FADING, /* one for each direction */
	ANTENNA_NOISE = DIRECTIONS,
	ANTENNA_TRAFFIC,
};

/* So that no UE's luck depends on which others there are. The MAC's streams lie lower. */
static inline struct rng antenna_stream(uint64_t seed, uint32_t identity, uint32_t stream)
{
	return rng_seed(seed, UINT64_C(1) << 48 | (uint64_t)identity << 8 | stream);
}

static inline double site_within(const struct site *site, const double range[2])
{
	return range[0] + site->place * (range[1] - range[0]);
}

bool antenna_decodes_pdcch(const struct information *information, struct fading *fading,
			   struct rng *rng, struct slot slot, const struct air_dci *dci);
