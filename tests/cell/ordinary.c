/* In a random cell with room to spare nobody starves, little is wasted, and equals get alike. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/scenario.h"
#include "support/test.h"
#include "util/rng.h"

/* Each cell has one of these in turn, and a second one at random. */
enum twist {
	TWIST_DRX,
	TWIST_SLICES,
	TWIST_RANDOM_ACCESS,
	TWIST_F1,
	TWIST_BARRED_PRBS,
	TWIST_WEAK_UE,
	TWIST_FAULTS,
	TWIST_SNR_STEP,
	TWIST_GRANT_FREE,
	TWIST_MINI_SLOTS,
	TWISTS,
};

enum {
	CELLS = 2 * TWISTS,
	FLOWS = 2, /* light ones in a cell */
	MOST_UES = 32,
};

static const double judged_s = 0.5;

#define PICK(draft, table) (&(table)[rng_between(&(draft)->rng, 0, COUNT_OF(table) - 1)])

static const struct shape {
	const char *keys;
	uint32_t prbs;
} shapes[] = {
	{"band: n3, scs_khz: 15, prbs: 52", 52},
	{"band: n1, scs_khz: 15, prbs: 79", 79},
	{"prbs: 51, tdd: {pattern: DDDSU}", 51},
	{"prbs: 78, tdd: {pattern: DDDSU}", 78},
	{"prbs: 51, tdd: {pattern: DDSUU, special: {dl: 6, ul: 4}}", 51},
	{"prbs: 78, tdd: {pattern: DDDSUDDSUU}", 78},
	{"prbs: 65, tdd: {pattern: DDDDDDSUUU, special: {dl: 8, ul: 0}}", 65},
	{"prbs: 78, tdd: {pattern: DDDDDDDSUU, special: {dl: 6, ul: 4}}", 78},
};

/* The first flow of a cell is periodic, so that it can be grant-free. */
static const struct flow {
	const char *service, *source;
	uint32_t most_ues;
} periodic_flows[] =
	{
		{"priority: 2, deadline_ms: 80, bler_target: 0.01",
		 "periodic, bytes: 60, per_second: 50", 8},
		{"priority: 1, deadline_ms: 30, bler_target: 0.001",
		 "periodic, bytes: 32, per_second: 100", 4},
},
  sporadic_flows[] = {
	  {"priority: 1, deadline_ms: 50, bler_target: 0.001", "poisson, bytes: 40, per_second: 20",
	   12},
	  {"priority: 5, deadline_ms: 100", "poisson, bytes: 1400, per_second: 20", 2},
	  {"priority: 6", "poisson, bytes: 200, per_second: 10", 16},
};

static const char *const flow_names[FLOWS] = {"periodic", "sporadic"};
static const char *const models[] = {"awgn", "tdl-a", "tdl-b", "tdl-c"};

struct draft {
	struct rng rng;
	char yaml[2048];
	uint32_t twists; /* a mask */
	uint32_t bulk_ues;
};

/* What a cell did after it had settled. */
struct outcome {
	uint64_t bulk_bytes[DIRECTIONS], ue_bytes[DIRECTIONS][MOST_UES];
	uint64_t offered[FLOWS][DIRECTIONS], missed[FLOWS][DIRECTIONS];
};

static void PRINTF_LIKE(2) add(struct draft *draft, const char *format, ...)
{
	size_t used = strlen(draft->yaml);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(draft->yaml + used, sizeof(draft->yaml) - used, format, arguments);
	va_end(arguments);
}

static bool has(const struct draft *draft, enum twist twist)
{
	return draft->twists >> twist & 1;
}

static const char *if_has(const struct draft *draft, enum twist twist, const char *text)
{
	return has(draft, twist) ? text : "";
}

