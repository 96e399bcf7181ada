/* A random cell of the nr profile is refused with a cause, or breaks no rule of the checker. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "nr/band.h"
#include "rrm/rrm.h"
#include "sim/run.h"
#include "support/cell.h"
#include "support/test.h"
#include "util/rng.h"

enum {
	BATCHES = 10,
	BATCH_CELLS = 30,
};

static const double SECONDS = 0.09;

#define PICK(draft, ...) \
	((const char *const[]){__VA_ARGS__})[rng_between( \
		&(draft)->rng, 0, COUNT_OF(((const char *const[]){__VA_ARGS__})) - 1)]

/* A configuration file being written, and the choices that its later sections depend on. */
struct draft {
	struct rng rng;
	char yaml[2048];
	uint32_t prbs;
	bool is_tdd, has_common;
};

static void PRINTF_LIKE(2) add(struct draft *draft, const char *format, ...)
{
	size_t used = strlen(draft->yaml);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(draft->yaml + used, sizeof(draft->yaml) - used, format, arguments);
	va_end(arguments);
}

static bool one_in(struct draft *draft, uint32_t count)
{
	return rng_between(&draft->rng, 1, count) == 1;
}

static const struct band *pick_band(struct draft *draft)
{
	uint32_t count = 0;

	while (band_at(count))
		count++;
	return one_in(draft, 3) ? band_numbered(78)
				: band_at(rng_between(&draft->rng, 0, count - 1));
}

/* The widest channel that fits the band, up to a random one. 0 if there is none. */
static uint32_t pick_mhz(struct draft *draft, const struct band *band, uint32_t mu)
{
	uint32_t room_khz = band->range[UPLINK].high_khz - band->range[UPLINK].low_khz, mhz = 0;
	uint32_t last = rng_between(&draft->rng, 1, one_in(draft, 6) ? 14 : 5);

	for (size_t i = 0; i <= last; i++)
		if (band_channel_prbs(band_channel_mhz(i), mu) &&
		    band_channel_mhz(i) * 1000U <= room_khz)
			mhz = band_channel_mhz(i);
	return mhz;
}

static void add_tdd(struct draft *draft, uint32_t mu)
{
	add(draft, "  tdd: {pattern: %s, ",
	    mu ? PICK(draft, "DDDSU", "DDDSU", "DDDDDDDSUU", "DDDSUDDSUU", "DDDSUUDDDD", "DDDDDSUU",
		      "DDSUU", "DSUUU", "DDSU", "DDDDDDSUUU")
	       : PICK(draft, "DDDSU", "DDSUU", "DSUU", "DDDDDDDSUU", "DSUUU"));
	add(draft, "special: %s}\n",
	    PICK(draft, "{dl: 10, ul: 2}", "{dl: 6, ul: 4}", "{dl: 8, ul: 0}", "{dl: 3, ul: 8}"));
}

static void add_cell(struct draft *draft)
{
	const struct band *band = pick_band(draft);
	uint32_t mu = one_in(draft, 12) ? 2 : one_in(draft, 4) != band_is_tdd(band);
	uint32_t mhz = pick_mhz(draft, band, mu);

	draft->prbs = band_channel_prbs(mhz, mu);
	draft->is_tdd = band_is_tdd(band);
	draft->has_common = mu < 2 && !one_in(draft, 3);
	add(draft, "cell:\n  band: n%u\n  bandwidth_mhz: %u\n  scs_khz: %u\n  pci: %u\n",
	    band->number, mhz, 15U << mu, rng_between(&draft->rng, 0, 1007));
	if (draft->is_tdd)
		add_tdd(draft, mu);
	if (draft->prbs > 60 && one_in(draft, 6)) {
		uint32_t first = rng_between(&draft->rng, 1, 12);

		add(draft, "  bwp: {first_prb: %u}\n", first);
		draft->prbs -= first;
	}
	add(draft, "  %s\n",
	    PICK(draft, "csi: auto", "csi: auto", "csi: wideband", "csi: off", "antenna_ports: 4",
		 "min_k1: 4", "min_k2: 4", "radius_m: 15000", "pdcch_symbols: 2",
		 "ssb_period_ms: 5"));
}

static void add_common(struct draft *draft)
{
	add(draft, "common:\n  sib1: '7481017010400402'\n  prach_zone: %u\n",
	    rng_between(&draft->rng, 0, 15));
	if (!draft->is_tdd || one_in(draft, 3))
		add(draft, "  prach_index: %u\n", rng_between(&draft->rng, 0, 255));
	else
		add(draft, "  prach_index: %s\n", PICK(draft, "auto", "auto", "98", "159"));
	if (one_in(draft, 2))
		add(draft, "  setup: '2040005c'\n  system_information: [{message: '0001402a'}]\n");
}

static void add_scheduler(struct draft *draft)
{
	uint32_t first = rng_between(&draft->rng, 0, MAX(draft->prbs, 8U) - 8);

	add(draft, "phy: %s\n",
	    PICK(draft, "{}", "{}", "{lead_symbols: 4}", "{features: none}", "{features: oai}"));
	add(draft, "scheduler:\n  frequency: %s\n", PICK(draft, "auto", "lch", "dch", "wideband"));
	if (one_in(draft, 4))
		add(draft, "  blocked_prbs: %u-%u\n", first,
		    first + rng_between(&draft->rng, 0, 7));
}

