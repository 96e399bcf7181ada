/* UCI on a PUSCH of one or two codewords, and the joint word, through the live scheduler. */
#include "nr/pucch.h"
#include "support/scenario.h"
#include "support/test.h"
#include "util/rng.h"

#define PICK(rng, ...) \
	((const char *const[]){__VA_ARGS__})[rng_between( \
		rng, 0, COUNT_OF(((const char *const[]){__VA_ARGS__})) - 1)]

static const char cameras[] =
	"profile: extended\n"
	"cell: {prbs: 106, duplex: fdd, layers: {dl: 2, ul: 4}}\n"
	"scheduler: {ul_codewords: 2, uci_beta: {ack: 4, csi: 2}}\n"
	"services: {embb: {mcs_table: embb4}}\n"
	"ues:\n"
	"- {count: 3, bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}],\n"
	"   channel: {model: tdl-c, speed_kmh: 10, snr_db: [15, 21], antennas: 4, codeword_gap_db: "
	"8}}\n";

static struct simulation run_cameras(struct config_overrides overrides, double seconds)
{
	return scenario_run(test_config_with(cameras, overrides), seconds);
}

static void assert_cheaper_and_safe(struct simulation weighted, struct simulation lowest)
{
	const struct uplink_stats *ours = &weighted.stats->ul, *theirs = &lowest.stats->ul;

	ck_assert_uint_gt(ours->pusch_ack_bits, 1000);
	ck_assert_uint_le(100 * ours->pusch_ack_lost, ours->pusch_ack_bits);
	ck_assert_uint_lt(ours->pusch_uci_resource_elements, theirs->pusch_uci_resource_elements);
	ck_assert_uint_lt(ours->pusch_ack_resource_elements * theirs->pusch_ack_bits,
			  theirs->pusch_ack_resource_elements * ours->pusch_ack_bits);
	scenario_free(&weighted);
	scenario_free(&lowest);
}

TEST(layer_weighted_keeps_its_acks_on_fewer_elements_than_lowest_rate)
{
	assert_cheaper_and_safe(run_cameras(TEST_SET("scheduler.uci_method=layer-weighted"), 1),
				run_cameras(TEST_SET("scheduler.uci_method=lowest-rate"), 1));
}

TEST(it_does_so_in_the_reference_scenario)
{
	struct config *weighted = scenario_reference("uplink", (struct config_overrides){0});

	assert_cheaper_and_safe(
		scenario_run(weighted, 0.5),
		scenario_run(
			scenario_reference("uplink", TEST_SET("scheduler.uci_method=lowest-rate")),
			0.5));
}

TEST(acks_on_too_few_elements_are_lost)
{
	struct simulation cell = run_cameras(TEST_SET("scheduler.uci_beta.ack=1"), 0.5);

	ck_assert_uint_gt(20 * cell.stats->ul.pusch_ack_lost, cell.stats->ul.pusch_ack_bits);
	scenario_free(&cell);
}

static double second_bler(const struct simulation *cell, enum direction direction)
{
	const struct bler_stats *bler = &scenario_flow(cell, "embb", direction)->bler;

	ck_assert_uint_gt(bler->sent[1], 100);
	return (double)bler->failed[1] / (double)bler->sent[1];
}

TEST(the_joint_word_is_no_worse_than_versions_alone)
{
	struct simulation joint = run_cameras(TEST_SET("scheduler.rv_word=joint"), 1),
			  plain = run_cameras(TEST_SET("scheduler.rv_word=versions-only"), 1);

	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		ck_assert_double_le(second_bler(&joint, direction), second_bler(&plain, direction));
	scenario_free(&joint);
	scenario_free(&plain);
}

/* A buffer of the size of what is sent leaves no new bits, so only remapping can gain. */
TEST_EACH(the_joint_word_gains_where_the_same_bits_go_again, DIRECTIONS)
{
	double blers[2];

	for (size_t i = 0; i < COUNT_OF(blers); i++) {
		struct simulation cell = run_cameras(
			TEST_SET("services.embb.mcs=11", "cell.layers={dl: 1, ul: 1}",
				 "scheduler.ul_codewords=1", "scheduler.soft_buffer_bits=13500",
				 "scheduler.retransmission=whole",
				 "ues.0.channel={model: tdl-c, speed_kmh: 30}",
				 "ues.0.channel.snr_db=8", "ues.0.channel.headroom_db=0",
				 i ? "scheduler.rv_word=versions-only" : "scheduler.rv_word=joint"),
			0.4);

		blers[i] = second_bler(&cell, (enum direction)run);
		scenario_free(&cell);
	}
	ck_assert_double_lt(blers[0], blers[1]);
}

