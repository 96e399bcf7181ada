/*
 * A cell of 256 UEs under churn, reloads and a faulty link to its PHY. It runs for two simulated
 * seconds, or for $NRSCHED_SOAK_SECONDS with $NRSCHED_SOAK_SEED; see scripts/soak.
 */
#include <inttypes.h>
#include <stdio.h>

#include "config/phrase.h"
#include "field/packet_probe.h"
#include "field/soaking.h"
#include "rrm/rrm.h"
#include "support/cell.h"
#include "support/test.h"
#include "util/log.h"
#include "util/rng.h"

/* The UE classes of soak.yaml, and the service of the probe's packets. */
enum {
	SENSORS,
	PHONES,
	VISITORS,
	ROBOTS,
	GUARDS,
	WEB = 0,
};

enum {
	STEPS_PER_SECOND = 100,
	RELOAD_STEPS = 40,
	REFUSED_EVERY = 5, /* of the reloads */
	VISIT_STEPS = 150,
	ABSENCE_STEPS = 5, /* from a departure to the arrival of another of its class */
	STALL_EVERY_SECONDS = 120,
	DRAIN_SECONDS = 5,

	PERIODS = 12,		/* for each of which a line is printed */
	SETTLED_SECONDS = 3600, /* in a shorter run, buffers are still growing to their sizes */
	MOST_GROWTH_BYTES = 1 << 20, /* from the second quarter of a run to the last */
};

static const double churn_per_second = 5, long_downloads = 0.02, lost_requests = 5e-4;

struct soak {
	struct run_tap tap;
	const char *path;
	struct config *config;
	struct run *run;
	struct rng rng;
	struct packet_probe probe;
	uint32_t successors[ABSENCE_STEPS]; /* by step, as a mask of UE classes */
	bool is_stalled, is_draining;
	uint64_t arrivals, reloads, refused_reloads, stalls;
	struct memory memory[PERIODS]; /* the mean of each */
};

/* ---- What happens to the cell ---- */

static bool passes(struct run_tap *tap, const struct p7_message *message)
{
	struct soak *soak = CONTAINER_OF(tap, struct soak, tap);

	return soak->is_draining || !(soak->is_stalled || (p7_is_request(message->id) &&
							   rng_chance(&soak->rng, lost_requests)));
}

static void deliver(struct run_tap *tap, enum direction direction, uint16_t rnti,
		    uint32_t bearer __attribute__((unused)), struct p7_bytes packet)
{
	packet_probe_receive(&CONTAINER_OF(tap, struct soak, tap)->probe, direction, rnti, packet);
}

static bool happens(struct soak *soak, double per_second)
{
	return rng_chance(&soak->rng, per_second / STEPS_PER_SECOND);
}

static struct mac_ue_id pick_ue(struct soak *soak, uint32_t classes)
{
	struct mac_ue_id ue;

	while (!mac_ue_at(run_mac(soak->run),
			  rng_between(&soak->rng, 0, soak->config->cell.rrm->ue_capacity - 1U),
			  &ue) ||
	       !(classes >> ue.ue_class & 1))
		continue;
	return ue;
}

static void send_burst(struct soak *soak, enum direction direction, uint32_t most_packets)
{
	uint16_t rnti = pick_ue(soak, 1U << PHONES | 1U << VISITORS).rnti;

	for (uint32_t left = rng_between(&soak->rng, 1, most_packets); left; left--)
		packet_probe_send(&soak->probe, soak->run, direction, rnti,
				  rng_between(&soak->rng, PACKET_PROBE_LEAST_BYTES, 1500));
}

/* A long download overflows its queue. */
static void browse(struct soak *soak)
{
	if (happens(soak, 40))
		send_burst(soak, DOWNLINK, rng_chance(&soak->rng, long_downloads) ? 400 : 24);
	if (happens(soak, 30))
		send_burst(soak, UPLINK, 8);
}

