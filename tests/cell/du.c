/* A DU between the simulated CU and UEs that learn all from RRC. */
#include <stdio.h>
#include <unistd.h>

#include "io/capture/capture.h"
#include "rrm/rrm.h"
#include "sim/ue/random_access.h"
#include "support/scenario.h"
#include "support/test.h"
#include "util/log.h"

enum {
	WEB,
	CALLS,
	HANDSET = 0, /* serial numbers */
	DISPLAY = 1,
	FEW = 2,
	PATIENCE_STEPS = 1000,
};

#define FEW_UES "ues.0.count=1", "ues.1.count=1"

#define RUN_UNTIL(cell, condition) \
	for (int step = 0; !(condition); step++) { \
		ck_assert_msg(step < PATIENCE_STEPS, "never: %s", #condition); \
		scenario_continue(cell, 0.01); \
	}

static struct cu *cu_of(const struct simulation *cell)
{
	return local_f1_cu(run_f1(cell->run));
}

static const struct cu_counters *counters_of(const struct simulation *cell)
{
	return cu_counters(cu_of(cell));
}

static uint64_t delivered(const struct simulation *cell, size_t service, enum direction direction)
{
	return cell->stats->services[service].flow[direction].delivered;
}

static void await_ues(struct simulation *cell, uint32_t count)
{
	RUN_UNTIL(cell, counters_of(cell)->connected == count);
	scenario_continue(cell, 0.02);
}

static struct simulation attach(struct config *config, uint32_t count)
{
	struct simulation cell;

	log_set_level(LOG_LEVEL_WARNING); /* which names the violations */
	cell = scenario_run(config, 0.01);
	await_ues(&cell, count);
	return cell;
}

static void await_traffic(struct simulation *cell, size_t service)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		uint64_t before = delivered(cell, service, direction);

		RUN_UNTIL(cell, delivered(cell, service, direction) > before + 5);
	}
}

static void finish(struct simulation *cell)
{
	ck_assert_uint_eq(counters_of(cell)->bad_messages, 0);
	ck_assert_uint_eq(cell->stats->f1.bad_messages + cell->stats->f1.bad_packets, 0);
	ck_assert_uint_eq(cell->stats->ul.malformed_pdus, 0);
	scenario_free(cell);
}

static const char *const shapes[][2] = {
	{"cell.bandwidth_mhz=20", "cell.pci=0"},
	{"cell.bandwidth_mhz=100", "cell.tdd.pattern=DDDDDDDSUU"},
	{"cell.band=n3", "cell.bandwidth_mhz=10"},
	{"services.calls.mini_slot=4", "cell.pci=500"},
	{"services.calls={5qi: 1, grant_free: true, packet_bytes: 53, packets_per_second: 50}",
	 "cell.pci=1"},
	{"services.calls.mcs_table=qam64lowse", "f1.ue_features=oai"},
};

TEST_EACH(ues_attach_and_each_bearer_carries_packets, COUNT_OF(shapes))
{
	struct simulation cell =
		attach(scenario_cell("du", TEST_SET("ues.0.count=3", "ues.1.count=1",
						    shapes[run][0], shapes[run][1])),
		       4);

	await_traffic(&cell, WEB);
	await_traffic(&cell, CALLS);
	ck_assert_uint_eq(cell.stats->f1.attaches, 4);
	ck_assert_uint_eq(cell.stats->f1.drb_setups, 7);
	ck_assert_uint_eq(counters_of(&cell)->releases, 0);
	finish(&cell);
}

static void assert_am_is_exact(struct config *config)
{
	struct simulation cell = attach(config, 16);
	const struct flow_stats *flows = cell.stats->services[WEB].flow;
	uint64_t ul_offered;

	scenario_continue(&cell, 0.7);
	cu_stop_sources(cu_of(&cell));
	ul_offered = flows[UPLINK].offered;
	RUN_UNTIL(&cell, flows[DOWNLINK].delivered == flows[DOWNLINK].offered);
	RUN_UNTIL(&cell, counters_of(&cell)->ul_packets[WEB] >= ul_offered &&
				 counters_of(&cell)->ul_packets[WEB] == flows[UPLINK].delivered);
	ck_assert_uint_gt(flows[DOWNLINK].delivered, 1000);
	ck_assert_uint_eq(flows[UPLINK].dropped, 0);
	ck_assert_uint_gt(cell.stats->link[DOWNLINK].dropped_tbs, 0);
	ck_assert_uint_eq(counters_of(&cell)->attaches, 16);
	finish(&cell);
}

