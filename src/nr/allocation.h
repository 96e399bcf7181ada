/* Resource allocation in frequency (FDRA) and time (TDRA), TS 38.214 5.1.2 and 6.1.2. */
#pragma once

#include "nr/prb.h"
#include "nr/slot.h"

enum {
	RBG_MAX = 19
};

/* The resource block groups (RBGs) of a BWP. In a mask of them, bit i is RBG i. */
struct rbg_layout {
	uint16_t prbs;
	uint8_t size; /* P */
	uint8_t count;
	uint8_t skew; /* PRBs that RBG 0 lacks, because RBGs align to the carrier's grid */
};

/* The RBGs of a BWP, which counts from the carrier's first PRB. `configuration` is 1 or 2. */
struct rbg_layout rbg_layout_of(struct prb_run bwp, uint32_t configuration);

/* The same with any size, as CSI subbands have it. */
struct rbg_layout rbg_layout_sized(struct prb_run bwp, uint32_t size);

/* The mask of the RBGs that have all P PRBs. */
uint32_t rbg_whole(const struct rbg_layout *layout);

static inline uint32_t rbg_of_prb(const struct rbg_layout *layout, uint32_t prb)
{
	return (prb + layout->skew) / layout->size;
}

struct prb_run rbg_run(const struct rbg_layout *layout, uint32_t rbg);
struct prb_set rbg_prbs(const struct rbg_layout *layout, uint32_t rbgs);
uint32_t rbg_prb_count(const struct rbg_layout *layout, uint32_t rbgs);

/* The RBGs that hold any of these PRBs. */
uint32_t rbg_touched(const struct rbg_layout *layout, const struct prb_set *prbs);

/* The resource indication value (RIV) of allocation type 1, TS 38.214 5.1.2.2.2. */
uint32_t riv_bits(uint32_t prbs);
uint32_t riv_encode(uint32_t prbs, struct prb_run run);
bool riv_decode(uint32_t prbs, uint32_t riv, struct prb_run *run);

/* Interleaved VRB-to-PRB mapping, in bundles of 2 or 4: TS 38.211 7.3.1.6. */
uint32_t vrb_to_prb(struct prb_run bwp, uint32_t bundle, uint32_t vrb);
struct prb_set vrb_prbs(struct prb_run bwp, uint32_t bundle, struct prb_run vrbs);

enum mapping_type {
	MAPPING_A,
	MAPPING_B,
};

/* An entry of a time domain resource allocation (TDRA) table. */
struct tdra {
	uint8_t start, length;
	uint8_t k2; /* slots from an uplink DCI to its PUSCH; the downlink's K0 is always 0 */
	enum mapping_type mapping;
};

/* startSymbolAndLength, TS 38.214 5.1.2.1. */
static inline uint32_t tdra_sliv(const struct tdra *tdra)
{
	return riv_encode(SLOT_SYMBOLS, (struct prb_run){tdra->start, tdra->length});
}

static inline uint16_t tdra_symbols(const struct tdra *tdra)
{
	return symbol_run(tdra->start, tdra->length);
}

static inline uint32_t tdra_end(const struct tdra *tdra)
{
	return (uint32_t)tdra->start + tdra->length;
}

enum direction {
	DOWNLINK,
	UPLINK,
	DIRECTIONS,
};

/* The valid starts and lengths of Release 16, TS 38.214 tables 5.1.2.1-1 and 6.1.2.1-1. */
bool tdra_is_legal(const struct tdra *tdra, enum direction direction);
