/* Unusual TDD patterns, counters that wrap, and a PHY that stalls. */
#include <stdio.h>
#include <string.h>

#include "fapi/p7_endpoint.h"
#include "rrm/rrm.h"
#include "sched/cell.h"
#include "support/scenario.h"
#include "support/test.h"

#define BUSY "bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]"

/* ---- TDD patterns ---- */

struct usage {
	struct run_tap tap;
	uint32_t period;
	uint32_t slots[TDD_MAX_SLOTS], used[DIRECTIONS][TDD_MAX_SLOTS];
};

static bool count_usage(struct run_tap *tap, const struct p7_message *message)
{
	struct usage *usage = CONTAINER_OF(tap, struct usage, tap);
	uint32_t phase = (20U * message->sfn + message->slot) % usage->period;
	bool has_pusch = false;

	for (size_t i = 0; message->id == P7_UL_TTI && i < message->ul_tti.count; i++)
		has_pusch |= message->ul_tti.pdus[i].type == P7_PUSCH;
	usage->slots[phase] += message->id == P7_SLOT;
	usage->used[DOWNLINK][phase] += message->id == P7_TX_DATA;
	usage->used[UPLINK][phase] += has_pusch;
	return true;
}

/* The last three have two periods: of 2.5 and 2.5 ms, of 3 and 2, and of 2 and 8. */
static const char *const patterns[] = {"DSUUU",	     "DDSUUUUUUU", "DSUUUUUUUU",
				       "DDDSUDDSUU", "DDDSUUDDDD", "DDSUDDDDDDDDDSUUUUUU"};

TEST_EACH(each_slot_of_a_tdd_pattern_carries_data_in_its_direction, COUNT_OF(patterns))
{
	const char *pattern = patterns[run];
	struct usage usage = {{.see = count_usage}, .period = (uint32_t)strlen(pattern)};
	char setting[64];
	struct simulation cell;

	snprintf(setting, sizeof(setting), "cell.tdd.pattern=%s", pattern);
	cell = scenario_run(test_config_with("{cell: {prbs: 106}, ues: [{count: 3, " BUSY "}]}",
					     TEST_SET(setting)),
			    0.1);
	run_set_tap(cell.run, &usage.tap);
	scenario_continue(&cell, 0.2);
	for (size_t i = 0; i < usage.period; i++) {
		uint32_t used = usage.used[pattern[i] == 'U' ? UPLINK : DOWNLINK][i];

		ck_assert_msg(used >= 0.8 * usage.slots[i],
			      "slot %zu of %s was used %u times in %u", i, pattern, used,
			      usage.slots[i]);
	}
	for (size_t i = 0; i < cell.stats->ue_count * DIRECTIONS; i++)
		ck_assert_uint_gt(cell.stats->ues[i / 2].link[i % 2].delivered_bytes,
				  cell.stats->link[i % 2].delivered_bytes / 4);
	ck_assert_uint_eq(cell.stats->unexpected_feedback, 0);
	ck_assert_uint_eq(cell.stats->link[DOWNLINK].dropped_tbs, 0);
	ck_assert_uint_eq(cell.stats->link[UPLINK].dropped_tbs, 0);
	scenario_free(&cell);
}

/* ---- The DAI ---- */

/* One UE has every downlink slot, and answers 8 at once, so its two-bit counter wraps. */
static const char long_codebooks[] =
	"cell: {prbs: 24, tdd: {pattern: DDDDDDDDSU}, csi: off}\n"
	"phy: {features: none}\n"
	"services: {plain: {mcs: 5}}\n"
	"ues: [{bearers: [{dl: {kind: full-buffer}}], channel: {snr_db: 25}}]\n";

struct jammer {
	struct run_tap tap;
	struct simulation cell;
	uint32_t longest_codebook;
};

static bool measure_codebooks(struct run_tap *tap, const struct p7_message *message)
{
	struct jammer *jammer = CONTAINER_OF(tap, struct jammer, tap);

	for (size_t i = 0; message->id == P7_UL_TTI && i < message->ul_tti.count; i++)
		if (message->ul_tti.pdus[i].type == P7_PUCCH)
			jammer->longest_codebook = MAX(jammer->longest_codebook,
						       message->ul_tti.pdus[i].pucch.ack_bits);
	return true;
}

/* Takes the channel away for the PDCCH of the slot that is about to begin. */
static void jam_pdcch(struct simulation *cell)
{
	struct channel_config jammed = cell->config->scenario.ue_classes[0].channel;
	struct phy *phy = run_phy(cell->run);

	jammed.snr_db[0] = jammed.snr_db[1] = -40;
	phy_advance(phy, phy_now_ns(phy) + symbols_ns(1, 1) / 2);
	phy_set_channel(phy, 0, &jammed);
	phy_advance(phy, phy_now_ns(phy) + symbols_ns(2, 1));
	phy_set_channel(phy, 0, &cell->config->scenario.ue_classes[0].channel);
}

