#include "sched/grid/dl_grid.h"

#include <float.h>

enum {
	LOAD_MEMORY_SLOTS = 256
};

void dl_grid_bar(struct dl_grid *grid, const struct prb_set *prbs)
{
	grid->barred = *prbs;
	grid->barred_rbgs = rbg_touched(&grid->params->rbgs, prbs);
}

static void follow_mini_slot_load(struct dl_grid *grid)
{
	float mini_slots = (float)(grid->slot.amended_mini_slots + grid->slot.has_mini_slot);

	grid->mini_slot_load += (mini_slots - grid->mini_slot_load) / LOAD_MEMORY_SLOTS;
	if (grid->mini_slot_load < FLT_EPSILON)
		grid->mini_slot_load = 0; /* subnormal numbers are slow */
}

static void reserve_signal(struct dl_grid *grid, uint16_t symbols, struct prb_run run)
{
	struct prb_set prbs = prb_set_of(run);

	dl_grid_reserve(grid, symbols, &prbs, rbg_touched(&grid->params->rbgs, &prbs));
}

void dl_grid_open(struct dl_grid *grid, const struct slot_clock *clock)
{
	const struct cell_params *params = grid->params;
	const struct carrier *carrier = params->carrier;
	struct dl_slot *slot = &grid->slot;

	follow_mini_slot_load(grid);
	slot->data_symbols = clock_symbols(clock, DOWNLINK) & (uint16_t)~params->pdcch_symbols;
	if (slot_is_due(clock->now, carrier->csi_rs.when))
		slot->data_symbols &= (uint16_t)~symbol_run(carrier->csi_rs.symbol, 1);
	slot->has_mini_slot = false;
	slot->amended_mini_slots = 0;
	slot->freed_rbgs = 0;
	slot->dchs = (struct dch_pool){0};
	slot->dch_prbs = (struct prb_set){0};
	grid_clear(&slot->prbs);
	rbg_grid_open(&slot->rbgs, bit_run(0, params->rbgs.count) & ~grid->barred_rbgs,
		      slot->data_symbols);
	if (slot_is_due(clock->now, carrier->ssb.when))
		reserve_signal(grid, carrier->ssb.symbols, carrier->ssb.prbs);
	if (carrier_trs_symbols(carrier, clock->now))
		reserve_signal(grid, carrier->trs.symbols, carrier->trs.prbs);
	slot->puncturable = slot->rbgs;
}

struct prb_set dl_grid_free_prbs(const struct dl_grid *grid, uint16_t symbols)
{
	struct prb_set free = {0}, reserved = grid_reserved(&grid->slot.prbs, symbols);

	if (!(symbols & ~grid->slot.data_symbols))
		free = cell_params_all_prbs(grid->params);
	prb_set_remove(&free, &reserved);
	prb_set_remove(&free, &grid->barred);
	return free;
}

uint32_t dl_grid_puncturable_rbgs(const struct dl_grid *grid, uint16_t symbols)
{
	return rbg_grid_free(&grid->slot.puncturable, symbols) & rbg_whole(&grid->params->rbgs);
}

void dl_grid_reserve(struct dl_grid *grid, uint16_t symbols, const struct prb_set *prbs,
		     uint32_t rbgs)
{
	grid_reserve(&grid->slot.prbs, symbols, prbs);
	rbg_grid_reserve(&grid->slot.rbgs, symbols, rbgs);
}

void dl_grid_reserve_pdsch(struct dl_grid *grid, const struct transmission *sent,
			   const struct bearer *bearer, const struct allocation *allocation)
{
	struct dl_slot *slot = &grid->slot;

	if (sent->fdra == FDRA_DCH) {
		uint32_t rbgs = dch_pool_reserve(&slot->dchs, bearer, allocation);
		struct prb_set prbs = rbg_prbs(&grid->params->rbgs, rbgs);

		dl_grid_reserve(grid, sent->symbols, &prbs, rbgs);
	} else {
		dl_grid_reserve(grid, sent->symbols, &sent->prbs, sent->rbgs);
	}
	if (sent->placement == PLACEMENT_DCH && sent->fdra != FDRA_INTERLEAVED)
		prb_set_add(&slot->dch_prbs, &sent->prbs);
	if (sent->partial && sent->symbols != slot->data_symbols)
		slot->freed_rbgs |= sent->rbgs;
}

void dl_grid_reserve_pdcch(struct dl_grid *grid, const struct pdcch *pdcch)
{
	struct prb_set prbs = coreset_cce_prbs(pdcch->coreset, pdcch->cce, pdcch->level);

	rbg_grid_reserve(&grid->slot.puncturable, pdcch_symbol_mask(pdcch),
			 rbg_touched(&grid->params->rbgs, &prbs));
}

void dl_grid_count_mini_slot(struct dl_grid *grid, const struct slot_clock *clock)
{
	if (clock->is_amending)
		grid->slot.amended_mini_slots++;
	else
		grid->slot.has_mini_slot = true;
}

uint32_t dl_grid_stranded_prbs(const struct dl_grid *grid)
{
	struct prb_set stranded = dch_stranded(&grid->params->rbgs, &grid->slot.dch_prbs);

	return prb_set_count(&stranded);
}