#define LOSSY TEST_SET("faults.lose_feedback=0.02", "scheduler.harq_rounds=2")

TEST(am_bearers_lose_and_repeat_nothing_when_harq_gives_up)
{
	assert_am_is_exact(scenario_cell("du", LOSSY));
}

TEST(nor_do_those_of_the_reference_cell)
{
	assert_am_is_exact(test_config_file(test_shared_path("f1/cell.yaml"), LOSSY));
}

/* Without SRS, DCI 0_1 of these UEs has the size of the common fallback formats. */
TEST(full_dcis_avoid_common_candidates_of_their_size)
{
	struct simulation cell =
		attach(scenario_cell("du", TEST_SET("cell.bandwidth_mhz=40",
						    "scheduler.frequency=wideband")),
		       16);

	scenario_continue(&cell, 0.3);
	ck_assert_uint_eq(phy_violations(run_phy(cell.run))->count[VIOLATION_BAD_DCI], 0);
	finish(&cell);
}

TEST(flow_control_keeps_a_full_buffer_from_overflowing_the_du)
{
	struct simulation cell =
		attach(scenario_cell("du", TEST_SET("ues.0.count=0", "ues.1.count=1",
						    "ues.1.bearers.0.dl={kind: full-buffer}")),
		       1);
	uint64_t before = cell.stats->link[DOWNLINK].delivered_bytes;

	scenario_continue(&cell, 0.5);
	ck_assert_uint_gt(8 * (cell.stats->link[DOWNLINK].delivered_bytes - before), 10000000);
	ck_assert_uint_eq(cell.stats->f1.dropped_packets, 0);
	ck_assert_uint_eq(cell.stats->services[WEB].flow[DOWNLINK].dropped, 0);
	finish(&cell);
}

TEST(bearer_goes_and_comes_while_the_other_loses_nothing)
{
	struct simulation cell = attach(scenario_cell("du", TEST_SET(FEW_UES)), FEW);
	const struct flow_stats *web = cell.stats->services[WEB].flow;
	uint64_t calls;

	ck_assert(cu_set_bearers(cu_of(&cell), HANDSET, 1 << WEB));
	RUN_UNTIL(&cell, counters_of(&cell)->reconfigurations == FEW + 1);
	calls = delivered(&cell, CALLS, DOWNLINK) + delivered(&cell, CALLS, UPLINK);
	await_traffic(&cell, WEB);
	ck_assert_uint_eq(delivered(&cell, CALLS, DOWNLINK) + delivered(&cell, CALLS, UPLINK),
			  calls);
	ck_assert(cu_set_bearers(cu_of(&cell), HANDSET, 1 << WEB | 1 << CALLS));
	await_traffic(&cell, CALLS);
	cu_stop_sources(cu_of(&cell));
	RUN_UNTIL(&cell, web[DOWNLINK].delivered == web[DOWNLINK].offered);
	ck_assert_uint_eq(counters_of(&cell)->releases, 0);
	finish(&cell);
}

TEST(released_ue_without_uplink_comes_back_when_it_is_paged)
{
	struct simulation cell = attach(scenario_cell("du", TEST_SET(FEW_UES)), FEW);
	const struct ue_rrc_counters *rrc = &phy_ra_counters(run_phy(cell.run))->rrc;

	ck_assert(cu_release_ue(cu_of(&cell), DISPLAY));
	await_ues(&cell, FEW);
	ck_assert_uint_eq(rrc->releases, 1);
	ck_assert_uint_eq(rrc->pages, 1);
	ck_assert_uint_eq(rrc->failures, 0);
	ck_assert_uint_eq(mac_stats(run_mac(cell.run))->ue_count, FEW);
	finish(&cell);
}

TEST(tshark_reads_the_paged_ues_identity_on_the_pcch)
{
	struct simulation cell = attach(scenario_cell("du", TEST_SET(FEW_UES)), FEW);
	const char *path = test_build_path("tests/cell/du.pcap");
	struct capture *capture = capture_create(path, UINT64_MAX, &cell.config->cell.rrm->carrier);
	char command[1024], line[64];
	FILE *output;

	run_set_capture(cell.run, capture);
	ck_assert(cu_release_ue(cu_of(&cell), DISPLAY));
	await_ues(&cell, FEW);
	finish(&cell);
	ck_assert(capture_finish(capture) && capture_destroy(capture));
	snprintf(command, sizeof(command),
		 "tshark -n -r '%s' --enable-heuristic mac_nr_udp -Y nr-rrc.pagingRecordList "
		 "-T fields -e _ws.malformed -e nr-rrc.ng_5G_S_TMSI 2>/dev/null",
		 path);
	output = popen(command, "re"); /* NOLINT(cert-env33-c) */
	ck_assert_pstr_eq(fgets(line, sizeof(line), output), "\t000000000001\n");
	ck_assert_int_eq(pclose(output), 0);
	unlink(path);
}

