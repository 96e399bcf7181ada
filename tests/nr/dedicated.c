#include "nr/dedicated.h"

#include "support/test.h"

/* TS 38.214 5.1.3.1 and 6.1.4.1, in a UE-specific search space */
static const struct {
	enum mcs_table_id configured;
	bool has_mcs_rnti, fallback, by_mcs_rnti;
	enum mcs_table_id used;
} tables[] = {
	{MCS_QAM64, false, false, false, MCS_QAM64},
	{MCS_QAM256, false, false, false, MCS_QAM256},
	{MCS_QAM256, false, true, false, MCS_QAM64},
	{MCS_QAM256, true, false, true, MCS_QAM64_LOWSE},
	{MCS_QAM64_LOWSE, false, true, false, MCS_QAM64_LOWSE},
	{MCS_QAM64_LOWSE, true, false, false, MCS_QAM64},
};

TEST_EACH(the_format_and_the_rnti_select_the_mcs_table, COUNT_OF(tables))
{
	const struct dedicated_config dedicated = {.pxsch[DOWNLINK].mcs_table =
							   &mcs_tables[tables[run].configured],
						   .has_mcs_rnti = tables[run].has_mcs_rnti};

	ck_assert_ptr_eq(dedicated_mcs_table(&dedicated, DOWNLINK, tables[run].fallback,
					     tables[run].by_mcs_rnti),
			 &mcs_tables[tables[run].used]);
}

/* TS 38.213 9.3 */
TEST(the_acks_beta_offset_changes_after_2_and_after_11_bits)
{
	static const uint32_t betas[][2] = {{2, 1000}, {3, 2000}, {11, 2000}, {12, 4000}};
	const struct dedicated_config dedicated = {.uci.betas[0].ack = {1000, 2000, 4000}};

	for (size_t i = 0; i < COUNT_OF(betas); i++)
		ck_assert_uint_eq(
			dedicated_uci_load(&dedicated, 0, betas[i][0], 0, 0).beta[UCI_ACK],
			betas[i][1]);
}

/* TS 38.213 9.2.3 */
TEST(k1_counts_from_the_subslot_of_the_last_symbol)
{
	const struct dedicated_config dedicated = {.subslot_symbols = 7};

	ck_assert_uint_eq(dedicated_ack_subslot(&dedicated, 7, 2), 2);
	ck_assert_uint_eq(dedicated_ack_subslot(&dedicated, 8, 2), 3);
	ck_assert_uint_eq(dedicated_k1(&dedicated, true, 0), 1);
	ck_assert_uint_eq(dedicated_k1(&dedicated, true, 7), 8);
}
