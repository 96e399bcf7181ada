#include "../fixture.h"

TEST(full_lists_refuse_more)
{
	struct fixture f;
	const struct slot slot = {5};

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	result_open(&f.cell->result, f.cell->params.carrier, slot);
	for (int i = 0; i <= SLOT_MAX_PUCCHS; i++)
		ck_assert_int_eq(result_add_pucch(&f.cell->result, &(struct scheduled_pucch){0}),
				 i < SLOT_MAX_PUCCHS);
	for (int i = 0; i <= SLOT_MAX_SRS; i++)
		ck_assert_int_eq(result_add_srs(&f.cell->result, &(struct scheduled_srs){0}),
				 i < SLOT_MAX_SRS);
	result_add_pusch(&f.cell->result, slot, &(struct transmission){.rnti = 9, .harq = 3});
	ck_assert(result_has_pusch_room(&f.cell->result, slot, SLOT_MAX_GRANTS - 1));
	ck_assert(!result_has_pusch_room(&f.cell->result, slot, SLOT_MAX_GRANTS));
	fixture_stop(&f);
}