/* Follows the PUSCHs of two codewords, and may tamper with their PDUs. */
struct watcher {
	struct run_tap tap;
	void (*tamper)(struct p7_pusch *first, struct p7_pusch *second);
	struct p7_pusch wide[4]
			    [HARQ_PROCESSES]; /* by UE and process: the first PDU of 2 + 2 layers */
	uint8_t partners[4][HARQ_PROCESSES];
	uint32_t narrowed;
};

/* The same payload would have taken `then` elements, give or take one on each layer. */
static void compare_acks(const struct p7_pusch *wide, const struct p7_pusch *narrow)
{
	uint32_t then = 4U * wide->extension.uci.res[UCI_ACK],
		 now = 2U * narrow->extension.uci.res[UCI_ACK];
	double scale = (double)(narrow->uci.ack_bits + uci_crc_bits(narrow->uci.ack_bits)) /
		       (wide->uci.ack_bits + uci_crc_bits(wide->uci.ack_bits));

	ck_assert_double_gt(now, (then - 4) * scale);
	ck_assert_double_lt(now - 2, then * scale);
}

static void follow(struct watcher *watcher, const struct p7_pusch *first,
		   const struct p7_pusch *second)
{
	struct p7_pusch *wide = &watcher->wide[first->rnti % 4][first->data.harq];
	uint8_t *partner = &watcher->partners[first->rnti % 4][first->data.harq];

	if (first->data.new_data) {
		*wide = first->layers == 2 && second->layers == 2 ? *first : (struct p7_pusch){0};
		*partner = second->data.harq;
	} else if (wide->uci.ack_bits && first->uci.ack_bits && *partner == second->data.harq &&
		   first->layers == 1 && second->layers == 1) {
		compare_acks(wide, first);
		watcher->narrowed++;
	}
}

static bool watch(struct run_tap *tap, const struct p7_message *message)
{
	struct watcher *watcher = CONTAINER_OF(tap, struct watcher, tap);
	struct p7_ul_pdu *pdus = (struct p7_ul_pdu *)message->ul_tti.pdus;

	for (size_t i = 1; message->id == P7_UL_TTI && i < message->ul_tti.count; i++) {
		if (pdus[i].type != P7_PUSCH || pdus[i].pusch.extension.codeword.index != 1)
			continue;
		follow(watcher, &pdus[i - 1].pusch, &pdus[i].pusch);
		if (watcher->tamper)
			watcher->tamper(&pdus[i - 1].pusch, &pdus[i].pusch);
	}
	return true;
}

TEST(acks_keep_their_elements_when_four_layers_are_resent_as_two)
{
	static struct watcher watcher = {.tap = {.see = watch}};
	struct simulation cell =
		run_cameras(TEST_SET("services.embb.bler_target=0.3", "ues.0.count=1",
				     "ues.0.channel.speed_kmh=60", "ues.0.channel.snr_db=24"),
			    0.05);

	run_set_tap(cell.run, &watcher.tap);
	scenario_continue(&cell, 0.5);
	ck_assert_uint_ge(watcher.narrowed, 10);
	scenario_free(&cell);
}

#define TAMPERER(name, ...) \
	static void name(struct p7_pusch *first, struct p7_pusch *second) \
	{ \
		(void)first, (void)second, (void)(__VA_ARGS__); \
	}

TAMPERER(more_ack_res, first->extension.uci.res[UCI_ACK]++)
TAMPERER(more_csi_res, first->extension.uci.res[UCI_CSI_1]++)
TAMPERER(csi_on_the_other, first->extension.uci.csi_codeword ^= 1)
TAMPERER(uci_on_the_second, second->parts |= P7_PUSCH_UCI)
TAMPERER(other_word, second->data.rv ^= 4)
TAMPERER(other_layers, first->extension.codeword.other_layers ^= 3)
TAMPERER(two_first_codewords, second->extension.codeword.index = 0)

static const struct {
	enum violation_kind kind;
	void (*tamper)(struct p7_pusch *first, struct p7_pusch *second);
} tamperings[] = {
	{VIOLATION_UCI_MISMATCH, more_ack_res},	    {VIOLATION_UCI_MISMATCH, more_csi_res},
	{VIOLATION_UCI_MISMATCH, csi_on_the_other}, {VIOLATION_UCI_MISMATCH, uci_on_the_second},
	{VIOLATION_PDU_MISMATCH, other_word},	    {VIOLATION_PDU_MISMATCH, other_layers},
	{VIOLATION_OVERLAP, two_first_codewords},
};

