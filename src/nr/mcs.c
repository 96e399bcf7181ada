#include "nr/mcs.h"

#include <strings.h>

#define PERCENT(order, percent) \
	{ \
		.rate = (percent) * (MCS_RATE_ONE / 100), .qm = (order) \
	}

/* TS 38.214 tables 5.1.3.1-1 to -3, and the extended profile's. */
/* clang-format off */
const struct mcs_table mcs_tables[MCS_TABLES] = {
	{"qam64", MCS_QAM64, 29, {
		MCS(2, 120), MCS(2, 157), MCS(2, 193), MCS(2, 251), MCS(2, 308), MCS(2, 379),
		MCS(2, 449), MCS(2, 526), MCS(2, 602), MCS(2, 679), MCS(4, 340), MCS(4, 378),
		MCS(4, 434), MCS(4, 490), MCS(4, 553), MCS(4, 616), MCS(4, 658), MCS(6, 438),
		MCS(6, 466), MCS(6, 517), MCS(6, 567), MCS(6, 616), MCS(6, 666), MCS(6, 719),
		MCS(6, 772), MCS(6, 822), MCS(6, 873), MCS(6, 910), MCS(6, 948),
	}},
	{"qam256", MCS_QAM256, 28, {
		MCS(2, 120), MCS(2, 193), MCS(2, 308), MCS(2, 449), MCS(2, 602), MCS(4, 378),
		MCS(4, 434), MCS(4, 490), MCS(4, 553), MCS(4, 616), MCS(4, 658), MCS(6, 466),
		MCS(6, 517), MCS(6, 567), MCS(6, 616), MCS(6, 666), MCS(6, 719), MCS(6, 772),
		MCS(6, 822), MCS(6, 873), MCS(8, 682.5), MCS(8, 711), MCS(8, 754), MCS(8, 797),
		MCS(8, 841), MCS(8, 885), MCS(8, 916.5), MCS(8, 948),
	}},
	{"qam64lowse", MCS_QAM64_LOWSE, 29, {
		MCS(2, 30), MCS(2, 40), MCS(2, 50), MCS(2, 64), MCS(2, 78), MCS(2, 99),
		MCS(2, 120), MCS(2, 157), MCS(2, 193), MCS(2, 251), MCS(2, 308), MCS(2, 379),
		MCS(2, 449), MCS(2, 526), MCS(2, 602), MCS(4, 340), MCS(4, 378), MCS(4, 434),
		MCS(4, 490), MCS(4, 553), MCS(4, 616), MCS(6, 438), MCS(6, 466), MCS(6, 517),
		MCS(6, 567), MCS(6, 616), MCS(6, 666), MCS(6, 719), MCS(6, 772),
	}},
	{"urllc3", MCS_URLLC3, 8, {
		PERCENT(2, 1), PERCENT(2, 3), PERCENT(2, 5), PERCENT(2, 7), PERCENT(2, 9),
		PERCENT(4, 11), PERCENT(4, 13), PERCENT(4, 15),
	}},
	{"embb4", MCS_EMBB4, 16, {
		PERCENT(2, 5), PERCENT(2, 10), PERCENT(2, 15), PERCENT(2, 20), PERCENT(2, 25),
		PERCENT(4, 30), PERCENT(4, 35), PERCENT(4, 40), PERCENT(4, 45), PERCENT(4, 50),
		PERCENT(4, 55), PERCENT(6, 60), PERCENT(6, 65), PERCENT(6, 70), PERCENT(6, 75),
		PERCENT(6, 80),
	}},
};
/* clang-format on */

const struct mcs_table *mcs_table_named(const char *name)
{
	for (size_t i = 0; i < MCS_TABLES; i++)
		if (strcasecmp(mcs_tables[i].name, name) == 0)
			return &mcs_tables[i];
	return NULL;
}

uint8_t mcs_reserved_index(const struct mcs_table *table, uint32_t qm)
{
	return (uint8_t)(table->count + qm / 2 - 1);
}

uint8_t mcs_qm(const struct mcs_table *table, uint32_t index)
{
	if (index < table->count)
		return table->entry[index].qm;
	return (uint8_t)(2 * (index - table->count + 1));
}
