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
	uint32_t bytes; /* that wait */
	uint32_t res_per_prb;
	uint32_t wanted_rbgs; /* an estimate */
	struct extent extent;
	struct grant *grant; /* once it has its control channels */
};

/* False if none of the UE's time allocations fits in these symbols. */
bool offer_init(struct offer *offer, const struct cell *cell, struct ue *ue, int64_t rank,
		uint16_t symbols);

/* Whether the RBGs that it has hold all that waits. */
bool offer_is_met(const struct offer *offer, const struct cell *cell);

/* Takes the control channels. After that it must get an RBG and be closed. */
bool offer_open(struct offer *offer, struct cell *cell);
void offer_close(struct offer *offer, struct cell *cell);
