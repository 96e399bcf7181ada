#include "sched/link_adaptation/probe.h"

#include <string.h>

#include "sched/link_adaptation/estimate.h"

enum {
	/* Probing starts when both are reached, so that neither a lost PUCCH nor a short fade does
	 * it. */
	FAILURES = 12,
	FAILING_MS = 50,

	DOUBTFUL_FAILURES = 4, /* as many as a TB has RVs */
	HIGHEST_RATE = 8 * 4,  /* bits per resource element: 256QAM on four layers */

	PAUSES = 4, /* a pause is this part of the time that the bearer has been failing */
	SHORTEST_PAUSE_MS = 10,
	CQI_0_PAUSE_MS = 20, /* the least at CQI 0, where a report will tell of the UE's return */
	LONGEST_PAUSE_MS = 320,
};

static struct probe_timer *timer_of(const struct ue *ue, const struct bearer *bearer)
{
	return &ue->link->probes[bearer->direction][bearer->index];
}

static bool is_cut_off(const struct probe_timer *timer)
{
	return timer->failures >= FAILURES &&
	       timer->last_failure_ns - timer->first_failure_ns >= FAILING_MS * NS_PER_MS;
}

/* Data with a deadline is tried even at CQI 0, and a proactive grant is unconditional. */
static bool needs_probes(const struct ue *ue, const struct bearer *bearer)
{
	if (bearer->direction == UPLINK && ue->ue_class->config->proactive_grant_bytes)
		return false;
	return is_cut_off(timer_of(ue, bearer)) ||
	       (bearer->direction == DOWNLINK && bearer->tier == TIER_BULK &&
		dl_channel_is_out_of_range(&ue->link->dl));
}

static void start_or_stop(struct ue *ue, const struct bearer *bearer)
{
	if (needs_probes(ue, bearer) == probe_is_on(ue, bearer->direction, bearer->index))
		return;
	ue->link->probed[bearer->direction] ^= (uint16_t)(1U << bearer->index);
	timer_of(ue, bearer)->next_probe_ns = ue->clock->now_ns;
	ue_changed(ue, bearer->direction);
}

/* An overrated downlink: the UE is heard but answers no PDSCH, so it probably misses the DCIs. */
static bool is_overrated(const struct ue *ue, const struct bearer *bearer, struct slot dci_slot)
{
	const struct dl_channel *channel = &ue->link->dl;

	return bearer->direction == DOWNLINK && bearer->margin.is_left_to_olla &&
	       bearer_adapts_mcs(bearer) &&
	       (!dl_channel_has_reports(channel) ||
		(channel->cqi > 0 && slot_before(dci_slot, ue->heard)));
}

/* The CQI of a UE that is no longer heard is out of date, and may hide the DCIs from it. */
static bool is_unheard(const struct ue *ue)
{
	return slot_since(ue->clock->now, ue->heard) >= FAILING_MS << ue->clock->carrier->mu;
}

/*
 * Failures lower the estimate, and a policy that ranks by rate might then never try the link again.
 * So it keeps its rank until it works or is cut off, and its probes have the best.
 */
static void hold_rate(struct ue *ue, enum direction direction, float rate)
{
	if (ue->link->held_rate[direction] == rate)
		return;
	ue->link->held_rate[direction] = rate;
	ue_changed(ue, direction);
}

void probe_receive_failure(struct ue *ue, const struct bearer *bearer, struct slot dci_slot)
{
	struct probe_timer *timer = timer_of(ue, bearer);

	if (!(ue->link->failing[bearer->direction] >> bearer->index & 1))
		timer->first_failure_ns = ue->clock->now_ns;
	if (timer->failures == 0)
		timer->rate = estimate_rate(ue, bearer->direction);
	timer->failures = (uint8_t)MIN(timer->failures + 1, FAILURES);
	timer->last_failure_ns = ue->clock->now_ns;
	ue->link->failing[bearer->direction] |= (uint16_t)(1U << bearer->index);
	if (timer->failures == DOUBTFUL_FAILURES)
		hold_rate(ue, bearer->direction, timer->rate);
	if (!is_cut_off(timer))
		return;
	if (is_unheard(ue))
		link_forget_downlink(ue, bearer->thresholds.required_db[0]);
	else if (is_overrated(ue, bearer, dci_slot))
		link_ignore_reports(ue, bearer->thresholds.required_db[0], false);
	start_or_stop(ue, bearer);
	if (probe_is_on(ue, bearer->direction, bearer->index))
		hold_rate(ue, bearer->direction, HIGHEST_RATE);
}

float probe_receive_success(struct ue *ue, const struct bearer *bearer)
{
	uint16_t *failing = &ue->link->failing[bearer->direction];
	float share = 1;

	hold_rate(ue, bearer->direction, 0);
	if (!(*failing >> bearer->index & 1))
		return share;
	if (is_cut_off(timer_of(ue, bearer)))
		share = estimate_rate(ue, bearer->direction) / timer_of(ue, bearer)->rate;
	else /* Noise can pass for one ACK, so only a second ends the time of failing. */
		*failing &= (uint16_t) ~(1U << bearer->index);
	timer_of(ue, bearer)->failures = 0;
	start_or_stop(ue, bearer);
	probe_hasten(ue, bearer->direction);
	return share;
}

static int64_t shortest_pause_ns(const struct ue *ue, enum direction direction)
{
	bool is_at_cqi_0 = direction == DOWNLINK && dl_channel_is_out_of_range(&ue->link->dl);

	return (is_at_cqi_0 ? CQI_0_PAUSE_MS : SHORTEST_PAUSE_MS) * NS_PER_MS;
}

void probe_hasten(struct ue *ue, enum direction direction)
{
	if (!ue->link->probed[direction])
		return;
	FOR_EACH_BIT(i, ue->link->probed[direction]) {
		struct probe_timer *timer = &ue->link->probes[direction][i];

		timer->next_probe_ns = MIN(timer->next_probe_ns,
					   timer->probed_ns + shortest_pause_ns(ue, direction));
	}
	ue_changed(ue, direction);
}

void probe_follow_cqi(struct ue *ue)
{
	if (!ue->link->probed[DOWNLINK] && !dl_channel_is_out_of_range(&ue->link->dl))
		return;
	for (uint32_t i = 0; i < ue_bearer_count(ue); i++)
		start_or_stop(ue, ue_bearer(ue, DOWNLINK, i));
}

void probe_note_sent(struct ue *ue, const struct bearer *bearer)
{
	struct probe_timer *timer = timer_of(ue, bearer);
	int64_t now_ns = ue->clock->now_ns;
	int64_t pause_ns = timer->failures ? (now_ns - timer->first_failure_ns) / PAUSES : 0;

	timer->probed_ns = now_ns;
	timer->next_probe_ns = now_ns + CLAMP(pause_ns, shortest_pause_ns(ue, bearer->direction),
					      LONGEST_PAUSE_MS * NS_PER_MS);
}

void probe_reset(struct ue *ue)
{
	memset(ue->link->probes, 0, sizeof(ue->link->probes));
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		ue->link->failing[direction] = ue->link->probed[direction] = 0;
		ue->link->held_rate[direction] = 0;
	}
}