/* It leaves with whatever it has on air. */
static void depart(struct soak *soak, uint64_t step)
{
	struct mac_ue_id ue = pick_ue(soak, 1U << PHONES | 1U << ROBOTS | 1U << GUARDS);

	ck_assert_int_eq(mac_remove_ue(run_mac(soak->run), ue.rnti), MAC_DONE);
	ck_assert(phy_detach(run_phy(soak->run), ue.rnti));
	soak->successors[step % ABSENCE_STEPS] = 1U << ue.ue_class;
}

static void arrive(struct soak *soak, uint64_t step)
{
	FOR_EACH_BIT(class_index, soak->successors[step % ABSENCE_STEPS]) {
		struct mac_ue_id ue = {0};

		ck_assert_int_eq(mac_add_ue(run_mac(soak->run), (uint32_t)class_index, &ue.rnti),
				 MAC_DONE);
		ck_assert(mac_find_ue(run_mac(soak->run), ue.rnti, &ue));
		ck_assert(phy_attach(run_phy(soak->run), ue.ue_class, ue.ue_index, ue.rnti));
		soak->arrivals++;
	}
	soak->successors[step % ABSENCE_STEPS] = 0;
}

#define PICK(soak, ...) \
	((const char *const[]){__VA_ARGS__})[rng_between( \
		&(soak)->rng, 0, COUNT_OF(((const char *const[]){__VA_ARGS__})) - 1)]

static struct config *edit_file(struct soak *soak, const char *last_setting)
{
	struct phrase sensors = phrase_of("ues.0.count=%u", rng_between(&soak->rng, 177, 187));
	const char *settings[7] = {sensors.text, last_setting};

	settings[2] = PICK(soak, "scheduler.policy=qos", "scheduler.policy=pf",
			   "scheduler.policy=rr", "scheduler.policy=max-rate");
	settings[3] = PICK(soak, "scheduler.frequency=auto", "scheduler.frequency=lch",
			   "scheduler.wait_units=0", "scheduler.harq_rounds=6");
	settings[4] = PICK(soak, "services.web.maximum_mbps=4", "services.web.queue_kib=32",
			   "services.web.bler_target=0.2", "services.web.priority=5",
			   "services.web.slice=works", "services.web.mcs=4");
	settings[5] =
		PICK(soak, "services.telemetry.priority=12", "services.alarm.bler_target=1e-3",
		     "services.telemetry.guaranteed_mbps=0.01", "services.steering.deadline_ms=18");
	settings[6] = PICK(soak, "slices.public.max_share=0.4", "slices.public.min_share=0.6",
			   "slices.works.max_share=0.5", "slices.guests={min_share: 0.1}");
	return test_config_file(soak->path,
				(struct config_overrides){settings, COUNT_OF(settings)});
}

static void reload(struct soak *soak)
{
	bool is_wrong = (soak->reloads + soak->refused_reloads + 1) % REFUSED_EVERY == 0;
	struct config *file = edit_file(soak, is_wrong ? PICK(soak, "cell.pci=7", "ues.1.count=100",
							      "services.alarm.mini_slot=2")
						       : "cell.pci=0");
	enum policy_id policy = (is_wrong ? soak->config : file)->cell.scheduler.policy;
	const struct stats *mac = mac_stats(run_mac(soak->run));
	uint64_t queued = mac->services[WEB].flow[DOWNLINK].queued;
	struct config_error error = {""};

	ck_assert_msg(run_reload(soak->run, soak->config, file, &error) != is_wrong, "%s",
		      is_wrong ? "a wrong file was taken" : error.text);
	ck_assert_int_eq(soak->config->cell.scheduler.policy, policy);
	ck_assert_uint_eq(mac->services[WEB].flow[DOWNLINK].queued, queued);
	++*(is_wrong ? &soak->refused_reloads : &soak->reloads);
	config_free(file);
}

/* From one slot to most of the cycle of frame numbers, and short ones most often. */
static void stall(struct soak *soak)
{
	soak->is_stalled = true;
	run_slots(soak->run, rng_between(&soak->rng, 1, 1U << rng_between(&soak->rng, 3, 13)));
	soak->is_stalled = false;
	soak->stalls++;
}

