#include "apps/nrsched-sim/report/outcome.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/stats/report.h"
#include "rrm/rrm.h"
#include "sim/run.h"

enum {
	STEP_SLOTS = 100, /* between looks at the clock */
	MOST_PERIODS = 100,
	FRAME_MS = 10,
};

/* A run in progress. Until it ends, the outcome has a flow for each service and direction. */
struct watch {
	struct outcome *outcome;
	struct run *run;
	struct progress *progress;
	double slot_s;
	uint64_t counted_bytes[CONFIG_MAX_SERVICES * DIRECTIONS];
};

static double mbps_of(uint64_t bytes, double seconds)
{
	return seconds > 0 ? 8e-6 * (double)bytes / seconds : 0;
}

static double share_of(uint64_t part, uint64_t whole)
{
	return whole ? (double)part / (double)whole : NAN;
}

static double latency_ms(const struct histogram *ns, double share)
{
	return ns->count ? (double)histogram_quantile(ns, share) / NS_PER_MS : NAN;
}

/* Whole frames where the run has several, so that the TDD pattern does not show as a ripple. */
static double period_ms_for(double seconds)
{
	double run_ms = 1000 * seconds;

	return run_ms < 5 * FRAME_MS ? 1 : FRAME_MS * ceil(run_ms / (MOST_PERIODS * FRAME_MS));
}

static void advance(struct watch *watch, uint64_t slots)
{
	while (slots) {
		uint64_t step = MIN(slots, (uint64_t)STEP_SLOTS);

		run_slots(watch->run, step);
		progress_add(watch->progress, (double)step * watch->slot_s);
		slots -= step;
	}
}

static void sample_rates(struct watch *watch, double start_s, double length_s)
{
	const struct stats *stats = run_stats(watch->run);

	for (size_t i = 0; i < stats->service_count * DIRECTIONS; i++) {
		uint64_t bytes =
			stats->services[i / DIRECTIONS].flow[i % DIRECTIONS].delivered_bytes;

		curve_add(&watch->outcome->flows[i].rate, start_s,
			  mbps_of(bytes - watch->counted_bytes[i], length_s));
		watch->counted_bytes[i] = bytes;
	}
}

/* A remainder joins the last period: alone, it could show as a spike. */
static void advance_and_sample(struct watch *watch, uint64_t slots)
{
	uint64_t period = (uint64_t)llround(watch->outcome->period_ms / 1000 / watch->slot_s);

	for (uint64_t done = 0; done < slots;) {
		uint64_t length = slots - done < 2 * period ? slots - done : period;

		advance(watch, length);
		sample_rates(watch, (double)done * watch->slot_s, (double)length * watch->slot_s);
		done += length;
	}
}

static void keep_flow(struct flow_outcome *kept, const struct flow_stats *flow, double seconds)
{
	kept->offered = flow->offered;
	kept->delivered = flow->delivered;
	kept->dropped = flow->dropped;
	kept->queued = flow->queued;
	kept->late = flow->delivered - flow->on_time + flow->dropped;
	kept->mbps = mbps_of(flow->delivered_bytes, seconds);
	kept->p50_ms = latency_ms(&flow->latency_ns, 0.5);
	kept->p99_ms = latency_ms(&flow->latency_ns, 0.99);
	kept->max_ms = latency_ms(&flow->latency_ns, 1);
	kept->late_share = share_of(kept->late, flow->delivered + flow->dropped);
	kept->queued_share = share_of(flow->queued, flow->offered);
	kept->first_bler = share_of(flow->bler.failed[0], flow->bler.sent[0]);
	curve_of_tail(&kept->tail, &flow->latency_ns, flow->dropped);
}

static void keep_flows(struct outcome *outcome, const struct stats *stats)
{
	for (size_t i = 0; i < stats->service_count * DIRECTIONS; i++) {
		struct flow_outcome *kept = &outcome->flows[i];

		kept->service = &outcome->config->cell.services[i / DIRECTIONS];
		kept->direction = (enum direction)(i % DIRECTIONS);
		keep_flow(kept, &stats->services[i / DIRECTIONS].flow[kept->direction],
			  outcome->seconds);
		if (kept->offered)
			memmove(&outcome->flows[outcome->flow_count++], kept, sizeof(*kept));
	}
}

static void keep_ues(struct outcome *outcome, const struct stats *stats, const struct run *run)
{
	for (const struct ue_stats *ue = stats->ues; ue < stats->ues + stats->ue_count; ue++) {
		struct ue_outcome *kept = &outcome->ues[outcome->ue_count++];

		kept->rnti = ue->rnti;
		kept->ue_class = run_ue_class(run, ue->rnti);
		for (size_t i = 0; i < DIRECTIONS; i++)
			kept->mbps[i] = mbps_of(ue->link[i].delivered_bytes, outcome->seconds);
	}
}

static bool keep(struct outcome *outcome, struct run *run, uint32_t picture_slots)
{
	const struct stats *stats = run_stats(run);

	outcome->stats = report_json(stats);
	outcome->picture = run_picture(run, picture_slots);
	outcome->ues = calloc(stats->ue_count + 1, sizeof(*outcome->ues));
	if (!outcome->stats || !outcome->picture || !outcome->ues)
		return false;
	outcome->violations = *phy_violations(run_phy(run));
	outcome->slots = stats->slots;
	outcome->late_slots = stats->late_slots;
	for (size_t i = 0; i < DIRECTIONS; i++)
		outcome->mbps[i] = mbps_of(stats->link[i].delivered_bytes, outcome->seconds);
	keep_flows(outcome, stats);
	keep_ues(outcome, stats, run);
	return true;
}

static bool simulate(struct outcome *outcome, const struct outcome_request *request,
		     struct progress *progress)
{
	int mu = outcome->config->cell.rrm->carrier.mu;
	uint64_t slots = (uint64_t)llround(ldexp(1000 * request->seconds, mu));
	struct watch watch = {outcome, run_create(outcome->config, request->seed), progress,
			      .slot_s = ldexp(1e-3, -mu)};
	bool is_kept;

	if (!watch.run)
		return false;
	if (request->capture)
		run_set_capture(watch.run, request->capture);
	outcome->seconds = (double)slots * watch.slot_s;
	outcome->period_ms = period_ms_for(request->seconds);
	if (request->wants_rates)
		advance_and_sample(&watch, slots);
	else
		advance(&watch, slots);
	is_kept = keep(outcome, watch.run, request->picture_slots);
	run_destroy(watch.run);
	return is_kept;
}

struct outcome *outcome_of_run(const struct config *config, const struct outcome_request *request,
			       struct progress *progress)
{
	struct outcome *outcome = calloc(1, sizeof(*outcome));

	if (!outcome)
		return NULL;
	outcome->config = config;
	outcome->flows =
		calloc((size_t)config->cell.service_count * DIRECTIONS, sizeof(*outcome->flows));
	if (outcome->flows && simulate(outcome, request, progress))
		return outcome;
	outcome_destroy(outcome);
	return NULL;
}

void outcome_destroy(struct outcome *outcome)
{
	if (!outcome)
		return;
	json_decref(outcome->stats);
	free(outcome->picture);
	free(outcome->flows);
	free(outcome->ues);
	free(outcome);
}

const struct flow_outcome *outcome_find_flow(const struct outcome *outcome,
					     const struct flow_outcome *like)
{
	for (size_t i = 0; i < outcome->flow_count; i++)
		if (outcome->flows[i].direction == like->direction &&
		    strcmp(outcome->flows[i].service->name, like->service->name) == 0)
			return &outcome->flows[i];
	return NULL;
}
