/* Which PUCCHs a UE sends in a slot, and what each carries: TS 38.213 9.2. */
#pragma once

#include "nr/dedicated.h"

enum {
	PUCCH_SPS_RESOURCE = PUCCH_RESOURCES_PER_SET, /* for SPS, where no DCI gives a PRI */
	PUCCH_MAX_SUBSLOTS = 7,
	PUCCH_MAX_PER_SLOT = PUCCH_MAX_SUBSLOTS + 2, /* with an SR and a CSI report */
};

/* The UCI that is due from a UE in one slot. */
struct uci_due {
	struct ack_due {
		uint16_t bits;
		uint8_t resource; /* the last DCI's PRI, or PUCCH_SPS_RESOURCE */
	} acks[PUCCH_MAX_SUBSLOTS];
	bool sr; /* an occasion, whether or not the UE has a request */
	bool csi;
	bool semi_persistent; /* which report that is */
};

struct pucch {
	struct pucch_resource resource; /* cut to the PRBs that the payload needs */
	uint16_t ack_bits, csi_bits;
	uint8_t subslot; /* of the HARQ-ACK */
	bool sr;
	bool semi_persistent; /* its CSI report is */
};

/* A HARQ-ACK resource of the UE's PUCCH config, with its symbols counted from the slot's start. */
struct pucch_resource pucch_ack_resource(const struct dedicated_config *dedicated,
					 const struct ue_resources *resources, uint32_t set,
					 uint32_t resource, uint32_t subslot);

/*
 * Returns how many PUCCHs it wrote, those with HARQ-ACK first and in order. Kinds of UCI whose
 * resources overlap in time share one.
 */
size_t pucch_resolve(const struct dedicated_config *dedicated, const struct ue_resources *resources,
		     const struct uci_due *due, struct pucch pucchs[PUCCH_MAX_PER_SLOT]);

static inline uint16_t pucch_symbols(const struct pucch_resource *resource)
{
	return symbol_run(resource->start_symbol, resource->symbols);
}

/* The mask of the PRIs that select format 1, which RRM gives for weak UEs alone. */
uint32_t pucch_long_pris(const struct pucch_config *config);

/* The symbols and PRBs of hop 0 or 1. Without hopping, hop 1 has no symbols. */
struct pucch_hop {
	uint16_t symbols;
	struct prb_run prbs;
};

struct pucch_hop pucch_hop(const struct pucch_resource *resource, uint32_t hop);
bool pucch_overlaps(const struct pucch_resource *a, const struct pucch_resource *b);

/* Format 3 is transform precoded, so its width has no prime factor above 5: TS 38.211 6.3.2.6.3. */
static inline bool pucch_can_precode(uint32_t prbs)
{
	return prbs % 7 && prbs != 11 && prbs != 13;
}

/* The coded bits of a resource of format 2 or 3, in QPSK. */
uint32_t pucch_coded_bits(const struct pucch_resource *resource);

/* The most UCI bits that a resource of format 2 or 3 carries within the code rate. */
uint32_t pucch_capacity_bits(const struct pucch_resource *resource, uint32_t rate_x100);

/* The CRC of a UCI payload, TS 38.212 6.3.1.2. */
uint32_t uci_crc_bits(uint32_t payload_bits);