/* A gap of up to three DCIs shows in the counter. Four, or the last, make the codebook too short.
 */
static const struct {
	uint32_t slots;
	bool is_noticed;
} misses[] = {{0, true},    {0x01, true}, {0x08, true},	 {0x10, true},
	      {0x18, true}, {0x1c, true}, {0x3c, false}, {0x180, false}};

TEST_EACH(across_the_wrap_of_the_dai_only_what_was_missed_fails_and_nothing_is_lost,
	  COUNT_OF(misses))
{
	struct jammer jammer = {{.see = measure_codebooks},
				.cell = scenario_run(test_config(long_codebooks), 0.05)};
	struct simulation *cell = &jammer.cell;
	const struct stats *mac;

	run_set_tap(cell->run, &jammer.tap);
	for (uint32_t slot = 0; slot < 10; slot++) {
		if (misses[run].slots >> slot & 1)
			jam_pdcch(cell);
		run_slots(cell->run, 1);
	}
	scenario_continue(cell, 0.05);
	mac = mac_stats(run_mac(cell->run));
	ck_assert_uint_gt(jammer.longest_codebook, 4);
	ck_assert_uint_eq(mac->services[0].flow[DOWNLINK].bler.failed[0],
			  misses[run].is_noticed ? count_bits(misses[run].slots) : 0);
	ck_assert_uint_ge(mac->link[DOWNLINK].retransmissions, count_bits(misses[run].slots));
	ck_assert_uint_eq(scenario_flow(cell, "plain", DOWNLINK)->dropped, 0);
	ck_assert_uint_eq(mac->services[0].flow[DOWNLINK].dropped, 0);
	scenario_free(cell);
}

/* ---- The P7 header ---- */

enum {
	ID_BYTE = 3,
	SEGMENT_BYTE = 8,
	SEQUENCE_BYTE = 9,
	TIMESTAMP_BYTE = 14,
};

struct stamper {
	struct run_tap tap;
	uint32_t clock_us;
	uint8_t sequence[2];	     /* the latest indication's and request's */
	uint32_t wraps[2], segments; /* the latter: with the first or the last sequence number */
};

/* The checksum leaves the timestamp out. */
static void stamp(struct run_tap *tap, uint8_t *datagram, size_t size)
{
	struct stamper *stamper = CONTAINER_OF(tap, struct stamper, tap);
	bool is_request = p7_is_request(datagram[ID_BYTE]);
	uint8_t sequence = datagram[SEQUENCE_BYTE];

	ck_assert_uint_ge(size, P7_HEADER_BYTES);
	stamper->clock_us += datagram[ID_BYTE] == P7_SLOT ? 500 : 0;
	for (size_t i = 0; i < sizeof(stamper->clock_us); i++)
		datagram[TIMESTAMP_BYTE + i] = (uint8_t)(stamper->clock_us >> (24 - 8 * i));
	stamper->wraps[is_request] += sequence < stamper->sequence[is_request];
	stamper->sequence[is_request] = sequence;
	stamper->segments += datagram[SEGMENT_BYTE] && (sequence == 0 || sequence == UINT8_MAX);
}

TEST(wrap_of_the_p7_sequence_number_and_timestamp_changes_nothing)
{
	static const char widest[] =
		"{cell: {prbs: 273, layers: {dl: 4}}, services: {embb: {mcs_table: qam256}},"
		" ues: [{" BUSY ", channel: {snr_db: 40, antennas: 4}}]}";
	struct stamper stamper = {{.relay = stamp}, .clock_us = UINT32_MAX - 50000};
	struct simulation plain = scenario_run(test_config(widest), 0),
			  cell = scenario_run(test_config(widest), 0);

	/* Which message meets a wrap depends on the grants, so go on until a segmented one does. */
	run_set_tap(cell.run, &stamper.tap);
	for (size_t i = 0; i < 6 && !stamper.segments; i++) {
		scenario_continue(&plain, 0.15);
		scenario_continue(&cell, 0.15);
	}
	ck_assert_uint_lt(stamper.clock_us, 1000000);
	ck_assert_uint_gt(stamper.wraps[false], 0);
	ck_assert_uint_gt(stamper.wraps[true], 0);
	ck_assert_uint_gt(stamper.segments, 0);
	ck_assert_uint_eq(cell.stats->bad_messages + cell.stats->late_slots, 0);
	ck_assert_uint_eq(cell.stats->unexpected_feedback, 0);
	ck_assert_mem_eq(cell.stats->link, plain.stats->link, sizeof(plain.stats->link));
	scenario_free(&plain);
	scenario_free(&cell);
}

