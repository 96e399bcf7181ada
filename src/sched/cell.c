#include "sched/cell.h"

#include <stdlib.h>

#include "sched/access.h"
#include "sched/common.h"
#include "sched/control.h"
#include "sched/feedback.h"
#include "sched/outcome.h"
#include "sched/pairing.h"
#include "sched/placement.h"
#include "sched/standing.h"
#include "sched/uci.h"
#include "sched/waiting.h"
#include "util/slab.h"

enum {
	FEEDBACK_GRACE_SLOTS = 20 /* after a slot is on air; a software PHY takes 6 to 12 */
};

static const struct slot long_ago = {-CELL_HORIZON_SLOTS};

static bool allocate(struct cell *cell, uint32_t seats)
{
	bool allocated = calendar_init(&cell->reports, 2 * seats) &&
			 calendar_init(&cell->soundings, seats) &&
			 heap_init(&cell->alarms, DIRECTIONS * seats) &&
			 heap_init(&cell->restless, DIRECTIONS * seats);

	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		allocated = allocated && calendar_init(&cell->occasions[direction], seats) &&
			    heap_init(&cell->waiting_mini[direction], seats);
		for (size_t slice = 0; slice < SLICES; slice++)
			allocated = allocated && heap_init(&cell->waiting[direction][slice], seats);
		for (size_t tier = 0; tier < TIERS; tier++)
			allocated = allocated && heap_init(&cell->failed[direction][tier],
							   seats * HARQ_PROCESSES);
	}
	cell->groups = calloc(CONFIG_MAX_UE_CLASSES, sizeof(*cell->groups));
	cell->ues = slab_allocate(seats, sizeof(*cell->ues));
	cell->uplink = slab_allocate(CELL_HORIZON_SLOTS, sizeof(*cell->uplink));
	return allocated && cell->groups && cell->ues && cell->uplink;
}

static void add_group(struct cell *cell, uint32_t index)
{
	struct group *group = &cell->groups[index];

	group_init(group, cell->config, index);
	cell->knows_places |= group->dedicated->csi.subbands.count || group->dedicated->csi.beams ||
			      group->dedicated->uci.aperiodic.subbands.count;
	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		for (size_t bearer = 0; bearer < group->config->bearer_count; bearer++)
			cell->pdcch_symbol_mask |=
				route_pdcch_symbols(&group->routes[direction][bearer]);
	for (size_t bearer = 0; bearer < group->config->bearer_count; bearer++)
		cell->has_urgent_tier |= group->routes[DOWNLINK][bearer].tier != TIER_BULK;
	for (size_t slot = 0; slot < cell->carrier->tdd.slots; slot++)
		FOR_EACH_BIT(row, group->pusch_rows[slot])
			cell->due_k2s[slot] |= UINT64_C(1)
					       << group->dedicated->pxsch[UPLINK].tdras[row].k2;
}

static uint16_t feedback_timeout_slots(const struct phy_config *phy)
{
	if (phy->feedback_timeout_slots != CONFIG_AUTO)
		return (uint16_t)phy->feedback_timeout_slots;
	return (uint16_t)(div_ceil(phy->lead_symbols, SLOT_SYMBOLS) + FEEDBACK_GRACE_SLOTS);
}

struct cell *cell_create(const struct cell_config *config, struct stats *stats,
			 struct cell_listener *listener)
{
	struct cell *cell = slab_allocate(1, sizeof(*cell));

	if (!cell)
		return NULL;
	cell->config = config;
	cell->carrier = &config->rrm->carrier;
	cell->policy = policy_of(config->scheduler.policy);
	cell->listener = listener;
	cell->stats = stats;
	cell->rbgs = config->rrm->rbgs;
	cell->dch = config->rrm->dch;
	cell->feedback_timeout_slots = feedback_timeout_slots(&config->phy);
	if (!allocate(cell, config->rrm->ue_capacity)) {
		cell_destroy(cell);
		return NULL;
	}
	for (uint32_t group = 0; group < config->ue_class_count; group++)
		add_group(cell, group);
	for (size_t i = 0; i < CELL_HORIZON_SLOTS; i++)
		cell->uplink_slots[i] = long_ago;
	cell->result.puschs = cell->uplink->puschs;
	cell->result.pucchs = cell->uplink->pucchs;
	cell->result.soundings = cell->uplink->soundings;
	cell->pucch_symbols = symbol_run(SLOT_SYMBOLS - 2, 2);
	if (cell->carrier->common.enabled) {
		cell->pdcch_symbol_mask |= symbol_run(0, cell->carrier->common.coreset.symbols);
		cell->common = common_create(cell);
	}
	if (cell->carrier->common.enabled && !cell->common) {
		cell_destroy(cell);
		return NULL;
	}

	control_init(cell);
	uci_reserve(cell);
	pairing_init(cell);
	cell_bar_prbs(cell, &config->scheduler.barred_prbs);
	return cell;
}

void cell_follow_config(struct cell *cell)
{
	cell->policy = policy_of(cell->config->scheduler.policy);
	for (uint32_t group = 0; group < cell->config->ue_class_count; group++)
		add_group(cell, group);
	pairing_init(cell);
	control_block(cell);
	for (struct ue *ue = cell->ues; ue < cell->ues + cell->config->rrm->ue_capacity; ue++) {
		for (enum direction direction = 0; ue->group && direction < DIRECTIONS;
		     direction++) {
			outcome_follow_tiers(cell, ue, direction);
			waiting_update(cell, ue, direction);
		}
	}
}

