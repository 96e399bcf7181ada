/*
 * Configured grants. The cell cannot see when a packet arrives in the UE, so for type 2 it first
 * grants every slot, and takes the one whose block brings a packet.
 */
#include "nr/processing.h"
#include "sched/grant.h"
#include "sched/outcome.h"
#include "sched/signal.h"
#include "sched/slices.h"
#include "sched/standing.h"
#include "sched/waiting.h"

enum {
	PROBING_PERIODS = 4,
	CONFIRMATION_PERIODS = 2, /* and the feedback's timeout */
};

static uint32_t period_of(const struct ue *ue)
{
	return ue_radio(ue)->grant_free.period_slots[UPLINK];
}

/* The first probes may bring a packet that has waited, which tells nothing of its time. */
void cell_receive_data(struct cell *cell, struct slot slot, uint32_t ue_index, uint32_t bearer)
{
	struct ue *ue = &cell->ues[ue_index];
	struct standing *standing = &ue->link[UPLINK].standing;

	if (!ue->resources.cs_rnti || bearer != ue_radio(ue)->grant_free.bearer)
		return;
	standing_take_demand(cell, ue, UPLINK);
	if (standing->state != STANDING_PROBING ||
	    slot_since(slot, standing->since) <= 2 * (int64_t)cell->carrier->tdd.slots + 2)
		return;
	standing->when = (struct periodic){(uint16_t)period_of(ue),
					   (uint16_t)slot_in_period(slot, period_of(ue))};
	standing_enter(cell, ue, UPLINK, STANDING_DUE);
}

void cell_receive_cg_confirmation(struct cell *cell, uint32_t ue_index)
{
	standing_confirm(cell, &cell->ues[ue_index], UPLINK);
}

void standing_take_occasion(struct cell *cell, struct ue *ue, bool was_used)
{
	struct standing *standing = &ue->link[UPLINK].standing;
	bool overflows = ue->link[UPLINK].waiting >> ue_radio(ue)->grant_free.bearer & 1;

	cell->stats->link[UPLINK].grant_free += was_used;
	if (standing->state != STANDING_ACTIVE || ue_radio(ue)->grant_free.ul_type == 1)
		return;
	standing->idle = (uint8_t)(was_used ? 0 : standing->idle + 1);
	standing->overflows = (uint8_t)(overflows ? standing->overflows + 1 : 0);
	if (standing->idle >= STANDING_IDLE_OCCASIONS ||
	    standing->overflows >= STANDING_OVERFLOWS || !standing_suits_channel(cell, ue, UPLINK))
		standing_enter(cell, ue, UPLINK, STANDING_ENDING);
}

static struct harq_block *start_block(struct cell *cell, struct ue *ue, uint32_t harq)
{
	struct standing *standing = &ue->link[UPLINK].standing;
	struct harq_block *block = grant_fill_process(cell, ue, standing_route(ue, UPLINK), harq,
						      &standing->extent, standing_size(ue, UPLINK));

	block->grant_free = true;
	return block;
}

/* The PHY listens in every occasion, though the UE may skip it. */
void standing_uplink_occasion(struct cell *cell, struct ue *ue)
{
	const struct route *route = standing_route(ue, UPLINK);
	struct uplink_slot *uplink = cell_open_uplink(cell, cell->now);
	uint8_t harq;
	struct transmission *sent = &uplink->puschs[uplink->pusch_count].transmission;
	struct harq_block *block;

	if (!standing_free_process(cell, ue, UPLINK, &harq) ||
	    uplink->pusch_count == SLOT_MAX_GRANTS)
		return;
	uplink->puschs[uplink->pusch_count++] = (struct scheduled_pusch){
		.transmission = {.ue_index = ue->index, .harq = harq, .grant_free = true}};
	block = start_block(cell, ue, harq);
	signal_transmission(sent, ue, route, &block->first);
	block->rounds++;
	cell->stats->link[UPLINK].resource_elements +=
		(uint64_t)PRB_SUBCARRIERS * sent->run.count * sent->tdra.length;
	slices_charge(cell, route, sent);
}

/* What stays free in all the occasions that the cell has begun to fill, and in any PRACH slot. */
static struct prb_set free_for(struct cell *cell, const struct ue *ue, struct slot first,
			       uint16_t symbols)
{
	const struct common_channels *common = &cell->carrier->common;
	struct prb_set free = prb_set_of(cell->config->rrm->pusch_prbs),
		       taken = grid_taken(&cell->periodic_pucch, symbols);

	prb_set_put_run(&taken, (struct prb_run){common->prach_first_prb,
						 common->enabled ? COMMON_PRACH_PRBS : 0});
	prb_set_add(&taken, &cell->blocked);
	for (struct slot slot = first; slot_since(slot, cell->now) <= MAX_K2;
	     slot.count += period_of(ue)) {
		const struct uplink_slot *uplink = cell_find_uplink(cell, slot);
		struct prb_set more =
			uplink ? grid_taken(&uplink->grid, symbols) : (struct prb_set){0};

		prb_set_add(&taken, &more);
	}
	prb_set_remove(&free, &taken);
	return free;
}

