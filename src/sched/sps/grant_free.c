#include "sched/sps/grant_free.h"

#include <stdlib.h>

#include "sched/backlog/backlog.h"
#include "sched/grid/run.h"
#include "sched/link_adaptation/estimate.h"

/* The extra margin of an allocation that outlasts the report that it was made on. */
static const float lasting_margin_db = 3;

/* The most margin in all. More would displace other grants, for errors that the PDCCH has anyway.
 */
static const float deepest_margin_db = 20;

bool grant_free_init(struct grant_free *grant_free)
{
	uint32_t capacity = grant_free->params->ue_capacity;

	grant_free->held_prbs = calloc(GRANT_FREE_CYCLE_SLOTS, sizeof(*grant_free->held_prbs));
	return grant_free->held_prbs && heap_init(&grant_free->pending, DIRECTIONS * capacity) &&
	       calendar_init(&grant_free->occasions[DOWNLINK], capacity) &&
	       calendar_init(&grant_free->occasions[UPLINK], capacity);
}

void grant_free_free(struct grant_free *grant_free)
{
	free(grant_free->held_prbs);
	heap_free(&grant_free->pending);
	calendar_free(&grant_free->occasions[DOWNLINK]);
	calendar_free(&grant_free->occasions[UPLINK]);
}

void grant_free_enter(struct grant_free *grant_free, struct ue *ue, enum direction direction,
		      enum grant_free_phase phase)
{
	struct grant_free_state *state = ue->grant_free[direction];
	uint32_t item = (uint32_t)ue->index * DIRECTIONS + direction;

	state->phase = phase;
	state->since = grant_free->clock->now;
	state->idle = state->empty = state->overflows = 0;
	state->is_unannounced = state->search_failed = false;
	if (direction == UPLINK)
		backlog_seek_cg_phase(ue, phase == GRANT_FREE_SEEKING ||
						  phase == GRANT_FREE_TO_ACTIVATE);
	if (phase == GRANT_FREE_OFF || phase == GRANT_FREE_ACTIVE)
		heap_remove(&grant_free->pending, item);
	else
		heap_put(&grant_free->pending, item, state->since.count);
}

void grant_free_demand(struct grant_free *grant_free, struct ue *ue, enum direction direction)
{
	const struct grant_free_config *config = &ue_dedicated(ue)->grant_free;

	if (!ue->resources.cs_rnti || !config->period_slots[direction] || ue->is_held ||
	    (direction == UPLINK && config->ul_type == 1) ||
	    ue->grant_free[direction]->phase != GRANT_FREE_OFF)
		return;
	grant_free_enter(grant_free, ue, direction,
			 direction == UPLINK ? GRANT_FREE_SEEKING : GRANT_FREE_TO_ACTIVATE);
}

static float lasting_db(const struct ue *ue, const struct bearer *bearer,
			const struct allocation *allocation)
{
	return MAX(estimate_sinr_db(ue, bearer, allocation) - lasting_margin_db,
		   estimate_likely_db(ue, bearer, allocation) - deepest_margin_db);
}

/* The lowest and the highest RBGs in turn, so that a bitmap spans the band. */
static uint32_t outermost(uint32_t rbgs, uint32_t count)
{
	uint32_t picked = 0;

	for (; count && rbgs & ~picked; count--)
		picked |= 1U << (count % 2 ? lowest_bit(rbgs & ~picked)
					   : highest_bit(rbgs & ~picked));
	return picked;
}

/*
 * Occasions are folded onto the cycle by the greatest common divisor of their period and its
 * length. Any two that ever share a slot then share one in the cycle.
 */
static uint32_t folded_period(uint32_t period)
{
	uint32_t divisor = GRANT_FREE_CYCLE_SLOTS;

	while (period) {
		uint32_t rest = divisor % period;

		divisor = period;
		period = rest;
	}
	return divisor;
}

/* What is held in any of the occasions that the UE would have from `first` on. */
static struct prb_set held_by_others(const struct grant_free *grant_free, const struct ue *ue,
				     enum direction direction, struct slot first)
{
	uint32_t period = folded_period(ue_dedicated(ue)->grant_free.period_slots[direction]);
	struct prb_set held = {0};

	for (uint32_t slot = slot_in_period(first, period); slot < GRANT_FREE_CYCLE_SLOTS;
	     slot += period)
		prb_set_add(&held, &grant_free->held_prbs[slot][direction]);
	return held;
}

