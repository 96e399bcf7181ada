#include "nr/allocation.h"

#include "support/test.h"
#include "util/rng.h"

/* TS 38.214 table 5.1.2.2.1-1: PRBs, and P in configurations 1 and 2 */
TEST(the_rbg_size_steps_with_the_bandwidth)
{
	static const uint16_t sizes[][3] = {{1, 2, 4},	   {36, 2, 4},	 {37, 4, 8},
					    {72, 4, 8},	   {73, 8, 16},	 {144, 8, 16},
					    {145, 16, 16}, {273, 16, 16}};

	for (size_t i = 0; i < COUNT_OF(sizes); i++)
		for (uint32_t configuration = 1; configuration <= 2; configuration++)
			ck_assert_uint_eq(
				rbg_layout_of((struct prb_run){0, sizes[i][0]}, configuration).size,
				sizes[i][configuration]);
}

/* TS 38.214 5.1.2.2.1 */
TEST(the_first_and_last_rbgs_are_cut_to_the_common_grid)
{
	struct rbg_layout layout = rbg_layout_of((struct prb_run){7, 51}, 1);

	ck_assert_uint_eq(layout.count, 14);
	ck_assert_uint_eq(rbg_run(&layout, 0).count, 1);
	ck_assert_uint_eq(rbg_run(&layout, 13).first, 49);
	ck_assert_uint_eq(rbg_run(&layout, 13).count, 2);
}

/* TS 38.214 5.1.2.2.2: the PRBs of the BWP, the start, the length, the RIV, and its width */
/* clang-format off */
static const uint16_t rivs[][5] = {
	{11, 0, 1, 0, 7}, {11, 10, 1, 10, 7}, {11, 2, 6, 57, 7}, {11, 2, 7, 63, 7},
	{52, 3, 27, 1355, 11}, {52, 3, 28, 1348, 11}, {106, 0, 106, 211, 13},
	{106, 17, 40, 4151, 13}, {273, 0, 273, 545, 16}, {273, 100, 137, 37228, 16},
	{273, 100, 138, 37300, 16},
};
/* clang-format on */

TEST(a_run_has_the_standards_riv)
{
	for (size_t i = 0; i < COUNT_OF(rivs); i++) {
		ck_assert_uint_eq(riv_encode(rivs[i][0], (struct prb_run){rivs[i][1], rivs[i][2]}),
				  rivs[i][3]);
		ck_assert_uint_eq(riv_bits(rivs[i][0]), rivs[i][4]);
	}
}

/* TS 38.211 7.3.1.6 */
static const struct {
	struct prb_run bwp;
	uint8_t bundle;
	uint8_t prbs[24]; /* by VRB */
} interleavings[] = {
	{{0, 12}, 2, {0, 1, 6, 7, 2, 3, 8, 9, 4, 5, 10, 11}},
	{{0, 13}, 2, {0, 1, 6, 7, 2, 3, 8, 9, 4, 5, 10, 11, 12}},
	{{5, 14}, 2, {0, 7, 8, 1, 2, 9, 10, 3, 4, 11, 12, 5, 6, 13}},
	{{0, 20}, 4, {0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15, 16, 17, 18, 19}},
	{{6, 21}, 4, {0, 1, 10, 11, 12, 13, 2, 3, 4, 5, 14, 15, 16, 17, 6, 7, 8, 9, 18, 19, 20}},
};

TEST_EACH(each_vrb_lies_on_the_standards_prb, COUNT_OF(interleavings))
{
	for (uint32_t vrb = 0; vrb < interleavings[run].bwp.count; vrb++)
		ck_assert_uint_eq(
			vrb_to_prb(interleavings[run].bwp, interleavings[run].bundle, vrb),
			interleavings[run].prbs[vrb]);
}

/* TS 38.214 tables 5.1.2.1-1 and 6.1.2.1-1, with dmrs-TypeA-Position 2 */
static const struct {
	enum direction direction;
	enum mapping_type mapping;
	uint8_t last_start, shortest, longest;
} valid[] = {
	{DOWNLINK, MAPPING_A, 2, 3, 14},
	{DOWNLINK, MAPPING_B, 12, 2, 13},
	{UPLINK, MAPPING_A, 0, 4, 14},
	{UPLINK, MAPPING_B, 13, 1, 14},
};

TEST_EACH(only_the_standards_starts_and_lengths_are_legal, COUNT_OF(valid))
{
	for (uint8_t start = 0; start <= 14; start++) {
		for (uint8_t length = 0; length <= 15; length++) {
			const struct tdra tdra = {start, length, 0, valid[run].mapping};

			ck_assert_int_eq(tdra_is_legal(&tdra, valid[run].direction),
					 start <= valid[run].last_start && start + length <= 14 &&
						 length >= valid[run].shortest &&
						 length <= valid[run].longest);
		}
	}
}

TEST_EACH(every_run_survives_its_riv_and_its_set, 4)
{
	uint16_t prbs = (const uint16_t[]){11, 52, 106, 273}[run];
	struct prb_run decoded;

	for (uint16_t first = 0; first < prbs; first++) {
		for (uint16_t count = 1; first + count <= prbs; count++) {
			struct prb_set set = prb_set_of((struct prb_run){first, count});
			struct prb_run found = prb_set_next_run(&set, 0);
			uint32_t riv = riv_encode(prbs, found);

			if (riv >> riv_bits(prbs) || !riv_decode(prbs, riv, &decoded) ||
			    decoded.first != first || decoded.count != count)
				ck_abort_msg("%u PRBs from %u", count, first);
		}
	}
	ck_assert(!riv_decode(prbs, prbs * (prbs + 1U) / 2, &decoded));
}

TEST(rbg_masks_and_prb_sets_agree_at_every_bandwidth)
{
	struct rng rng = rng_seed(3, 0);

	for (uint32_t prbs = 11; prbs <= PRB_MAX; prbs++) {
		struct rbg_layout layout = rbg_layout_of(
			(struct prb_run){rng_between(&rng, 0, 17), prbs}, 1 + prbs % 2);
		uint32_t all = bit_run(0, layout.count), some = (uint32_t)rng_next(&rng) & all;
		struct prb_set set = rbg_prbs(&layout, some);

		ck_assert_uint_eq(rbg_prb_count(&layout, all), prbs);
		ck_assert_uint_eq(rbg_prb_count(&layout, some), prb_set_count(&set));
		ck_assert_uint_eq(rbg_touched(&layout, &set), some);
	}
}

TEST_EACH(interleaving_maps_the_vrbs_onto_all_the_prbs, 2)
{
	for (uint32_t prbs = 11; prbs <= PRB_MAX; prbs++)
		for (uint16_t first = 0; first < 4; first++) {
			struct prb_run all = {0, prbs};
			struct prb_set got =
				vrb_prbs((struct prb_run){first, prbs}, 2U << run, all);

			if (prb_set_next_run(&got, 0).count != prbs || !prb_set_has(&got, 0))
				ck_abort_msg("%u PRBs from %u", prbs, first);
		}
}
