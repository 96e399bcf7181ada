#include "nr/dedicated.h"

const struct mcs_table *dedicated_mcs_table(const struct dedicated_config *dedicated,
					    enum direction direction, bool fallback,
					    bool by_mcs_rnti)
{
	const struct mcs_table *configured = dedicated->pxsch[direction].mcs_table;

	if (by_mcs_rnti)
		return &mcs_tables[MCS_QAM64_LOWSE];
	if (configured->id == MCS_QAM256 && fallback)
		return &mcs_tables[MCS_QAM64];
	if (configured->id == MCS_QAM64_LOWSE && dedicated->has_mcs_rnti)
		return &mcs_tables[MCS_QAM64];
	return configured;
}

const struct search_space *dedicated_search_space(const struct dedicated_config *dedicated,
						  bool fallback, bool mid_slot)
{
	const struct search_space *best = NULL;

	for (size_t i = 0; i < dedicated->search_space_count; i++) {
		const struct search_space *space = &dedicated->search_spaces[i];

		if (space->fallback == fallback && (space->start_symbols > 1) == mid_slot &&
		    (!best || (best->common && !space->common)))
			best = space;
	}
	return best;
}

uint16_t dedicated_move_dmrs(const struct dedicated_config *dedicated, const struct tdra *tdra,
			     uint16_t dmrs_symbols, const struct prb_set *prbs)
{
	for (size_t i = 0; tdra->mapping == MAPPING_B && i < dedicated->search_space_count; i++) {
		const struct search_space *space = &dedicated->search_spaces[i];
		const struct coreset *coreset = &dedicated->coresets[space->coreset];
		struct prb_set coreset_prbs;

		if (!(space->start_symbols >> tdra->start & 1))
			continue;
		coreset_prbs = prb_set_of(coreset->prbs);
		if (prb_set_overlaps(&coreset_prbs, prbs))
			return (uint16_t)(dmrs_symbols << coreset->symbols) & tdra_symbols(tdra);
	}
	return dmrs_symbols;
}

struct uci_load dedicated_uci_load(const struct dedicated_config *dedicated, uint32_t choice,
				   uint32_t ack_bits, uint32_t csi_1_bits, uint32_t csi_2_bits)
{
	const struct uci_betas *betas = &dedicated->uci.betas[choice];

	return (struct uci_load){
		{(uint16_t)ack_bits, (uint16_t)csi_1_bits, (uint16_t)csi_2_bits},
		{betas->ack[(ack_bits > 2) + (ack_bits > 11)], betas->csi, betas->csi}};
}
