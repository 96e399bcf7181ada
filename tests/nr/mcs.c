#include "nr/mcs.h"

#include "support/test.h"
#include "support/vectors.h"

struct stated_mcs {
	uint8_t qm;
	double rate_x1024; /* 0 for a reserved index */
};

/* TS 38.214 tables 5.1.3.1-1 to -3 */
/* clang-format off */
static const struct stated_mcs stated[MCS_NR_TABLES][32] = {
	[MCS_QAM64] = {
		{2, 120}, {2, 157}, {2, 193}, {2, 251}, {2, 308}, {2, 379}, {2, 449}, {2, 526},
		{2, 602}, {2, 679}, {4, 340}, {4, 378}, {4, 434}, {4, 490}, {4, 553}, {4, 616},
		{4, 658}, {6, 438}, {6, 466}, {6, 517}, {6, 567}, {6, 616}, {6, 666}, {6, 719},
		{6, 772}, {6, 822}, {6, 873}, {6, 910}, {6, 948}, {2, 0}, {4, 0}, {6, 0},
	},
	[MCS_QAM256] = {
		{2, 120}, {2, 193}, {2, 308}, {2, 449}, {2, 602}, {4, 378}, {4, 434}, {4, 490},
		{4, 553}, {4, 616}, {4, 658}, {6, 466}, {6, 517}, {6, 567}, {6, 616}, {6, 666},
		{6, 719}, {6, 772}, {6, 822}, {6, 873}, {8, 682.5}, {8, 711}, {8, 754}, {8, 797},
		{8, 841}, {8, 885}, {8, 916.5}, {8, 948}, {2, 0}, {4, 0}, {6, 0}, {8, 0},
	},
	[MCS_QAM64_LOWSE] = {
		{2, 30}, {2, 40}, {2, 50}, {2, 64}, {2, 78}, {2, 99}, {2, 120}, {2, 157}, {2, 193},
		{2, 251}, {2, 308}, {2, 379}, {2, 449}, {2, 526}, {2, 602}, {4, 340}, {4, 378},
		{4, 434}, {4, 490}, {4, 553}, {4, 616}, {6, 438}, {6, 466}, {6, 517}, {6, 567},
		{6, 616}, {6, 666}, {6, 719}, {6, 772}, {2, 0}, {4, 0}, {6, 0},
	},
};
/* clang-format on */

TEST_EACH(every_mcs_has_the_standards_order_and_rate, MCS_NR_TABLES)
{
	const struct mcs_table *table = &mcs_tables[run];

	for (uint32_t index = 0; index < COUNT_OF(stated[run]); index++) {
		struct stated_mcs expected = stated[run][index];

		ck_assert_uint_eq(mcs_qm(table, index), expected.qm);
		ck_assert_int_eq(index<table->count, expected.rate_x1024> 0);
		if (index < table->count)
			ck_assert_double_eq(1024.0 * table->entry[index].rate,
					    expected.rate_x1024 * MCS_RATE_ONE);
		else
			ck_assert_uint_eq(mcs_reserved_index(table, expected.qm), index);
	}
}

TEST(a_rate_has_nfapis_unit)
{
	ck_assert_uint_eq(mcs_rate_x10240(mcs_tables[MCS_QAM256].entry[20]), 6825);
}

TEST(mcs_tables_match_the_reference)
{
	struct vectors vectors;
	uint32_t rows[MCS_TABLES] = {0};

	vectors_open(&vectors, "mcs");
	while (vectors_next(&vectors)) {
		const struct mcs_table *table =
			mcs_table_named(vectors_text(&vectors, "mcs_table"));
		struct mcs mcs = table->entry[vectors_integer(&vectors, "mcs")];

		ck_assert_uint_eq(mcs.qm, vectors_integer(&vectors, "qm"));
		ck_assert_double_eq(mcs_rate_x10240(mcs),
				    10 * vectors_number(&vectors, "rate_x1024"));
		rows[table->id]++;
	}
	for (size_t i = 0; i < MCS_NR_TABLES; i++)
		ck_assert_uint_eq(rows[i], mcs_tables[i].count);
}
