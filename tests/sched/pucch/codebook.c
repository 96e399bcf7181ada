#include "sched/pucch/codebook.h"
#include "support/test.h"

TEST(each_sub_codebook_counts_its_dai_modulo_4)
{
	static const uint8_t dais[] = {0, 0, 1, 1, 2, 2, 3, 3, 0, 0};
	struct codebook codebook = {0};

	for (uint32_t i = 0; i < COUNT_OF(dais); i++)
		ck_assert_int_eq(codebook_add(&codebook, i % 2, i, 0), dais[i]);
}

TEST(whole_tbs_come_before_cbgs)
{
	static const struct dedicated_config dedicated = {.pxsch[DOWNLINK].cbgs = 4};
	struct codebook codebook = {0};
	struct codebook_answers answers;
	struct bits bits = {0};

	codebook_add(&codebook, true, 7, 0);
	codebook_add(&codebook, false, 3, 0);
	bits_append(&bits, 0x1c, 5);
	codebook_read(&codebook, &dedicated, &bits, &answers);
	ck_assert_int_eq(answers.count, 2);
	ck_assert_int_eq(answers.list[0].id, 3);
	ck_assert_int_eq(answers.list[0].acked_cbgs, 1);
	ck_assert_int_eq(answers.list[1].id, 7);
	ck_assert_int_eq(answers.list[1].acked_cbgs, 0x3);
}

TEST_EACH(a_codebook_of_the_wrong_length_acknowledges_nothing, 2)
{
	static const struct dedicated_config dedicated = {.pxsch[DOWNLINK].cbgs = 4};
	struct codebook codebook = {0};
	struct codebook_answers answers;
	struct bits bits = {0};

	codebook_add(&codebook, true, 7, 0);
	codebook_add(&codebook, false, 3, 0);
	bits_append(&bits, run ? 0x3f : 0xf, run ? 6 : 4);
	codebook_read(&codebook, &dedicated, &bits, &answers);
	ck_assert(!answers.is_heard);
	ck_assert_int_eq(answers.list[0].acked_cbgs | answers.list[1].acked_cbgs, 0);
}
