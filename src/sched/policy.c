#include "sched/policy.h"

#include <math.h>

enum {
	HALF_LIFE_MS = 200, /* of the average service: longer than a walker's fades */
	PRIORITY_SHIFT = 53,
	NO_DEADLINE_SHIFT = 52,
	TURN_SHIFT = 22,		 /* so far apart that rates only break ties */
	FAIR_STEP = 4 * POLICY_DOUBLING, /* more than any subband gains */
};

double policy_served(double served, uint32_t bytes, int64_t now_ns)
{
	double halvings = (double)now_ns / (double)(HALF_LIFE_MS * NS_PER_MS);

	return log2(exp2(served - halvings) + bytes + 1) + halvings;
}

static int64_t rank_max_rate(const struct claim *claim)
{
	return (int64_t)(-log2f(claim->rate) * POLICY_DOUBLING);
}

static int64_t rank_proportional_fair(const struct claim *claim)
{
	return rank_max_rate(claim) + (int64_t)(claim->served * POLICY_DOUBLING);
}

static int64_t rank_round_robin(const struct claim *claim)
{
	return claim->last_served.count * (INT64_C(1) << TURN_SHIFT);
}

/* By priority; then the earliest deadline, in microseconds; then proportional fair. */
static int64_t rank_qos(const struct claim *claim)
{
	const struct service_config *service = claim->service;
	int64_t tier = (int64_t)service->priority << PRIORITY_SHIFT;

	if (service->deadline_ms > 0)
		return tier + claim->oldest_ns / 1000 + (int64_t)(service->deadline_ms * 1000);
	return tier + (INT64_C(1) << NO_DEADLINE_SHIFT) + rank_proportional_fair(claim);
}

const struct policy *policy_of(enum policy_id id)
{
	static const struct policy policies[] = {
		[POLICY_QOS] = {rank_qos, .minds_deadlines = true, .step_back = FAIR_STEP},
		[POLICY_PF] = {rank_proportional_fair, .step_back = FAIR_STEP},
		[POLICY_RR] = {rank_round_robin, .step_back = INT64_C(1) << (TURN_SHIFT + 12)},
		[POLICY_MAX_RATE] = {rank_max_rate, .step_back = 0},
	};

	return &policies[id];
}
