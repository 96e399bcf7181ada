/* The resources of one uplink grant. */
#pragma once

#include "sched/state.h"

/* The codewords of a PUSCH. They differ only in their layers. */
struct pusch_place {
	struct extent extents[2];
	uint8_t count;
};

/* Both are false if there is no room. `uci_bits` is what its UCI costs. */
bool pusch_place_new(struct cell *cell, const struct ue *ue, const struct route *route,
		     uint32_t row, uint32_t bytes, uint16_t uci_bits, struct pusch_place *place);

/* For the next round of one block, or of two if the second is not NULL. */
bool pusch_place_again(struct cell *cell, const struct ue *ue, const struct route *route,
		       uint32_t row, const struct harq_block *const blocks[2],
		       struct pusch_place *place);
