#include "nr/radio.h"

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

static uint32_t drawbacks(const struct search_space *space)
{
	return (uint32_t)space->common + space->fallback;
}

bool radio_signal_table(const struct radio *radio, enum direction direction,
			const struct mcs_table *table, struct table_signal *signal)
{
	*signal = (struct table_signal){
		.by_mcs_rnti = radio->has_mcs_rnti && table->id == MCS_QAM64_LOWSE,
	};
	for (size_t i = 0; i < radio->search_space_count; i++) {
		const struct search_space *space = &radio->search_spaces[i];

		if (radio_mcs_table(radio, direction, space->fallback, signal->by_mcs_rnti) ==
			    table &&
		    (!signal->space || drawbacks(space) < drawbacks(signal->space)))
			signal->space = space;
	}
	return signal->space != NULL;
}
