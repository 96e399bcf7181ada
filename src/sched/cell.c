#include "sched/cell.h"

#include <stdlib.h>

#include "sched/class_change.h"
#include "sched/feedback.h"
#include "sched/pdsch/mu_mimo.h"
#include "sched/state.h"

_Static_assert((int)CELL_HORIZON_SLOTS == (int)RING_SLOTS, "the horizon is that of the rings");

static void expire_feedback(struct grant_free_host *host, const struct ue *ue, struct slot first)
{
	feedback_expire_ue(CONTAINER_OF(host, struct cell, grant_free_host), ue, first);
}

static void connect_resources(struct cell *cell, struct cell_listener *listener)
{
	const struct cell_params *params = &cell->params;
	const struct slot_clock *clock = &cell->clock;

	cell->dl_grid.params = params;
	cell->retx = (struct retx_queue){params, clock, cell->ues, listener, .stats = cell->stats};
	cell->usage = (struct usage){params, clock, .ues = cell->ues};
	cell->slices = (struct slices){params, clock, cell->stats, .usage = &cell->usage};
	cell->waiting =
		(struct waiting){params, clock, &cell->slices, &cell->usage, .ues = cell->ues};

	/* Too large for a compound literal, which may be built on the stack. */
	cell->pucch.params = params;
	cell->pucch.clock = clock;
	cell->pucch.ues = cell->ues;
	cell->pucch.grid = &cell->ul_grid;
	cell->pucch.result = &cell->result;
	cell->pucch.stats = &cell->stats->ul;

	cell->grants = (struct grant_maker){clock,	    &cell->result, &cell->dl_grid,
					    &cell->ul_grid, &cell->pdcch,  &cell->pucch,
					    &cell->retx,    &cell->slices, cell->stats};
}

static void connect_schedulers(struct cell *cell)
{
	const struct cell_params *params = &cell->params;
	const struct slot_clock *clock = &cell->clock;
	const struct shortlist_source source = {&cell->waiting, &cell->slices, &cell->pucch};

	cell->pdsch = (struct pdsch_scheduler){params, source, &cell->retx, &cell->dl_grid,
					       .grants = &cell->grants};
	cell->pusch = (struct pusch_scheduler){
		params, clock, source, &cell->retx, &cell->ul_grid, &cell->pdcch, &cell->grants};
	cell->preemption =
		(struct preemption){clock,	  cell->ues,	 &cell->dl_grid,
				    &cell->pdcch, &cell->result, .stats = &cell->stats->dl};
	cell->mini_slots = (struct mini_slot_scheduler){
		params,	      clock, &cell->waiting, &cell->retx, &cell->dl_grid, &cell->preemption,
		&cell->grants};
	cell->grant_free_host.expire_feedback = expire_feedback;
	cell->grant_free =
		(struct grant_free){params,	    clock,	    cell->ues,
				    &cell->dl_grid, &cell->ul_grid, &cell->retx,
				    &cell->grants,  cell->stats,    .host = &cell->grant_free_host};
}

static void connect_common_channels(struct cell *cell, struct cell_listener *listener)
{
	struct access_stats *stats = &cell->stats->access;

	cell->common = (struct common_sender){&cell->params, &cell->clock, &cell->dl_grid,
					      &cell->pdcch, &cell->result};
	cell->paging = (struct paging_scheduler){&cell->common, .stats = stats};
	cell->ra = (struct ra_scheduler){
		{&cell->common, &cell->ul_grid}, &cell->waiting, listener, .stats = stats};
	si_init(&cell->si, &cell->common);
}

static void derive_class(struct cell *cell, uint32_t class_index)
{
	cell_params_follow_class(&cell->params, class_index,
				 policy_of(cell->params.config->scheduler.policy)->minds_deadlines);
	pucch_allocator_follow_class(&cell->pucch, class_index);
}

