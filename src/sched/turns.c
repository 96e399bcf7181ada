#include "sched/turns.h"

#include "sched/offer.h"

enum {
	/* With 4 downlink slots to each uplink slot, that leaves an eighth of the PUCCHs free. */
	MOST_SHARES = 7,
	RECOVERY_SLOTS = 1000,
};

uint32_t turns_shares(const struct turns *turns, uint32_t waiting)
{
	return waiting > OFFER_MAX ? (uint32_t)(MOST_SHARES - turns->cut) : 1;
}

void turns_follow(struct turns *turns, struct slot now, bool was_short)
{
	if (was_short)
		*turns = (struct turns){(uint8_t)MIN(turns->cut + 1, MOST_SHARES - 1), now};
	else if (turns->cut && slot_since(now, turns->changed) >= RECOVERY_SLOTS)
		*turns = (struct turns){turns->cut - 1, now};
}
