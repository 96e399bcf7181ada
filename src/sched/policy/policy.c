#include "sched/policy/policy.h"

#include <math.h>

enum {
	PRIORITY_SHIFT = 53,
	NO_DEADLINE_SHIFT = 52,
	TURN_SHIFT = 10,		    /* a slot's turn outweighs what a subband gains */
	FAIR_PENALTY = 4 * POLICY_DOUBLING, /* more than any subband gains */

	/* Twice the bytes served weigh as much as 2% of rate, which is well within an MCS step. */
	TIE_DOUBLING = POLICY_DOUBLING / 32,
};

static int64_t rank_by_rate(const struct policy_input *input)
{
	return (int64_t)(-log2f(input->rate) * POLICY_DOUBLING);
}

/* Among UEs whose rates cannot be told apart, the one that has had least goes first. */
static int64_t rank_max_rate(const struct policy_input *input)
{
	return rank_by_rate(input) + (int64_t)(input->served_log2 * TIE_DOUBLING);
}

static int64_t rank_proportional_fair(const struct policy_input *input)
{
	return rank_by_rate(input) + (int64_t)(input->served_log2 * POLICY_DOUBLING);
}

static int64_t rank_round_robin(const struct policy_input *input)
{
	return input->turn * (INT64_C(1) << TURN_SHIFT);
}

/* By priority; then the earliest deadline, in microseconds; then proportional fair. */
static int64_t rank_qos(const struct policy_input *input)
{
	const struct service_config *service = input->service;
	int64_t priority = (int64_t)service->priority << PRIORITY_SHIFT;

	if (service->deadline_ms > 0)
		return priority + input->oldest_ns / 1000 + (int64_t)(service->deadline_ms * 1000);
	return priority + (INT64_C(1) << NO_DEADLINE_SHIFT) + rank_proportional_fair(input);
}

const struct policy *policy_of(enum policy_id id)
{
	static const struct policy policies[] = {
		[POLICY_QOS] = {rank_qos, .minds_deadlines = true, .share_penalty = FAIR_PENALTY},
		[POLICY_PF] = {rank_proportional_fair, .share_penalty = FAIR_PENALTY},
		[POLICY_RR] = {rank_round_robin, .share_penalty = INT64_C(1) << (TURN_SHIFT + 24)},
		[POLICY_MAX_RATE] = {rank_max_rate, .share_penalty = 0},
	};

	return &policies[id];
}
