#include "sched/backlog/rate_limit.h"

#include "nr/slot.h"

enum {
	GBR_MEMORY_MS = 100, /* how far a bearer can fall behind its GBR, or be ahead of it */
	MBR_BURST_MS = 10,
	SMALLEST_BURST_BYTES = 64,
};

/* What the GBR is raised by, since TBs have headers and some are lost. */
static const double gbr_overhead = 1.03;

static int64_t spend(int64_t until_ns, int64_t now_ns, int64_t saved_ms, uint32_t bytes,
		     double mbps)
{
	return MAX(until_ns, now_ns - saved_ms * NS_PER_MS) + (int64_t)(8e3 * bytes / mbps);
}

void rate_limit_charge(struct rate_limit *limit, struct bit_rates rates, uint32_t bytes,
		       int64_t now_ns)
{
	if (rates.maximum_mbps > 0)
		limit->mbr_spent_until_ns = spend(limit->mbr_spent_until_ns, now_ns, MBR_BURST_MS,
						  bytes, rates.maximum_mbps);
	if (rates.guaranteed_mbps > 0) {
		int64_t until_ns = spend(limit->gbr_met_until_ns, now_ns, GBR_MEMORY_MS, bytes,
					 rates.guaranteed_mbps * gbr_overhead);

		limit->gbr_met_until_ns = MIN(until_ns, now_ns + GBR_MEMORY_MS * NS_PER_MS);
	}
}

uint64_t rate_limit_burst_bytes(double maximum_mbps)
{
	return (uint64_t)(maximum_mbps * MBR_BURST_MS * 1000 / 8) + SMALLEST_BURST_BYTES;
}
