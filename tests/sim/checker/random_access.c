/* The rules of the PRACH, Msg3, Msg4 and paging, on cells that keep them and cells that do not. */
#include <string.h>

#include "mac/p5_cell.h"
#include "sim/ue/random_access.h"
#include "support/scenario.h"
#include "support/test.h"

#define FDD "cell={prbs: 51, duplex: fdd, carrier_mhz: 2140}"
#define FDD_15 "cell={prbs: 52, duplex: fdd, carrier_mhz: 2140, scs_khz: 15}"
#define TDD(pattern) "cell={prbs: 51, tdd: {pattern: " pattern "}}"

static struct config *cell_with(const char *cell, const char *setting)
{
	return test_config_with("common: {sib1: '0102030405'}\n"
				"services: {bulk: {queue_kib: 16}}\n"
				"ues: [{count: 4, attach: random-access, channel: {snr_db: 20}, "
				"bearers: [{service: "
				"bulk, ul: {kind: periodic, bytes: 5000, per_second: 500}}]}]\n",
				TEST_SET(cell, setting));
}

static const char *const cells[][2] = {
	{TDD("DDDDDDDSUU"), "common.prach_index=1"},
	{TDD("DDDDDDDSUU"), "common.prach_index=98"},
	{TDD("DDDDDDDSUU"), "common.prach_index=151"},
	{TDD("DDDSUUDDDD"), "common.prach_index=14"},
	{TDD("DDSUUDDDDD"), "common.prach_index=16"},
	{TDD("DDDSUUUUUU"), "common.prach_index=256"},
	{TDD("DDDSU"), "common.prach_index=216"},
	{TDD("DDDSU"), "common.prach_zone=0"},
	{FDD, "common.prach_index=auto"},
	{FDD, "common.prach_index=59"},
	{FDD_15, "common.prach_index=98"},
	{FDD_15, "common.prach_index=52"},
	{FDD, "ues.0.channel.distance_m=1000"},
	{"cell={prbs: 51, min_k1: 6, min_k2: 6}", "ues.0.channel.snr_db=0"},
};

TEST_EACH(ues_arrive_by_every_kind_of_prach_and_break_no_rule, COUNT_OF(cells))
{
	struct simulation cell = scenario_run(cell_with(cells[run][0], cells[run][1]), 0.4);

	ck_assert_uint_eq(cell.stats->access.arrivals, 4);
	scenario_free(&cell);
}

struct meddler {
	struct run_tap tap;
	void (*alter)(struct p7_message *message);
};

/* The run decodes each message into a buffer of its own, so the tap may write to it. */
static bool see(struct run_tap *tap, const struct p7_message *message)
{
	CONTAINER_OF(tap, struct meddler, tap)->alter((struct p7_message *)message);
	return true;
}

#define ALTER_PRACH(name, ...) \
	static void name(struct p7_message *message) \
	{ \
		struct p7_ul_tti *request = &message->ul_tti; \
\
		if (message->id == P7_UL_TTI && request->count && \
		    request->pdus[0].type == P7_PRACH) \
			(void)(__VA_ARGS__); \
	}

ALTER_PRACH(no_n_cs, request->pdus[0].prach.num_cs = 0)
ALTER_PRACH(one_occasion, request->pdus[0].prach.occasions = 1)
ALTER_PRACH(invalid_occasions, request->pdus[0].prach.start_symbol = 2)
ALTER_PRACH(second_slot_alone,
	    message->slot % 2 || (request->pdus[0] = request->pdus[--request->count], true))

/* The RAR then has the RA-RNTI of a neighbouring occasion. */
static void other_symbol(struct p7_message *message)
{
	for (size_t i = 0; message->id == P7_RACH && i < message->rach.count; i++)
		message->rach.pdus[i].symbol = (uint8_t)((message->rach.pdus[i].symbol + 4) % 12);
}

static struct violations
violations_of(struct config *config, void (*alter)(struct p7_message *message), uint64_t *arrivals)
{
	struct meddler meddler = {{.see = see}, alter};
	struct run *run = run_create(config, 1);
	struct violations violations;

	run_set_tap(run, alter ? &meddler.tap : NULL);
	run_seconds(run, 0.1);
	violations = *phy_violations(run_phy(run));
	*arrivals = run_stats(run)->access.arrivals;
	run_destroy(run);
	config_free(config);
	return violations;
}

static const struct {
	const char *cell, *setting;
	void (*alter)(struct p7_message *message);
} prach_breaches[] = {
	{FDD, "common.prach_index=auto", second_slot_alone},
	{FDD, "common.prach_index=98", one_occasion},
	{TDD("DDDSU"), "common.prach_index=216", invalid_occasions},
};

TEST_EACH(a_prach_pdu_must_list_all_the_valid_occasions_and_no_others, COUNT_OF(prach_breaches))
{
	struct config *config = cell_with(prach_breaches[run].cell, prach_breaches[run].setting);
	uint64_t arrivals;

	ck_assert_uint_gt(
		violations_of(config, prach_breaches[run].alter, &arrivals).count[VIOLATION_PRACH],
		0);
}