/* The narrowest allocation of that FDRA in `open` that holds a packet, on up to `most_prbs`. */
static bool fit_packet(struct ue *ue, const struct bearer *bearer, struct allocation allocation,
		       const struct prb_set *open, uint32_t most_prbs)
{
	const struct rbg_layout *rbgs = &bearer->dedicated->rbgs;
	struct prb_set closed = prb_set_of((struct prb_run){0, rbgs->prbs});
	uint32_t bytes = ue->ue_class->grant_free_bytes[bearer->direction];
	uint32_t step = allocation.fdra == FDRA_BITMAP ? rbgs->size : 1, open_rbgs;

	prb_set_remove(&closed, open);
	open_rbgs = rbg_whole(rbgs) & ~rbg_touched(rbgs, &closed);
	for (uint32_t steps = 1; steps * step <= most_prbs; steps++) {
		uint32_t width = steps * step;
		struct tb_size size;

		if (allocation.fdra == FDRA_BITMAP)
			allocation_set_rbgs(&allocation, bearer, outermost(open_rbgs, steps));
		else
			allocation.run = run_first_fit_on(bearer->riv_grid, open, width);
		if (allocation.run.count < width)
			return false;
		size = tb_size_for(bearer, &allocation, lasting_db(ue, bearer, &allocation), bytes);
		if (size.bytes >= bytes) {
			ue->grant_free[bearer->direction]->allocation = allocation;
			ue->grant_free[bearer->direction]->mcs_index = size.mcs_index;
			return true;
		}
	}
	return false;
}

static bool has_occasion_room(const struct grant_free *grant_free, enum direction direction,
			      struct slot slot)
{
	uint16_t due[SLOT_MAX_GRANTS];
	size_t count = calendar_due(&grant_free->occasions[direction], slot, due, COUNT_OF(due));

	return 4 * (count + 1) <= 3U * grant_free->params->config->scheduler.max_grants;
}

/*
 * A quarter of the band and of a slot's grants is always left to dynamic grants. A bitmap of one
 * RBG has no diversity, so a packet that needs less takes a run.
 */
bool grant_free_allocate(const struct grant_free *grant_free, struct ue *ue,
			 enum direction direction, uint32_t tdra_index, struct slot first,
			 const struct prb_set *free)
{
	const struct cell_params *params = grant_free->params;
	const struct bearer *bearer = grant_free_bearer(ue, direction);
	struct prb_set held = held_by_others(grant_free, ue, direction, first);
	uint32_t budget = 3U * params->rbgs.prbs / 4;
	uint32_t most_prbs = budget - MIN(prb_set_count(&held), budget);
	struct allocation spread = allocation_spread(bearer), run;
	struct prb_set open = *free;

	if (!has_occasion_room(grant_free, direction, first))
		return false;
	prb_set_remove(&open, &held);
	allocation_set_tdra(&spread, bearer, tdra_index);
	run = spread;
	run.fdra = FDRA_RUN;
	run.placement = PLACEMENT_WIDEBAND;
	return (bearer->bitmaps && bearer->runs &&
		fit_packet(ue, bearer, run, &open, MIN(most_prbs, params->rbgs.size - 1U))) ||
	       fit_packet(ue, bearer, spread, &open, most_prbs);
}

static struct prb_set prbs_of(const struct ue *ue, enum direction direction)
{
	return allocation_prbs(&ue->grant_free[direction]->allocation,
			       grant_free_bearer(ue, direction));
}

/* Adds the UE's PRBs to those that are held in each of its occasions, or removes them. */
static void hold_prbs(struct grant_free *grant_free, const struct ue *ue, enum direction direction,
		      void (*change)(struct prb_set *held, const struct prb_set *prbs))
{
	struct periodic when = ue->grant_free[direction]->when;
	uint32_t period = folded_period(when.period);
	struct prb_set prbs = prbs_of(ue, direction);

	for (uint32_t slot = when.offset % period; slot < GRANT_FREE_CYCLE_SLOTS; slot += period)
		change(&grant_free->held_prbs[slot][direction], &prbs);
}

void grant_free_start(struct grant_free *grant_free, struct ue *ue, enum direction direction,
		      struct slot first)
{
	struct grant_free_state *state = ue->grant_free[direction];
	uint16_t period = ue_dedicated(ue)->grant_free.period_slots[direction];

	state->when = (struct periodic){period, (uint16_t)slot_in_period(first, period)};
	ue_set_occasions(ue, direction,
			 (struct ue_occasions){state->when, first, state->allocation.symbols});
	hold_prbs(grant_free, ue, direction, prb_set_add);
	calendar_add(&grant_free->occasions[direction], ue->index, state->when);
	if (direction == UPLINK)
		ul_grid_add_cg(grant_free->ul_grid, ue->index,
			       (struct ul_cg){state->allocation.symbols, state->allocation.run},
			       state->when, first, grant_free->clock->now);
}

