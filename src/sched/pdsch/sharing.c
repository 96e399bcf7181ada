#include "sched/pdsch/sharing.h"

enum {
	RECOVERY_SLOTS = 1000
};

uint32_t sharing_count(const struct sharing *sharing, uint32_t waiting)
{
	return waiting > MAX_CANDIDATES ? (uint32_t)(sharing->most - sharing->cut) : 1;
}

void sharing_follow(struct sharing *sharing, struct slot now, bool was_short)
{
	if (was_short)
		sharing->cut = (uint8_t)MIN(sharing->cut + 1, sharing->most - 1);
	else if (sharing->cut && slot_since(now, sharing->changed) >= RECOVERY_SLOTS)
		sharing->cut--;
	else
		return;
	sharing->changed = now;
}
