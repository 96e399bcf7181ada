#include "nr/tbs.h"
#include "support/test.h"
#include "support/vectors.h"
#include "util/rng.h"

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

TEST(reserved_indices_name_each_modulation)
{
	ck_assert_uint_eq(mcs_reserved_index(&mcs_tables[MCS_QAM64], 2), 29);
	ck_assert_uint_eq(mcs_reserved_index(&mcs_tables[MCS_QAM64_LOWSE], 6), 31);
	ck_assert_uint_eq(mcs_reserved_index(&mcs_tables[MCS_QAM256], 2), 28);
	ck_assert_uint_eq(mcs_qm(&mcs_tables[MCS_QAM256], 31), 8);
}

TEST(sizes_match_a_real_phy)
{
	const struct mcs *qam64 = mcs_tables[MCS_QAM64].entry;

	ck_assert_uint_eq(tbs_bits(qam64[24], 10 * tbs_res_per_prb(13, 12, 0), 1), 8 * 816);
	ck_assert_uint_eq(tbs_bits(qam64[9], 10 * tbs_res_per_prb(13, 18, 0), 1), 8 * 233);
	ck_assert_uint_eq(tbs_lbrm_bits(106, 2, false), 184424);
}

TEST(largest_block_fits_the_stated_limit)
{
	ck_assert_uint_eq(tbs_lbrm_bits(273, 4, true), 8 * TBS_MAX_BYTES);
}

TEST_EACH(groups_share_out_all_code_blocks, 4)
{
	uint32_t max_groups = 2 * ((uint32_t)run + 1);
	struct rng rng = rng_seed(1, max_groups);

	for (uint32_t blocks = 1; blocks <= 152; blocks++) {
		uint32_t mask = rng_between(&rng, 0, 255), next = 0, masked = 0;

		for (uint32_t group = 0; group < MIN(blocks, max_groups); group++) {
			struct cbg_span span = cbg_span(blocks, max_groups, group);

			ck_assert_uint_eq(span.first, next);
			next += span.count;
			masked += mask >> group & 1 ? span.count : 0;
		}
		ck_assert_uint_eq(next, blocks);
		ck_assert_uint_eq(cbg_block_count(blocks, max_groups, mask), masked);
	}
	ck_assert_uint_eq(cbg_span(10, 4, 1).count, 3); /* the longer groups come first */
	ck_assert_uint_eq(cbg_span(10, 4, 2).count, 2);
}

TEST(bound_on_coded_bits_holds_for_every_size_and_graph)
{
	const struct mcs rates[] = {MCS(2, 120), MCS(8, 948)};
	uint32_t exceeded = 0;

	for (uint32_t bits = 8; bits <= 8 * TBS_MAX_BYTES; bits += 8) {
		for (size_t i = 0; i < COUNT_OF(rates); i++) {
			struct code_blocks blocks = tbs_code_blocks(bits, rates[i]);

			exceeded +=
				(uint32_t)blocks.count * blocks.bits > tbs_most_coded_bits(bits);
		}
	}
	ck_assert_uint_eq(exceeded, 0);
}
