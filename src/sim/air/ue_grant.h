/* A grant as a UE reads it, from the DCI's bits and its own RRC configuration alone. */
#pragma once

#include "nr/dmrs.h"
#include "sim/air/air.h"
#include "sim/air/rrc_table.h"
#include "sim/link/footprint.h"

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
	uint8_t vrb_bundle; /* 0 unless its VRBs are interleaved */
	uint32_t tbs_bits;  /* 0 if the DCI keeps the size of an earlier one */
	uint8_t max_cbgs;   /* 0 if the DCI has no CBGs */
	uint8_t cbg_mask;   /* 1, the whole TB, if the DCI has no CBGs */

	uint32_t rvs; /* see soft_buffer_rv() */

	/* Downlink */
	uint8_t flushed; /* a mask of CBGs */
	uint8_t feedback_subslot;
	struct slot feedback_slot;
};

/* The mask of the UE's search spaces that have a candidate on these CCEs. */
uint32_t ue_grant_search(const struct rrc_context *rrc, struct slot slot,
			 const struct air_dci *dci);

/* Whether this is DCI 2_1, on a candidate of such a UE; it then sets the symbols that it names. */
bool ue_grant_read_preemption(const struct dedicated_config *dedicated, const struct air_dci *dci,
			      uint16_t *symbols);

/* Reads a DCI in the formats of those search spaces. Returns NULL, or why the UE cannot use it. */
const char *ue_grant_read(const struct rrc_context *rrc, struct slot slot,
			  const struct air_dci *dci, uint32_t spaces, struct ue_grant *grant);

/* The UE's configured grant of type 1, as if a DCI had activated it. False if it has none. */
bool ue_grant_configured(const struct rrc_context *rrc, const struct config *config,
			 struct ue_grant *grant);

/* Whether an activation outlasts a reconfiguration. A grant of type 1 starts anew. */
static inline bool ue_grant_free_lasts(const struct dedicated_config *old,
				       const struct dedicated_config *next,
				       enum direction direction)
{
	return old->grant_free.period_slots[direction] ==
		       next->grant_free.period_slots[direction] &&
	       (direction == DOWNLINK ||
		(old->grant_free.ul_type == 2 && next->grant_free.ul_type == 2));
}

/* What an activation grants in one of its occasions, on that occasion's HARQ process. */
struct ue_grant ue_grant_repeat(const struct dedicated_config *dedicated,
				const struct ue_grant *activation, struct slot slot);

/*
 * Completes a downlink grant that keeps the size, from what the UE knows of the TB: its code
 * blocks, and the CBGs that it last NACKed. Returns NULL, or why it cannot.
 */
const char *ue_grant_narrow(const struct rrc_context *rrc, struct ue_grant *grant,
			    uint32_t code_blocks, uint32_t nacks);

/* The grant as it is for a PUSCH's second codeword. False if there is none. */
bool ue_grant_second(const struct rrc_context *rrc, const struct ue_grant *first,
		     struct ue_grant *second);

/* The code block segmentation of a grant that has a size. */
struct code_blocks ue_grant_code_blocks(const struct ue_grant *grant);

/* The mask of all the CBGs of a TB, as this DCI divides it. */
static inline uint32_t ue_grant_all_cbgs(const struct ue_grant *grant, uint32_t code_blocks)
{
	return bit_run(0, MIN(MAX(grant->max_cbgs, 1U), code_blocks));
}

static inline uint32_t ue_grant_sent_code_blocks(const struct ue_grant *grant, uint32_t code_blocks)
{
	return cbg_code_block_count(code_blocks, MAX(grant->max_cbgs, 1U),
				    grant->cbg_mask & ue_grant_all_cbgs(grant, code_blocks));
}

static inline int64_t ue_grant_start(const struct ue_grant *grant)
{
	return air_start(grant->footprint.slot, grant->footprint.symbols);
}

static inline int64_t ue_grant_end(const struct ue_grant *grant)
{
	return air_end(grant->footprint.slot, grant->footprint.symbols);
}

/* When the UE has decoded a PDSCH, in half symbols. N1 counts from the end of the TDRA. */
int64_t ue_grant_decoded_halves(const struct dedicated_config *dedicated,
				const struct ue_grant *grant);

/* When the UE can begin a PUSCH, N2 after its DCI, in half symbols. */
int64_t ue_grant_prepared_halves(const struct dedicated_config *dedicated,
				 const struct ue_grant *grant);

/* The symbol at which the sub-slot of the grant's HARQ-ACK begins. */
static inline int64_t ue_grant_occasion(const struct dedicated_config *dedicated,
					const struct ue_grant *grant)
{
	return grant->feedback_slot.count * SLOT_SYMBOLS +
	       (int64_t)grant->feedback_subslot * dedicated->subslot_symbols;
}

/* Whether the TDRA is a mini-slot, of which a UE may have several in a slot. */
static inline bool ue_grant_is_mini_slot(const struct pxsch_config *pxsch, const struct tdra *tdra)
{
	return tdra->mapping == MAPPING_B && tdra->length == pxsch->mini_slot;
}
