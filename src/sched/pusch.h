/* One uplink grant: its resources, its codewords and its UCI. */
#pragma once

#include "sched/outcome.h"

struct pusch_order {
	struct ue *ue;
	const struct route *route;
	const struct failed_block *failed; /* NULL for new data */
	uint8_t row;
	bool wants_csi;
	const struct pdcch *pdcch; /* a mini-slot's own, or NULL for one at the slot's start */
};

/* NULL, with nothing changed, if the UE cannot take it or there is no room. */
const struct grant *pusch_grant(struct cell *cell, const struct pusch_order *order);
