/* The PDCCH allocator: which CCEs a DCI can have in this slot, TS 38.213 10.1. */
#pragma once

#include "sched/grid/dl_grid.h"
#include "sched/ue/ue.h"

enum {
	CORESET_IDS = 12,
	CORESET_0_MAX_CCES = 16,
	CCE_WORDS = 3,
	MAX_FRAME_SLOTS = 40,
};

/* A bit for each CCE of each CORESET. */
struct cce_map {
	uint64_t used[CORESET_IDS][CCE_WORDS];
};

struct pdcch_candidate {
	uint8_t cce, level;
};

/* A UE's candidates at the level that suits its channel and at the next, lowest first. */
struct pdcch_candidates {
	size_t count;
	struct pdcch_candidate list[2 * PDCCH_MAX_CANDIDATES];
};

struct pdcch_allocator {
	const struct cell_params *params;
	struct dl_grid *grid;

	const uint32_t *hash_factors; /* this slot's */
	uint32_t used_cces;
	bool ran_out[DIRECTIONS];    /* a DCI of that direction found no CCEs */
	bool has_urgent_uplink;	     /* an uplink DCI of a bearer with a deadline was wanted */
	uint8_t urgent_uplink_level; /* that the latest such DCI needed, in any slot */
	struct cce_map cces;	     /* those that no further DCI can have */
	const struct coreset *held_coreset; /* see pdcch_hold(); NULL if nothing is held */
	struct pdcch_candidate held;

	struct cce_map barred;
	uint32_t frame_hash_factors[MAX_FRAME_SLOTS][PDCCH_HASHES]; /* see pdcch_hash_factor() */

	/* CORESET 0 may lie on the same PRBs as the others. */
	struct cce_map under_coreset_0[CORESET_0_MAX_CCES]; /* what each of its CCEs covers there */
	struct cce_map sent;				    /* the CCEs that carry a DCI */
};

void pdcch_init(struct pdcch_allocator *allocator, const struct cell_params *params,
		struct dl_grid *grid);

/* Keeps DCIs off the PRBs that the grid has barred, from the next slot on. */
void pdcch_follow_barred(struct pdcch_allocator *allocator);
void pdcch_follow_classes(struct pdcch_allocator *allocator);

void pdcch_open_slot(struct pdcch_allocator *allocator, struct slot now);

/* Clears `ran_out` and `has_urgent_uplink`. */
void pdcch_forget_shortage(struct pdcch_allocator *allocator);

void pdcch_list_candidates(const struct pdcch_allocator *allocator, const struct ue *ue,
			   const struct bearer *bearer, const struct search_space *space,
			   struct pdcch_candidates *candidates);

/* A PDCCH with an empty DCI of the bearer's format. */
struct pdcch pdcch_at(const struct bearer *bearer, const struct search_space *space,
		      struct pdcch_candidate candidate, uint32_t symbol);

bool pdcch_is_free(const struct pdcch_allocator *allocator, const struct coreset *coreset,
		   struct pdcch_candidate candidate);

/* The UE's first free candidate at the start of the slot. It reserves nothing. */
bool pdcch_find(struct pdcch_allocator *allocator, const struct ue *ue, const struct bearer *bearer,
		struct pdcch *pdcch);

/* Keeps the UE's first free candidate from all DCIs until pdcch_release(). False if it has none. */
bool pdcch_hold(struct pdcch_allocator *allocator, const struct ue *ue,
		const struct bearer *bearer);

static inline void pdcch_release(struct pdcch_allocator *allocator)
{
	allocator->held_coreset = NULL;
}

void pdcch_reserve(struct pdcch_allocator *allocator, const struct pdcch *pdcch);

/* The same for a common channel, in CORESET 0. */
bool pdcch_find_common(const struct pdcch_allocator *allocator, enum common_kind kind,
		       struct pdcch *pdcch);
