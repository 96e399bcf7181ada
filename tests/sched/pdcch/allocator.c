#include "../fixture.h"
#include "util/rng.h"

/* The first CCE of a UE's first candidate, by TS 38.213 10.1. */
static uint32_t first_cce(const struct coreset *coreset, uint32_t rnti, int slot, uint32_t level)
{
	static const uint64_t factors[] = {39827, 39829, 39839};
	uint64_t y = rnti;

	for (int i = 0; i <= slot; i++)
		y = factors[coreset->id % 3] * y % 65537;
	return level * (uint32_t)(y % (coreset_cces(coreset) / level));
}

static bool find(struct fixture *f, uint32_t ue_index, struct pdcch *pdcch)
{
	const struct ue *ue = &f->cell->ues[ue_index];

	return pdcch_find(&f->cell->pdcch, ue, ue_bearer(ue, DOWNLINK, 0), pdcch);
}

TEST(the_first_candidate_follows_the_hash_in_each_slot)
{
	struct fixture f;
	struct pdcch pdcch;

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	for (int slot = 0; slot < 40; slot++) {
		pdcch_open_slot(&f.cell->pdcch, (struct slot){slot});
		ck_assert(find(&f, 0, &pdcch));
		ck_assert_int_eq(pdcch.cce,
				 first_cce(pdcch.coreset, 0x4601, slot % 20, pdcch.level));
	}
	fixture_stop(&f);
}

TEST_EACH(dcis_avoid_each_other_and_barred_prbs, 8)
{
	struct fixture f;
	struct rng rng = rng_seed((uint64_t)run, 0);
	struct prb_set barred = {0};
	bool used[64 * CCE_WORDS] = {0};
	struct pdcch pdcch;

	fixture_start(&f, FIXTURE_CELL("{count: 64}"), 64);
	prb_set_put_run(&barred, (struct prb_run){(uint16_t)rng_between(&rng, 0, 40), 6});
	cell_bar_prbs(f.cell, &barred);
	pdcch_open_slot(&f.cell->pdcch, (struct slot){run});
	for (uint32_t i = 0; i < 64; i++) {
		struct prb_set prbs;

		if (!find(&f, i, &pdcch))
			continue;
		pdcch_reserve(&f.cell->pdcch, &pdcch);
		prbs = coreset_cce_prbs(pdcch.coreset, pdcch.cce, pdcch.level);
		ck_assert(!prb_set_overlaps(&prbs, &barred));
		for (int cce = pdcch.cce; cce < pdcch.cce + pdcch.level; cce++) {
			ck_assert(!used[cce]);
			used[cce] = true;
		}
	}
	ck_assert(f.cell->pdcch.used_cces > 0);
	ck_assert(f.cell->pdcch.ran_out[DOWNLINK]);
	fixture_stop(&f);
}

TEST_EACH(ues_keep_off_the_prbs_of_a_dci_in_coreset_0, 2)
{
	struct fixture f;
	struct pdcch common, pdcch;
	struct prb_set common_prbs;
	unsigned found = 0;

	fixture_start(&f, "{cell: {prbs: 106}, common: {sib1: '01'}, ues: [{count: 64}]}", 64);
	pdcch_open_slot(&f.cell->pdcch, (struct slot){run});
	ck_assert(pdcch_find_common(&f.cell->pdcch, COMMON_RAR, &common));
	ck_assert_int_eq(common.cce, 0);
	ck_assert_int_eq(common.level, 4);
	pdcch_reserve(&f.cell->pdcch, &common);
	common_prbs = coreset_cce_prbs(common.coreset, common.cce, common.level);
	for (uint32_t i = 0; i < 64; i++) {
		struct prb_set prbs;

		if (!find(&f, i, &pdcch))
			continue;
		found++;
		prbs = coreset_cce_prbs(pdcch.coreset, pdcch.cce, pdcch.level);
		ck_assert(!prb_set_overlaps(&prbs, &common_prbs));
	}
	ck_assert(found);
	fixture_stop(&f);
}
