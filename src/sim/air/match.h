/* Compares a PDU with the grant that a UE has read from its DCI. */
#pragma once

#include "sim/air/ue_uci.h"

/*
 * Both return NULL, or the first thing in which the PDU differs from the grant. `code_blocks` is
 * the TB's number of them; with 0, the CBGs that are sent are not compared.
 */
const char *match_pdsch(const struct ue_grant *grant, uint32_t code_blocks,
			const struct air_pdsch *pdsch);
const char *match_pusch(const struct ue_grant *grant, uint32_t code_blocks,
			const struct air_pusch *pusch);

/* The same for what a UE has from its configuration. A TB size of 0 is not known. */
const char *match_configured(const struct dedicated_config *dedicated, uint32_t size_bits,
			     struct code_blocks blocks, const struct air_pdsch *pdsch);
/* The same for one kind of UCI, where a requested report has this rank. */
const char *match_uci(const struct dedicated_config *dedicated, const struct ue_uci *uci,
		      enum uci_kind kind, uint32_t rank, const struct p7_pusch *pdu);

/* The bits that the PDU gives to one kind of UCI. */
uint32_t match_uci_bits(const struct p7_pusch *pdu, enum uci_kind kind, uint32_t rank);

static inline bool match_tdra(const struct tdra *tdra, const struct p7_allocation *allocation)
{
	return allocation->start_symbol == tdra->start && allocation->symbols == tdra->length;
}

/* The mask of the CBGs that a PDU sends. */
static inline uint32_t match_sent_cbgs(const struct p7_resent *resent)
{
	return resent->max_cbgs ? resent->sent : UINT8_MAX;
}

bool match_dch_layout(const struct dch_layout *a, const struct dch_layout *b);
