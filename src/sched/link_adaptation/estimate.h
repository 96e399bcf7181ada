/* From a UE's channel state to the placement that suits it, and to the SINR of an allocation. */
#pragma once

#include "sched/link_adaptation/state.h"

/* Lch for a slow UE and Dch for a fast one, unless the configuration says which. */
enum placement estimate_placement(const struct ue *ue);

/* Under `frequency: auto`, whether the UE reports too seldom for its subband CQI to be followed. */
bool estimate_has_stale_subbands(const struct ue *ue);

/* An allocation without symbols or PRBs yet, in the placement and FDRA that suit the bearer. */
struct allocation estimate_start_allocation(const struct ue *ue, const struct bearer *bearer);

static inline bool estimate_follows_subbands(const struct ue *ue,
					     const struct allocation *allocation)
{
	return allocation->placement == PLACEMENT_LCH && ue->link->dl.has_subbands;
}

/* The UE's uplink efficiencies by RBG, if the allocation is to follow its SRS; otherwise NULL. */
const float *estimate_srs_efficiencies(const struct ue *ue, const struct allocation *allocation);

/* The likely SINR of each layer: the channel state plus OLLA's offset. */
float estimate_likely_db(const struct ue *ue, const struct bearer *bearer,
			 const struct allocation *allocation);

/* What the MCS may count on: that, less the fading margin of the bearer's BLER target. */
float estimate_sinr_db(const struct ue *ue, const struct bearer *bearer,
		       const struct allocation *allocation);

/* Bits per resource element over all layers, across the band: the rate by which a UE is ranked. */
float estimate_rate(const struct ue *ue, enum direction direction);