static void add_services(struct draft *draft)
{
	add(draft, "services:\n  bulk: {queue_kib: 16, mcs_table: %s}\n",
	    PICK(draft, "qam64", "qam256"));
	add(draft, "  voice: {grant_free: true, priority: 2}\n");
	add(draft, "  urgent: {priority: 1, deadline_ms: 20, mini_slot: %s}\n",
	    PICK(draft, "2", "4", "7"));
}

/* A UE group has at most one of DRX, grant-free traffic and mini-slots. */
static void add_ue_group(struct draft *draft)
{
	uint32_t kind = rng_between(&draft->rng, 0, 5);
	const char *service = kind == 0 ? "voice" : kind == 1 ? "urgent" : "bulk";
	const char *traffic = kind == 0	  ? "{kind: periodic, bytes: 40, per_second: 50}"
			      : kind == 1 ? "{kind: poisson, bytes: 32, per_second: 300}"
					  : "{kind: poisson, bytes: 1500, per_second: 300}";

	add(draft, "- count: %u\n", rng_between(&draft->rng, 1, 3));
	add(draft, "  features: %s\n", PICK(draft, "all", "all", "all", "none", "oai"));
	add(draft, "  processing: %s\n", PICK(draft, "1", "1", "2"));
	add(draft, "  channel: {snr_db: %u}\n", rng_between(&draft->rng, 4, 30));
	add(draft, "  bearers: [{service: %s, dl: %s, ul: %s}]\n", service, traffic, traffic);
	if (kind == 2)
		add(draft, "  drx: {cycle_ms: 20, on_ms: 10, inactivity_ms: 4}\n");
	if (draft->has_common && !one_in(draft, 3))
		add(draft, "  attach: random-access\n");
}

static void write_cell(struct draft *draft)
{
	add_cell(draft);
	if (draft->has_common)
		add_common(draft);
	add_scheduler(draft);
	add_services(draft);
	add(draft, "ues:\n");
	add_ue_group(draft);
	add_ue_group(draft);
}

/* Returns the bytes that the cell delivered. */
static uint64_t run_cell(struct config *config, const char *yaml)
{
	struct run *live = run_create(config, 1);
	const struct stats *stats;
	uint64_t bytes = 0, excused = 0;

	run_seconds(live, SECONDS);
	stats = run_stats(live);
	/* Barred PRBs that stop the broadcasts get a warning, so that a stored file still runs. */
	if (rrm_has_warned(config->cell.rrm, "scheduler.blocked_prbs"))
		excused = phy_violations(run_phy(live))->count[VIOLATION_BROADCAST];
	ck_assert_msg(stats->violations == excused, "a rule is broken in\n%s", yaml);
	for (size_t i = 0; i < stats->ue_count; i++)
		bytes += stats->ues[i].link[DOWNLINK].delivered_bytes;
	run_destroy(live);
	config_free(config);
	return bytes;
}

TEST_EACH(random_cell_is_refused_with_a_cause_or_breaks_no_rule, BATCHES)
{
	uint32_t accepted = 0, serving = 0;

	for (uint64_t i = 0; i < BATCH_CELLS; i++) {
		struct draft draft = {.rng = rng_seed((uint64_t)run, i)};
		struct config_error error = {0};
		struct config *config;

		write_cell(&draft);
		config = config_parse("cell.yaml", draft.yaml, strlen(draft.yaml),
				      (struct config_overrides){0}, &error);
		ck_assert_msg(config || strstr(error.text, "; "), "no cure in: %s", error.text);
		accepted += config != NULL;
		serving += config && run_cell(config, draft.yaml);
	}
	ck_assert_uint_gt(accepted, BATCH_CELLS / 2);
	ck_assert_uint_gt(serving, accepted * 3 / 4);
}

/* Cells in which a longer search found a fault. */
static const char *const found[] = {
	/* A mini-slot at the slot's start lay on an SPS activation. */
	"cell: {band: n3, scs_khz: 15, prbs: 79}\n"
	"services: {voice: {grant_free: true}, urgent: {mini_slot: 7, priority: 1}}\n"
	"ues:\n"
	"- {count: 9, bearers: [{service: urgent, dl: {kind: poisson, bytes: 200, per_second: "
	"900}}]}\n"
	"- {count: 8, bearers: [{service: voice, dl: {kind: periodic, bytes: 40, per_second: "
	"50}}]}\n",
	/* A configured grant of type 2 was refused for want of the PRBs that type 1 keeps. */
	"cell: {prbs: 11, spare_ues: 0}\nservices: {voice: {grant_free: true}}\n"
	"ues: [{bearers: [{dl: &t {kind: periodic, bytes: 40, per_second: 50}, ul: *t}]}]\n",
};

TEST_EACH(cell_that_had_a_fault_is_accepted_and_breaks_no_rule, COUNT_OF(found))
{
	ck_assert_uint_gt(run_cell(test_config(found[run]), found[run]), 0);
}