/* ---- A PHY that stalls ---- */

enum {
	CYCLE_SLOTS = 10 * SLOT_FRAME_NUMBERS /* at 15 kHz */
};

static const char stalling_cell[] =
	"cell: {scs_khz: 15, prbs: 52, duplex: fdd, carrier_mhz: 2655}\n"
	"services: {bulk: {}, light: {priority: 5}, urgent: {priority: 1, mini_slot: 4, "
	"deadline_ms: 10},\n"
	"           steady: {priority: 2, grant_free: true}}\n"
	"ues:\n"
	"- {silence_ms: 100, " BUSY "}\n"
	"- {attach: random-access, silence_ms: 100, drx: {cycle_ms: 20}, bearers: [{service: light,"
	"   dl: {kind: periodic, bytes: 100}, ul: {kind: periodic, bytes: 100}}]}\n"
	"- bearers: [{service: urgent, dl: {kind: periodic, bytes: 32}, ul: {kind: periodic, "
	"bytes: 32}}]\n"
	"- bearers: [{service: steady, dl: {kind: periodic, bytes: 32}, ul: {kind: periodic, "
	"bytes: 32}}]\n";

static bool drop_all(struct run_tap *tap __attribute__((unused)),
		     const struct p7_message *message __attribute__((unused)))
{
	return false;
}

/* Past half the cycle of frame numbers, the PHY seems to have gone back in time. */
static const int64_t stalls[] = {3,
				 40,
				 CELL_HORIZON_SLOTS + 1,
				 1000,
				 CYCLE_SLOTS / 2 - 1,
				 CYCLE_SLOTS / 2 + 1,
				 CYCLE_SLOTS * 3 / 4};

TEST_EACH(packet_that_was_half_way_up_at_a_stall_arrives_after_it, COUNT_OF(stalls))
{
	static const uint8_t packet[3000];
	struct simulation cell = scenario_run(
		test_config("{cell: {scs_khz: 15, prbs: 24, duplex: fdd}, ues: [{count: 1}]}"),
		0.02);
	const struct stats *mac = mac_stats(run_mac(cell.run));
	struct run_tap stall = {.see = drop_all};

	phy_offer(run_phy(cell.run), 0x4601, 0, packet, sizeof(packet));
	while (!mac->services[0].flow[UPLINK].bler.sent[0])
		run_slots(cell.run, 1);
	run_set_tap(cell.run, &stall);
	run_slots(cell.run, (uint64_t)stalls[run]);
	run_set_tap(cell.run, NULL);
	scenario_continue(&cell, 0.1);
	ck_assert_uint_eq(mac->services[0].flow[UPLINK].delivered_bytes, sizeof(packet));
	scenario_free(&cell);
}

struct progress {
	uint64_t on_time[4][DIRECTIONS];
};

static struct progress progress_in(struct simulation *cell, double seconds)
{
	struct progress progress = {0};

	for (int sign = -1; sign <= 1; sign += 2) {
		scenario_continue(cell, sign > 0 ? seconds : 0);
		for (size_t i = 0; i < COUNT_OF(progress.on_time) * DIRECTIONS; i++)
			progress.on_time[i / 2][i % 2] +=
				(uint64_t)sign * cell->stats->services[i / 2].flow[i % 2].on_time;
	}
	return progress;
}

TEST_EACH(after_a_stall_and_a_jump_every_ue_is_still_there_and_served_as_before, COUNT_OF(stalls))
{
	struct simulation cell = scenario_run(test_config(stalling_cell), 0.3);
	struct progress before = progress_in(&cell, 0.2), after;
	struct run_tap stall = {.see = drop_all};
	const struct stats *mac;

	run_set_tap(cell.run, &stall);
	run_slots(cell.run, (uint64_t)stalls[run]);
	run_set_tap(cell.run, NULL);
	scenario_continue(&cell, 0.3);
	after = progress_in(&cell, 0.2);
	mac = mac_stats(run_mac(cell.run));
	ck_assert_uint_eq(mac->access.losses, 0);
	ck_assert_uint_eq(mac->ue_count, 4);
	ck_assert_uint_eq(mac->late_slots, cell.stats->late_slots);
	for (size_t i = 0; i < COUNT_OF(after.on_time) * DIRECTIONS; i++)
		ck_assert_msg(5 * after.on_time[i / 2][i % 2] > 4 * before.on_time[i / 2][i % 2],
			      "%s has not recovered", cell.stats->services[i / 2].name);
	scenario_free(&cell);
}
