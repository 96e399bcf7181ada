#include "sched/standing.h"

#include "sched/feedback.h"
#include "sched/grant.h"
#include "sched/outcome.h"
#include "sched/placement.h"

/* A grant outlasts the report that it was made on, so it starts this far below it. */
static const float headroom_db = 3;

/* A deeper margin would crowd out other grants, for errors that the PDCCH has anyway. */
static const float deepest_margin_db = 20;

static uint32_t item_of(const struct ue *ue, enum direction direction)
{
	return (uint32_t)ue->index * DIRECTIONS + direction;
}

const struct route *standing_route(const struct ue *ue, enum direction direction)
{
	return ue_route(ue, direction, ue_radio(ue)->grant_free.bearer);
}

void standing_enter(struct cell *cell, struct ue *ue, enum direction direction,
		    enum standing_state state)
{
	struct standing *standing = &ue->link[direction].standing;

	standing->state = state;
	standing->since = cell->now;
	standing->idle = standing->overflows = 0;
	if (state == STANDING_OFF || state == STANDING_ACTIVE)
		heap_remove(&cell->restless, item_of(ue, direction));
	else
		heap_put(&cell->restless, item_of(ue, direction), cell->now.count);
}

static struct prb_set *held_prbs(struct cell *cell, const struct standing *standing,
				 enum direction direction)
{
	return &cell->standing_prbs[standing->when.offset % cell->carrier->tdd.slots][direction];
}

/* The blocks are its own in that slot of the pattern, so that grants of other periods never meet
 * it. */
void standing_hold(struct cell *cell, struct ue *ue, enum direction direction, struct slot first)
{
	struct standing *standing = &ue->link[direction].standing;
	uint16_t period = ue_radio(ue)->grant_free.period_slots[direction];
	struct prb_set prbs = extent_prbs(&standing->extent, standing_route(ue, direction));

	standing->first = first;
	standing->when = (struct periodic){period, (uint16_t)slot_in_period(first, period)};
	prb_set_add(held_prbs(cell, standing, direction), &prbs);
	calendar_add(&cell->occasions[direction], ue->index, standing->when);
	for (struct slot slot = first; direction == UPLINK && slot_since(slot, cell->now) <= MAX_K2;
	     slot.count += period) {
		struct uplink_slot *uplink = cell_find_uplink(cell, slot);

		if (uplink) {
			grid_take(&uplink->grid, standing->extent.symbols, &prbs);
			uplink->occasion_count++;
		}
	}
}

void standing_stop(struct cell *cell, struct ue *ue, enum direction direction)
{
	struct standing *standing = &ue->link[direction].standing;

	if (standing->state >= STANDING_ACTIVATED) {
		struct prb_set prbs = extent_prbs(&standing->extent, standing_route(ue, direction));

		if (!ue->resources.configured.when.period || direction == DOWNLINK)
			prb_set_remove(held_prbs(cell, standing, direction), &prbs);
		calendar_remove(&cell->occasions[direction], ue->index, standing->when);
	}
	standing_enter(cell, ue, direction, STANDING_OFF);
}

void standing_attach(struct cell *cell, struct ue *ue)
{
	const struct configured_grant *configured = &ue->resources.configured;
	struct standing *standing = &ue->link[UPLINK].standing;

	for (size_t direction = 0; ue->resources.cs_rnti && direction < DIRECTIONS; direction++)
		ue->link[direction].harq.reserved = (uint16_t)bit_run(0, GRANT_FREE_PROCESSES);
	if (!configured->when.period) {
		standing_take_demand(cell, ue, UPLINK);
		return;
	}
	standing->extent =
		(struct extent){FDRA_RUN, PLACEMENT_WIDEBAND, .layers = 1, .run = configured->prbs};
	extent_set_row(&standing->extent, standing_route(ue, UPLINK), configured->tdra_index);
	standing->mcs_index = configured->mcs;
	standing_hold(cell, ue, UPLINK,
		      slot_add(cell->now, slot_in_period((struct slot){configured->when.offset -
								       cell->now.count},
							 configured->when.period)));
	standing_enter(cell, ue, UPLINK, STANDING_ACTIVE);
}

void standing_take_demand(struct cell *cell, struct ue *ue, enum direction direction)
{
	const struct grant_free_config *radio = &ue_radio(ue)->grant_free;

	if (!ue->resources.cs_rnti || !radio->period_slots[direction] || ue->leaving ||
	    (direction == UPLINK && radio->ul_type == 1) ||
	    ue->link[direction].standing.state != STANDING_OFF)
		return;
	standing_enter(cell, ue, direction, direction == UPLINK ? STANDING_PROBING : STANDING_DUE);
}

void standing_confirm(struct cell *cell, struct ue *ue, enum direction direction)
{
	enum standing_state state = ue->link[direction].standing.state;

	if (state == STANDING_ACTIVATED)
		standing_enter(cell, ue, direction, STANDING_ACTIVE);
	else if (state == STANDING_RELEASED)
		standing_stop(cell, ue, direction);
}

void standing_reserve(struct cell *cell, struct uplink_slot *uplink)
{
	uint16_t seats[SLOT_MAX_GRANTS];

	uplink->occasion_count = (uint8_t)calendar_due(&cell->occasions[UPLINK], uplink->slot,
						       seats, COUNT_OF(seats));
	for (size_t i = 0; i < uplink->occasion_count; i++) {
		const struct extent *extent = &cell->ues[seats[i]].link[UPLINK].standing.extent;

		grid_take_run(&uplink->grid, extent->symbols, extent->run);
	}
}

