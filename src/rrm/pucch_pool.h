/* Pools of periodic uplink resources (SR, CSI reports, SRS), shared out by UE index. */
#pragma once

#include "rrm/builder.h"

enum {
	POOL_MOST_PER_SLOT = 80, /* of each kind, so that a slot's PDUs fit in one UL_TTI.request */
	POOL_LONGEST_SR_MS = 80,
	POOL_LONGEST_CSI_SLOTS = 320,
	POOL_SUBBAND_PERIOD_MS = 40, /* the longest for subband CSI and SRS: older ones mislead even
						at walking pace */
};

/* The period grows until `preferred_resources` are enough; the longest may use `most_resources`. */
struct pool_request {
	uint32_t ues;
	uint32_t shortest_slots, longest_slots; /* of the period */
	uint32_t preferred_resources, most_resources;
	bool for_sr; /* only periods that an SR can have */
};

/* Whether SchedulingRequestResourceConfig has this one of TS 38.331's periods at the spacing. */
bool pool_is_sr_period(uint32_t slots, uint32_t mu);

/* The next such period that is a multiple of the TDD pattern, or else the longest. */
uint32_t pool_nearest_sr_period(const struct carrier *carrier, uint32_t slots);

/* The longest periodicity of TS 38.331 that is within `slots`, which is at least 1. */
uint32_t pool_period_at_most(uint32_t slots);
/* Narrows a request to the period that the file states under `key`, unless that is auto. */
bool pool_fix_period(struct rrm_builder *builder, struct pool_request *request, int32_t period,
		     const char *key);
/* Sets the period and the number of resources of a pool whose symbols are set. False if none fits.
 */
bool pool_size(struct pucch_pool *pool, const struct carrier *carrier, struct pool_request request);
/* Sizes the pool of short CSI reports, from the request for the long ones. */
void rrm_configure_short_csi(struct rrm_builder *builder, struct pool_request request);

/* How many slots of a period the pool can use. */
uint32_t pool_occasions(const struct pucch_pool *pool, const struct carrier *carrier,
			uint32_t period);
/* Fills in when the pool's UE number `index` sends, and returns the number of its resource. */
uint32_t pool_assign(const struct pucch_pool *pool, const struct carrier *carrier, uint32_t index,
		     struct periodic *when);
