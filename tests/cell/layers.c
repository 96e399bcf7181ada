/* Spatial layers in the nr profile, through the live scheduler and UEs that read the DCIs. */
#include "rrm/rrm.h"
#include "support/scenario.h"
#include "support/test.h"
#include "util/rng.h"

#define PICK(rng, ...) \
	((const char *const[]){__VA_ARGS__})[rng_between( \
		rng, 0, COUNT_OF(((const char *const[]){__VA_ARGS__})) - 1)]

static const char uploader[] =
	"cell: {prbs: 51, duplex: fdd, layers: {ul: 4}}\n"
	"ues: [{bearers: [{ul: {kind: full-buffer}}], channel: {snr_db: 40, antennas: 4}}]\n";

static const char downloader[] =
	"cell: {prbs: 51, layers: {dl: 4}}\n"
	"ues: [{bearers: [{dl: {kind: full-buffer}}], channel: {snr_db: 40, antennas: 4}}]\n";

/* The rate after link adaptation has settled. */
static double mbps(const char *yaml, struct config_overrides overrides, enum direction direction)
{
	struct simulation cell = scenario_run(test_config_with(yaml, overrides), 0.1);
	const struct flow_stats *flow = scenario_flow(&cell, "embb", direction);
	uint64_t bytes = flow->delivered_bytes;

	scenario_continue(&cell, 0.1);
	bytes = flow->delivered_bytes - bytes;
	scenario_free(&cell);
	return (double)bytes * 8 / 0.1 / 1e6;
}

static const struct {
	const char *setting;
	double layers;
} uplinks[] = {
	{"cell.layers.ul=2", 2},	 {"cell.layers.ul=3", 3},
	{"cell.layers.ul=4", 4},	 {"ues.0.channel.antennas=2", 2},
	{"ues.0.features=[ul-mimo]", 4}, {"ues.0.features=[srs]", 1},
	{"phy.features=[srs]", 1},
};

TEST_EACH(the_uplink_rate_grows_with_the_layers_that_both_sides_have, COUNT_OF(uplinks))
{
	const char *setting = uplinks[run].setting;
	double one = mbps(uploader, TEST_SET(setting, "cell.layers.ul=1"), UPLINK);

	ck_assert_double_eq_tol(mbps(uploader, TEST_SET(setting), UPLINK) / one,
				uplinks[run].layers, 0.1 * uplinks[run].layers);
}

TEST(a_weak_ue_loses_nothing_by_having_more_layers)
{
	const char *weak = "ues.0.channel.snr_db=0";

	ck_assert_double_ge(mbps(uploader, TEST_SET(weak), UPLINK),
			    0.95 * mbps(uploader, TEST_SET(weak, "cell.layers.ul=1"), UPLINK));
}

/* TS 38.211 6.4.1.4.2: on a comb of 4, port i adds 12 i / ports to the cyclic shift. */
TEST_EACH(no_two_srs_ports_share_a_cyclic_shift, 2)
{
	uint32_t ports = run ? 4 : 2;
	struct config *config =
		test_config_with(uploader, TEST_SET("ues.0.count=12", "cell.spare_ues=0",
						    run ? "cell.layers.ul=4" : "cell.layers.ul=2"));
	uint16_t shifts[80][4] = {0}; /* by slot and comb */

	for (uint16_t i = 0; i < 12; i++) {
		struct srs_resource srs = rrm_ue_resources(&config->cell, 0, i, 0x4601).srs;

		ck_assert(srs.when.period && srs.when.period <= COUNT_OF(shifts));
		for (uint32_t port = 0; port < ports; port++) {
			uint32_t shift = (srs.cyclic_shift + 12 * port / ports) % 12;

			ck_assert(!(shifts[srs.when.offset][srs.comb_offset] >> shift & 1));
			shifts[srs.when.offset][srs.comb_offset] |= (uint16_t)(1U << shift);
		}
	}
	config_free(config);
}

TEST_EACH(layers_break_no_rule_beside_other_features, 12)
{
	struct rng rng = rng_seed((uint64_t)run, 0);
	const char *lines[7] = {
		"ues.0={count: 3, bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}], "
		"channel: {model: tdl-c, snr_db: [8, 35], antennas: 4}}"};
	struct simulation cell;

	lines[1] = PICK(&rng, "cell.layers={dl: 4, ul: 4}", "cell.layers={dl: 3, ul: 3}",
			"cell.layers={dl: 2, ul: 2}");
	lines[2] = PICK(&rng, "cell.duplex=fdd", "cell.duplex=tdd");
	lines[3] = PICK(&rng, "cell.antenna_ports=4", "cell.prbs=24", "cell.scs_khz=15",
			"scheduler.frequency=dch");
	lines[4] = PICK(&rng, "ues.0.channel.antennas=2", "ues.0.channel.antennas=3",
			"ues.0.channel.speed_kmh=120");
	lines[5] = PICK(&rng, "faults.lose_feedback=0.1", "scheduler.stale_csi_ms=3",
			"ues.0.features=[ul-mimo]");
	lines[6] = PICK(&rng, "services.embb.mcs_table=qam256", "services.embb.mcs_table=qam64");
	cell = scenario_run(
		test_config_with(uploader, (struct config_overrides){lines, COUNT_OF(lines)}), 0.1);
	ck_assert_uint_gt(scenario_flow(&cell, "embb", UPLINK)->delivered_bytes, 0);
	ck_assert_uint_eq(cell.stats->ul.malformed_pdus, 0);
	scenario_free(&cell);
}

TEST(a_du_gives_a_ue_the_uplink_layers_of_its_capability)
{
	double rates[2];

	for (size_t i = 0; i < COUNT_OF(rates); i++) {
		struct simulation cell = scenario_run(
			scenario_cell("du",
				      TEST_SET("cell.bandwidth_mhz=10", "cell.layers.ul=4",
					       "ues=[{attach: random-access, bearers: [{ul: {kind: "
					       "full-buffer}}], channel: {snr_db: 40}}]",
					       i ? "ues.0.channel.antennas=2"
						 : "ues.0.channel.antennas=1")),
			0.8);

		rates[i] = (double)cell.stats->services[0].flow[UPLINK].delivered_bytes;
		scenario_free(&cell);
	}
	ck_assert_double_eq_tol(rates[1] / rates[0], 2, 0.25);
}

TEST_EACH(four_ports_carry_as_many_layers_as_a_cell_without_precoders, 2)
{
	const char *layers = run ? "cell.layers.dl=4" : "cell.layers.dl=3";

	ck_assert_double_ge(mbps(downloader, TEST_SET(layers, "cell.antenna_ports=4"), DOWNLINK),
			    0.95 * mbps(downloader, TEST_SET(layers), DOWNLINK));
}
