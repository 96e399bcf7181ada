/* Which PUSCHs the PDCCH of each slot of the TDD pattern can grant. */
#pragma once

#include "sched/params/bearer.h"

/* Masks of a UE class's PUSCH TDRAs. */
struct pusch_timing {
	uint16_t due;	/* for the slots that no later PDCCH grants */
	uint16_t early; /* for those that a later one grants too */
	uint16_t
		uci; /* of the early ones, the last in time to carry UCI where the due one is not */
	uint16_t csi; /* those with the least K2 that leaves time for aperiodic CSI */
};

/* `timings` must be zeroed. The UE processes `most_dcis` uplink DCIs in a slot. */
void pusch_timing_init(struct pusch_timing timings[TDD_MAX_SLOTS], const struct bearer *bearer,
		       const struct carrier *carrier, uint32_t most_dcis);

/* Whether the TDRA has the symbols of the PUCCH, and is used only where that can spare them. */
static inline bool pusch_timing_covers_pucch(const struct bearer *bearer, const struct tdra *tdra)
{
	return bearer->dedicated->uci.enabled && tdra_end(tdra) == SLOT_SYMBOLS;
}