TEST(fallback_dcis_of_a_fixed_mcs_reach_a_ue_across_changes_of_its_bearers)
{
	struct simulation cell =
		attach(scenario_cell("du", TEST_SET(FEW_UES, "services.calls.mcs=5")), FEW);

	for (uint32_t bearers = 1; bearers <= 3; bearers += 2) {
		ck_assert(cu_set_bearers(cu_of(&cell), HANDSET, bearers));
		scenario_continue(&cell, 0.3);
	}
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		uint64_t before = delivered(&cell, CALLS, direction);

		RUN_UNTIL(&cell, delivered(&cell, CALLS, direction) >= before + 10);
	}
	finish(&cell);
}

TEST(ue_that_is_switched_off_is_released_at_the_dus_request)
{
	struct simulation cell = attach(scenario_cell("du", TEST_SET(FEW_UES)), FEW);

	ck_assert(phy_set_count(run_phy(cell.run), 1, 0));
	RUN_UNTIL(&cell, counters_of(&cell)->releases == 1);
	ck_assert_uint_eq(cell.stats->f1.radio_link_failures, 1);
	ck_assert_uint_eq(mac_stats(run_mac(cell.run))->ue_count, 1);
	await_traffic(&cell, WEB);
	finish(&cell);
}

TEST(ues_come_back_after_a_reset)
{
	struct simulation cell = attach(scenario_cell("du", TEST_SET(FEW_UES)), FEW);

	cu_reset(cu_of(&cell));
	await_ues(&cell, FEW);
	await_traffic(&cell, CALLS);
	ck_assert_uint_eq(cell.stats->f1.resets, 1);
	ck_assert_uint_eq(mac_stats(run_mac(cell.run))->ue_count, FEW);
	finish(&cell);
}

TEST_EACH(ues_come_back_after_a_restart_of_the_cu, 4)
{
	struct simulation cell = attach(scenario_cell("du", TEST_SET(FEW_UES)), FEW);

	run_slots(cell.run, 6 * (uint64_t)run);
	local_f1_set_state(run_f1(cell.run), LOCAL_F1_DOWN);
	scenario_continue(&cell, 0.3);
	ck_assert_int_eq(cell.stats->f1.state, F1_CONNECTING);
	ck_assert_uint_eq(mac_stats(run_mac(cell.run))->ue_count, 0);
	local_f1_set_state(run_f1(cell.run), LOCAL_F1_UP);
	await_ues(&cell, FEW);
	await_traffic(&cell, CALLS);
	ck_assert_uint_eq(cell.stats->f1.setups, 2);
	finish(&cell);
}

static const double stalls_s[] = {0.1, 3};

/* After the longer one, the DU rightly drops the answers for UEs that it has given up. */
TEST_EACH(attach_outlasts_a_stall_of_the_cu, COUNT_OF(stalls_s))
{
	struct simulation cell = scenario_run(scenario_cell("du", TEST_SET(FEW_UES)), 0.002);

	RUN_UNTIL(&cell, cell.stats->f1.state == F1_ACTIVE);
	local_f1_set_state(run_f1(cell.run), LOCAL_F1_STALLED);
	scenario_continue(&cell, stalls_s[run]);
	ck_assert_uint_eq(cell.stats->late_slots, 0);
	local_f1_set_state(run_f1(cell.run), LOCAL_F1_UP);
	await_ues(&cell, FEW);
	await_traffic(&cell, CALLS);
	scenario_free(&cell);
}

TEST(full_cell_rejects_the_rest)
{
	struct simulation cell = attach(
		scenario_cell("du", TEST_SET("f1.max_ues=2", "ues.0.count=2", "ues.1.count=0")), 2);

	ck_assert(phy_set_count(run_phy(cell.run), 0, 3));
	RUN_UNTIL(&cell, phy_ra_counters(run_phy(cell.run))->rrc.rejects);
	await_traffic(&cell, WEB);
	ck_assert_uint_eq(counters_of(&cell)->connected, 2);
	finish(&cell);
}
