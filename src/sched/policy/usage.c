#include "sched/policy/usage.h"

#include <string.h>

#include "sched/params/cell_params.h"

static void enter_window(struct recent_use *use, uint32_t window)
{
	struct recent_use next = {.window = window};

	if (use->window + 1 == window)
		memcpy(next.amounts[1], use->amounts[0], sizeof(next.amounts[1]));
	*use = next;
}

/* The amounts of the present window, by resource. */
static uint32_t *present(const struct usage *usage, struct recent_use *use)
{
	if (use->window != usage->window)
		enter_window(use, usage->window);
	return use->amounts[0];
}

void usage_offer(struct usage *usage, enum direction direction, uint32_t prb_symbols)
{
	usage->window = (uint32_t)(usage->clock->now_ns / (USAGE_WINDOW_MS * NS_PER_MS));
	present(usage, &usage->offered[direction])[RESOURCE_PRBS] += prb_symbols;
}

/*
 * Start-time fair queueing. A UE that always waits falls behind by one turn at most, which is a
 * whole slot. One that is further behind has been idle, and has saved nothing by that.
 */
static void take_turn(struct usage *usage, uint32_t ue_index, enum direction direction,
		      uint32_t prb_symbols)
{
	int64_t *turn = &usage->by_ue[ue_index][direction].turn;
	int64_t whole_slot = (int64_t)usage->params->rbgs.prbs * SLOT_SYMBOLS;
	int64_t start = MAX(*turn, usage->turn[direction] - whole_slot);

	usage->turn[direction] = MAX(usage->turn[direction], start);
	*turn = start + prb_symbols;
	ue_changed(&usage->ues[ue_index], direction);
}

void usage_charge_prbs(struct usage *usage, uint32_t ue_index, const struct bearer *bearer,
		       uint32_t prb_symbols)
{
	struct recent_use *service = &usage->services[bearer->direction][bearer->service_index];
	struct recent_use *ue = &usage->by_ue[ue_index][bearer->direction].recent;

	present(usage, service)[RESOURCE_PRBS] += prb_symbols;
	present(usage, ue)[RESOURCE_PRBS] += prb_symbols;
	if (usage->params->config->scheduler.policy == POLICY_RR)
		take_turn(usage, ue_index, bearer->direction, prb_symbols);
}

static void add_control(uint32_t amounts[SHARED_RESOURCES], enum direction direction, uint32_t cces)
{
	amounts[RESOURCE_PDCCH] += cces;
	amounts[RESOURCE_PUCCH] += direction == DOWNLINK;
}

static void charge_grant(struct usage *usage, enum direction direction, const struct grant *grant)
{
	const struct transmission *sent = &grant->transmission;
	enum direction account = usage_account(RESOURCE_PDCCH, direction);
	const struct bearer *bearer;

	if (sent->common || !grant->pdcch.level || grant->pdcch.releases)
		return;
	bearer = ue_bearer(&usage->ues[sent->ue_index], direction, sent->bearer);
	add_control(present(usage, &usage->services[account][bearer->service_index]), direction,
		    grant->pdcch.level);
	add_control(present(usage, &usage->by_ue[sent->ue_index][account].recent), direction,
		    grant->pdcch.level);
}

void usage_charge_control(struct usage *usage, const struct slot_result *result)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		for (size_t i = result->sent.grants[direction]; i < result->grant_count[direction];
		     i++)
			charge_grant(usage, direction, &result->grants[direction][i]);
}

enum direction usage_account(enum shared_resource resource, enum direction direction)
{
	return resource == RESOURCE_PRBS ? direction : DOWNLINK;
}

uint64_t usage_lately(const struct usage *usage, const struct recent_use *use,
		      enum shared_resource resource)
{
	if (use->window == usage->window)
		return (uint64_t)use->amounts[0][resource] + use->amounts[1][resource];
	return use->window + 1 == usage->window ? use->amounts[0][resource] : 0;
}