static void add_cell(struct draft *draft)
{
	const struct shape *shape = PICK(draft, shapes);
	uint32_t barred = shape->prbs - rng_between(&draft->rng, 14, 18);

	add(draft, "cell: {%s, spare_ues: 0}\n", shape->keys);
	if (has(draft, TWIST_F1))
		add(draft, "f1: {max_ues: %d}\n", MOST_UES);
	else if (has(draft, TWIST_RANDOM_ACCESS))
		add(draft, "common: {sib1: '7481017010400402'}\n");
	if (has(draft, TWIST_BARRED_PRBS))
		add(draft, "scheduler: {blocked_prbs: %u-%u}\n", barred, barred + 3);
	add(draft, "%s%s%s",
	    if_has(draft, TWIST_SLICES,
		   "slices: {public: {min_share: 0.5}, own: {min_share: 0.3}}\n"),
	    if_has(draft, TWIST_FAULTS,
		   "faults: {lose_feedback: 0.01, repeat_feedback: 0.01, skip_slots: 0.002, "
		   "reorder: 0.002}\n"),
	    if_has(draft, TWIST_SNR_STEP,
		   "events: [{at_s: 0.1, set: {ues.0.channel.snr_db: 10}}]\n"));
}

static void add_services(struct draft *draft, const struct flow *const flows[FLOWS])
{
	const char *own = if_has(draft, TWIST_SLICES, ", slice: own");

	add(draft, "services:\n  bulk: {5qi: 9, queue_kib: 128%s}\n",
	    if_has(draft, TWIST_SLICES, ", slice: public"));
	add(draft, "  periodic: {%s%s%s}\n", flows[0]->service, own,
	    if_has(draft, TWIST_GRANT_FREE, ", grant_free: true"));
	add(draft, "  sporadic: {%s%s%s}\n", flows[1]->service, own,
	    if_has(draft, TWIST_MINI_SLOTS, ", mini_slot: 4"));
}

static void add_ues(struct draft *draft, uint32_t count, const char *service, const char *source,
		    uint32_t snr_db)
{
	bool is_bulk = strcmp(service, "bulk") == 0;

	add(draft, "- count: %u\n", count);
	add(draft, "  bearers: [{service: %s, dl: {kind: %s}, ul: {kind: %s}}]\n", service, source,
	    source);
	add(draft, "  channel: {model: %s, snr_db: %u, speed_kmh: %d, antennas: 4}\n",
	    *PICK(draft, models), snr_db, is_bulk ? 15 : 3);
	if (has(draft, TWIST_F1) || (has(draft, TWIST_RANDOM_ACCESS) && !is_bulk))
		add(draft, "  attach: random-access\n");
}

static struct draft draw(uint32_t number)
{
	struct draft draft = {.rng = rng_seed(number, 0)};
	const struct flow *flows[FLOWS];

	draft.twists = 1U << number % TWISTS | 1U << rng_between(&draft.rng, 0, TWISTS - 1);
	draft.bulk_ues = rng_between(&draft.rng, 1, 3);
	flows[0] = PICK(&draft, periodic_flows);
	flows[1] = PICK(&draft, sporadic_flows);
	add_cell(&draft);
	add_services(&draft, flows);
	add(&draft, "ues:\n");
	add_ues(&draft, draft.bulk_ues, "bulk", "full-buffer", rng_between(&draft.rng, 14, 26));
	for (size_t i = 0; i < FLOWS; i++) {
		uint32_t count = rng_between(&draft.rng, 1, flows[i]->most_ues);

		add_ues(&draft, count, flow_names[i], flows[i]->source,
			rng_between(&draft.rng, 14, 26));
	}
	if (has(&draft, TWIST_DRX) && !has(&draft, TWIST_F1))
		add(&draft, "  drx: {cycle_ms: 20, on_ms: 8, inactivity_ms: 8}\n");
	if (has(&draft, TWIST_WEAK_UE))
		add_ues(&draft, 1, "sporadic", "poisson, bytes: 40, per_second: 20", 0);
	return draft;
}

/* Adds the counts so far to `outcome`, times 1 or -1. */
static void tally(struct outcome *outcome, const struct simulation *cell, uint64_t sign)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		outcome->bulk_bytes[direction] +=
			sign * scenario_flow(cell, "bulk", direction)->delivered_bytes;
		for (size_t i = 0; i < cell->stats->ue_count; i++)
			outcome->ue_bytes[direction][i] +=
				sign * cell->stats->ues[i].link[direction].delivered_bytes;
		for (size_t i = 0; i < FLOWS; i++) {
			const struct flow_stats *flow =
				scenario_flow(cell, flow_names[i], direction);

			outcome->offered[i][direction] += sign * flow->offered;
			outcome->missed[i][direction] += sign * (flow->offered - flow->on_time);
		}
	}
}

