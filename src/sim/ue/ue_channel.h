/* What attached and random-access UEs share: position, random streams and PDCCH decoding. */
#pragma once

#include "sim/air/air.h"
#include "sim/ue/csi_measurement.h"
#include "sim/ue/transmitter.h"

/* What the UEs of a class share. */
struct sim_ue_class {
	struct channel_config channel; /* as it is now */
	struct fading_profile *profile;
	struct csi_measurements measurements; /* in a DU's cell, each UE's RRC has its own */
};

/* A UE's position in the cell. It keeps this when it attaches. */
struct ue_position {
	uint32_t identity; /* chooses its fading: a static UE's RNTI, or a number above all RNTIs */
	double place;	   /* in the ranges of its class's channel, from 0 to 1 */
};

enum ue_channel_stream {
	UE_STREAM_FADING, /* one for each direction */
	UE_STREAM_NOISE = DIRECTIONS,
	UE_STREAM_TRAFFIC,
};

/*
 * Each UE has its own random streams, so other UEs do not affect it. The MAC's streams lie lower.
 */
static inline struct rng ue_channel_stream(uint64_t seed, uint32_t identity, uint32_t stream)
{
	return rng_seed(seed, UINT64_C(1) << 48 | (uint64_t)identity << 8 | stream);
}

static inline double ue_position_within(const struct ue_position *position, const double range[2])
{
	return range[0] + position->place * (range[1] - range[0]);
}

bool ue_channel_decodes_pdcch(const struct information *information, struct fading *fading,
			      struct rng *rng, struct slot slot, const struct air_dci *dci);
