#include "nr/tbs.h"

#include "support/test.h"
#include "util/rng.h"

/* TS 38.214 table 5.1.3.2-1 */
/* clang-format off */
static const uint16_t small_bits[] = {
	24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112, 120, 128, 136, 144, 152, 160, 168, 176,
	184, 192, 208, 224, 240, 256, 272, 288, 304, 320, 336, 352, 368, 384, 408, 432, 456, 480,
	504, 528, 552, 576, 608, 640, 672, 704, 736, 768, 808, 848, 888, 928, 984, 1032, 1064, 1128,
	1160, 1192, 1224, 1256, 1288, 1320, 1352, 1416, 1480, 1544, 1608, 1672, 1736, 1800, 1864,
	1928, 2024, 2088, 2152, 2216, 2280, 2408, 2472, 2536, 2600, 2664, 2728, 2792, 2856, 2976,
	3104, 3240, 3368, 3496, 3624, 3752, 3824,
};
/* clang-format on */

TEST(a_small_tb_has_each_size_of_the_table_and_no_other)
{
	const struct mcs one_bit = MCS(2, 512);
	size_t at = 0;

	ck_assert_uint_eq(tbs_bits(one_bit, 1, 1), small_bits[0]);
	for (uint32_t res = 2; res <= 3824; res++) {
		uint32_t bits = tbs_bits(one_bit, res, 1);

		if (bits != small_bits[at] &&
		    (++at == COUNT_OF(small_bits) || bits != small_bits[at]))
			ck_abort_msg("%u REs give %u bits", res, bits);
	}
	ck_assert_uint_eq(at + 1, COUNT_OF(small_bits));
}

struct size_case {
	uint8_t qm;
	double rate_x1024;
	uint32_t res, layers, bits;
};

/* TS 38.214 5.1.3.2, steps 2 to 4, on each side of their bounds and roundings */
/* clang-format off */
static const struct size_case sizes[] = {
	{2, 30, 12, 1, 24}, {2, 512, 1031, 1, 1032}, {2, 512, 1039, 1, 1032},
	{2, 512, 2095, 1, 2088}, {2, 512, 2111, 1, 2088}, {2, 512, 3824, 1, 3824},
	{2, 512, 3825, 1, 3840}, {2, 512, 3895, 1, 3840}, {2, 512, 3896, 1, 3904},
	{2, 512, 8407, 1, 8456}, {2, 512, 8536, 1, 8456}, {2, 256, 16000, 1, 7944},
	{2, 257, 16000, 1, 8064}, {2, 120, 42588, 1, 9984}, {4, 490, 6864, 2, 26120},
	{6, 567, 13992, 3, 139376}, {8, 682.5, 7956, 2, 83976}, {8, 916.5, 36036, 4, 1032192},
};
/* clang-format on */

TEST(the_tbs_follows_the_standards_steps)
{
	for (const struct size_case *c = sizes; c < sizes + COUNT_OF(sizes); c++)
		ck_assert_uint_eq(
			tbs_bits((struct mcs)MCS(c->qm, c->rate_x1024), c->res, c->layers),
			c->bits);
}

TEST(a_prb_counts_at_most_156_res)
{
	ck_assert_uint_eq(tbs_res_per_prb(14, 6, 0), 156);
	ck_assert_uint_eq(tbs_res_per_prb(12, 24, 6), 114);
	ck_assert_uint_eq(tbs_res_per_prb(1, 12, 6), 0);
}

struct ldpc_case {
	uint32_t tbs_bits, rate_x1024;
	struct code_blocks code_blocks;
	struct ldpc_sizes ldpc;
};

/* TS 38.212 7.2.1, 7.2.2, 5.2.2 and 5.3.2, on each side of their bounds */
/* clang-format off */
static const struct ldpc_case codes[] = {
	{24, 120, {2, 1, 40}, {70, 320, 26}}, {176, 120, {2, 1, 192}, {320, 1472, 128}},
	{184, 120, {2, 1, 200}, {260, 1240, 148}}, {288, 948, {2, 1, 304}, {400, 1904, 224}},
	{304, 948, {1, 1, 320}, {330, 980, 290}}, {544, 120, {2, 1, 560}, {720, 3440, 416}},
	{552, 120, {2, 1, 568}, {640, 3128, 440}}, {624, 120, {2, 1, 640}, {720, 3520, 496}},
	{632, 120, {2, 1, 648}, {720, 3528, 504}}, {3824, 686, {2, 1, 3840}, {3840, 19200, 3072}},
	{3824, 687, {1, 1, 3840}, {3872, 11584, 3488}},
	{3840, 256, {2, 2, 1956}, {2080, 10276, 1540}},
	{3840, 257, {1, 1, 3864}, {3872, 11608, 3512}},
	{8424, 512, {1, 1, 8448}, {8448, 25344, 7680}},
	{8456, 512, {1, 2, 4264}, {4576, 13416, 3848}},
	{9984, 120, {2, 3, 3360}, {3520, 17440, 2656}},
	{1277992, 948, {1, 152, 8432}, {8448, 25328, 7664}},
};
/* clang-format on */