static void follow_classes(struct cell *cell)
{
	mu_mimo_follow_config(&cell->pdsch);
	pdcch_follow_classes(&cell->pdcch);
}

static bool init(struct cell *cell, const struct cell_config *config,
		 struct cell_listener *listener)
{
	size_t capacity = config->rrm->ue_capacity;

	/* One slab for both arrays, so that they share their huge pages. */
	cell->ues = slab_allocate(capacity, sizeof(*cell->ues) + sizeof(*cell->ue_states));
	if (!cell->ues || !cell_params_init(&cell->params, config))
		return false;
	cell->ue_states = (struct ue_state *)(cell->ues + capacity);
	cell->listener = listener;
	cell->clock.carrier = cell->params.carrier;
	connect_resources(cell, listener);
	connect_schedulers(cell);
	connect_common_channels(cell, listener);
	cell->waiting.batching = &cell->pdsch.batching;
	cell->pdsch.sharing.most = cell->params.config->scheduler.max_shares;
	result_init(&cell->result, cell->params.config->scheduler.max_grants);
	pdcch_init(&cell->pdcch, &cell->params, &cell->dl_grid);
	return ul_grid_init(&cell->ul_grid, &cell->params) && pucch_allocator_init(&cell->pucch) &&
	       retx_queue_init(&cell->retx) && waiting_init(&cell->waiting) &&
	       grant_free_init(&cell->grant_free) && class_changes_init(cell) &&
	       forecaster_init(&cell->forecaster, &cell->clock, cell->ues,
			       cell->params.ue_capacity);
}

static void follow_params(struct cell *cell)
{
	for (uint32_t i = 0; i < rrm_class_count(cell->params.config); i++)
		derive_class(cell, i);
	follow_classes(cell);
	waiting_follow_config(&cell->waiting);
}

struct cell *cell_create(const struct cell_config *config, struct stats *stats,
			 struct cell_listener *listener)
{
	struct cell *cell = slab_allocate(1, sizeof(*cell));

	if (!cell)
		return NULL;
	cell->stats = stats;
	if (!init(cell, config, listener)) {
		cell_destroy(cell);
		return NULL;
	}
	follow_params(cell);
	cell_bar_prbs(cell, &config->scheduler.barred_prbs);
	return cell;
}

void cell_destroy(struct cell *cell)
{
	if (!cell)
		return;
	class_changes_free(cell);
	forecaster_free(&cell->forecaster);
	grant_free_free(&cell->grant_free);
	waiting_free(&cell->waiting);
	retx_queue_free(&cell->retx);
	pucch_allocator_free(&cell->pucch);
	ul_grid_free(&cell->ul_grid);
	cell_params_free(&cell->params);

	free(cell->ues);
	free(cell);
}

void cell_follow_config(struct cell *cell)
{
	follow_params(cell);
	for (const struct ue *ue = cell->ues; ue < cell->ues + cell->params.ue_capacity; ue++)
		for (enum direction direction = 0; ue->ue_class && direction < DIRECTIONS;
		     direction++)
			retx_queue_follow_tiers(&cell->retx, ue, direction);
}

void cell_follow_class(struct cell *cell, uint32_t ue_class)
{
	derive_class(cell, ue_class);
	follow_classes(cell);
}

void cell_switch(struct cell *cell, bool is_on)
{
	cell->is_off = !is_on;
	if (!is_on)
		ra_reset(&cell->ra);
}

void cell_bar_prbs(struct cell *cell, const struct prb_set *prbs)
{
	dl_grid_bar(&cell->dl_grid, prbs);
	ul_grid_bar(&cell->ul_grid, prbs);
	pdcch_follow_barred(&cell->pdcch);
}

const char *cell_set_system_information(struct cell *cell, uint32_t index,
					const struct opaque *message)
{
	return si_set_message(&cell->si, index, message);
}

const char *cell_page(struct cell *cell, uint32_t ue_id, const struct opaque *message)
{
	return paging_add(&cell->paging, ue_id, message);
}
