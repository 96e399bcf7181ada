/* The parts that several kinds of PDU have in common. */
#pragma once

#include "mac/requests.h"

enum {
	PDU_POWER_OFFSET_SS_0_DB = 1,
	PDU_POWER_OFFSET_0_DB = 8, /* data against CSI-RS, counted from -8 dB */
};

static inline struct p7_bwp pdu_whole_band(const struct carrier *carrier)
{
	return (struct p7_bwp){
		.size = carrier->prbs, .start = carrier->first_prb, .mu = carrier->mu};
}

static inline struct p7_modulation pdu_modulation_of(const struct transmission *sent)
{
	return (struct p7_modulation){mcs_rate_x10240(sent->mcs), sent->mcs.qm, sent->mcs_index,
				      (uint8_t)sent->table->id};
}

static inline struct p7_dmrs pdu_dmrs_of(const struct transmission *sent,
					 const struct carrier *carrier)
{
	return (struct p7_dmrs){.symbols = sent->dmrs_symbols,
				.scrambling_id = carrier->pci,
				.cdm_groups = sent->ports.cdm_groups,
				.ports = sent->ports.ports};
}

static inline struct p7_allocation pdu_allocation_of(const struct transmission *sent,
						     const struct link_radio *link)
{
	struct p7_allocation allocation = {.start_symbol = sent->row.start,
					   .symbols = sent->row.length};

	if (sent->shape == SHAPE_BITMAP || sent->shape == SHAPE_CHANNELS) {
		allocation.type = P7_ALLOCATION_BITMAP;
		allocation.rb_bitmap = sent->prbs;
	} else {
		allocation.type = P7_ALLOCATION_RUN;
		allocation.rb_start = sent->run.first;
		allocation.rb_size = sent->run.count;
		allocation.vrb_to_prb = sent->shape == SHAPE_INTERLEAVED ? link->vrb_bundle / 2 : 0;
	}
	return allocation;
}

static inline void pdu_fill_extension(struct p7_extension *extension,
				      const struct transmission *sent, const struct radio *radio,
				      enum direction direction)
{
	const struct link_radio *link = &radio->link[direction];

	if (sent->symbols != time_row_symbols(&sent->row))
		extension->symbols = sent->symbols;
	if (sent->partial || sent->group_rvs)
		extension->resent = (struct p7_resent){link->cbgs, sent->cbgs,
						       link->extended.per_group, sent->group_rvs};
	extension->codeword = (struct p7_codeword_share){sent->codeword, sent->other_layers};
	if (sent->shape == SHAPE_CHANNELS)
		extension->dch = (struct p7_dch){sent->run, radio->extension->dch[direction]};
}
