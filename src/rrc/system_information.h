/* The MIB and SIB1 in UPER, TS 38.331 6.2.2, from the carrier that the scheduler uses. */
#pragma once

#include "nr/carrier.h"
#include "nr/identity.h"

enum {
	RRC_MIB_BYTES = 3,
	RRC_COMMON_SEARCH_SPACE = 1, /* the id under which SIB1 lists `common.space` */
	RRC_SIB1_MAX_BYTES = 128,    /* no cell's is longer */
};

/* Open-loop power control, TS 38.213 7: what the UE aims for at the cell's antenna. */
struct rrc_power {
	int16_t preamble_dbm, pusch_dbm, pucch_dbm;
	int8_t ue_max_dbm;
};

struct rrc_sib1 {
	struct cell_identity identity;
	struct rrc_power power;
	uint8_t sib_types[COMMON_MAX_SI]; /* of each other SI message; see rrc_first_sib_type() */
};

/* The number of the first SIB in a BCCH-DL-SCH message of other SI; 0 if it has none. */
uint8_t rrc_first_sib_type(const uint8_t *bytes, size_t size);

/* The type MIB, as F1AP carries it: carrier_mib() without the choice of message. */
void rrc_write_mib(const struct carrier *carrier, uint8_t bytes[RRC_MIB_BYTES]);

/*
 * Return the size, or 0 if SIB1 cannot describe the carrier. The first is the BCCH-DL-SCH message,
 * for the air, and the second the type SIB1, for F1AP.
 */
size_t rrc_write_sib1_message(const struct rrc_sib1 *sib1, const struct carrier *carrier,
			      uint8_t bytes[RRC_SIB1_MAX_BYTES]);
size_t rrc_write_sib1(const struct rrc_sib1 *sib1, const struct carrier *carrier,
		      uint8_t bytes[RRC_SIB1_MAX_BYTES]);

/* What a UE has found by cell search. */
struct rrc_found_cell {
	uint16_t pci;
	uint32_t ssb_khz;
	uint8_t ssb_mu;
	uint16_t ssb_symbols;
	uint32_t mib;			 /* as carrier_mib() gives it */
	bool has_high_subcarrier_offset; /* k_SSB's fifth bit, from the PBCH */
};

/*
 * What a UE learns of the carrier from these and from a BCCH-DL-SCH message: the band, the BWP, the
 * TDD pattern, the SSB, and `common` but for `sib1` and `paging_bytes`. The rest is
 * zeroed. It reads what rrc_write_sib1_message() writes. Returns NULL, or why it cannot.
 */
const char *rrc_read_sib1_message(const struct rrc_found_cell *found, const uint8_t *bytes,
				  size_t size, struct rrc_sib1 *sib1, struct carrier *carrier);
