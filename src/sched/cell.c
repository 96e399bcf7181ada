#include "sched/cell.h"

#include <stdlib.h>
#include <string.h>

#include "sched/downlink.h"
#include "sched/feedback.h"
#include "sched/outcome.h"
#include "sched/placement.h"
#include "sched/resend.h"
#include "sched/uci.h"
#include "sched/uplink.h"
#include "sched/waiting.h"

enum {
	FEEDBACK_GRACE_SLOTS = 20 /* after a slot is on air; a software PHY takes 6 to 12 */
};

static const struct slot long_ago = {-CELL_HORIZON_SLOTS};

static bool allocate(struct cell *cell, uint32_t seats)
{
	bool allocated = calendar_init(&cell->reports, 2 * seats);

	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		allocated = allocated && heap_init(&cell->waiting[direction], seats) &&
			    heap_init(&cell->failed[direction], seats * HARQ_PROCESSES);
	cell->groups = calloc(cell->config->group_count + 1U, sizeof(*cell->groups));
	cell->ues = calloc(seats, sizeof(*cell->ues));
	cell->uplink = calloc(CELL_HORIZON_SLOTS, sizeof(*cell->uplink));
	return allocated && cell->groups && cell->ues && cell->uplink;
}

static void add_group(struct cell *cell, uint32_t index)
{
	struct group *group = &cell->groups[index];

	group_init(group, cell->config, index);
	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		for (size_t bearer = 0; bearer < group->config->bearer_count; bearer++)
			cell->control_symbols |= route_pdcch_symbols(
				&group->routes[direction][bearer], group->radio);
	for (size_t slot = 0; slot < cell->carrier->tdd.slots; slot++)
		FOR_EACH_BIT(row, group->pusch_rows[slot])
			cell->due_k2s[slot] |= UINT64_C(1)
					       << group->radio->link[UPLINK].rows[row].k2;
}

static uint16_t feedback_timeout_slots(const struct phy_config *phy)
{
	if (phy->feedback_timeout_slots != CONFIG_AUTO)
		return (uint16_t)phy->feedback_timeout_slots;
	return (uint16_t)(div_ceil(phy->lead_symbols, SLOT_SYMBOLS) + FEEDBACK_GRACE_SLOTS);
}

struct cell *cell_create(const struct config *config, struct stats *stats,
			 struct cell_listener *listener)
{
	struct cell *cell = calloc(1, sizeof(*cell));

	if (!cell)
		return NULL;
	cell->config = config;
	cell->carrier = &config->plan->carrier;
	cell->policy = policy_of(config->scheduler.policy);
	cell->listener = listener;
	cell->stats = stats;
	cell->rbgs = rbg_layout_of(cell->carrier->prbs);
	cell->dch = dch_layout_of(cell->rbgs.prbs, cell->rbgs.size, config->scheduler.dch);
	cell->feedback_timeout_slots = feedback_timeout_slots(&config->phy);
	if (!allocate(cell, config->plan->seats)) {
		cell_destroy(cell);
		return NULL;
	}
	for (uint32_t group = 0; group < config->group_count; group++)
		add_group(cell, group);
	/* Spare seats too: a UE that takes one must not meet a PUSCH granted before it came. */
	for (uint32_t index = 0; index < config->plan->seats; index++) {
		struct seat seat = plan_pooled_seat(config, index);

		uci_reserve(cell, &seat);
	}
	return cell;
}

void cell_destroy(struct cell *cell)
{
	if (!cell)
		return;
	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		heap_free(&cell->waiting[direction]);
		heap_free(&cell->failed[direction]);
	}
	calendar_free(&cell->reports);
	free(cell->groups);
	free(cell->ues);
	free(cell->uplink);
	free(cell);
}

void cell_attach(struct cell *cell, uint32_t seat, uint32_t group, uint16_t rnti)
{
	struct ue *ue = &cell->ues[seat];

	*ue = (struct ue){
		.group = &cell->groups[group],
		.index = (uint16_t)seat,
		.seat = plan_seat(cell->config, group, seat, rnti),
		.ack_slot = long_ago,
		.pucch_slot = long_ago,
	};
	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		ue->link[direction].last_sent = ue->link[direction].last_served = long_ago;
	sight_start_downlink(&ue->downlink);
	sight_start_uplink(&ue->uplink);
	uci_attach(cell, ue);
	for (uint32_t bearer = 0; bearer < ue->group->config->bearer_count; bearer++)
		waiting_set_backlog(ue, UPLINK, bearer, 0, cell->now_ns); /* for a standing grant */
	waiting_update(cell, ue, UPLINK);
}

void cell_detach(struct cell *cell, uint32_t seat)
{
	struct ue *ue = &cell->ues[seat];

	ue->leaving = true;
	uci_detach(cell, ue);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		waiting_update(cell, ue, direction);
		outcome_drop_failed(cell, ue, direction);
	}
}

bool cell_vacate(struct cell *cell, uint32_t seat)
{
	struct ue *ue = &cell->ues[seat];

	if (ue->link[DOWNLINK].harq.busy || ue->link[UPLINK].harq.busy)
		return false;
	feedback_forget(cell, ue);
	ue->group = NULL;
	return true;
}