void cell_destroy(struct cell *cell)
{
	if (!cell)
		return;
	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		calendar_free(&cell->occasions[direction]);
		for (size_t slice = 0; slice < SLICES; slice++)
			heap_free(&cell->waiting[direction][slice]);
		heap_free(&cell->waiting_mini[direction]);
		for (size_t tier = 0; tier < TIERS; tier++)
			heap_free(&cell->failed[direction][tier]);
	}
	calendar_free(&cell->reports);
	calendar_free(&cell->soundings);
	heap_free(&cell->alarms);
	heap_free(&cell->restless);
	free(cell->common);
	free(cell->groups);
	free(cell->ues);
	free(cell->uplink);
	free(cell);
}

void cell_attach(struct cell *cell, uint32_t ue_index, uint32_t group, uint16_t rnti)
{
	struct ue *ue = &cell->ues[ue_index];

	*ue = (struct ue){
		.group = &cell->groups[group],
		.index = (uint16_t)ue_index,
		.resources = rrm_ue_resources(cell->config, group, ue_index, rnti),
		.ack_subslot = -1,
		.heard = cell->now,
		.pucch_slot = long_ago,
	};
	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		ue->link[direction].last_served = long_ago;
	sight_start_downlink(&ue->downlink);
	sight_start_uplink(&ue->uplink);
	uci_attach(cell, ue);
	standing_attach(cell, ue);
	for (uint32_t bearer = 0; bearer < ue->group->config->bearer_count; bearer++)
		waiting_set_backlog(ue, UPLINK, bearer, 0, cell->now_ns); /* for a standing grant */
	waiting_update(cell, ue, UPLINK);
}

void cell_detach(struct cell *cell, uint32_t ue_index)
{
	struct ue *ue = &cell->ues[ue_index];

	ue->leaving = true;
	uci_detach(cell, ue);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		standing_stop(cell, ue, direction);
		waiting_update(cell, ue, direction);
		outcome_drop_failed(cell, ue, direction);
	}
}

bool cell_vacate(struct cell *cell, uint32_t ue_index)
{
	struct ue *ue = &cell->ues[ue_index];

	if (ue->link[DOWNLINK].harq.busy || ue->link[UPLINK].harq.busy)
		return false;
	feedback_forget(cell, ue);
	ue->group = NULL;
	return true;
}

void cell_abandon_tbs(struct cell *cell)
{
	feedback_expire(cell, slot_add(cell->now, MAX_K2 + 1));
	if (cell->common)
		access_reset(cell);
	for (struct ue *ue = cell->ues; ue < cell->ues + cell->config->rrm->ue_capacity; ue++) {
		for (enum direction direction = 0; ue->group && direction < DIRECTIONS;
		     direction++) {
			outcome_drop_failed(cell, ue, direction);
			if (direction == DOWNLINK || !ue->resources.configured.when.period)
				standing_stop(cell, ue, direction);
		}
	}
}

int64_t cell_silent_slots(const struct cell *cell, uint32_t ue_index)
{
	return slot_since(cell->now, cell->ues[ue_index].heard);
}

void cell_set_backlog(struct cell *cell, uint32_t ue_index, uint32_t bearer, uint32_t bytes,
		      int64_t oldest_ns)
{
	struct ue *ue = &cell->ues[ue_index];
	uint8_t waited = ue->link[DOWNLINK].waiting;

	if (bytes && ue->resources.cs_rnti && bearer == ue_radio(ue)->grant_free.bearer)
		standing_take_demand(cell, ue, DOWNLINK);
	waiting_set_backlog(ue, DOWNLINK, bearer, bytes, oldest_ns);
	/* Only a deadline makes a rank depend on what waits. */
	if (ue->link[DOWNLINK].waiting != waited ||
	    ue_route(ue, DOWNLINK, bearer)->service->deadline_ms > 0)
		waiting_update(cell, ue, DOWNLINK);
}

void cell_bar_prbs(struct cell *cell, const struct prb_set *prbs)
{
	cell->blocked = *prbs;
	cell->blocked_rbgs = rbg_touched(&cell->rbgs, prbs);
	control_block(cell);
}

int64_t cell_least_delay_ns(const struct cell *cell, uint32_t ue_index, uint32_t bearer)
{
	return ue_route(&cell->ues[ue_index], DOWNLINK, bearer)->least_delay_ns;
}

uint8_t cell_fill_order(const struct cell *cell, const struct transmission *block,
			uint8_t bearers[CONFIG_MAX_BEARERS])
{
	const struct group *group = cell->ues[block->ue_index].group;
	uint32_t riders = group->routes[DOWNLINK][block->bearer].riders & ~(1U << block->bearer);
	uint8_t count = 0;

	bearers[count++] = block->bearer;
	for (size_t i = 0; i < group->config->bearer_count; i++)
		if (riders >> group->by_priority[i] & 1)
			bearers[count++] = group->by_priority[i];
	return count;
}

struct ue_stats cell_ue_stats(const struct cell *cell, uint32_t ue_index)
{
	const struct ue *ue = &cell->ues[ue_index];

	return (struct ue_stats){
		.rnti = ue->resources.rnti,
		.cqi = ue->downlink.cqi,
		.harq_busy = (uint8_t)(count_bits(ue->link[DOWNLINK].harq.busy) +
				       count_bits(ue->link[UPLINK].harq.busy)),
		.on_dch = placement_mode(cell, ue) == PLACEMENT_DCH,
		.link = {ue->link[DOWNLINK].stats, ue->link[UPLINK].stats},
	};
}
