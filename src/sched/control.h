/* Room on the PDCCH. */
#pragma once

#include "sched/state.h"

enum {
	CONTROL_MAX_CANDIDATES = 2 * PDCCH_MAX_CANDIDATES
};

void control_init(struct cell *cell);

/* The UE's candidates in a search space, at the levels that suit its channel, lowest first. */
struct candidates {
	const struct search_space *space;
	size_t count;
	struct candidate {
		uint8_t cce, level;
	} list[CONTROL_MAX_CANDIDATES];
};

void control_list(const struct cell *cell, const struct ue *ue, const struct route *route,
		  const struct search_space *space, struct candidates *candidates);
struct pdcch control_of(const struct route *route, const struct search_space *space,
			struct candidate candidate, uint32_t symbol);

/* Finds free CCEs at the start of the slot. */
bool control_find(const struct cell *cell, const struct ue *ue, const struct route *route,
		  struct pdcch *control);
bool control_is_free(const struct cell *cell, const struct coreset *coreset,
		     struct candidate candidate);
void control_take(struct cell *cell, const struct pdcch *pdcch);

/* Marks the CCEs of a CORESET that lie on any of these blocks. */
void control_cover(struct cce_map *map, const struct coreset *coreset, const struct prb_set *prbs);

/* Works out which CCEs lie on blocked blocks. */
void control_block(struct cell *cell);