/*
 * The longest row that reaches an occasion from this slot, and ends before SRS and PUCCH. A grant
 * that is activated again keeps its symbols.
 */
static bool choose_row(const struct cell *cell, const struct ue *ue, uint8_t *row)
{
	const struct route *route = standing_route(ue, UPLINK);
	uint16_t others = cell->pucch_symbols |
			  (cell->carrier->srs.period_slots ? ue->group->srs_symbols : 0);
	const struct standing *standing = &ue->link[UPLINK].standing;
	uint32_t longest = 0;

	for (uint8_t i = 0; i < route->pxsch->tdra_count; i++) {
		const struct tdra *time = &route->pxsch->tdras[i];
		struct slot slot = slot_add(cell->now, time->k2);

		if (standing->state == STANDING_ACTIVATED &&
		    tdra_symbols(time) != standing->extent.symbols)
			continue;
		if (slot_is_due(slot, standing->when) && time->length > longest &&
		    !(tdra_symbols(time) &
		      (others | ~carrier_symbols(cell->carrier, slot, UPLINK))) &&
		    ue_is_free_from(ue, UPLINK, slot, 0) &&
		    processing_fits(processing_pusch_halves(route->dedicated, true),
				    count_bits(cell->pdcch_symbol_mask), time->k2, time->start)) {
			*row = i;
			longest = time->length;
		}
	}
	return longest > 0;
}

/* The DCI describes the first occasion, which is then listed as any other. */
static bool send_activation(struct cell *cell, struct ue *ue, uint8_t row)
{
	const struct route *route = standing_route(ue, UPLINK);
	struct standing *standing = &ue->link[UPLINK].standing;
	struct grant *grant;

	standing->extent.row = row;
	grant = grant_open(cell, ue, route, row, 0, NULL);
	if (!grant)
		return false;
	signal_activation(grant, ue, route, &standing->extent, standing->mcs_index);
	ue->link[UPLINK].busy_until =
		(cell->now.count + route->pxsch->tdras[row].k2) * SLOT_SYMBOLS +
		tdra_end(&route->pxsch->tdras[row]);
	return true;
}

static void activate(struct cell *cell, struct ue *ue)
{
	const struct route *route = standing_route(ue, UPLINK);
	struct prb_set free;
	struct slot first;
	uint8_t row;

	if (!choose_row(cell, ue, &row))
		return;
	first = slot_add(cell->now, route->pxsch->tdras[row].k2);
	free = free_for(cell, ue, first, tdra_symbols(&route->pxsch->tdras[row]));
	if (!standing_choose(cell, ue, UPLINK, row, first, &free) ||
	    !send_activation(cell, ue, row))
		return;
	standing_hold(cell, ue, UPLINK, first);
	standing_enter(cell, ue, UPLINK, STANDING_ACTIVATED);
}

static void set_probing(struct cell *cell, struct ue *ue, uint32_t bytes)
{
	waiting_set_backlog(ue, UPLINK, ue_radio(ue)->grant_free.bearer, bytes, cell->now_ns);
	waiting_update(cell, ue, UPLINK);
}

void standing_uplink_decide(struct cell *cell, struct ue *ue)
{
	struct standing *standing = &ue->link[UPLINK].standing;
	int64_t age = slot_since(cell->now, standing->since);
	bool is_overdue =
		age > (int64_t)CONFIRMATION_PERIODS * period_of(ue) + cell->feedback_timeout_slots;
	bool was_probing = standing->state <= STANDING_DUE;
	uint8_t row;

	if (standing->state == STANDING_DUE)
		activate(cell, ue);
	if (standing->state <= STANDING_DUE &&
	    age > (int64_t)PROBING_PERIODS * period_of(ue) + cell->feedback_timeout_slots)
		standing_enter(cell, ue, UPLINK, STANDING_OFF);
	if (was_probing)
		set_probing(cell, ue, 0);
	else if (standing->state == STANDING_ACTIVATED && is_overdue &&
		 choose_row(cell, ue, &row) && send_activation(cell, ue, row))
		standing->since = cell->now;
	else if (standing->state == STANDING_ENDING ||
		 (standing->state == STANDING_RELEASED && is_overdue))
		standing_release(cell, ue, UPLINK, standing->extent.row);
}
