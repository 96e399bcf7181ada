/* From a SINR and resources to an MCS and the size of a block. */
#pragma once

#include "sched/extent.h"

struct block_size {
	uint8_t mcs_index;
	uint8_t lessons;
	uint32_t bytes;
};

/* The fewest resource elements on which the route can send a block of any use. */
uint32_t size_least_res(const struct route *route);

/* The highest index that the route may use at this SINR. */
uint8_t size_highest_mcs(const struct route *route, float sinr_db);
uint32_t size_bytes(const struct route *route, uint32_t mcs_index, uint32_t res, uint32_t layers);

/* The largest block that the extent carries at this SINR. */
struct block_size size_largest(const struct route *route, const struct extent *extent,
			       float sinr_db);

/* The same at the lowest MCS that still holds `bytes`: spare room buys reliability, not padding. */
struct block_size size_for(const struct route *route, const struct extent *extent, float sinr_db,
			   uint32_t bytes);
