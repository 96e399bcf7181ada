#include "sched/grid/ul_grid.h"

#include <stdlib.h>

static void reserve_hops(struct grid *prbs, const struct pucch_resource *resource)
{
	for (uint32_t i = 0; i < 2; i++) {
		struct pucch_hop hop = pucch_hop(resource, i);

		grid_reserve_run(prbs, hop.symbols, hop.prbs);
	}
}

static void reserve_periodic_pucch(struct ul_grid *grid, const struct pucch_resource *resource)
{
	reserve_hops(&grid->periodic_pucch, resource);
	reserve_hops(&grid->not_for_pusch, resource);
}

void ul_grid_reserve_periodic(struct ul_grid *grid, const struct ue_resources *resources)
{
	if (resources->sr.when.period)
		reserve_periodic_pucch(grid, &resources->sr.resource);
	if (resources->csi.when.period)
		reserve_periodic_pucch(grid, &resources->csi.resource);
	if (resources->cs_rnti)
		reserve_periodic_pucch(grid, &resources->sps_ack);
	if (resources->srs.when.period)
		grid->has_srs[resources->srs.when.offset] = true;
}

/* Free UE indices have their resources too: a UE that comes must not meet an earlier grant. */
bool ul_grid_init(struct ul_grid *grid, const struct cell_params *params)
{
	struct prb_set edges = cell_params_all_prbs(params);
	struct prb_set middle = prb_set_of(params->config->rrm->pusch_prbs);

	grid->params = params;
	ring_init(&grid->ring);
	prb_set_remove(&edges, &middle);
	grid_reserve(&grid->not_for_pusch, SLOT_ALL_SYMBOLS, &edges);
	for (uint32_t index = 0; index < params->ue_capacity; index++) {
		struct ue_resources resources = rrm_pooled_resources(params->config, index);

		ul_grid_reserve_periodic(grid, &resources);
		resources.csi = rrm_pooled_short_csi(params->config, index);
		ul_grid_reserve_periodic(grid, &resources);
	}
	grid->cgs = calloc(MAX(params->ue_capacity, 1U), sizeof(*grid->cgs));
	return grid->cgs && calendar_init(&grid->cg_calendar, params->ue_capacity);
}

void ul_grid_free(struct ul_grid *grid)
{
	calendar_free(&grid->cg_calendar);
	free(grid->cgs);
}

void ul_grid_bar(struct ul_grid *grid, const struct prb_set *prbs)
{
	grid->barred = *prbs;
}

static void reserve_cg(struct ul_slot *slot, struct ul_cg cg)
{
	grid_reserve_run(&slot->prbs, cg.symbols, cg.prbs);
	slot->cg_count++;
}

void ul_grid_add_cg(struct ul_grid *grid, uint32_t ue_index, struct ul_cg cg, struct periodic when,
		    struct slot first, struct slot now)
{
	grid->cgs[ue_index] = cg;
	calendar_add(&grid->cg_calendar, ue_index, when);
	for (struct slot slot = first; slot_since(slot, now) <= MAX_K2; slot.count += when.period)
		if (ring_has(&grid->ring, slot))
			reserve_cg(&grid->slots[ring_index(slot)], cg);
}

void ul_grid_remove_cg(struct ul_grid *grid, uint32_t ue_index, struct periodic when)
{
	calendar_remove(&grid->cg_calendar, ue_index, when);
}

void ul_grid_start_slot(struct ul_grid *grid, struct slot slot)
{
	const struct carrier *carrier = grid->params->carrier;
	struct ul_slot *started = &grid->slots[ring_index(slot)];
	uint16_t prach_symbols = prach_in_slot(&carrier->common.prach, slot).symbols;
	uint16_t due[SLOT_MAX_GRANTS];
	size_t cg_count = calendar_due(&grid->cg_calendar, slot, due, COUNT_OF(due));

	started->slot = slot;
	started->symbols = carrier_symbols(carrier, slot, UPLINK);
	started->msg3_count = started->cg_count = 0;
	started->dchs = (struct dch_pool){0};
	grid_clear(&started->prbs);
	if (ul_grid_has_srs(grid, slot))
		grid_reserve_run(&started->prbs, symbol_run(carrier->srs.symbol, 1),
				 carrier->srs.prbs);
	if (prach_symbols)
		grid_reserve_run(&started->prbs, prach_symbols, carrier->common.prach.prbs);
	for (size_t i = 0; i < cg_count; i++)
		reserve_cg(started, grid->cgs[due[i]]);
}

struct prb_set ul_grid_free_prbs(const struct ul_grid *grid, const struct ul_slot *slot,
				 uint16_t symbols)
{
	struct prb_set free = cell_params_all_prbs(grid->params);
	struct prb_set reserved = grid_reserved(&slot->prbs, symbols);
	struct prb_set periodic = grid_reserved(&grid->not_for_pusch, symbols);

	prb_set_remove(&free, &reserved);
	prb_set_remove(&free, &periodic);
	prb_set_remove(&free, &grid->barred);
	return free;
}

bool ul_grid_pucch_is_free(struct ul_grid *grid, struct slot slot,
			   const struct pucch_resource *resource)
{
	for (uint32_t i = 0; i < 2; i++) {
		struct pucch_hop hop = pucch_hop(resource, i);

		if (hop.symbols & ~carrier_symbols(grid->params->carrier, slot, UPLINK) ||
		    !grid_run_is_free(&ul_grid_open(grid, slot)->prbs, hop.symbols, hop.prbs) ||
		    !grid_run_is_free(&grid->periodic_pucch, hop.symbols, hop.prbs))
			return false;
	}
	return true;
}

static struct ul_slot *open_to_write(struct ul_grid *grid, struct slot slot)
{
	ul_grid_open(grid, slot);
	return &grid->slots[ring_index(slot)];
}

void ul_grid_reserve(struct ul_grid *grid, struct slot slot, uint16_t symbols,
		     const struct prb_set *prbs)
{
	grid_reserve(&open_to_write(grid, slot)->prbs, symbols, prbs);
}

void ul_grid_reserve_pucch(struct ul_grid *grid, struct slot slot,
			   const struct pucch_resource *resource)
{
	reserve_hops(&open_to_write(grid, slot)->prbs, resource);
}

void ul_grid_reserve_pusch(struct ul_grid *grid, struct slot slot, const struct transmission *sent,
			   const struct bearer *bearer, const struct allocation *allocation)
{
	struct ul_slot *opened = open_to_write(grid, slot);
	struct prb_set prbs = sent->prbs;

	if (sent->fdra == FDRA_DCH)
		prbs = rbg_prbs(&grid->params->rbgs,
				dch_pool_reserve(&opened->dchs, bearer, allocation));
	grid_reserve(&opened->prbs, sent->symbols, &prbs);
}

void ul_grid_reserve_msg3(struct ul_grid *grid, struct slot slot, const struct transmission *sent)
{
	ul_grid_reserve(grid, slot, sent->symbols, &sent->prbs);
	open_to_write(grid, slot)->msg3_count++;
}