TEST(a_tb_has_the_standards_base_graph_code_blocks_and_buffer)
{
	for (const struct ldpc_case *c = codes; c < codes + COUNT_OF(codes); c++) {
		struct code_blocks found =
			tbs_code_blocks(c->tbs_bits, (struct mcs)MCS(2, c->rate_x1024));
		struct ldpc_sizes ldpc = tbs_ldpc_sizes(c->tbs_bits, found, 0);

		ck_assert_uint_eq(found.base_graph, c->code_blocks.base_graph);
		ck_assert_uint_eq(found.count, c->code_blocks.count);
		ck_assert_uint_eq(found.bits, c->code_blocks.bits);
		ck_assert_mem_eq(&ldpc, &c->ldpc, sizeof(ldpc));
	}
}

/* TS 38.212 table 5.3.2-1, all sets */
/* clang-format off */
static const uint16_t lifting_sizes[] = {
	2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 24, 26, 28, 30, 32, 36, 40,
	44, 48, 52, 56, 60, 64, 72, 80, 88, 96, 104, 112, 120, 128, 144, 160, 176, 192, 208, 224,
	240, 256, 288, 320, 352, 384,
};
/* clang-format on */

TEST(a_code_block_has_the_least_lifting_size_that_holds_it)
{
	const uint16_t *z = lifting_sizes;

	for (uint16_t bits = 22; bits <= 8448; bits += 22) {
		z += 22 * *z < bits;
		ck_assert_uint_eq(
			tbs_ldpc_sizes(bits, (struct code_blocks){1, 1, bits}, 0).input_bits,
			22ULL * *z);
	}
}

/* TS 38.212 table 5.4.2.1-1: PRBs, and TBS_LBRM for one layer of 64QAM and for two of 256QAM */
/* clang-format off */
static const uint32_t lbrm[][3] = {
	{1, 27656, 73776}, {32, 27656, 73776}, {33, 57376, 151608}, {66, 57376, 151608},
	{67, 92200, 245976}, {107, 92200, 245976}, {108, 116792, 311368}, {135, 116792, 311368},
	{136, 139376, 376896}, {162, 139376, 376896}, {163, 188576, 500136}, {217, 188576, 500136},
	{218, 237776, 638984},
};
/* clang-format on */

TEST(the_soft_buffer_limit_steps_with_the_bandwidth)
{
	for (size_t i = 0; i < COUNT_OF(lbrm); i++) {
		ck_assert_uint_eq(tbs_lbrm_bits(lbrm[i][0], 1, false), lbrm[i][1]);
		ck_assert_uint_eq(tbs_lbrm_bits(lbrm[i][0], 2, true), lbrm[i][2]);
	}
}

TEST(sizes_match_a_real_phy)
{
	const struct mcs *qam64 = mcs_tables[MCS_QAM64].entry;

	ck_assert_uint_eq(tbs_bits(qam64[24], 10 * tbs_res_per_prb(13, 12, 0), 1), 8 * 816);
	ck_assert_uint_eq(tbs_bits(qam64[9], 10 * tbs_res_per_prb(13, 18, 0), 1), 8 * 233);
	ck_assert_uint_eq(tbs_lbrm_bits(106, 2, false), 184424);
}

TEST(largest_tb_fits_the_stated_limit)
{
	ck_assert_uint_eq(tbs_lbrm_bits(273, 4, true), 8 * TBS_MAX_BYTES);
}

TEST_EACH(cbgs_share_out_all_code_blocks, 4)
{
	uint32_t max_cbgs = 2 * ((uint32_t)run + 1);
	struct rng rng = rng_seed(1, max_cbgs);

	for (uint32_t code_blocks = 1; code_blocks <= 152; code_blocks++) {
		uint32_t mask = rng_between(&rng, 0, 255), next = 0, masked = 0;

		for (uint32_t cbg = 0; cbg < MIN(code_blocks, max_cbgs); cbg++) {
			struct cbg_span span = cbg_span(code_blocks, max_cbgs, cbg);

			ck_assert_uint_eq(span.first, next);
			next += span.count;
			masked += mask >> cbg & 1 ? span.count : 0;
		}
		ck_assert_uint_eq(next, code_blocks);
		ck_assert_uint_eq(cbg_code_block_count(code_blocks, max_cbgs, mask), masked);
	}
	ck_assert_uint_eq(cbg_span(10, 4, 1).count, 3); /* the longer CBGs come first */
	ck_assert_uint_eq(cbg_span(10, 4, 2).count, 2);
}

TEST(bound_on_coded_bits_holds_for_every_size_and_graph)
{
	const struct mcs rates[] = {MCS(2, 120), MCS(8, 948)};
	uint32_t exceeded = 0;

	for (uint32_t bits = 8; bits <= 8 * TBS_MAX_BYTES; bits += 8) {
		for (size_t i = 0; i < COUNT_OF(rates); i++) {
			struct code_blocks code_blocks = tbs_code_blocks(bits, rates[i]);

			exceeded += (uint32_t)code_blocks.count * code_blocks.bits >
				    tbs_most_coded_bits(bits);
		}
	}
	ck_assert_uint_eq(exceeded, 0);
}
