/* UEs that come and go while their traffic is on air. */
#include <malloc.h>

#include "rrm/rrm.h"
#include "support/scenario.h"
#include "support/test.h"
#include "util/rng.h"

static const char busy_cell[] =
	"{cell: {prbs: 51, spare_ues: 4}, ues: ["
	" {count: 2, channel: {model: tdl-c, snr_db: 12},"
	"  bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]},"
	" {count: 1, channel: {model: tdl-a, snr_db: 8, speed_kmh: 120},"
	"  bearers: [{dl: {kind: poisson, per_second: 900}}, {ul: {kind: poisson}}]}]}";

static const char *const variants[] = {
	"cell.duplex=tdd",
	"cell.duplex=fdd",
	"phy.lead_symbols=84",
	"faults={lose_feedback: 0.2, repeat_feedback: 0.1, skip_slots: 0.05}",
};

/* The UE gets the first free RNTI, so that RNTIs are reused as quickly as UE indices. */
static bool arrive(struct run *run, uint32_t class_index)
{
	struct mac_ue_id ue = {0};
	enum mac_verdict verdict = mac_add_ue(run_mac(run), class_index, &ue.rnti);

	if (verdict == MAC_NO_UE_INDEX)
		return false;
	ck_assert_int_eq(verdict, MAC_DONE);
	ck_assert(mac_find_ue(run_mac(run), ue.rnti, &ue));
	ck_assert(phy_attach(run_phy(run), ue.ue_class, ue.ue_index, ue.rnti));
	return true;
}

static void depart(struct run *run, uint32_t ue_index)
{
	struct mac_ue_id ue;

	if (!mac_ue_at(run_mac(run), ue_index, &ue))
		return;
	ck_assert_int_eq(mac_remove_ue(run_mac(run), ue.rnti), MAC_DONE);
	ck_assert(phy_detach(run_phy(run), ue.rnti));
}

TEST_EACH(many_arrivals_and_departures_leak_no_ue_index_and_break_no_rule, COUNT_OF(variants))
{
	struct simulation cell =
		scenario_run(test_config_with(busy_cell, TEST_SET(variants[run])), 0.01);
	uint32_t ue_capacity = cell.config->cell.rrm->ue_capacity, arrivals = 0;
	struct rng rng = rng_seed((uint64_t)run, 0);

	for (int step = 0; step < 400; step++) {
		depart(cell.run, rng_between(&rng, 0, ue_capacity - 1));
		if (rng_chance(&rng, 0.7))
			arrivals += arrive(cell.run, rng_between(&rng, 0, 1));
		run_slots(cell.run, rng_between(&rng, 0, 12));
	}
	ck_assert_uint_gt(arrivals, 100);

	for (uint32_t ue_index = 0; ue_index < ue_capacity; ue_index++)
		depart(cell.run, ue_index);
	scenario_continue(&cell, 0.1);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		ck_assert_uint_eq(cell.stats->services[0].flow[direction].queued, 0);
	for (uint32_t ue_index = 0; ue_index < ue_capacity; ue_index++)
		ck_assert(arrive(cell.run, ue_index % 2));
	ck_assert(!arrive(cell.run, 0));
	scenario_continue(&cell, 0.3);
	scenario_assert_all_served(&cell);
	scenario_free(&cell);
}

static const char restless_cell[] = "{cell: {prbs: 51, duplex: fdd, spare_ues: 0}, services: "
				    "{embb: {}, loop: {grant_free: true}},"
				    " ues: [{count: 8, bearers: [{service: loop, dl: &tick {kind: "
				    "periodic, bytes: 20, per_second: 200}, ul: *tick}]},"
				    "       {count: 8, drx: {cycle_ms: 20}, bearers: [{service: "
				    "embb, dl: {kind: poisson}, ul: {kind: poisson}}]}]}";

static void churn(struct run *run, struct rng *rng, uint32_t arrivals)
{
	while (arrivals) {
		depart(run, rng_between(rng, 0, 15));
		arrivals -= arrive(run, rng_between(rng, 0, 1));
		run_slots(run, 1);
	}
}

static size_t bytes_when_empty(struct simulation *cell)
{
	for (uint32_t ue_index = 0; ue_index < 16; ue_index++)
		depart(cell->run, ue_index);
	scenario_continue(cell, 0.1);
	return mallinfo2().uordblks;
}