void cell_abandon_feedback(struct cell *cell)
{
	feedback_expire(cell, slot_add(cell->now, RADIO_MAX_K2 + 1));
}

void cell_set_backlog(struct cell *cell, uint32_t seat, uint32_t bearer, uint32_t bytes,
		      int64_t oldest_ns)
{
	waiting_set_backlog(&cell->ues[seat], DOWNLINK, bearer, bytes, oldest_ns);
	waiting_update(cell, &cell->ues[seat], DOWNLINK);
}

struct uplink_slot *cell_open_uplink(struct cell *cell, struct slot slot)
{
	struct uplink_slot *uplink = &cell->uplink[slot_in_period(slot, CELL_HORIZON_SLOTS)];

	if (!slot_equal(uplink->slot, slot)) {
		uplink->slot = slot;
		uplink->pusch_count = uplink->ack_count = uplink->pucch_count = 0;
		uplink->grid = (struct grid){0};
	}
	return uplink;
}

static void open_slot(struct cell *cell, struct slot now)
{
	cell->plan.slot = cell->now = now;
	cell->now_ns = slot_symbol_ns(now, 0, cell->carrier->mu);
	cell->plan.grant_count[DOWNLINK] = cell->plan.grant_count[UPLINK] = 0;
	cell->freed_rbgs = cell->used_cces = 0;
	memset(cell->cces, 0, sizeof(cell->cces));
	rbg_grid_open(&cell->grid, cell->rbgs,
		      carrier_symbols(cell->carrier, now, DOWNLINK) &
			      (uint16_t)~cell->control_symbols);
}

static void broadcast_schedule(struct cell *cell)
{
	const struct carrier *carrier = cell->carrier;

	cell->plan.ssb = slot_is_due(cell->now, carrier->ssb.when);
	cell->plan.csi_rs = slot_is_due(cell->now, carrier->csi_rs.when);
	if (cell->plan.ssb) {
		struct prb_set prbs = prb_set_of(carrier->ssb.prbs);

		rbg_grid_take(&cell->grid, carrier->ssb.symbols, rbg_touched(&cell->rbgs, &prbs));
	}
	if (cell->plan.csi_rs)
		rbg_grid_take(&cell->grid, symbol_run(carrier->csi_rs.symbol, 1), UINT32_MAX);
}

static bool has_pdcch(const struct cell *cell)
{
	return !(cell->control_symbols & ~carrier_symbols(cell->carrier, cell->now, DOWNLINK));
}

/* The directions share the PDCCH. Where both had DCIs to send, the one left short goes first next.
 */
static void bulk_schedule(struct cell *cell)
{
	enum direction second = cell->first_served == UPLINK ? DOWNLINK : UPLINK;

	cell->crowded_out[second] = false;
	if (second == DOWNLINK)
		uplink_schedule(cell);
	downlink_schedule(cell);
	if (second == UPLINK)
		uplink_schedule(cell);
	if (cell->crowded_out[second] && uplink_is_due(cell))
		cell->first_served = second;
}

static void list_puschs(struct cell *cell)
{
	const struct uplink_slot *uplink = cell_open_uplink(cell, cell->now);

	cell->plan.puschs = uplink->puschs;
	cell->plan.pusch_count = uplink->pusch_count;
}

const struct slot_plan *cell_run_slot(struct cell *cell, struct slot now)
{
	open_slot(cell, now);
	feedback_expire(cell, slot_add(now, 1 - cell->feedback_timeout_slots));
	broadcast_schedule(cell);
	if (has_pdcch(cell)) {
		resend_schedule(cell, true);
		downlink_schedule_urgent(cell);
		resend_schedule(cell, false);
		bulk_schedule(cell);
	}
	uci_schedule(cell);
	list_puschs(cell);
	return &cell->plan;
}

uint8_t cell_fill_order(const struct cell *cell, const struct transmission *block,
			uint8_t bearers[CONFIG_MAX_BEARERS])
{
	const struct group *group = cell->ues[block->ue].group;
	uint32_t riders = group->routes[DOWNLINK][block->bearer].riders & ~(1U << block->bearer);
	uint8_t count = 0;

	bearers[count++] = block->bearer;
	for (size_t i = 0; i < group->config->bearer_count; i++)
		if (riders >> group->by_priority[i] & 1)
			bearers[count++] = group->by_priority[i];
	return count;
}

struct ue_stats cell_ue_stats(const struct cell *cell, uint32_t seat)
{
	const struct ue *ue = &cell->ues[seat];

	return (struct ue_stats){
		.rnti = ue->seat.rnti,
		.cqi = ue->downlink.cqi,
		.harq_busy = (uint8_t)(count_bits(ue->link[DOWNLINK].harq.busy) +
				       count_bits(ue->link[UPLINK].harq.busy)),
		.on_dch = placement_mode(cell, ue) == PLACEMENT_DCH,
		.link = {ue->link[DOWNLINK].stats, ue->link[UPLINK].stats},
	};
}