/* Preamble 0 is heard rightly with any N_CS. */
TEST_EACH(ues_fail_to_arrive_through_a_wrong_n_cs_or_the_wrong_occasion, 2)
{
	struct config *config =
		cell_with(TDD("DDDSU"), run ? "common.prach_index=101" : "common.prach_zone=13");
	uint64_t arrivals;
	struct violations violations =
		violations_of(config, run ? other_symbol : no_n_cs, &arrivals);

	ck_assert_uint_le(arrivals, run ? 0 : 2);
	ck_assert(run || violations.count[VIOLATION_PRACH]);
}

/* With K2 = 1 at 30 kHz a RAR leaves 42 symbols, 3 more than Msg3 needs before its advance. */
static void far_in_rar(struct p7_message *message)
{
	for (size_t i = 0; message->id == P7_TX_DATA && i < message->tx_data.count; i++) {
		struct p7_bytes tb = message->tx_data.pdus[i].payload;
		struct rar_pdu pdu;

		if (rar_read(tb.data, tb.size, &pdu) && pdu.count) {
			pdu.responses[0].timing_advance = 400;
			rar_write(&pdu, (uint8_t *)tb.data);
		}
	}
}

TEST_EACH(msg3_must_leave_its_timing_advance_and_the_least_k2, 2)
{
	struct config *config = cell_with(FDD, run ? "cell.min_k2=6" : "cell.min_k2=0");
	uint64_t arrivals;

	((struct rrm_config *)config->cell.rrm)->carrier.common.first_k2 = 1;
	ck_assert_uint_gt(
		violations_of(config, run ? NULL : far_in_rar, &arrivals).count[VIOLATION_N2], 0);
}

TEST(a_page_must_count_its_occasion_without_the_uplink_slots)
{
	struct config *config = cell_with(TDD("DDDDDSUU"), "common.prach_index=167");
	struct run *live = run_create(config, 1);

	((struct rrm_config *)config->cell.rrm)->carrier.common.paging_slots[1] = 12; /* a D slot */
	ck_assert_ptr_null(mac_page(run_mac(live), 1, &(struct opaque){{0x9a}, 1}));
	run_seconds(live, 0.03);
	ck_assert_uint_eq(phy_violations(run_phy(live))->count[VIOLATION_BROADCAST], 1);
	run_destroy(live);
	config_free(config);
}

static const char *const refusals[][4] = {
	{TDD("DDDSU"), "common.prach_index=14", "common.prach_index", "use 67, the nearest"},
	{FDD, "common.prach_index=256", "common.prach_index", "0 to 255"},
	{FDD, "common={sib1: ab, prach_index: 1, prach_subframe: 4}", "common.prach_index",
	 "remove"},
	{FDD, "common.prach_root=138", "common.prach_root", "0 to 137"},
	{"cell={prbs: 25, duplex: fdd, carrier_mhz: 2140, scs_khz: 15}", "common.prach_index=60",
	 "common.prach_index", "24 PRBs do not fit"},
};

TEST_EACH(a_prach_that_cannot_work_is_refused_with_its_cure, COUNT_OF(refusals))
{
	struct config_error error = test_config_error("common: {sib1: ab}",
						      TEST_SET(refusals[run][0], refusals[run][1]));

	ck_assert_msg(strstr(error.text, refusals[run][2]) && strstr(error.text, refusals[run][3]),
		      "%s", error.text);
}

TEST_EACH(a_page_reaches_its_ue_in_even_and_odd_frames_of_a_4_ms_pattern, 2)
{
	struct simulation cell =
		scenario_run(cell_with(TDD("DDDDDSUU"), "common.prach_index=167"), 0.1);

	ck_assert_ptr_null(mac_page(run_mac(cell.run), (uint32_t)run, &(struct opaque){{0x9a}, 1}));
	scenario_continue(&cell, 0.35);
	ck_assert_uint_eq(phy_ra_counters(run_phy(cell.run))->decoded[COMMON_PAGING], 1);
	scenario_free(&cell);
}

/* The TLVs of SCF 222.10.02 table 3-24, as OpenAirInterface's PHY reads them. */
TEST_EACH(config_request_describes_the_prach, 3)
{
	static const char *const settings[] = {
		"common={sib1: ab}",
		"common={sib1: ab, prach_index: 1, prach_root: 700, prach_zone: 1}",
		"common={sib1: ab, prach_index: 52, prach_zone: 0}"};
	/* Tag, bytes, and the value for each of the settings */
	static const uint16_t tlvs[][5] = {{0x1011, 1, 1, 0, 0},   {0x1012, 1, 1, 4, 5},
					   {0x1015, 2, 1, 700, 1}, {0x1016, 1, 16, 1, 64},
					   {0x1018, 1, 13, 1, 0},  {0x1029, 1, 159, 1, 52}};
	struct config *config = cell_with(TDD("DDDDDDDSUU"), settings[run]);
	struct p5_cell cell = mac_p5_cell(&config->cell);
	struct p5_draft draft;
	uint32_t value;

	p5_begin(&draft, P5_CONFIG_REQUEST);
	p5_cell_add_tlvs(&draft, &cell);
	for (size_t i = 0; i < COUNT_OF(tlvs); i++) {
		ck_assert(p5_find_number(p5_written(&draft), tlvs[i][0], tlvs[i][1], &value));
		ck_assert_uint_eq(value, tlvs[i][2 + run]);
	}
	config_free(config);
}
