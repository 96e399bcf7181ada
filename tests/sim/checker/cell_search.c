/* Live cells in which a UE could not find or read the cell, and live changes of barred PRBs. */
#include <stdio.h>
#include <string.h>

#include "nr/band.h"
#include "rrm/rrm.h"
#include "sim/run.h"
#include "support/cell.h"
#include "support/test.h"
#include "util/rng.h"

enum {
	SLOTS = 130
};

static const char cell[] =
	"{common: {sib1: '0102030405'}, ues: [{attach: random-access, channel: {snr_db: 25}}]}";

enum breach {
	OFF_RASTER,
	ODD_OFFSET,
	OTHER_CORESET,
	OTHER_SEARCH_SPACE,
	NO_TDD_FORM,
	OTHER_TDD_FORM,
	NO_GUARD,
	BREACHES,
};

/* Each is wrong for the scheduler and the UEs alike. */
static void commit(enum breach breach, struct carrier *carrier)
{
	if (breach == OFF_RASTER)
		carrier->center_khz[DOWNLINK] += 30;
	if (breach == ODD_OFFSET) {
		carrier->ssb.offset_to_point_a--;
		carrier->ssb.subcarrier_offset += 12;
	}
	carrier->ssb.coreset_zero += breach == OTHER_CORESET;
	if (breach == OTHER_SEARCH_SPACE)
		carrier->ssb.search_space_zero = 2;
	if (breach == NO_TDD_FORM)
		carrier->tdd.patterns[0].period_slots = 7;
	carrier->tdd.patterns[0].symbols[DOWNLINK] -= breach == OTHER_TDD_FORM;
	if (breach == NO_GUARD) {
		carrier->tdd.patterns[0].symbols[DOWNLINK] = 12;
		carrier->tdd.symbols[3][DOWNLINK] = 0xfff;
	}
}

static struct violations violations_of(struct config *config)
{
	struct run *run = run_create(config, 1);
	struct violations violations;

	run_slots(run, SLOTS);
	violations = *phy_violations(run_phy(run));
	run_destroy(run);
	config_free(config);
	return violations;
}

TEST_EACH(breach_on_both_sides_is_a_violation, BREACHES)
{
	struct config *config = test_config(cell);

	commit((enum breach)run, &config->cell.rrm->carrier);
	ck_assert_uint_gt(violations_of(config)
				  .count[run < NO_TDD_FORM ? VIOLATION_SSB : VIOLATION_DIRECTION],
			  0);
}

static void clear_k_ssb(struct run_tap *tap, struct p7_message *message)
{
	(void)tap;
	for (size_t i = 0; message->id == P7_DL_TTI && i < message->dl_tti.count; i++)
		if (message->dl_tti.pdus[i].type == P7_SSB)
			message->dl_tti.pdus[i].ssb.subcarrier_offset = 0;
}

TEST(ssb_pdu_without_its_k_ssb_is_a_violation)
{
	struct config *config = test_config_with(cell, TEST_SET("cell.prbs=51"));
	struct run_tap tap = {.alter = clear_k_ssb};
	struct run *live = run_create(config, 1);

	run_set_tap(live, &tap);
	run_slots(live, SLOTS);
	ck_assert_uint_gt(phy_violations(run_phy(live))->count[VIOLATION_SSB], 0);
	run_destroy(live);
	config_free(config);
}

TEST(cell_of_each_band_breaks_no_rule)
{
	for (size_t i = 0; band_at(i); i++) {
		char band[32];

		snprintf(band, sizeof(band), "cell.band=%u", band_at(i)->number);
		ck_assert_msg(!violations_of(test_config_with(cell, TEST_SET(band))).total, "%s",
			      band);
	}
}

static const char *try_reload(struct run *live, struct config *config, const char *change)
{
	static struct config_error error;
	struct config *file = test_config_with(cell, TEST_SET(change));
	bool is_applied = run_reload(live, config, file, &error);

	config_free(file);
	return is_applied ? "" : error.text;
}

TEST(reload_keeps_coreset_0_and_refuses_to_stop_it)
{
	struct config *config = test_config_with(cell, TEST_SET("scheduler.blocked_prbs=40-47"));
	struct run *live = run_create(config, 1);

	ck_assert_ptr_nonnull(
		strstr(try_reload(live, config, "scheduler.blocked_prbs=60-75"), "stops SIB1"));
	ck_assert_str_eq(try_reload(live, config, "scheduler.blocked_prbs=none"), "");
	run_slots(live, SLOTS);
	ck_assert_uint_eq(phy_violations(run_phy(live))->total, 0);
	run_destroy(live);
	config_free(config);
}

/* An event that is refused changes nothing, and one that is accepted stops nothing. */
TEST_EACH(no_event_stops_sib1_or_random_access, 24)
{
	struct rng rng = rng_seed((uint64_t)run, 0);
	uint32_t first = rng_between(&rng, 10, 85);
	struct mac_ue_id ue;
	struct config *config;
	struct run *live;
	char event[96];

	snprintf(event, sizeof(event), "events=[{at_s: 0, set: {scheduler.blocked_prbs: %u-%u}}]",
		 first, first + rng_between(&rng, 0, 12));
	config = test_config_with(cell, TEST_SET(event));
	live = run_create(config, 1);
	run_slots(live, 3 * SLOTS);
	ck_assert_msg(!phy_violations(run_phy(live))->total, "%s", event);
	ck_assert_msg(mac_find_ue(run_mac(live), 0x4601, &ue), "%s", event);
	run_destroy(live);
	config_free(config);
}
