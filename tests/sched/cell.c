/* The scheduler alone, with feedback written by the test. */
#include "sched/cell.h"
#include "support/cell.h"
#include "support/test.h"

enum {
	RNTI = 0x4601,
	FULL = 1 << 24,
};

static const char two_ues[] = "{cell: {duplex: fdd, csi: off, layers: {dl: 1}},"
			      " services: {embb: {mcs: 27}}, ues: [{count: 2}]}";

struct bench {
	struct config *config;
	struct stats *stats;
	struct cell *cell;
	struct cell_listener listener;
	struct slot now;
	const struct slot_result *result;
	unsigned delivered, lost;
};

static struct bench bench;

static void on_delivered(struct cell_listener *listener, uint32_t ue_index, uint32_t harq,
			 int64_t ns)
{
	(void)ue_index, (void)harq, (void)ns;
	CONTAINER_OF(listener, struct bench, listener)->delivered++;
}

static void on_lost(struct cell_listener *listener, uint32_t ue_index, uint32_t harq)
{
	(void)ue_index, (void)harq;
	CONTAINER_OF(listener, struct bench, listener)->lost++;
}

static void start(struct config *config)
{
	bench = (struct bench){config, stats_create(1, 2), .listener = {on_delivered, on_lost}};
	bench.cell = cell_create(&config->cell, bench.stats, &bench.listener);
	cell_attach(bench.cell, 0, 0, RNTI);
	cell_attach(bench.cell, 1, 0, RNTI + 1);
}

static void step(void)
{
	bench.now = slot_add(bench.now, 1);
	bench.result = cell_run_slot(bench.cell, bench.now);
}

static struct grant next_grant(enum direction direction)
{
	for (int slots = 0; slots < 100; slots++) {
		step();
		if (bench.result->grant_count[direction])
			return bench.result->grants[direction][0];
	}
	ck_abort_msg("no grant came");
	return (struct grant){0};
}

/* One block across the band, and then nothing more. */
static struct grant send_one_block(void)
{
	struct grant grant;

	cell_set_backlog(bench.cell, 0, 0, FULL, 0);
	grant = next_grant(DOWNLINK);
	cell_set_backlog(bench.cell, 0, 0, 0, 0);
	return grant;
}

static bool answer(uint32_t acks, uint32_t bits)
{
	struct uci_report report = {.has_acks = true};

	bits_append(&report.acks, acks, bits);
	return cell_receive_uci(bench.cell, &(struct reception){bench.now, RNTI, .handle = 0},
				&report);
}

static void await_pucch(void)
{
	do
		step();
	while (!bench.result->pucch_count || !bench.result->pucchs[0].pucch.ack_bits);
}

TEST(failed_groups_go_again_in_fewer_symbols_and_another_ue_gets_the_rest)
{
	const struct grant *resent, *other;
	struct grant first;

	start(test_config(two_ues));
	first = send_one_block();
	await_pucch();
	ck_assert(answer(0xbf, 8));
	cell_set_backlog(bench.cell, 1, 0, FULL, 0);
	step();
	resent = &bench.result->grants[DOWNLINK][0];
	ck_assert_uint_eq(resent->pdcch.dci.cbgs, 0x40);
	ck_assert_uint_eq(resent->pdcch.dci.ndi, first.pdcch.dci.ndi);
	ck_assert_uint_eq(resent->pdcch.dci.mcs, 31);
	ck_assert_uint_eq(resent->pdcch.dci.rv, 2);
	ck_assert_uint_eq(resent->transmission.tdra.length, 3);
	other = &bench.result->grants[DOWNLINK][1];
	ck_assert_uint_eq(other->transmission.ue_index, 1);
	ck_assert_uint_eq(other->transmission.tdra.start, tdra_end(&resent->transmission.tdra));
	ck_assert_uint_ne(other->transmission.rbgs & resent->transmission.rbgs, 0);
	ck_assert_uint_eq(bench.stats->dl.free_symbol_grants, 1);
}