/* The PRBs of a type 1 configured grant stay held, for the next UE with that index. */
void grant_free_stop(struct grant_free *grant_free, struct ue *ue, enum direction direction)
{
	const struct grant_free_state *state = ue->grant_free[direction];

	if (state->phase >= GRANT_FREE_ACTIVATED) {
		if (direction == DOWNLINK || !ue->resources.configured.when.period)
			hold_prbs(grant_free, ue, direction, prb_set_remove);
		if (direction == UPLINK)
			ul_grid_remove_cg(grant_free->ul_grid, ue->index, state->when);
		calendar_remove(&grant_free->occasions[direction], ue->index, state->when);
		ue_set_occasions(ue, direction, (struct ue_occasions){0});
	}
	grant_free_enter(grant_free, ue, direction, GRANT_FREE_OFF);
}

bool grant_free_wind_down(struct grant_free *grant_free, struct ue *ue, enum direction direction)
{
	enum grant_free_phase phase = ue->grant_free[direction]->phase;

	if (phase < GRANT_FREE_ACTIVATED || ue->grant_free[direction]->is_unannounced ||
	    (direction == UPLINK && ue->resources.configured.when.period))
		grant_free_stop(grant_free, ue, direction);
	else if (phase < GRANT_FREE_TO_RELEASE)
		grant_free_enter(grant_free, ue, direction, GRANT_FREE_TO_RELEASE);
	return ue->grant_free[direction]->phase == GRANT_FREE_OFF;
}

bool grant_free_release(struct grant_free *grant_free, struct ue *ue, enum direction direction)
{
	if (!grant_release(grant_free->grants, ue, &ue->ue_class->releasing[direction],
			   ue->grant_free[direction]->allocation.tdra_index))
		return false;
	grant_free_enter(grant_free, ue, direction, GRANT_FREE_RELEASED);
	return true;
}

void grant_free_confirm(struct grant_free *grant_free, struct ue *ue, enum direction direction)
{
	enum grant_free_phase phase = ue->grant_free[direction]->phase;

	if (phase == GRANT_FREE_ACTIVATED)
		grant_free_enter(grant_free, ue, direction, GRANT_FREE_ACTIVE);
	else if (phase == GRANT_FREE_RELEASED)
		grant_free_stop(grant_free, ue, direction);
}

/* The fading margin is there to be used, so only a fade that takes most of it counts. */
bool grant_free_suits_channel(const struct grant_free *grant_free, const struct ue *ue,
			      enum direction direction)
{
	const struct grant_free_state *state = ue->grant_free[direction];
	const struct bearer *bearer = grant_free_bearer(ue, direction);
	struct prb_set prbs = prbs_of(ue, direction);
	float sinr_db = estimate_likely_db(ue, bearer, &state->allocation) -
			(bearer->reliable ? lasting_margin_db : 0);

	return !prb_set_overlaps(&prbs, &grant_free->dl_grid->barred) &&
	       tb_size_highest_mcs(bearer, sinr_db) >= state->mcs_index;
}

bool grant_free_claim_process(struct grant_free *grant_free, struct ue *ue,
			      enum direction direction, uint8_t *id)
{
	int64_t period = ue_dedicated(ue)->grant_free.period_slots[direction];
	struct slot now = grant_free->clock->now;

	*id = dedicated_grant_free_process(ue_dedicated(ue), direction, now);
	retx_queue_drop(grant_free->retx, ue, direction, *id);
	if (harq_is_busy(ue, direction, *id)) {
		grant_free->host->expire_feedback(grant_free->host, ue, slot_add(now, -2 * period));
		retx_queue_drop(grant_free->retx, ue, direction, *id);
	}
	return !harq_is_busy(ue, direction, *id);
}

struct harq_tb grant_free_start_tb(struct ue *ue, enum direction direction, uint32_t id)
{
	const struct grant_free_state *state = ue->grant_free[direction];
	const struct bearer *bearer = grant_free_bearer(ue, direction);
	uint32_t bytes = bearer_tb_bytes(bearer, state->mcs_index,
					 allocation_res(&state->allocation, bearer), 1);

	return harq_start_tb(ue, bearer, id, &state->allocation,
			     (struct tb_size){state->mcs_index, 0, bytes}, true);
}
