/* The order of one slot, from its first decision to its last amendment. */
#include "sched/class_change.h"
#include "sched/feedback.h"
#include "sched/pdsch/new_data.h"
#include "sched/pdsch/retx.h"
#include "sched/pucch/listing.h"
#include "sched/sps/occasions.h"
#include "sched/state.h"

enum {
	NOTABLE_GAP_SLOTS = 8
};

static void open_slot(struct cell *cell, struct slot now)
{
	int64_t skipped = slot_since(now, cell->clock.now) - 1;

	for (size_t i = 0; skipped >= NOTABLE_GAP_SLOTS && i < cell->params.ue_capacity; i++)
		ue_excuse_silence(&cell->ues[i], skipped);
	clock_start_slot(&cell->clock, now);
	result_open(&cell->result, cell->params.carrier, now);
	dl_grid_open(&cell->dl_grid, &cell->clock);
	pdcch_open_slot(&cell->pdcch, now);
	feedback_expire(cell, slot_add(now, 1 - cell->params.feedback_timeout_slots));
	slices_credit(&cell->slices, &cell->dl_grid);
	waiting_follow_clock(&cell->waiting);
	class_changes_advance(cell);
	forecast_advance(&cell->forecaster);
}

/* What is for no one connected UE. A broadcast has only its own slots, so it goes before DCI 2_1.
 */
static void schedule_common(struct cell *cell, struct slot previous)
{
	if (!cell->params.carrier->common.enabled ||
	    !cell_params_has_pdcch(&cell->params, &cell->clock)) {
		preemption_indicate(&cell->preemption, previous);
		return;
	}
	if (!si_schedule_sib1(&cell->si)) {
		paging_schedule(&cell->paging);
		si_schedule_others(&cell->si);
	}
	preemption_indicate(&cell->preemption, previous);
	ra_schedule(&cell->ra);
}

/*
 * The directions share the PDCCH. Where both had DCIs to send, the one left short goes first next.
 * But bulk downlink data does not take the turn from urgent uplink data.
 */
static bool earns_first_turn(const struct cell *cell, enum direction direction)
{
	return cell->pdcch.ran_out[direction] && pusch_is_due(&cell->pusch) &&
	       (direction == UPLINK || !cell->pdcch.has_urgent_uplink);
}

static void schedule_bulk(struct cell *cell)
{
	enum direction second = cell->first_served == UPLINK ? DOWNLINK : UPLINK;

	pdcch_forget_shortage(&cell->pdcch);
	if (second == DOWNLINK) {
		pdsch_hold_pdcch(&cell->pdsch);
		pusch_schedule(&cell->pusch, true);
	}
	pdsch_schedule_bulk(&cell->pdsch);
	if (second == UPLINK)
		pusch_schedule(&cell->pusch, false);
	if (earns_first_turn(cell, second))
		cell->first_served = second;
	pdsch_close_slot(&cell->pdsch, cell->clock.now, cell->pdcch.ran_out[UPLINK]);
	cell->stats->dl.stranded_rbs += dl_grid_stranded_prbs(&cell->dl_grid);
}

static void schedule_dynamic(struct cell *cell)
{
	if (cell->params.config->rrm->mini_slot)
		mini_slot_schedule(&cell->mini_slots);
	pdsch_schedule_retx(&cell->pdsch, TIER_URGENT);
	pdsch_schedule_urgent(&cell->pdsch);
	pdsch_schedule_retx(&cell->pdsch, TIER_BULK);
	schedule_bulk(cell);
	pusch_request_csi(&cell->pusch);
}

/* The grid is opened too, so that an amendment finds this slot's configured grants in it. */
static void list_uci(struct cell *cell)
{
	ul_grid_open(&cell->ul_grid, cell->clock.now);
	pucch_list_slot(&cell->pucch);
	if (cell->params.carrier->common.enabled)
		ra_list_pucchs(&cell->ra);
}

static const struct slot_result *close_result(struct cell *cell)
{
	const struct slot_result *result = result_close(&cell->result);

	usage_charge_control(&cell->usage, result);
	return result;
}

const struct slot_result *cell_run_slot(struct cell *cell, struct slot now)
{
	struct slot previous = cell->clock.now;

	open_slot(cell, now);
	if (cell->is_off) {
		result_drop_signals(&cell->result); /* it still hears what it has asked for */
	} else {
		schedule_common(cell, previous);
		occasions_schedule(&cell->grant_free);
		if (cell_params_has_pdcch(&cell->params, &cell->clock))
			schedule_dynamic(cell);
	}
	if (clock_symbols(&cell->clock, UPLINK))
		list_uci(cell);
	return close_result(cell);
}

const struct slot_result *cell_amend(struct cell *cell, uint32_t first_symbol)
{
	if (cell->is_off || !mini_slot_is_wanted(&cell->mini_slots) || first_symbol >= SLOT_SYMBOLS)
		return NULL;
	clock_start_amendment(&cell->clock, first_symbol);
	result_open_amendment(&cell->result);
	mini_slot_schedule(&cell->mini_slots);
	if (!result_has_unsent_grants(&cell->result))
		return NULL;
	pucch_list_amendment(&cell->pucch);
	return close_result(cell);
}
