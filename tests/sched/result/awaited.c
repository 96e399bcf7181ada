#include "sched/result/awaited.h"
#include "../fixture.h"

TEST(a_pusch_is_claimed_once_in_its_slot_by_its_process)
{
	struct fixture f;
	const struct slot slot = {5};

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	result_add_pusch(&f.cell->result, slot, &(struct transmission){.rnti = 9, .harq = 3});
	ck_assert(!awaited_claim_pusch(&f.cell->result, slot, 9, 3));
	result_open(&f.cell->result, f.cell->params.carrier, slot);
	ck_assert(!awaited_claim_pusch(&f.cell->result, slot, 9, 2));
	ck_assert(awaited_claim_pusch(&f.cell->result, slot, 9, 3));
	ck_assert(!awaited_claim_pusch(&f.cell->result, slot, 9, 3));
	fixture_stop(&f);
}

TEST(overdue_feedback_finds_nothing)
{
	struct fixture f;
	const struct slot slot = {5};

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	result_add_pusch(&f.cell->result, slot, &(struct transmission){.rnti = 9, .harq = 3});
	result_open(&f.cell->result, f.cell->params.carrier, slot);
	awaited_expire(&f.cell->result, slot_add(slot, 1));
	ck_assert(!awaited_claim_pusch(&f.cell->result, slot, 9, 3));
	ck_assert(awaited_claim_overdue_pusch(&f.cell->result, slot, NO_UE));
	ck_assert(!awaited_claim_overdue_pusch(&f.cell->result, slot, NO_UE));
	fixture_stop(&f);
}

TEST(a_pucch_is_claimed_once_whatever_its_handle)
{
	struct fixture f;
	const struct slot slot = {5};
	const struct uci_identity uci = {slot, 9, .handle = 77, .has_acks = true};

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	result_open(&f.cell->result, f.cell->params.carrier, slot);
	result_add_pucch(&f.cell->result,
			 &(struct scheduled_pucch){.rnti = 9, .pucch.ack_bits = 1});
	ck_assert(awaited_claim_pucch(&f.cell->result, &uci));
	ck_assert(!awaited_claim_pucch(&f.cell->result, &uci));
	fixture_stop(&f);
}