TEST_EACH(pdus_of_two_codewords_that_differ_from_the_dci_are_counted, COUNT_OF(tamperings))
{
	static struct watcher watcher = {.tap = {.see = watch}};
	struct simulation cell = run_cameras((struct config_overrides){0}, 0.02);

	watcher.tamper = tamperings[run].tamper;
	run_set_tap(cell.run, &watcher.tap);
	run_seconds(cell.run, 0.1);
	ck_assert_uint_gt(phy_violations(run_phy(cell.run))->count[tamperings[run].kind], 0);
	scenario_free(&cell);
}

struct part_counter {
	struct run_tap tap;
	uint32_t received;
};

static bool count_second_parts(struct run_tap *tap, const struct p7_message *message)
{
	for (size_t i = 0; message->id == P7_UCI && i < message->uci.count; i++)
		CONTAINER_OF(tap, struct part_counter, tap)->received +=
			message->uci.pdus[i].parts & P7_UCI_CSI2 &&
			message->uci.pdus[i].coded.csi2.crc != P7_UCI_CRC_FAIL;
	return true;
}

TEST_EACH(a_requested_report_arrives_in_two_parts, 2)
{
	struct part_counter counter = {.tap = {.see = count_second_parts}};
	struct simulation cell = scenario_run(
		test_config_with(
			"{cell: {antenna_ports: 8, layers: {dl: 2}}, scheduler: {stale_csi_ms: 2},"
			" ues: [{count: 2, bearers: [{dl: {kind: full-buffer}}]}]}",
			TEST_SET(run ? "profile=extended" : "profile=nr")),
		0.02);

	run_set_tap(cell.run, &counter.tap);
	scenario_continue(&cell, 0.2);
	ck_assert_uint_gt(counter.received, 10);
	scenario_free(&cell);
}

TEST_EACH(random_uplink_keeps_the_rules_and_serves_everyone, 48)
{
	struct rng rng = rng_seed(6, (uint64_t)run);
	const char *lines[16] = {"scheduler.ul_codewords=1"};
	size_t count = run % 4 < 2;
	struct simulation cell;

	if (run % 4 == 0) {
		lines[count++] = "profile=nr";
		lines[count++] = "services.embb.mcs_table=qam256";
	} else {
		lines[count++] = PICK(&rng, "services.embb.mcs_table=qam256",
				      "services.embb.mcs_table=embb4");
		lines[count++] =
			PICK(&rng, "scheduler.self_words=1", "scheduler.soft_buffer_bits=12000",
			     "scheduler.version_per_block=true");
		lines[count++] = PICK(
			&rng, "scheduler.uci_method=first-cw", "scheduler.uci_method=lowest-rate",
			"scheduler.uci_method=mean-inverse", "scheduler.uci_method=combined",
			"scheduler.uci_method=layer-weighted");
		lines[count++] =
			PICK(&rng, "scheduler.uci_corrections={rate_ratio: 2, layer_alpha: true}",
			     "scheduler.uci_corrections={margin: 1.5, codeword_margins: [0.5, 2]}",
			     "scheduler.uci_corrections.counting=ports",
			     "scheduler.uci_corrections.counting=fixed");
	}
	lines[count++] = PICK(&rng, "cell.duplex=fdd", "cell.duplex=tdd");
	lines[count++] = PICK(&rng, "cell.scs_khz=15", "cell.scs_khz=30", "cell.scs_khz=60");
	lines[count++] = PICK(&rng, "cell.antenna_ports=8", "cell.prbs=24", "cell.layers.ul=3",
			      "scheduler.frequency=dch");
	lines[count++] = PICK(&rng, "scheduler.uci_beta={in_dci: true}", "scheduler.uci_alpha=0.5",
			      "scheduler.uci_beta={ack: 20, csi: 10}", "scheduler.stale_csi_ms=3");
	lines[count++] = PICK(&rng, "ues.0.channel.snr_db=[0, 12]", "ues.0.channel.snr_db=[25, 40]",
			      "ues.0.channel.speed_kmh=120", "ues.0.channel.antennas=2");
	lines[count++] =
		PICK(&rng, "ues.0.bearers.0.ul={kind: poisson, bytes: 40, per_second: 500}",
		     "ues.0.bearers.0.ul={kind: poisson, bytes: 1500, per_second: 200}",
		     "ues.0.processing=2", "faults.lose_feedback=0.1");
	cell = run_cameras((struct config_overrides){lines, count}, 0.2);
	scenario_assert_all_served(&cell);
	ck_assert_uint_gt(scenario_flow(&cell, "embb", UPLINK)->delivered, 0);
	scenario_free(&cell);
}
