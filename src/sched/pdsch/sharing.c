#include "sched/pdsch/sharing.h"

enum {
	/* With 4 downlink slots to each uplink slot, this leaves an eighth of the PUCCHs free. */
	MOST_SHARES = 7,
	RECOVERY_SLOTS = 1000,
};

uint32_t sharing_count(const struct sharing *sharing, uint32_t waiting)
{
	return waiting > MAX_CANDIDATES ? (uint32_t)(MOST_SHARES - sharing->cut) : 1;
}

void sharing_follow(struct sharing *sharing, struct slot now, bool was_short)
{
	if (was_short)
		*sharing = (struct sharing){(uint8_t)MIN(sharing->cut + 1, MOST_SHARES - 1), now};
	else if (sharing->cut && slot_since(now, sharing->changed) >= RECOVERY_SLOTS)
		*sharing = (struct sharing){sharing->cut - 1, now};
}