/* Half a second is allowed for an attach, and for the recovery from a step in SNR. */
static double settling_s(const struct draft *draft)
{
	return has(draft, TWIST_F1) || has(draft, TWIST_RANDOM_ACCESS) || has(draft, TWIST_SNR_STEP)
		       ? 0.6
		       : 0.2;
}

static struct outcome run_cell(const struct draft *draft, struct config_overrides overrides)
{
	struct simulation cell =
		scenario_run(test_config_with(draft->yaml, overrides), settling_s(draft));
	size_t ue_count = cell.stats->ue_count;
	struct outcome outcome = {0};

	tally(&outcome, &cell, UINT64_MAX);
	scenario_continue(&cell, judged_s);
	tally(&outcome, &cell, 1);
	ck_assert_msg(cell.stats->ue_count == ue_count && !cell.stats->access.losses,
		      "UEs come late or are lost in\n%s", draft->yaml);
	scenario_free(&cell);
	return outcome;
}

/* Besides 2% of the packets, a few are excused for being under way at the end. */
static void assert_flows_are_on_time(const struct draft *draft, const struct outcome *outcome,
				     enum direction direction)
{
	for (size_t i = 0; i < FLOWS; i++) {
		int64_t offered = (int64_t)outcome->offered[i][direction];
		int64_t missed = (int64_t)outcome->missed[i][direction];

		ck_assert_msg(missed <= offered / 50 + 4,
			      "%s misses %ld of %ld in direction %d of\n%s", flow_names[i],
			      (long)missed, (long)offered, direction, draft->yaml);
	}
}

static int most_first(const void *a, const void *b)
{
	return (*(const uint64_t *)a < *(const uint64_t *)b) -
	       (*(const uint64_t *)a > *(const uint64_t *)b);
}

/* The full buffers are the UEs with the most bytes, unless one starves. */
static void assert_equals_get_alike(const struct draft *draft, uint64_t bytes[MOST_UES])
{
	qsort(bytes, MOST_UES, sizeof(*bytes), most_first);
	ck_assert_msg(2 * bytes[draft->bulk_ues - 1] > bytes[0], "%lu bytes against %lu in\n%s",
		      (unsigned long)bytes[draft->bulk_ues - 1], (unsigned long)bytes[0],
		      draft->yaml);
}

/* The light flows carry at most 0.7 Mbit/s, at a far lower MCS than the full buffers. */
TEST_EACH(light_flows_are_on_time_and_leave_full_buffers_most_of_the_cell, CELLS)
{
	struct draft draft = draw((uint32_t)run);
	struct outcome whole = run_cell(&draft, (struct config_overrides){0});
	struct outcome alone = run_cell(&draft, TEST_SET("ues.1.count=0", "ues.2.count=0"));

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		uint64_t kept = whole.bulk_bytes[direction], all = alone.bulk_bytes[direction];

		assert_flows_are_on_time(&draft, &whole, direction);
		assert_equals_get_alike(&draft, whole.ue_bytes[direction]);
		ck_assert_msg(all > 0 && 100 * kept >= (direction == UPLINK ? 65 : 80) * all,
			      "%lu of %lu bytes are left in direction %d of\n%s",
			      (unsigned long)kept, (unsigned long)all, direction, draft.yaml);
	}
}

static uint64_t walkers_bytes(const char *frequency)
{
	struct simulation cell = scenario_run(
		test_config_with(
			"cell: {prbs: 51, csi_period_slots: 40}\n"
			"ues: [{count: 4, bearers: [{dl: {kind: full-buffer}}],\n"
			"       channel: {model: tdl-a, delay_spread_ns: 50, snr_db: 17}}]",
			TEST_SET(frequency)),
		2);
	uint64_t bytes = cell.stats->link[DOWNLINK].delivered_bytes;

	scenario_free(&cell);
	return bytes;
}

TEST(walkers_that_report_seldom_are_still_served_at_their_best)
{
	ck_assert_uint_ge(100 * walkers_bytes("scheduler.frequency=auto"),
			  94 * walkers_bytes("scheduler.frequency=wideband"));
}
