/* DMRS: configuration type 1, single symbols, dmrs-TypeA-Position 2. */
#pragma once

#include "nr/allocation.h"

enum {
	DMRS_FALLBACK_ADDITIONAL = 2, /* the additional position under DCI 1_0 and 0_0 */
	DMRS_RES_PER_CDM_GROUP = 6,
};

struct dmrs_ports {
	uint8_t cdm_groups; /* without data */
	uint8_t ports;	    /* a mask, with one port for each layer */
};

/* The mask of DMRS symbols, TS 38.211 tables 7.4.1.1.2-3 and 6.4.1.1.3-3. */
uint16_t dmrs_symbols(enum direction direction, const struct tdra *tdra, uint32_t additional);

/*
 * The DCI's antenna port field, TS 38.212 tables 7.3.1.2.2-1 and 7.3.1.1.2-8 to -11. The uplink
 * has a table for each rank, which the precoding field gives. Decoding returns false for a reserved
 * value.
 */
uint32_t dmrs_ports_encode(enum direction direction, struct dmrs_ports ports);
bool dmrs_ports_decode(enum direction direction, uint32_t ul_rank, uint32_t value,
		       struct dmrs_ports *ports);

/* The port and CDM groups that DCI 1_0 and 0_0 imply, TS 38.214 5.1.6.2 and 6.2.2. */
struct dmrs_ports dmrs_fallback_ports(const struct tdra *tdra);

/* The REs of one PRB that carry no data because of DMRS. */
static inline uint32_t dmrs_res(uint16_t symbols, struct dmrs_ports ports)
{
	return count_bits(symbols) * ports.cdm_groups * DMRS_RES_PER_CDM_GROUP;
}
