#include "nr/pdcch.h"

#include "support/test.h"

/* TS 38.213 10.1: the RNTI, the CORESET's id, the slot in its frame, and Y */
/* clang-format off */
static const uint32_t hashes[][4] = {
	{0x1, 0, 0, 39827}, {0x1, 1, 0, 39829}, {0x1, 2, 0, 39839}, {0x1, 3, 0, 39827},
	{0x2, 0, 0, 14117}, {0x4601, 0, 1, 44568}, {0x4601, 1, 7, 30315}, {0x4601, 2, 19, 5086},
	{0x4601, 11, 39, 19370}, {0xffef, 1, 39, 33442}, {0xffff, 0, 31, 31855},
};
/* clang-format on */

TEST(the_hash_follows_the_standards_recursion)
{
	for (size_t i = 0; i < COUNT_OF(hashes); i++)
		ck_assert_uint_eq(pdcch_hash(hashes[i][0], hashes[i][1], hashes[i][2]),
				  hashes[i][3]);
}

/* TS 38.213 10.1 */
static const struct {
	uint32_t hash, cces, level, candidates;
	uint8_t first_cces[PDCCH_MAX_CANDIDATES];
} spaces[] = {
	{0, 16, 4, 4, {0, 4, 8, 12}},
	{39827, 17, 1, 6, {13, 15, 1, 4, 7, 10}},
	{39829, 34, 2, 5, {30, 2, 8, 16, 22}},
	{39839, 45, 4, 3, {32, 0, 16}},
	{12345, 45, 8, 2, {0, 16}},
	{65535, 90, 16, 2, {0, 32}},
};

TEST_EACH(each_candidate_starts_at_the_standards_cce, COUNT_OF(spaces))
{
	for (uint32_t m = 0; m < spaces[run].candidates; m++)
		ck_assert_uint_eq(pdcch_first_cce(spaces[run].hash, spaces[run].cces,
						  spaces[run].level, m, spaces[run].candidates),
				  spaces[run].first_cces[m]);
}

/* TS 38.211 7.3.2.2 */
static const struct {
	struct coreset coreset;
	uint8_t cce;
	uint8_t prbs[PDCCH_CCE_REGS];
} mappings[] = {
	{{1, {6, 48}, 1, false, 6, 0, 0}, 3, {24, 25, 26, 27, 28, 29}},
	{{1, {0, 48}, 3, false, 6, 0, 0}, 5, {10, 11}},
	{{1, {0, 48}, 1, true, 6, 2, 0}, 1, {24, 25, 26, 27, 28, 29}},
	{{1, {12, 48}, 2, true, 6, 2, 21}, 7, {12, 13, 14}},
	{{1, {0, 24}, 1, true, 2, 2, 0}, 1, {4, 5, 14, 15, 16, 17}},
	{{1, {6, 48}, 2, true, 2, 3, 7}, 4, {17, 33, 49}},
	{{1, {0, 36}, 3, true, 3, 6, 274}, 11, {13, 19}},
};

TEST_EACH(a_cce_lies_on_the_standards_prbs, COUNT_OF(mappings))
{
	struct prb_set prbs = coreset_cce_prbs(&mappings[run].coreset, mappings[run].cce, 1);
	uint32_t count = 6U / mappings[run].coreset.symbols;

	ck_assert_uint_eq(prb_set_count(&prbs), count);
	for (uint32_t i = 0; i < count; i++)
		ck_assert(prb_set_has(&prbs, mappings[run].prbs[i]));
}

TEST(interleaved_cces_cover_the_coreset_once)
{
	const struct coreset coreset = {1, {6, 48}, 2, true, 2, 3, 7};
	struct prb_set all = {0}, band = prb_set_of(coreset.prbs);

	for (uint32_t cce = 0; cce < coreset_cces(&coreset); cce++) {
		struct prb_set prbs = coreset_cce_prbs(&coreset, cce, 1);

		ck_assert(!prb_set_overlaps(&all, &prbs));
		ck_assert_uint_eq(prb_set_next_run(&prbs, 0).count, 1);
		prb_set_add(&all, &prbs);
	}
	ck_assert_mem_eq(&all, &band, sizeof(all));
}

static void assert_effort(struct pdcch_effort effort, uint32_t decodes, uint32_t cces)
{
	ck_assert_uint_eq(effort.decodes, decodes);
	ck_assert_uint_eq(effort.cces, cces);
}

TEST(the_limits_are_those_of_a_slot_or_of_the_closest_spans)
{
	assert_effort(pdcch_slot_limit(0), 44, 56);
	assert_effort(pdcch_slot_limit(1), 36, 56);
	assert_effort(pdcch_slot_limit(2), 22, 48);
	assert_effort(pdcch_span_limit(0, 0x1555), 14, 18);
	assert_effort(pdcch_span_limit(1, 0x1555), 12, 18);
	assert_effort(pdcch_span_limit(1, 0x0111), 24, 36);
	assert_effort(pdcch_span_limit(1, 0x1111), 12,
		      18); /* symbol 12 is 2 before the next slot */
	assert_effort(pdcch_span_limit(0, 0x0081), 44, 56);
	assert_effort(pdcch_span_limit(1, 0x0003), 0, 0);
	assert_effort(pdcch_span_limit(2, 0x0081), 0, 0);
}
