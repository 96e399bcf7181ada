/* The joined run: its bookkeeping, not the scheduler's merits. */
#include <stdlib.h>
#include <string.h>

#include "io/stats/report.h"
#include "sim/run.h"
#include "support/test.h"

static struct config *cell_with_all(struct config_overrides overrides)
{
	static const char text[] = "cell: {prbs: 51}\n"
				   "services: {bulk: {queue_kib: 16}}\n"
				   "ues:\n"
				   "  - count: 3\n"
				   "    channel: {model: tdl-a, speed_kmh: 30, snr_db: [3, 20]}\n"
				   "    bearers: [{service: bulk, dl: {kind: poisson, per_second: "
				   "1500}, ul: {kind: poisson}}]\n";
	struct config_error error;
	struct config *config = config_parse("cell", text, sizeof(text) - 1, overrides, &error);

	ck_assert_msg(config, "%s", error.text);
	return config;
}

static struct config *cell_with(const char *setting)
{
	return cell_with_all((struct config_overrides){&setting, setting != NULL});
}

static char *report_of(uint64_t seed, uint64_t step)
{
	struct config *config = cell_with("faults={lose_feedback: 0.1, corrupt: 0.01}");
	struct run *run = run_create(config, seed);
	json_t *report;
	char *text;

	for (uint64_t done = 0; done < 600; done += step) {
		run_slots(run, step);
		ck_assert_uint_eq(run_stats(run)->slots, done + step);
	}
	report = report_json(run_stats(run));
	text = report_text(report);
	json_decref(report);
	run_destroy(run);
	config_free(config);
	return text;
}

TEST(the_seed_alone_decides_the_run)
{
	char *whole = report_of(1, 600), *stepped = report_of(1, 3), *other = report_of(2, 600);

	ck_assert_str_eq(whole, stepped);
	ck_assert_str_ne(whole, other);
	free(whole);
	free(stepped);
	free(other);
}

static const char *const troubles[] = {
	NULL,
	"scheduler.harq_rounds=1",
	"phy.lead_symbols=1",
	"phy.lead_symbols=224",
	"faults={lose_feedback: 0.3, repeat_feedback: 0.2, reorder: 0.1}",
	"faults={skip_slots: 0.1, reorder: 0.1, corrupt: 0.1}",
};

TEST_EACH(packet_counts_add_up_at_every_moment, COUNT_OF(troubles))
{
	struct config *config = cell_with(troubles[run]);
	struct run *joined = run_create(config, 1);
	const struct flow_stats *flows = run_stats(joined)->services[0].flow;

	for (int step = 0; step < 200; step++) {
		run_slots(joined, 7);
		ck_assert_uint_eq(run_stats(joined)->violations, 0);
		for (const struct flow_stats *flow = flows; flow < flows + DIRECTIONS; flow++)
			ck_assert_uint_eq(flow->offered,
					  flow->delivered + flow->dropped + flow->queued);
	}
	ck_assert(flows[DOWNLINK].delivered && flows[DOWNLINK].dropped && flows[UPLINK].delivered);
	run_destroy(joined);
	config_free(config);
}

struct dropper {
	struct run_tap tap;
	enum p7_id id;
	uint32_t dropped;
};

static bool drop(struct run_tap *tap, const struct p7_message *message)
{
	struct dropper *dropper = CONTAINER_OF(tap, struct dropper, tap);

	dropper->dropped += message->id == dropper->id;
	return message->id != dropper->id;
}

TEST_EACH(data_that_a_tap_drops_is_not_delivered_and_nobody_is_blamed, DIRECTIONS)
{
	struct dropper dropper = {{.see = drop}, .id = run == DOWNLINK ? P7_TX_DATA : P7_RX_DATA};
	struct config *config = cell_with(NULL);
	struct run *joined = run_create(config, 1);
	const struct stats *stats;

	run_set_tap(joined, &dropper.tap);
	run_seconds(joined, 0.2);
	stats = run_stats(joined);
	ck_assert_uint_gt(dropper.dropped, 0);
	ck_assert_uint_eq(stats->services[0].flow[run].delivered, 0);
	ck_assert_uint_eq(stats->violations, 0);
	run_destroy(joined);
	config_free(config);
}