TEST(end_layout_resends_in_the_last_symbols)
{
	struct tdra tdra;

	start(test_config_with(two_ues, TEST_SET("scheduler.layout=end")));
	send_one_block();
	await_pucch();
	answer(0xfe, 8);
	tdra = next_grant(DOWNLINK).transmission.tdra;
	ck_assert_uint_eq(tdra.start, 11);
	ck_assert_uint_eq(tdra_end(&tdra), 14);
}

TEST(block_without_feedback_goes_again_unchanged_and_is_dropped_after_the_last_round)
{
	struct grant first, again;

	start(test_config(two_ues));
	first = send_one_block();
	for (int round = 1; round < 4; round++) {
		again = next_grant(DOWNLINK);
		ck_assert_uint_eq(again.pdcch.dci.harq, first.pdcch.dci.harq);
		ck_assert_uint_eq(again.pdcch.dci.ndi, first.pdcch.dci.ndi);
		ck_assert_uint_eq(again.pdcch.dci.mcs, 27);
		ck_assert_uint_eq(again.pdcch.dci.rv, 0);
		ck_assert_uint_eq(again.transmission.run.count, first.transmission.run.count);
	}
	for (int slots = 0; slots < 40; slots++)
		step();
	ck_assert_uint_eq(bench.stats->link[DOWNLINK].grants, 4);
	ck_assert_uint_eq(bench.stats->link[DOWNLINK].dropped_tbs, 1);
	ck_assert(bench.lost == 1 && bench.delivered == 0);
	ck_assert_uint_eq(cell_ue_stats(bench.cell, 0).harq_busy, 0);
}

TEST(repeated_feedback_is_counted_and_changes_nothing)
{
	start(test_config(two_ues));
	send_one_block();
	await_pucch();
	ck_assert(answer(0xff, 8));
	ck_assert(!answer(0x00, 8));
	step();
	ck_assert_uint_eq(bench.result->grant_count[DOWNLINK], 0);
	ck_assert_uint_eq(bench.delivered, 1);
	ck_assert_uint_eq(bench.stats->unexpected_feedback, 1);
}

TEST(codebook_of_the_wrong_length_is_lost_feedback)
{
	start(test_config(two_ues));
	send_one_block();
	await_pucch();
	answer(0x1ff, 9);
	ck_assert_uint_eq(bench.delivered, 0);
	ck_assert_uint_eq(next_grant(DOWNLINK).pdcch.dci.cbgs, 0xff);
}

TEST(ue_with_sixteen_blocks_on_air_waits)
{
	start(test_config_with(two_ues, TEST_SET("phy.feedback_timeout_slots=80")));
	cell_set_backlog(bench.cell, 0, 0, FULL, 0);
	for (int slots = 0; slots < 30; slots++)
		step();
	ck_assert_uint_eq(bench.stats->link[DOWNLINK].grants, HARQ_PROCESSES);
}

TEST(request_brings_a_grant_and_its_report_a_larger_one)
{
	const struct transmission *block;
	struct reception reception = {.rnti = RNTI};
	struct grant small;

	start(test_config(two_ues));
	do
		step();
	while (!bench.result->pucch_count || bench.result->pucchs[0].rnti != RNTI);
	reception.slot = bench.now;
	ck_assert(cell_receive_uci(bench.cell, &reception, &(struct uci_report){.sr = true}));
	small = next_grant(UPLINK);
	for (uint32_t i = 0; i < small.transmission.tdra.k2; i++)
		step();
	reception.slot = bench.now;
	block = cell_receive_tb(bench.cell, &reception, small.transmission.harq);
	ck_assert_ptr_nonnull(block);
	cell_receive_bsr(bench.cell, block, &(struct bsr){{0, 3000}, 0xff, 1 << 1});
	ck_assert_ptr_null(cell_receive_tb(bench.cell, &reception, small.transmission.harq));
	ck_assert_uint_lt(small.transmission.tb_bytes, 200);
	ck_assert_uint_ge(next_grant(UPLINK).transmission.tb_bytes, 3000);
}
