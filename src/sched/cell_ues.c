/* UEs that come and go, and their downlink backlogs. */
#include "sched/backlog/buffer_status.h"
#include "sched/class_change.h"
#include "sched/feedback.h"
#include "sched/link_adaptation/link.h"
#include "sched/result/awaited.h"
#include "sched/sps/occasions.h"
#include "sched/state.h"

enum {
	POLLED_DRX_CYCLES = 3 /* a UE hears a poll only in an on-duration, and may miss one */
};

void cell_attach(struct cell *cell, uint32_t ue_index, uint32_t ue_class, uint16_t rnti)
{
	struct ue *ue = &cell->ues[ue_index];
	struct ue_state *state = &cell->ue_states[ue_index];

	*ue = (struct ue){
		.ue_class = &cell->params.classes[ue_class],
		.clock = &cell->clock,
		.observer = &cell->waiting.observer,
		.link = &state->link,
		.pucch = &state->pucch,
		.index = (uint16_t)ue_index,
		.heard = cell->clock.now,
		.resources = rrm_ue_resources(cell->params.config, ue_class, ue_index, rnti),
	};
	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		ue->harq[direction] = &state->directions[direction].harq;
		ue->backlog[direction] = &state->directions[direction].backlog;
		ue->grant_free[direction] = &state->directions[direction].grant_free;
	}
	class_change_forget(cell, ue_index);
	link_attach(ue);
	harq_attach(ue);
	backlog_attach(ue);
	pucch_allocator_attach(&cell->pucch, ue);
	occasions_attach(&cell->grant_free, ue);
	buffer_status_reset(ue);
}

void cell_detach(struct cell *cell, uint32_t ue_index)
{
	struct ue *ue = &cell->ues[ue_index];

	ue_leave(ue);
	forecast_stop(&cell->forecaster, ue_index);
	class_change_forget(cell, ue_index);
	pucch_allocator_detach(&cell->pucch, ue);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		grant_free_stop(&cell->grant_free, ue, direction);
		retx_queue_drop_all(&cell->retx, ue, direction);
	}
}

bool cell_vacate(struct cell *cell, uint32_t ue_index)
{
	struct ue *ue = &cell->ues[ue_index];

	if (ue->harq[DOWNLINK]->busy || ue->harq[UPLINK]->busy)
		return false;
	awaited_forget_ue(&cell->result, ue_index);
	ue->ue_class = NULL;
	return true;
}

/* A type 1 configured grant stays, since it needs no DCI. */
void cell_abandon_tbs(struct cell *cell)
{
	feedback_expire(cell, slot_add(cell->clock.now, MAX_K2 + 1));
	ra_reset(&cell->ra);
	for (struct ue *ue = cell->ues; ue < cell->ues + cell->params.ue_capacity; ue++) {
		if (ue->ue_class)
			sp_csi_doubt(&ue->pucch->sp_csi);
		for (enum direction direction = 0; ue->ue_class && direction < DIRECTIONS;
		     direction++) {
			retx_queue_drop_all(&cell->retx, ue, direction);
			if (direction == DOWNLINK || !ue->resources.configured.when.period)
				grant_free_stop(&cell->grant_free, ue, direction);
		}
	}
}

void cell_set_backlog(struct cell *cell, uint32_t ue_index, uint32_t bearer, uint32_t bytes,
		      int64_t oldest_ns)
{
	struct ue *ue = &cell->ues[ue_index];

	if (bytes && grant_free_serves(ue, bearer))
		grant_free_demand(&cell->grant_free, ue, DOWNLINK);
	else if (bytes)
		bytes += sp_csi_due_bytes(&ue->pucch->sp_csi, ue);
	backlog_set(ue, ue_bearer(ue, DOWNLINK, bearer), bytes, oldest_ns);
}

void cell_set_rates(struct cell *cell, uint32_t ue_index, uint32_t bearer, enum direction direction,
		    double guaranteed_mbps, double maximum_mbps)
{
	struct ue *ue = &cell->ues[ue_index];

	backlog_set_rates(ue, ue_bearer(ue, direction, bearer),
			  (struct bit_rates){guaranteed_mbps, maximum_mbps});
}

int64_t cell_least_delay_ns(const struct cell *cell, uint32_t ue_index, uint32_t bearer)
{
	return ue_bearer(&cell->ues[ue_index], DOWNLINK, bearer)->least_delay_ns;
}

uint8_t cell_fill_order(const struct cell *cell, const struct transmission *sent,
			uint8_t bearers[CONFIG_MAX_BEARERS])
{
	const struct ue *ue = &cell->ues[sent->ue_index];
	const struct bearer *lead = ue_bearer(ue, DOWNLINK, sent->bearer);
	uint32_t others = backlog_companions(ue, lead, lead->sharers) & ~(1U << sent->bearer);
	uint8_t count = 0;

	bearers[count++] = sent->bearer;
	for (size_t i = 0; i < ue_bearer_count(ue); i++)
		if (others >> ue->ue_class->by_priority[i] & 1)
			bearers[count++] = ue->ue_class->by_priority[i];
	return count;
}

bool cell_uplink_ndi(const struct cell *cell, const struct transmission *sent)
{
	return cell->ues[sent->ue_index].harq[UPLINK]->ndi >> sent->harq & 1;
}

void cell_poll(struct cell *cell, uint32_t ue_index)
{
	buffer_status_poll(&cell->ues[ue_index]);
}

bool cell_watch_silence(struct cell *cell, uint32_t ue_index, int64_t limit_slots)
{
	struct ue *ue = &cell->ues[ue_index];
	int64_t silent_slots = slot_since(cell->clock.now, ue->heard);

	if (silent_slots <= limit_slots / 2)
		return false;
	if (!ue->is_held)
		buffer_status_poll(ue);
	return silent_slots >
	       limit_slots + (int64_t)POLLED_DRX_CYCLES * ue_dedicated(ue)->drx.cycle_slots;
}
