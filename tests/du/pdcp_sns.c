#include "du/pdcp_sns.h"

#include "support/test.h"
#include "util/rng.h"

static void note(struct pdcp_sns *sns, uint64_t sdu, uint32_t sn)
{
	pdcp_sns_note(sns, sdu, (uint8_t[]){(uint8_t)(0x80 | sn >> 8), (uint8_t)sn}, 2);
}

TEST(a_control_pdu_has_the_sn_of_the_data_before_it)
{
	struct pdcp_sns sns = {.bits = 12};
	uint32_t sn;

	pdcp_sns_note(&sns, 0, (uint8_t[]){0x00, 0x05}, 2);
	ck_assert(!pdcp_sns_before(&sns, 1, &sn));
	note(&sns, 1, 4095);
	pdcp_sns_note(&sns, 2, (uint8_t[]){0x00, 0x05}, 2);
	note(&sns, 3, 0);
	ck_assert(pdcp_sns_before(&sns, 3, &sn) && sn == 4095);
	ck_assert(pdcp_sns_before(&sns, 4, &sn) && sn == 0);
}

TEST(an_sn_stands_for_its_latest_use_in_a_long_run)
{
	struct pdcp_sns sns = {.bits = 12};
	struct sdu_range ranges[PDCP_SN_RUNS];

	for (uint32_t sdu = 0; sdu < 10000; sdu++)
		note(&sns, sdu, sdu % 4096);
	ck_assert_uint_eq(pdcp_sns_find(&sns, 4090, 10, ranges), 1);
	ck_assert(ranges[0].first == 8186 && ranges[0].end == 8196);
}

TEST_EACH(runs_agree_with_a_plain_list, 8)
{
	struct rng rng = rng_seed((uint64_t)run, 0);
	struct pdcp_sns sns = {.bits = 12};
	struct sdu_range ranges[PDCP_SN_RUNS];
	uint32_t list[600], sn = 3900, first, found = 0, wanted = 0;

	for (uint32_t sdu = 0; sdu < COUNT_OF(list); sdu++) {
		sn = (sn + (sdu % 50 ? 1 : rng_between(&rng, 0, 40))) % 4096;
		note(&sns, sdu, list[sdu] = sn);
	}
	first = list[rng_between(&rng, 0, 599)];
	for (uint32_t sdu = 0; sdu < COUNT_OF(list); sdu++) {
		ck_assert(pdcp_sns_before(&sns, sdu + 1, &sn) && sn == list[sdu]);
		wanted += (list[sdu] - first) % 4096 < 200;
	}
	for (size_t i = pdcp_sns_find(&sns, first, 200, ranges); i-- > 0;)
		for (uint64_t sdu = ranges[i].first; sdu < ranges[i].end; sdu++, found++)
			ck_assert_uint_lt((list[sdu] - first) % 4096, 200);
	ck_assert_uint_eq(found, wanted);
}
