/* What all UEs of a cell share: the band, its directions in time, and the periodic signals. */
#pragma once

#include "nr/common.h"

enum {
	TDD_MAX_SLOTS = 80, /* 20 ms at 60 kHz */
	TDD_PATTERNS = 2,
};

/* TDD-UL-DL-Pattern, in the carrier's numerology: the downlink starts it, and the uplink ends it.
 */
struct tdd_pattern {
	uint8_t period_slots; /* 0 if the pattern is absent */
	uint8_t slots[DIRECTIONS], symbols[DIRECTIONS];
};

/* The symbols of each direction in each slot of the pattern. FDD is one slot with all of both. */
struct tdd {
	uint8_t slots;
	uint16_t symbols[TDD_MAX_SLOTS][DIRECTIONS];
	/* The same as tdd-UL-DL-ConfigurationCommon. Both are absent if that cannot state it. */
	struct tdd_pattern patterns[TDD_PATTERNS];
};

/* The one SSB, index 0. Its PRBs and symbols count in the data's numerology. */
struct ssb {
	struct periodic when;
	uint8_t mu;		    /* the SSB's own numerology */
	uint16_t offset_to_point_a; /* offsetToPointA, in PRBs of 15 kHz */
	uint8_t subcarrier_offset;  /* k_SSB, in subcarriers of 15 kHz */
	int8_t power_dbm;	    /* ss-PBCH-BlockPower */
	bool is_off_raster;  /* the file leaves it no place there, and RRM has warned of that */
	struct prb_run prbs; /* all that it touches */
	uint16_t symbols;
	uint8_t coreset_zero, search_space_zero; /* the MIB's pdcch-ConfigSIB1 */
};

/* One resource across the band. */
struct csi_rs {
	struct periodic when;
	uint8_t symbol;
	uint8_t ports; /* 1, 2, 4 or 8 */
};

/* The CSI-RS for tracking, TS 38.214 5.1.6.1.1: a resource in each symbol of each slot. */
struct trs {
	struct periodic when; /* of the first slot; the period is 0 if the cell has none */
	uint8_t slots;
	uint16_t symbols;
	struct prb_run prbs;
};

/* The SRS resources of all UEs: one symbol across the PUSCH's PRBs, on a comb of 4. */
struct srs_pool {
	uint16_t period_slots; /* 0 if no UE sounds */
	uint8_t symbol;
	uint8_t bandwidth_index; /* C_SRS of TS 38.211 table 6.4.1.4.3-1 */
	struct prb_run prbs;
};

struct carrier {
	uint32_t center_khz[DIRECTIONS];
	uint16_t band; /* freqBandIndicatorNR; 0 outside every band */
	uint8_t mu;
	uint16_t grid_prbs; /* of the whole carrier */

	/* The one BWP. All other PRB numbers count from its start. */
	uint16_t first_prb, prbs;
	uint16_t pci;
	bool is_tdd;
	struct tdd tdd;

	/* The least K1 and K2 in slots, of every DCI and RAR. */
	uint8_t min_k1, min_k2;

	/* The farthest UE's timing advance with N_TA,offset, in half symbols. N1, N2 and Z include
	 * it. */
	uint8_t advance_halves;

	struct ssb ssb;
	struct csi_rs csi_rs;
	struct trs trs;
	struct srs_pool srs;
	struct common_channels common;
};

static inline struct prb_run carrier_bwp(const struct carrier *carrier)
{
	return (struct prb_run){carrier->first_prb, carrier->prbs};
}

static inline uint16_t carrier_symbols(const struct carrier *carrier, struct slot slot,
				       enum direction direction)
{
	return carrier->tdd.symbols[slot_in_period(slot, carrier->tdd.slots)][direction];
}

/* The symbols that the TRS has in this slot. */
static inline uint16_t carrier_trs_symbols(const struct carrier *carrier, struct slot slot)
{
	const struct trs *trs = &carrier->trs;

	if (!trs->when.period)
		return 0;
	return slot_in_period(slot, trs->when.period) - (uint32_t)trs->when.offset < trs->slots
		       ? trs->symbols
		       : 0;
}

/* Point A: the lowest subcarrier of the carrier's first PRB. */
uint32_t carrier_point_a_khz(const struct carrier *carrier, enum direction direction);

/* The narrowest channel bandwidth that holds the PRBs, TS 38.101-1 table 5.3.2-1; 0 if none. */
uint16_t carrier_bandwidth_mhz(const struct carrier *carrier);

/*
 * Sets the offsets and PRBs of an SSB that starts `subcarriers` of 15 kHz above point A (TS 38.211
 * 7.4.3.1). False if it would leave the BWP.
 */
bool carrier_place_ssb(const struct carrier *carrier, struct ssb *ssb, uint32_t subcarriers);

/* absoluteFrequencySSB, in kHz. */
uint32_t carrier_ssb_khz(const struct carrier *carrier, const struct ssb *ssb);

/* The 24 bits of the BCCH-BCH message (TS 38.331), with the first in bit 23. */
uint32_t carrier_mib(const struct carrier *carrier, struct slot slot);

/* The widest SRS bandwidth m_SRS,0 of at most `prbs`, and its index C_SRS; 0 if none. */
uint16_t carrier_srs_prbs(uint32_t prbs, uint8_t *bandwidth_index);

/* m_SRS,0 of an index; 0 if there is no such index. */
uint16_t carrier_srs_width(uint32_t bandwidth_index);
