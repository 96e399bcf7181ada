/*
 * A grant names no bearer, so only the UE can keep one bearer's rate against its others. It serves
 * each up to its prioritised rate, and then all by priority. Infinite rates give strict priority,
 * and are kept wherever no GBR or MBR needs otherwise.
 */
#include "rrm/lcp.h"

#include "rrm/profiles.h"
#include "rrm/rrm.h"

enum {
	LEAST_KBYTES_PER_S = 8, /* TS 38.331 has 0, the powers of two between these, and infinity */
	MOST_KBYTES_PER_S = 65536,
	BUCKET_MS = 100,      /* the time over which the scheduler averages a GBR */
	UNUSED_BUCKET_MS = 5, /* the least, and of no account at an infinite rate */
};

static const double kbytes_per_mbit = 125;
static const double header_overhead = 1.03; /* the bucket pays for RLC headers too */

struct lcp_demand lcp_demand_of(const struct cell_config *config,
				const struct service_config *service)
{
	const struct slice_config *slice =
		service->slice ? &config->slices[service->slice - 1] : NULL;
	double raw_mbps = profile_raw_kbps(&config->rrm->carrier, UPLINK) / 1000;

	return (struct lcp_demand){service->priority,
				   service->deadline_ms > 0 || service->mini_slot,
				   service->guaranteed_mbps,
				   service->maximum_mbps,
				   service->slice,
				   slice ? slice->min_share * raw_mbps : 0,
				   slice && slice->max_share < 1 ? slice->max_share * raw_mbps : 0};
}

static uint32_t rate_at_least(double mbps)
{
	if (mbps <= 0)
		return 0;
	for (uint32_t rate = LEAST_KBYTES_PER_S; rate <= MOST_KBYTES_PER_S; rate *= 2)
		if (rate >= mbps * kbytes_per_mbit * header_overhead)
			return rate;
	return UINT32_MAX;
}

/* Or the least above 0, so that the bearer is never shut out. */
static uint32_t rate_at_most(double mbps)
{
	uint32_t rate = MOST_KBYTES_PER_S;

	while (rate > LEAST_KBYTES_PER_S && rate > mbps * kbytes_per_mbit * header_overhead)
		rate /= 2;
	return rate;
}

/* Whether the UE may serve another DRB after this one; with `needs_gbr`, one that has a GBR. */
static bool has_follower(const struct lcp_demands *demands, size_t index, bool needs_gbr)
{
	for (size_t i = 0; i < demands->count; i++)
		if (i != index && demands->drbs[i].priority >= demands->drbs[index].priority &&
		    (!needs_gbr || demands->drbs[i].guaranteed_mbps > 0))
			return true;
	return false;
}

/* Bulk data without an MBR would take every grant, so it lets a less important GBR go first. */
static bool yields(const struct lcp_demands *demands, size_t index)
{
	const struct lcp_demand *drb = &demands->drbs[index];

	return !drb->is_urgent && drb->maximum_mbps == 0 && has_follower(demands, index, true);
}

/* Behind a DRB that yields, a rate beyond the GBR would overturn their priorities. */
static bool is_held_to_gbr(const struct lcp_demands *demands, size_t index)
{
	for (size_t i = 0; i < demands->count; i++)
		if (demands->drbs[i].priority <= demands->drbs[index].priority &&
		    yields(demands, i))
			return true;
	return false;
}

/* An MBR is rounded down, unless that would break a GBR or delay urgent packets. */
static uint32_t prioritised_kbytes_per_s(const struct lcp_demands *demands, size_t index)
{
	const struct lcp_demand *drb = &demands->drbs[index];

	if (is_held_to_gbr(demands, index))
		return rate_at_least(drb->guaranteed_mbps);
	if (drb->maximum_mbps == 0 || !has_follower(demands, index, false))
		return UINT32_MAX;
	if (drb->is_urgent)
		return rate_at_least(drb->maximum_mbps);
	return MAX(rate_at_least(drb->guaranteed_mbps), rate_at_most(drb->maximum_mbps));
}

static bool spans_slices(const struct lcp_demands *demands)
{
	for (size_t i = 1; i < demands->count; i++)
		if (demands->drbs[i].slice != demands->drbs[0].slice)
			return true;
	return false;
}

/* Against a DRB of another slice, a slice's minimum counts as a GBR and its maximum as an MBR. */
static struct lcp_demands with_slices(const struct lcp_demands *demands)
{
	struct lcp_demands all = *demands;
	size_t count = spans_slices(demands) ? all.count : 0;

	for (struct lcp_demand *drb = all.drbs; drb < all.drbs + count; drb++) {
		drb->guaranteed_mbps = MAX(drb->guaranteed_mbps, drb->slice_least_mbps);
		if (drb->slice_most_mbps > 0 &&
		    (drb->maximum_mbps == 0 || drb->slice_most_mbps < drb->maximum_mbps))
			drb->maximum_mbps = drb->slice_most_mbps;
	}
	return all;
}

void lcp_set_rate(struct logical_channel_config *channel, const struct lcp_demands *demands,
		  size_t index)
{
	struct lcp_demands all = with_slices(demands);

	channel->prioritised_kbytes_per_s = prioritised_kbytes_per_s(&all, index);
	channel->bucket_ms =
		channel->prioritised_kbytes_per_s == UINT32_MAX ? UNUSED_BUCKET_MS : BUCKET_MS;
}

struct logical_channel_config lcp_class_channel(const struct cell_config *config,
						const struct ue_class_config *ue_class,
						uint32_t bearer)
{
	struct lcp_demands demands = {.count = ue_class->bearer_count};
	struct logical_channel_config channel = {.lcg = (uint8_t)(1 + bearer)};

	for (size_t i = 0; i < demands.count; i++)
		demands.drbs[i] =
			lcp_demand_of(config, &config->services[ue_class->bearers[i].service]);
	channel.priority = demands.drbs[bearer].priority;
	lcp_set_rate(&channel, &demands, bearer);
	return channel;
}