/* A block that still waits for feedback, or for another round, gives way. */
bool standing_free_process(struct cell *cell, struct ue *ue, enum direction direction,
			   uint8_t *harq)
{
	const struct harq *processes = &ue->link[direction].harq;
	int64_t period = ue_radio(ue)->grant_free.period_slots[direction];

	*harq = dedicated_grant_free_process(ue_radio(ue), direction, cell->now);
	outcome_free_process(cell, ue, direction, *harq);
	if (processes->busy >> *harq & 1) {
		feedback_expire_early(cell, ue, slot_add(cell->now, -2 * period));
		outcome_free_process(cell, ue, direction, *harq);
	}
	return !(processes->busy >> *harq & 1);
}

struct block_size standing_size(const struct ue *ue, enum direction direction)
{
	const struct standing *standing = &ue->link[direction].standing;
	const struct route *route = standing_route(ue, direction);

	return (struct block_size){
		standing->mcs_index, 0,
		size_bytes(route, standing->mcs_index, extent_res(&standing->extent, route), 1)};
}

/* The margin is there to be used by fades, so only one that eats most of it ends the grant. */
bool standing_suits_channel(const struct cell *cell, const struct ue *ue, enum direction direction)
{
	const struct standing *standing = &ue->link[direction].standing;
	const struct route *route = standing_route(ue, direction);
	struct prb_set prbs = extent_prbs(&standing->extent, route);
	float sinr_db = placement_likely_db(cell, ue, route, &standing->extent) -
			(route->reliable ? headroom_db : 0);

	return !prb_set_overlaps(&prbs, &cell->blocked) &&
	       size_highest_mcs(route, sinr_db) >= standing->mcs_index;
}

static float lasting_db(const struct cell *cell, const struct ue *ue, const struct route *route,
			const struct extent *extent)
{
	return MAX(placement_sinr_db(cell, ue, route, extent) - headroom_db,
		   placement_likely_db(cell, ue, route, extent) - deepest_margin_db);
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

/* The narrowest extent of the free blocks that holds a packet, and leaves others a quarter. */
bool standing_choose(const struct cell *cell, struct ue *ue, enum direction direction, uint32_t row,
		     struct slot slot, const struct prb_set *free)
{
	const struct route *route = standing_route(ue, direction);
	struct prb_set taken = prb_set_of((struct prb_run){0, cell->rbgs.prbs}), open = *free;
	const struct prb_set *held =
		&cell->standing_prbs[slot_in_period(slot, cell->carrier->tdd.slots)][direction];
	struct extent extent = {route->bitmaps ? FDRA_BITMAP : FDRA_RUN,
				route->bitmaps ? PLACEMENT_DCH : PLACEMENT_WIDEBAND, .layers = 1};
	uint32_t bytes = ue->group->standing_bytes[direction],
		 step = route->bitmaps ? cell->rbgs.size : 1;

	prb_set_remove(&open, held);
	prb_set_remove(&taken, &open);
	extent_set_row(&extent, route, row);
	for (uint32_t width = step; 4 * (prb_set_count(held) + width) <= 3U * cell->rbgs.prbs;
	     width += step) {
		struct block_size size;

		if (route->bitmaps)
			extent_set_rbgs(&extent, route,
					outermost(rbg_whole(&cell->rbgs) &
							  ~rbg_touched(&cell->rbgs, &taken),
						  width / step));
		else
			extent.run = placement_best_run(&cell->rbgs, NULL, &open, width);
		if (extent.run.count < width)
			return false;
		size = size_for(route, &extent, lasting_db(cell, ue, route, &extent), bytes);
		if (size.bytes >= bytes) {
			ue->link[direction].standing.extent = extent;
			ue->link[direction].standing.mcs_index = size.mcs_index;
			return true;
		}
	}
	return false;
}

struct grant *standing_release(struct cell *cell, struct ue *ue, enum direction direction,
			       uint32_t row)
{
	const struct route *route = standing_route(ue, direction);
	struct grant *grant = grant_open(cell, ue, route, row, ACK_RELEASE, NULL);

	if (!grant)
		return NULL;
	grant->pdcch.releases = true;
	grant->pdcch.dci.bwp = route->dedicated->bwp_id;
	grant->pdcch.dci.tdra_index = row;
	grant->pdcch.dci.tpc = DCI_TPC_KEEP;
	grant->pdcch.dci.ul_sch = 1;
	grant->transmission.rnti = ue->resources.cs_rnti;
	standing_enter(cell, ue, direction, STANDING_RELEASED);
	return grant;
}

static void run_occasions(struct cell *cell, enum direction direction)
{
	uint16_t seats[SLOT_MAX_GRANTS];
	size_t count = calendar_due(&cell->occasions[direction], cell->now, seats, COUNT_OF(seats));

	for (size_t i = 0; i < count; i++)
		if (ue_has_occasion(&cell->ues[seats[i]], direction, cell->now))
			(direction == DOWNLINK
				 ? standing_downlink_occasion
				 : standing_uplink_occasion)(cell, &cell->ues[seats[i]]);
}

void standing_schedule(struct cell *cell)
{
	uint32_t items[HEAP_WALK_STEPS];
	const struct heap_entry *entry;
	struct heap_walk walk;
	size_t count = 0;

	if (!cell->config->rrm->sps_ues)
		return;
	run_occasions(cell, DOWNLINK);
	run_occasions(cell, UPLINK);
	for (heap_walk_start(&walk, &cell->restless);
	     cell_has_pdcch(cell) && (entry = heap_walk_next(&walk));)
		items[count++] = entry->item;
	for (size_t i = 0; i < count; i++)
		(items[i] % DIRECTIONS == DOWNLINK
			 ? standing_downlink_decide
			 : standing_uplink_decide)(cell, &cell->ues[items[i] / DIRECTIONS]);
}
