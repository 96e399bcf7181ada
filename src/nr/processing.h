/* UE processing times. They are in half symbols, because capability 2 has such values. */
#pragma once

#include "nr/dedicated.h"

/*
 * N1 + d1,1: from the end of a PDSCH to the start of its HARQ-ACK, TS 38.214 5.3. `pdcch_symbols`
 * is the mask of the scheduling PDCCH.
 */
uint32_t processing_pdsch_halves(const struct dedicated_config *dedicated, const struct tdra *tdra,
				 uint16_t pdcch_symbols);

/* N2 + d2,1: from the end of a PDCCH to the start of its PUSCH, TS 38.214 6.4. */
uint32_t processing_pusch_halves(const struct dedicated_config *dedicated,
				 bool starts_with_dmrs_alone);

/* The timing advance of a UE at this distance, with FR1's N_TA,offset: TS 38.211 4.3.1. */
uint32_t processing_advance_halves(uint32_t mu, uint32_t distance_m);

/* Whether `halves` pass from the start of symbol `from` to symbol `to`, `slots` later. */
static inline bool processing_fits(uint32_t halves, uint32_t from, uint32_t slots, uint32_t to)
{
	return 2 * (slots * SLOT_SYMBOLS + to) >= 2 * from + halves;
}

/* Both times above are this much longer, to the PUSCH's start, when UCI moves onto it:
 * TS 38.213 9.2.5. */
enum {
	PROCESSING_MULTIPLEX_HALVES = 2
};

/* Z: from the end of a PDCCH that requests CSI to the PUSCH's start, TS 38.214 table 5.4-2. */
uint32_t processing_csi_halves(const struct dedicated_config *dedicated);

/* d: what Z grows by when a PUCCH overlaps that PUSCH, TS 38.213 9.2.5. */
static inline uint32_t processing_csi_multiplex_halves(uint32_t mu)
{
	return mu < 2 ? 4 : 6;
}