TEST(ten_thousand_arrivals_and_departures_leak_nothing)
{
	struct simulation cell = scenario_run(test_config(restless_cell), 0.1);
	struct rng rng = rng_seed(1, 0);
	size_t before;

	churn(cell.run, &rng, 1000);
	before = bytes_when_empty(&cell);
	churn(cell.run, &rng, 9000);
	ck_assert_uint_le(bytes_when_empty(&cell), before + 65536);
	for (uint32_t ue_index = 0; ue_index < 16; ue_index++)
		ck_assert(arrive(cell.run, ue_index / 8));
	scenario_continue(&cell, 0.3);
	/* The lowest free RNTIs are given out, so a leaked one would leave a gap. */
	for (size_t i = 0; i < cell.stats->ue_count; i++)
		ck_assert_uint_lt(cell.stats->ues[i].rnti, 0x4601 + 16);
	scenario_assert_all_served(&cell);
	scenario_free(&cell);
}

TEST(ues_that_fall_silent_make_room_for_the_next_by_random_access)
{
	struct simulation cell = scenario_run(
		test_config(
			"{cell: {prbs: 106, spare_ues: 0}, ues: [{count: 20, attach: random-access,"
			" silence_ms: 100, bearers: [{dl: {kind: poisson, bytes: 100}}]}]}"),
		0.01);

	for (uint64_t round = 1; round <= 5; round++) {
		phy_set_count(run_phy(cell.run), 0, 20);
		scenario_continue(&cell, 0.4);
		ck_assert_uint_eq(cell.stats->ue_count, 20);
		scenario_assert_all_served(&cell);
		phy_set_count(run_phy(cell.run), 0, 0);
		scenario_continue(&cell, 0.2);
		ck_assert_uint_eq(cell.stats->access.losses, 20 * round);
	}
	scenario_free(&cell);
}

/* Packets come every 16 2/3 slots, and occasions every 15, which does not divide 640. */
TEST(packets_that_drift_against_the_pattern_take_occasions)
{
	struct simulation cell = scenario_run(
		test_config(
			"services: {arm: {deadline_ms: 16, bler_target: 1e-3, grant_free: true}}\n"
			"ues:\n"
			"- count: 4\n"
			"  bearers:\n"
			"  - {dl: &arm {kind: periodic, bytes: 48, per_second: 120}, ul: *arm}\n"),
		0.5);

	ck_assert_uint_ge(scenario_flow(&cell, "arm", DOWNLINK)->on_time, 228); /* of 240 */
	ck_assert_uint_ge(scenario_flow(&cell, "arm", UPLINK)->on_time, 228);
	ck_assert_uint_ge(cell.stats->link[UPLINK].grant_free, 200);
	scenario_free(&cell);
}

/* Once 0.3 s have set up the grants, every packet of the next 0.1 s is on time in an occasion. */
static void assert_occasions_are_on_time(struct config *config, uint64_t packets)
{
	struct simulation cell = scenario_run(config, 0.3);
	struct flow_stats before = *scenario_flow(&cell, "loop", UPLINK);
	uint64_t occasions = cell.stats->link[UPLINK].grant_free;

	scenario_continue(&cell, 0.1);
	ck_assert_uint_eq(scenario_flow(&cell, "loop", UPLINK)->on_time - before.on_time, packets);
	ck_assert_uint_eq(cell.stats->link[UPLINK].grant_free - occasions, packets);
	scenario_free(&cell);
}

static const char loops[] =
	"phy: {lead_symbols: 2}\n"
	"services: {loop: {deadline_ms: 4, bler_target: 1e-5, mini_slot: 2, grant_free: true}}\n"
	"ues:\n"
	"- count: 6\n"
	"  processing: 2\n"
	"  bearers: [{dl: &loop {kind: periodic, bytes: 20, per_second: 200}, ul: *loop}]\n";

TEST(mini_slot_occasions_meet_1_ms_in_fdd)
{
	assert_occasions_are_on_time(
		test_config_with(loops, TEST_SET("cell={band: n7, scs_khz: 30, prbs: 51}",
						 "services.loop.deadline_ms=1")),
		120);
}

TEST(mini_slot_occasions_find_their_phase_in_tdd)
{
	assert_occasions_are_on_time(test_config(loops), 120);
}