/* Visitors come by random access, and leave without telling the cell. */
static void take_step(struct soak *soak, uint64_t step)
{
	browse(soak);
	arrive(soak, step);
	if (happens(soak, churn_per_second))
		depart(soak, step);
	if (step % RELOAD_STEPS == RELOAD_STEPS - 1)
		reload(soak);
	if (step % VISIT_STEPS == VISIT_STEPS / 3)
		ck_assert(phy_set_count(run_phy(soak->run), VISITORS,
					rng_between(&soak->rng, 16, 19) +
						5 * (uint32_t)(step / VISIT_STEPS % 2)));
	if (step > STEPS_PER_SECOND && happens(soak, 1.0 / STALL_EVERY_SECONDS))
		stall(soak);
	run_seconds(soak->run, 1.0 / STEPS_PER_SECOND);
}

/* ---- What must hold ---- */

static const struct flow_stats *flow_of(const struct stats *stats, size_t index)
{
	return &stats->services[index / DIRECTIONS].flow[index % DIRECTIONS];
}

static size_t count_flows(const struct soak *soak)
{
	return (size_t)soak->config->cell.service_count * DIRECTIONS;
}

static void check_accounts(struct soak *soak)
{
	const struct stats *counted = run_stats(soak->run), *mac = mac_stats(run_mac(soak->run));

	ck_assert_uint_eq(counted->violations, 0);
	ck_assert_uint_eq(mac->ul.malformed_pdus, 0);
	for (size_t i = 0; i < count_flows(soak); i++) {
		const struct flow_stats *real = flow_of(counted, i), *seen = flow_of(mac, i);

		ck_assert_uint_eq(real->offered, real->delivered + real->dropped + real->queued);
		ck_assert_uint_eq(seen->offered, seen->delivered + seen->dropped + seen->queued);
		if (i % DIRECTIONS == UPLINK)
			ck_assert_uint_eq(seen->delivered, real->delivered);
	}
	for (size_t i = 0; i < DIRECTIONS; i++) {
		ck_assert_uint_eq(counted->services[WEB].flow[i].offered, soak->probe.offered[i]);
		ck_assert_uint_eq(counted->services[WEB].flow[i].delivered,
				  soak->probe.delivered[i]);
	}
}

/* The built-in sources never stop, so each flow and each UE must be seen idle, but not at once. */
static void drain(struct soak *soak)
{
	static bool was_idle[UINT16_MAX + 1];
	uint64_t busy_flows = bit_run(0, (uint32_t)count_flows(soak));
	uint16_t busy_rnti = 1;

	soak->is_draining = true;
	soak->config->scenario.faults = (struct faults_config){0};
	for (int step = 0; busy_flows || busy_rnti; step++) {
		const struct stats *counted = run_stats(soak->run),
				   *mac = mac_stats(run_mac(soak->run));

		ck_assert_msg(step < DRAIN_SECONDS * STEPS_PER_SECOND,
			      "stuck: the flows of mask 0x%" PRIx64 ", and UE 0x%04x", busy_flows,
			      busy_rnti);
		for (size_t i = 0; i < count_flows(soak); i++)
			if (!flow_of(counted, i)->queued && !flow_of(mac, i)->queued)
				busy_flows &= ~(UINT64_C(1) << i);
		busy_rnti = 0;
		for (const struct ue_stats *ue = mac->ues; ue < mac->ues + mac->ue_count; ue++) {
			was_idle[ue->rnti] |= ue->harq_busy == 0;
			busy_rnti = was_idle[ue->rnti] ? busy_rnti : ue->rnti;
		}
		run_slots(soak->run, rng_between(&soak->rng, 8, 12));
	}
}

static void check_memory(const struct soak *soak)
{
	const size_t quarter = PERIODS / 4;
	struct memory growth = {0};

	for (size_t i = quarter; i < 2 * quarter; i++) {
		growth.heap += soak->memory[i + 2 * quarter].heap - soak->memory[i].heap;
		growth.resident +=
			soak->memory[i + 2 * quarter].resident - soak->memory[i].resident;
	}
	ck_assert_double_lt(growth.heap / quarter, MOST_GROWTH_BYTES);
	ck_assert_double_lt(growth.resident / quarter, MOST_GROWTH_BYTES);
}

/* ---- The run ---- */

