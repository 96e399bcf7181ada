#include "sched/pucch/harq_ack.h"
#include "../fixture.h"

/* For a PDSCH from symbol 2 up to `end`. Returns its K1, or 0 if there is no PUCCH for it. */
static uint32_t reserve(struct fixture *f, uint32_t ue_index, uint8_t end, struct dci *dci)
{
	struct ue *ue = &f->cell->ues[ue_index];
	const struct bearer *bearer = ue_bearer(ue, DOWNLINK, 0);
	struct pdcch pdcch = pdcch_at(bearer, bearer->space, (struct pdcch_candidate){0, 1}, 0);

	if (!harq_ack_reserve(&f->cell->pucch, ue, bearer,
			      &(struct tdra){.start = 2, .length = (uint8_t)(end - 2)}, 0, &pdcch))
		return 0;
	*dci = pdcch.dci;
	return dedicated_k1(bearer->dedicated, false, dci->k1_index);
}

/* TS 38.214 table 5.3-1: N1 is at least 10 symbols at 30 kHz. */
TEST(a_harq_ack_leaves_the_ue_its_n1)
{
	struct fixture f;
	struct dci dci;
	uint32_t k1;
	uint16_t symbols;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	fixture_set_slot(&f, 10);
	k1 = reserve(&f, 0, 14, &dci);
	symbols = harq_ack_symbols(&f.cell->pucch, f.ue, (struct slot){10 + k1});
	ck_assert(k1 == 1 || k1 == 2);
	ck_assert(symbols);
	ck_assert_uint_ge(14 * k1 + lowest_bit(symbols), 14 + 10);
	fixture_stop(&f);
}

TEST(pdschs_of_one_codebook_share_a_pri_and_count_the_dai)
{
	struct fixture f;
	struct dci first, next;
	uint32_t k1;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	fixture_set_slot(&f, 10);
	k1 = reserve(&f, 0, 14, &first);
	ck_assert(k1);
	ck_assert_int_eq(first.dai, 0);
	ck_assert_int_eq(reserve(&f, 0, 14, &next), k1);
	ck_assert_int_eq(next.pri, first.pri);
	ck_assert_int_eq(next.dai, 1);
	fixture_stop(&f);
}

TEST(pris_run_out_and_none_is_given_twice)
{
	struct fixture f;
	struct dci dci;
	uint8_t given[MAX_PUCCH_CONFIGS][16] = {0};
	uint32_t k1, refused = 0;

	fixture_start(&f, FIXTURE_CELL("{count: 200}"), 200);
	fixture_set_slot(&f, 10);
	for (uint32_t i = 0; i < 200; i++) {
		uint8_t *pris;

		f.ue[i].resources.pucch_config = 0; /* all compete for the same PRIs */
		k1 = reserve(&f, i, 14, &dci);
		refused += !k1;
		if (!k1)
			continue;
		pris = &given[f.ue[i].resources.pucch_config][k1];
		ck_assert(!(*pris >> dci.pri & 1));
		*pris |= (uint8_t)(1U << dci.pri);
	}
	ck_assert(refused > 0 && refused < 200);
	fixture_stop(&f);
}

/* TS 38.214 5.1. */
TEST(a_pdsch_is_not_answered_before_an_earlier_one)
{
	struct fixture f;
	struct dci dci;

	fixture_start(&f, FIXTURE_CELL("{count: 2}"), 2);
	fixture_set_slot(&f, 10);
	ck_assert(harq_ack_reserve_sps(&f.cell->pucch, f.ue, 4, 0));
	fixture_set_slot(&f, 11);
	ck_assert_uint_lt(reserve(&f, 1, 14, &dci), 3);
	ck_assert_uint_eq(reserve(&f, 0, 14, &dci), 3);
	fixture_stop(&f);
}
