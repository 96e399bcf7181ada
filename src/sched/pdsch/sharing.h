/*
 * When more UEs wait than can compete in one slot, several share it, so that each has its turn
 * sooner. That takes a DCI and a PUCCH for each, so it is done only as far as those are to spare.
 */
#pragma once

#include "nr/slot.h"

enum {
	MAX_CANDIDATES = 16 /* the UEs that compete in one slot */
};

struct sharing {
	uint8_t most;	     /* scheduler.max_shares */
	uint8_t cut;	     /* how many shares the control channels have cost it */
	struct slot changed; /* when that last changed */
};

/* Among how many of the UEs that wait a slot is shared. */
uint32_t sharing_count(const struct sharing *sharing, uint32_t waiting);

/* After each slot. `was_short` is whether the control channels have held back a grant. */
void sharing_follow(struct sharing *sharing, struct slot now, bool was_short);