static void run_period(struct soak *soak, uint32_t period, uint64_t steps)
{
	struct memory *mean = &soak->memory[period];
	const struct stats *stats;
	double samples = 0;

	for (uint64_t step = steps * period / PERIODS, end = steps * (period + 1) / PERIODS;
	     step < end; step++) {
		struct memory now;

		take_step(soak, step);
		if ((end - 1 - step) % STEPS_PER_SECOND)
			continue;
		check_accounts(soak);
		now = measure_memory();
		mean->heap += (now.heap - mean->heap) / ++samples;
		mean->resident += (now.resident - mean->resident) / samples;
	}
	stats = run_stats(soak->run);
	printf("%8.1f %6zu %10.2f %14.2f\n", (double)stats->slots * (double)stats->slot_ns / 1e9,
	       stats->ue_count, mean->heap / (1 << 20), mean->resident / (1 << 20));
	fflush(stdout);
}

static void print_totals(struct soak *soak)
{
	const struct stats *stats = run_stats(soak->run);

	printf("\nUEs: %" PRIu64 " replaced, %" PRIu64 " came by random access, %" PRIu64 " lost\n",
	       soak->arrivals, stats->access.arrivals, stats->access.losses);
	printf("Reloads: %" PRIu64 " taken, %" PRIu64 " refused\n", soak->reloads,
	       soak->refused_reloads);
	printf("PHY: %" PRIu64 " stalls, %" PRIu64 " late slots, %" PRIu64 " bad messages, %" PRIu64
	       " unexpected feedback, %" PRIu64 " violations\n\n",
	       soak->stalls, stats->late_slots, stats->bad_messages, stats->unexpected_feedback,
	       stats->violations);
	printf("%-12s %10s %10s %10s %7s\n", "packets", "offered", "delivered", "dropped",
	       "queued");
	for (size_t i = 0; i < count_flows(soak); i++)
		printf("%-9s %s %10" PRIu64 " %10" PRIu64 " %10" PRIu64 " %7" PRIu64 "\n",
		       stats->services[i / DIRECTIONS].name, i % DIRECTIONS == UPLINK ? "UL" : "DL",
		       flow_of(stats, i)->offered, flow_of(stats, i)->delivered,
		       flow_of(stats, i)->dropped, flow_of(stats, i)->queued);
	fflush(stdout);
}

/* Else the run would prove little. */
static void check_that_all_happened(struct soak *soak)
{
	const struct stats *stats = run_stats(soak->run);

	ck_assert(soak->arrivals && stats->access.arrivals && stats->access.losses);
	ck_assert(soak->reloads && soak->refused_reloads);
	ck_assert(stats->late_slots && stats->bad_messages && stats->unexpected_feedback);
	for (size_t i = 0; i < count_flows(soak); i++)
		ck_assert_uint_gt(flow_of(stats, i)->delivered, flow_of(stats, i)->offered / 2);
}

TEST(soaked_cell_breaks_no_rule_loses_track_of_no_packet_and_keeps_its_size)
{
	static struct soak soak = {.tap = {.see = passes, .deliver = deliver}};
	uint64_t seconds = number_from("NRSCHED_SOAK_SECONDS", 2);
	uint64_t seed = number_from("NRSCHED_SOAK_SEED", 1);

	log_set_level(LOG_LEVEL_WARNING); /* which names the violations */
	soak.path = test_source_path("tests/field/soak.yaml");
	soak.config = test_config_file(soak.path, (struct config_overrides){0});
	soak.run = run_create(soak.config, seed);
	soak.rng = rng_seed(seed, UINT64_MAX);
	ck_assert_ptr_nonnull(soak.run);
	run_set_tap(soak.run, &soak.tap);

	printf("%8s %6s %10s %14s\n", "seconds", "UEs", "heap MiB", "resident MiB");
	for (uint32_t period = 0; period < PERIODS; period++)
		run_period(&soak, period, seconds * STEPS_PER_SECOND);
	drain(&soak);
	print_totals(&soak);
	check_accounts(&soak);
	check_that_all_happened(&soak);
	if (seconds >= SETTLED_SECONDS)
		check_memory(&soak);
	run_destroy(soak.run);
	config_free(soak.config);
}
