/* A waiting UE that competes for a new TB in one area of the slot. */
#pragma once

#include "sched/pdsch/scheduler.h"

struct candidate {
	struct ue *ue;
	const struct bearer *bearer;
	int64_t rank;
	uint32_t bytes;	      /* that wait */
	uint32_t wanted_prbs; /* an estimate */
	uint32_t share;	      /* the RBGs that it may still get before its rank is penalized */
	struct allocation allocation;
	struct grant *grant; /* once it has its control channels */
};

/* Those for one area, best first. */
struct candidates {
	uint16_t symbols;
	uint32_t grants_left;
	uint32_t shares; /* see sharing_count() */
	size_t count;
	struct candidate list[MAX_CANDIDATES];
};

/* False if none of the UE's TDRAs fits in these symbols. */
bool candidate_init(struct candidate *candidate, const struct dl_grid *grid, struct ue *ue,
		    int64_t rank, uint16_t symbols);

float candidate_sinr_db(const struct candidate *candidate);

/* What its allocation carries. */
uint32_t candidate_tb_bytes(const struct candidate *candidate);

static inline bool candidate_is_satisfied(const struct candidate *candidate)
{
	return candidate->bytes < TBS_MAX_BYTES &&
	       candidate_tb_bytes(candidate) >= candidate->bytes;
}

/* Reserves its control channels, if its allocation is worth them. It must then be sent. */
bool candidate_open(struct candidate *candidate, const struct grant_maker *grants);
struct harq_tb candidate_send(const struct candidate *candidate, const struct grant_maker *grants,
			      float sinr_db);
