/* The fields that several kinds of FAPI PDU have in common. */
#pragma once

#include "mac/requests.h"

enum {
	FAPI_PDU_POWER_OFFSET_SS_0_DB = 1,
	FAPI_PDU_POWER_OFFSET_0_DB = 8, /* data against CSI-RS, counted from -8 dB */
};

static inline struct p7_bwp fapi_pdu_whole_band(const struct carrier *carrier)
{
	return (struct p7_bwp){
		.size = carrier->prbs, .start = carrier->first_prb, .mu = carrier->mu};
}

static inline struct p7_modulation fapi_pdu_modulation_of(const struct transmission *sent)
{
	return (struct p7_modulation){mcs_rate_x10240(sent->mcs), sent->mcs.qm, sent->mcs_index,
				      (uint8_t)sent->table->id};
}

static inline struct p7_dmrs fapi_pdu_dmrs_of(const struct transmission *sent,
					      const struct carrier *carrier)
{
	return (struct p7_dmrs){.symbols = sent->dmrs_symbols,
				.scrambling_id = carrier->pci,
				.cdm_groups = sent->ports.cdm_groups,
				.ports = sent->ports.ports};
}

static inline struct p7_allocation fapi_pdu_allocation_of(const struct transmission *sent,
							  const struct pxsch_config *pxsch)
{
	struct p7_allocation allocation = {.start_symbol = sent->tdra.start,
					   .symbols = sent->tdra.length};

	if (sent->fdra == FDRA_BITMAP || sent->fdra == FDRA_DCH) {
		allocation.type = P7_ALLOCATION_BITMAP;
		allocation.rb_bitmap = sent->prbs;
	} else {
		allocation.type = P7_ALLOCATION_RUN;
		allocation.rb_start = sent->run.first;
		allocation.rb_size = sent->run.count;
		allocation.vrb_to_prb = sent->fdra == FDRA_INTERLEAVED ? pxsch->vrb_bundle / 2 : 0;
	}
	return allocation;
}

static inline void fapi_pdu_fill_extension(struct p7_extension *extension,
					   const struct transmission *sent,
					   const struct dedicated_config *dedicated,
					   enum direction direction)
{
	const struct pxsch_config *pxsch = &dedicated->pxsch[direction];

	if (sent->symbols != tdra_symbols(&sent->tdra))
		extension->symbols = sent->symbols;
	if (sent->partial || sent->cbg_rvs)
		extension->resent = (struct p7_resent){pxsch->cbgs, sent->cbgs,
						       pxsch->extended.per_cbg, sent->cbg_rvs};
	extension->codeword = (struct p7_codeword_share){sent->codeword, sent->other_layers};
	if (sent->fdra == FDRA_DCH)
		extension->dch = (struct p7_dch){sent->run, dedicated->extension->dch[direction]};
}
