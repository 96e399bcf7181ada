/* What all UEs of a cell share: the band, its directions in time, and the periodic signals. */
#pragma once

#include "nr/allocation.h"

enum {
	TDD_MAX_SLOTS = 80 /* 20 ms at 60 kHz */
};

/* The symbols of each direction in each slot of the pattern. FDD is one slot with all of both. */
struct tdd {
	uint8_t slots;
	uint16_t symbols[TDD_MAX_SLOTS][DIRECTIONS];
};

/* The one SS/PBCH block, index 0. Its place is in the carrier's own blocks and symbols. */
struct ssb {
	struct periodic when;
	uint8_t mu; /* the block's own numerology */
	struct prb_run prbs;
	uint16_t symbols;
	uint8_t coreset_zero, search_space_zero; /* the MIB's pdcch-ConfigSIB1 */
};

/* One resource across the band. */
struct csi_rs {
	struct periodic when;
	uint8_t symbol;
	uint8_t ports; /* 1, 2 or 4 */
};

struct carrier {
	uint32_t center_khz[DIRECTIONS];
	uint8_t mu;
	uint16_t prbs;
	uint16_t pci;
	bool is_tdd;
	struct tdd tdd;
	struct ssb ssb;
	struct csi_rs csi_rs;
};

static inline uint16_t carrier_symbols(const struct carrier *carrier, struct slot slot,
				       enum direction direction)
{
	return carrier->tdd.symbols[slot_in_period(slot, carrier->tdd.slots)][direction];
}

/* Point A: the lowest subcarrier of block 0. */
uint32_t carrier_point_a_khz(const struct carrier *carrier, enum direction direction);

/* The narrowest channel that holds the blocks, TS 38.101-1 table 5.3.2-1; 0 if none does. */
uint16_t carrier_bandwidth_mhz(const struct carrier *carrier);

/* The 24 bits of the BCCH-BCH message (TS 38.331), with the first in bit 23. */
uint32_t carrier_mib(const struct carrier *carrier, struct slot slot);
