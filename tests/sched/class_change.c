/* UEs that move between classes, in a scheduler whose feedback the test writes. */
#include "sched/backlog/buffer_status.h"
#include "sched/fixture.h"

enum {
	RNTI = 0x4601,
	FULL = 1 << 24,
	PLAIN = 0,
	WITH_VOICE = 1,
};

static const char two_classes[] =
	"{cell: {duplex: fdd, csi_period_slots: 10, layers: {dl: 1}},"
	" services: {data: {mcs: 10, priority: 5}, voice: {priority: 2}},"
	" ues: [{count: 1, bearers: [{service: data}]},"
	"       {count: 1, bearers: [{service: voice}, {service: data}]}]}";

static struct fixture f;
static const struct slot_result *result;
static unsigned changes;

static void count_change(struct cell_listener *listener, uint32_t ue_index)
{
	(void)listener, (void)ue_index;
	changes++;
}

/* The data bearer has LCID 4 in both classes, and both of the second's share an LCG. */
static void start(void)
{
	struct bearer_config *bearers;

	f = (struct fixture){test_config(two_classes),
			     .listener = {fixture_count_delivered, fixture_count_lost,
					  .changed_class = count_change}};
	bearers = f.config->cell.ue_classes[WITH_VOICE].bearers;
	bearers[0].lcid = 5;
	bearers[1].lcid = 4;
	bearers[1].lcg = bearers[0].lcg;
	f.cell = cell_create(&f.config->cell, stats_create(2, 2), &f.listener);
	f.ue = f.cell->ues;
	cell_attach(f.cell, 0, PLAIN, RNTI);
	changes = 0;
}

/* One slot, in which the UE acknowledges all that it is asked to, and sends every PUSCH. */
static void step(void)
{
	result = cell_run_slot(f.cell, slot_add(f.cell->clock.now, 1));
	for (uint32_t i = 0; i < result->pucch_count; i++) {
		const struct pucch *pucch = &result->pucchs[i].pucch;
		struct uci_report report = {pucch->ack_bits > 0, .has_csi = pucch->csi_bits > 0};

		for (uint32_t bit = 0; bit < pucch->ack_bits; bit++)
			bits_append(&report.acks, 1, 1);
		cell_receive_uci(f.cell, &(struct reception){result->slot, RNTI, .handle = i},
				 &report);
	}
	for (uint32_t i = 0; i < result->pusch_count; i++)
		cell_receive_tb(f.cell, &(struct reception){result->slot, RNTI, .handle = i},
				result->puschs[i].transmission.harq);
}

static void await_change(void)
{
	unsigned before = changes;

	for (int slots = 0; slots < 100 && changes == before; slots++)
		step();
	ck_assert_uint_eq(changes, before + 1);
}

static uint64_t downlink_bytes(uint32_t slots)
{
	uint64_t bytes = 0;

	while (slots--) {
		step();
		for (size_t i = 0; i < result->grant_count[DOWNLINK]; i++)
			bytes += result->grants[DOWNLINK][i].transmission.tb_bytes;
	}
	return bytes;
}

TEST(a_ue_changes_class_only_when_its_tbs_have_ended_and_keeps_its_backlog_by_lcid)
{
	start();
	cell_set_backlog(f.cell, 0, 0, FULL, 0);
	downlink_bytes(5);
	ck_assert_uint_ne(f.ue->harq[DOWNLINK]->busy, 0);
	cell_change_class(f.cell, 0, WITH_VOICE);
	ck_assert_uint_eq(downlink_bytes(1), 0);
	ck_assert_uint_eq(changes, 0);
	await_change();
	ck_assert_uint_eq(f.lost, 0);
	ck_assert_uint_eq(f.ue->backlog[DOWNLINK]->waiting, 2);
	ck_assert_uint_eq(result->grants[DOWNLINK][0].transmission.bearer, 1);
	fixture_stop(&f);
}

TEST(a_ue_is_served_10_ms_after_rrc_setup_and_not_before)
{
	start();
	cell_await_setup(f.cell, 0);
	cell_set_backlog(f.cell, 0, 0, FULL, 0);
	for (int slots = 0; slots < 100; slots++) {
		ck_assert_uint_eq(downlink_bytes(1), 0);
		ck_assert_uint_eq(result->pucch_count, 0);
	}
	cell_complete_setup(f.cell, 0);
	ck_assert_uint_eq(downlink_bytes((10U << f.cell->params.carrier->mu) - 1), 0);
	ck_assert_uint_gt(downlink_bytes(2), 0);
	fixture_stop(&f);
}

TEST(an_interim_ue_is_polled_and_has_neither_ack_nor_pusch_in_a_csi_slot)
{
	struct periodic csi;
	unsigned puschs = 0, acks = 0;

	start();
	csi = f.ue->resources.csi.when;
	ck_assert_uint_eq(csi.period, 10);
	cell_begin_interim(f.cell, 0, PLAIN, WITH_VOICE);
	await_change();
	cell_set_backlog(f.cell, 0, 0, FULL, 0);
	for (int slots = 0; slots < 200; slots++) {
		bool has_ack;

		if (slots >= 100)
			buffer_status_poll(f.ue);
		step();
		has_ack = result->pucch_count && result->pucchs[0].pucch.ack_bits;
		ck_assert(!slot_is_due(result->slot, csi) || (!has_ack && !result->pusch_count));
		puschs += slots < 100 && result->pusch_count;
		acks += has_ack;
	}
	ck_assert_uint_ge(puschs, 4);
	ck_assert_uint_ge(acks, 100);
	fixture_stop(&f);
}

TEST(a_shared_lcg_counts_once_for_its_most_important_bearer)
{
	start();
	cell_change_class(f.cell, 0, WITH_VOICE);
	await_change();
	for (int slots = 0; slots < 20; slots++)
		step();
	buffer_status_note_tb(f.ue, 0, 0);
	buffer_status_receive_bsr(f.ue, 0, &(struct bsr){{0, 3200}, 0xff, 2});
	ck_assert_uint_eq(f.ue->backlog[UPLINK]->bearers[0].bytes, 3308);
	ck_assert_uint_eq(f.ue->backlog[UPLINK]->waiting, 1);
	fixture_stop(&f);
}

TEST(a_bearer_keeps_to_its_own_mbr)
{
	uint32_t second;

	start();
	second = 1000U << f.cell->params.carrier->mu;
	cell_set_backlog(f.cell, 0, 0, FULL, 0);
	cell_set_rates(f.cell, 0, 0, DOWNLINK, 0, 2);
	ck_assert_double_eq_tol((double)downlink_bytes(second), 250000, 10000);
	cell_set_rates(f.cell, 0, 0, DOWNLINK, 0, 0);
	ck_assert_uint_gt(downlink_bytes(second), 1000000);
	fixture_stop(&f);
}