TEST(a_ue_that_leaves_takes_nothing_from_the_sums)
{
	struct config *config = cell_with(NULL);
	struct run *joined = run_create(config, 1);
	uint16_t rnti = config->cell.ue_classes[0].rnti;
	const struct stats *stats;

	run_seconds(joined, 0.2);
	ck_assert_int_eq(mac_remove_ue(run_mac(joined), rnti), MAC_DONE);
	ck_assert(phy_detach(run_phy(joined), rnti));
	run_seconds(joined, 0.1);
	stats = run_stats(joined);
	ck_assert_uint_eq(stats->ue_count, 2);
	ck_assert_uint_eq(stats->violations, 0);
	for (size_t i = 0; i < DIRECTIONS; i++) {
		const struct flow_stats *flow = &stats->services[0].flow[i];

		ck_assert_uint_eq(flow->offered, flow->delivered + flow->dropped + flow->queued);
	}
	run_destroy(joined);
	config_free(config);
}

/* Keeps the latest of what the PHY has measured of each uplink channel. */
struct gauge {
	struct run_tap tap;
	struct p7_quality first_pusch, pusch, pucch;
};

static bool read_gauge(struct run_tap *tap, const struct p7_message *message)
{
	struct gauge *gauge = CONTAINER_OF(tap, struct gauge, tap);

	if (message->id == P7_RX_DATA)
		gauge->pusch = message->rx_data.pdus[0].quality;
	if (!gauge->first_pusch.ul_cqi)
		gauge->first_pusch = gauge->pusch;
	if (message->id == P7_UCI && message->uci.pdus[0].parts & P7_UCI_HARQ)
		gauge->pucch = message->uci.pdus[0].quality;
	return true;
}

static struct gauge gauge_after_a_second(const char *channel)
{
	const char *settings[] = {"ues.0.count=1", "scheduler.ul_snr_target_db=20", channel};
	struct config *config = cell_with_all((struct config_overrides){settings, 3});
	struct run *joined = run_create(config, 1);
	struct gauge gauge = {.tap = {.see = read_gauge}};

	run_set_tap(joined, &gauge.tap);
	run_seconds(joined, 1);
	ck_assert_uint_eq(run_stats(joined)->violations, 0);
	run_destroy(joined);
	config_free(config);
	return gauge;
}

TEST(the_scheduler_aligns_a_distant_ue)
{
	struct gauge gauge = gauge_after_a_second("ues.0.channel={snr_db: 20, distance_m: 900}");

	ck_assert_uint_eq(gauge.first_pusch.timing_advance, P7_TIMING_ALIGNED + 23);
	ck_assert_uint_lt(gauge.first_pusch.ul_cqi, p7_ul_cqi(7));
	ck_assert_uint_eq(gauge.pusch.timing_advance, P7_TIMING_ALIGNED);
	ck_assert_uint_ge(gauge.pusch.ul_cqi, p7_ul_cqi(18));
}

static const struct {
	const char *channel;
	double least_db, most_db;
} powers[] = {
	{"ues.0.channel={snr_db: 8, headroom_db: 30}", 18, 22},
	{"ues.0.channel={snr_db: 8, headroom_db: 5}", 13, 13},
	{"ues.0.channel={snr_db: 26}", 18, 22},
};

TEST_EACH(the_scheduler_steers_the_power_to_its_target_or_to_the_ues_limit, COUNT_OF(powers))
{
	struct gauge gauge = gauge_after_a_second(powers[run].channel);

	ck_assert_uint_ge(gauge.pusch.ul_cqi, p7_ul_cqi(powers[run].least_db));
	ck_assert_uint_le(gauge.pusch.ul_cqi, p7_ul_cqi(powers[run].most_db));
	ck_assert(gauge.pucch.ul_cqi > p7_ul_cqi(8) && gauge.pucch.ul_cqi < p7_ul_cqi(26));
}
