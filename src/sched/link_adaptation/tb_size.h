/* From a SINR and an allocation to an MCS and a TBS. */
#pragma once

#include "sched/link_adaptation/olla.h"

struct tb_size {
	uint8_t mcs_index;
	uint8_t olla_steps; /* a mask of enum olla_step */
	uint32_t bytes;
};

/* The highest index that the bearer may use at this SINR. */
uint8_t tb_size_highest_mcs(const struct bearer *bearer, float sinr_db);

/* The largest TB that the allocation carries at this SINR. */
struct tb_size tb_size_largest(const struct bearer *bearer, const struct allocation *allocation,
			       float sinr_db);

/* The same at the lowest MCS that still holds `bytes`: spare room buys reliability, not padding. */
struct tb_size tb_size_for(const struct bearer *bearer, const struct allocation *allocation,
			   float sinr_db, uint32_t bytes);
