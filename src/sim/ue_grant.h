/* What a UE makes of a DCI, from its bits and its own settings alone. */
#pragma once

#include "nr/dmrs.h"
#include "sim/air.h"
#include "sim/link/footprint.h"
#include "sim/roster.h"

struct ue_grant {
	enum direction direction;
	enum dci_format format;
	uint16_t rnti;
	struct dci dci;
	struct slot dci_slot;
	uint16_t pdcch_symbols;

	const struct time_row *row;
	struct footprint footprint;
	struct dmrs_ports ports;
	const struct mcs_table *table;
	uint32_t tbs_bits;  /* 0 under a reserved MCS, which keeps the size of an earlier DCI */
	uint8_t max_groups; /* 0 if the DCI knows no code block groups */
	uint8_t groups;	    /* a mask; 1, the whole block, if it knows none */

	struct slot feedback_slot; /* downlink */
	bool flush;
};

/* The mask of the UE's search spaces that have a candidate on these CCEs. */
uint32_t ue_grant_search(const struct member *member, struct slot slot, const struct air_dci *dci);

/* Tries the formats of those spaces. Returns NULL, or why the UE cannot use the DCI. */
const char *ue_grant_read(const struct member *member, struct slot slot, const struct air_dci *dci,
			  uint32_t spaces, struct ue_grant *grant);

/* For a grant that has a size. */
struct code_blocks ue_grant_code_blocks(const struct ue_grant *grant);

/* Both return NULL, or the first thing in which the PDU differs from the grant. */
const char *ue_grant_pdsch_difference(const struct ue_grant *grant, const struct air_pdsch *pdsch);
const char *ue_grant_pusch_difference(const struct ue_grant *grant, const struct air_pusch *pusch);

static inline int64_t ue_grant_start(const struct ue_grant *grant)
{
	return air_start(grant->footprint.slot, grant->footprint.symbols);
}

static inline int64_t ue_grant_end(const struct ue_grant *grant)
{
	return air_end(grant->footprint.slot, grant->footprint.symbols);
}
