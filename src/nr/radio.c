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
