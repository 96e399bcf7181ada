#include "nr/dedicated.h"

const struct mcs_table *radio_mcs_table(const struct radio *radio, enum direction direction,
					bool fallback, bool by_mcs_rnti)
{
	const struct mcs_table *configured = radio->link[direction].mcs_table;

	if (by_mcs_rnti)
		return &mcs_tables[MCS_QAM64_LOWSE];
	if (configured->id == MCS_QAM256 && fallback)
		return &mcs_tables[MCS_QAM64];
	if (configured->id == MCS_QAM64_LOWSE && radio->has_mcs_rnti)
		return &mcs_tables[MCS_QAM64];
	return configured;
}

const struct search_space *radio_search_space(const struct radio *radio, bool fallback,
					      bool mid_slot)
{
	const struct search_space *best = NULL;

	for (size_t i = 0; i < radio->search_space_count; i++) {
		const struct search_space *space = &radio->search_spaces[i];

		if (space->fallback == fallback && (space->start_symbols > 1) == mid_slot &&
		    (!best || (best->common && !space->common)))
			best = space;
	}
	return best;
}

uint16_t radio_move_dmrs(const struct radio *radio, const struct time_row *row,
			 uint16_t dmrs_symbols, const struct prb_set *prbs)
{
	for (size_t i = 0; row->mapping == MAPPING_B && i < radio->search_space_count; i++) {
		const struct search_space *space = &radio->search_spaces[i];
		const struct coreset *coreset = &radio->coresets[space->coreset];
		struct prb_set control;

		if (!(space->start_symbols >> row->start & 1))
			continue;
		control = prb_set_of(coreset->prbs);
		if (prb_set_overlaps(&control, prbs))
			return (uint16_t)(dmrs_symbols << coreset->symbols) & time_row_symbols(row);
	}
	return dmrs_symbols;
}

struct uci_load radio_uci_load(const struct radio *radio, uint32_t choice, uint32_t ack_bits,
			       uint32_t csi_1_bits, uint32_t csi_2_bits)
{
	const struct uci_betas *betas = &radio->uci.betas[choice];

	return (struct uci_load){
		{(uint16_t)ack_bits, (uint16_t)csi_1_bits, (uint16_t)csi_2_bits},
		{betas->ack[(ack_bits > 2) + (ack_bits > 11)], betas->csi, betas->csi}};
}
