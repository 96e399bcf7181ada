/* What a UE makes of a DCI, from its bits and its own settings alone. */
#pragma once

#include "nr/dmrs.h"
#include "sim/air.h"
#include "sim/link/footprint.h"
#include "sim/roster.h"

/* All but the first are on the CS-RNTI. */
enum ue_grant_kind {
	UE_GRANT_DYNAMIC,
	UE_GRANT_ACTIVATION,
	UE_GRANT_RELEASE, /* it has a time, but no resources */
	UE_GRANT_RETRANSMISSION,
	UE_GRANT_OCCASION, /* without a DCI */
};

struct ue_grant {
	enum ue_grant_kind kind;
	enum direction direction;
	enum dci_format format;
	uint16_t rnti;
	struct dci dci;
	struct slot dci_slot;
	uint16_t pdcch_symbols;

	const struct tdra *tdra;
	struct footprint footprint;
	struct dmrs_ports ports;
	const struct mcs_table *table;
	uint8_t vrb_bundle; /* 0 unless its blocks are interleaved */
	uint32_t tbs_bits;  /* 0 if the DCI keeps the size of an earlier one */
	uint8_t max_groups; /* 0 if the DCI knows no code block groups */
	uint8_t groups;	    /* a mask; 1, the whole block, if it knows none */

	uint32_t rvs; /* see soft_buffer_rv() */

	/* Downlink */
	uint8_t flushed; /* a mask of groups */
	uint8_t feedback_subslot;
	struct slot feedback_slot;
};

/* The mask of the UE's search spaces that have a candidate on these CCEs. */
uint32_t ue_grant_search(const struct member *member, struct slot slot, const struct air_dci *dci);

/* Whether this is DCI 2_1, on a candidate of such a UE; it then sets the symbols that it names. */
bool ue_grant_read_preemption(const struct dedicated_config *dedicated, const struct air_dci *dci,
			      uint16_t *symbols);

/* Tries the formats of those spaces. Returns NULL, or why the UE cannot use the DCI. */
const char *ue_grant_read(const struct member *member, struct slot slot, const struct air_dci *dci,
			  uint32_t spaces, struct ue_grant *grant);

/* The seat's configured grant of type 1, as if a DCI had activated it. False if it has none. */
bool ue_grant_configured(const struct member *member, const struct config *config,
			 struct ue_grant *grant);

/* What an activation grants in one of its occasions, on that occasion's HARQ process. */
struct ue_grant ue_grant_repeat(const struct dedicated_config *dedicated,
				const struct ue_grant *activation, struct slot slot);

/*
 * Completes a downlink grant that keeps the size, from what the UE knows of the block: its code
 * blocks, and the groups that it has last reported as failed. Returns NULL, or why it cannot.
 */
const char *ue_grant_narrow(const struct member *member, struct ue_grant *grant,
			    uint32_t code_blocks, uint32_t nacks);

/* The grant as it is for a PUSCH's second codeword. False if there is none. */
bool ue_grant_second(const struct member *member, const struct ue_grant *first,
		     struct ue_grant *second);

/* For a grant that has a size. */
struct code_blocks ue_grant_code_blocks(const struct ue_grant *grant);

/* The mask of all the groups of a block, as this DCI knows them. */
static inline uint32_t ue_grant_all_groups(const struct ue_grant *grant, uint32_t code_blocks)
{
	return bit_run(0, MIN(MAX(grant->max_groups, 1U), code_blocks));
}

static inline uint32_t ue_grant_sent_blocks(const struct ue_grant *grant, uint32_t code_blocks)
{
	return cbg_block_count(code_blocks, MAX(grant->max_groups, 1U),
			       grant->groups & ue_grant_all_groups(grant, code_blocks));
}

static inline int64_t ue_grant_start(const struct ue_grant *grant)
{
	return air_start(grant->footprint.slot, grant->footprint.symbols);
}

static inline int64_t ue_grant_end(const struct ue_grant *grant)
{
	return air_end(grant->footprint.slot, grant->footprint.symbols);
}

/* When the UE has decoded a PDSCH, in half symbols. N1 counts from the end of the row. */
int64_t ue_grant_decoded_halves(const struct dedicated_config *dedicated,
				const struct ue_grant *grant);

/* When it can begin a PUSCH, in half symbols. */
int64_t ue_grant_prepared_halves(const struct dedicated_config *dedicated,
				 const struct ue_grant *grant);

/* The symbol at which the sub-slot of its HARQ-ACK begins. */
static inline int64_t ue_grant_occasion(const struct dedicated_config *dedicated,
					const struct ue_grant *grant)
{
	return grant->feedback_slot.count * SLOT_SYMBOLS +
	       (int64_t)grant->feedback_subslot * dedicated->subslot_symbols;
}

/* A UE may have several such grants in a slot. */
static inline bool ue_grant_is_mini_slot(const struct pxsch_config *pxsch, const struct tdra *tdra)
{
	return tdra->mapping == MAPPING_B && tdra->length == pxsch->mini_slot;
}
