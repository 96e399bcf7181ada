#include "sched/uplink.h"

#include "sched/grant.h"
#include "sched/outcome.h"
#include "sched/placement.h"
#include "sched/pusch.h"
#include "sched/waiting.h"

/* One coming slot, while it is granted. */
struct target {
	struct cell *cell;
	uint32_t k2;
	uint32_t cces_before; /* in use before any uplink grant */
};

/* The row with the same start and delay that is `length` symbols long. */
static bool find_twin(const struct link_radio *link, uint32_t length, uint8_t *row)
{
	const struct time_row *model = &link->rows[*row];

	for (uint8_t i = 0; i < link->row_count; i++) {
		if (link->rows[i].k2 == model->k2 && link->rows[i].start == model->start &&
		    link->rows[i].length == length) {
			*row = i;
			return true;
		}
	}
	return false;
}

/* The UE's row for the target: a symbol shorter before SRS, and a block's own for its sake. */
static bool choose_row(const struct target *target, const struct ue *ue,
		       const struct harq_block *block, uint8_t *row)
{
	const struct cell *cell = target->cell;
	const struct link_radio *link = &ue_radio(ue)->link[UPLINK];

	FOR_EACH_BIT(i,
		     ue->group->pusch_rows[slot_in_period(cell->now, cell->carrier->tdd.slots)]) {
		if (link->rows[i].k2 != target->k2)
			continue;
		*row = (uint8_t)i;
		if (block && !block->size_known)
			return find_twin(link, count_bits(block->first.symbols), row);
		if (cell_sounds_in(cell, slot_add(cell->now, target->k2)))
			find_twin(link, link->rows[i].length - 1U, row);
		return true;
	}
	return false;
}

/* While downlink data is yet to be served, the uplink leaves it half of the PDCCH. */
static bool has_control_room(const struct target *target, const struct route *route)
{
	const struct cell *cell = target->cell;
	uint32_t cces = coreset_cces(&route->radio->coresets[route->space->coreset]);

	return route->tier != TIER_BULK || cell->first_served == DOWNLINK ||
	       !heap_top(&cell->waiting[DOWNLINK]) ||
	       2 * (cell->downlink.used_cces - target->cces_before) < cces;
}

/* Finds resources and a DCI for the block on this process, or with NULL for a new one. */
static struct grant *open_grant(const struct target *target, struct ue *ue,
				const struct route *route, const struct harq_block *block,
				struct extent *extent)
{
	struct cell *cell = target->cell;
	const struct harq *harq = &ue->link[UPLINK].harq;
	uint8_t row;

	if (!has_control_room(target, route) || !choose_row(target, ue, block, &row) ||
	    !pusch_is_possible(cell, ue, route, row, count_bits(route_pdcch_symbols(route))) ||
	    !pusch_place(cell, ue, route, block, row, extent))
		return NULL;
	return grant_open(cell, ue, route, row,
			  block ? (uint32_t)(block - harq->block) : harq_next(harq), NULL);
}

static void resend_blocks(const struct target *target, enum tier tier)
{
	struct failed_block failed[HEAP_WALK_STEPS];
	size_t count = outcome_list_failed(target->cell, UPLINK, tier, failed);

	for (size_t i = 0; i < count; i++) {
		struct extent extent;
		struct grant *grant =
			open_grant(target, failed[i].ue, failed[i].route, failed[i].block, &extent);

		if (!grant)
			continue;
		grant_complete(target->cell, grant, &extent);
		outcome_resent(target->cell, &failed[i]);
	}
}

static void grant_new_block(const struct target *target, struct ue *ue)
{
	struct cell *cell = target->cell;
	const struct route *route = ue_lead_route(ue, UPLINK);
	struct extent extent;
	struct grant *grant = open_grant(target, ue, route, NULL, &extent);

	if (!grant)
		return;
	grant_start_block(cell, ue, UPLINK, &extent,
			  size_for(route, &extent, placement_sinr_db(cell, ue, route, &extent),
				   waiting_bytes(ue, UPLINK)));
	grant_complete(cell, grant, &extent);
}

/* From the best rank down, as long as the UEs are of this tier or a better one. */
static void grant_new_blocks(const struct target *target, const struct heap *waiting,
			     enum tier tier)
{
	struct ue *ues[SLOT_MAX_GRANTS];
	const struct heap_entry *entry;
	struct heap_walk walk;
	size_t count = 0;

	heap_walk_start(&walk, waiting);
	while (count < COUNT_OF(ues) && (entry = heap_walk_next(&walk)) &&
	       ue_lead_route(&target->cell->ues[entry->item], UPLINK)->tier <= tier)
		ues[count++] = &target->cell->ues[entry->item];
	for (size_t i = 0; i < count; i++)
		grant_new_block(target, ues[i]);
}

/* Urgent traffic that no mini-slot could reach, across a run of uplink slots, takes a whole one. */
void uplink_schedule(struct cell *cell)
{
	uint32_t cces_before = cell->downlink.used_cces;

	FOR_EACH_BIT(k2, cell->due_k2s[slot_in_period(cell->now, cell->carrier->tdd.slots)]) {
		const struct target target = {cell, (uint32_t)k2, cces_before};

		for (enum tier tier = 0; tier < TIERS; tier++) {
			resend_blocks(&target, tier);
			grant_new_blocks(&target,
					 tier == TIER_MINI ? &cell->waiting_mini[UPLINK]
							   : &cell->waiting[UPLINK],
					 tier);
		}
	}
}
