/* A waiting UE's bid for new downlink data in one area of the slot. */
#pragma once

#include "sched/grant.h"

enum {
	OFFER_MAX = 16 /* the UEs that compete in one slot */
};

struct offer {
	struct ue *ue;
	const struct route *route;
	int64_t rank;
	uint32_t bytes;	      /* that wait */
	uint32_t wanted_prbs; /* an estimate */
	uint32_t share;	      /* in a crowd: the RBGs that it may still win before it steps back */
	struct extent extent;
	struct grant *grant; /* once it has its control channels */
};

/* The offers for one area, best first. */
struct market {
	uint16_t symbols;
	uint32_t grants; /* that may still be made */
	uint32_t shares; /* see turns_shares() */
	size_t count;
	struct offer offers[OFFER_MAX];
};

/* False if none of the UE's time allocations fits in these symbols. */
bool offer_init(struct offer *offer, const struct cell *cell, struct ue *ue, int64_t rank,
		uint16_t symbols);

/* What its extent carries. */
uint32_t offer_bytes(const struct offer *offer, const struct cell *cell);

static inline bool offer_is_met(const struct offer *offer, const struct cell *cell)
{
	return offer->bytes < TBS_MAX_BYTES && offer_bytes(offer, cell) >= offer->bytes;
}

/* Takes the control channels, if its extent is worth them. After that it must be closed. */
bool offer_open(struct offer *offer, struct cell *cell);

/* Sends the block, at a SINR that `sinr_db` states. */
void offer_close_at(struct offer *offer, struct cell *cell, float sinr_db);
