#include "sched/refit.h"

#include "sched/placement.h"

/* Gives the extent `count` RBGs of `free`. Without a Dch it takes what there is: waiting costs
 * more. */
static void pick_rbgs(const struct cell *cell, const struct failed_block *failed, uint32_t free,
		      uint32_t count, struct extent *extent)
{
	uint32_t rbgs;

	placement_pick(cell, failed->ue, failed->route, count * cell->rbgs.size, extent);
	rbgs = extent->rbgs & free;
	while (count_bits(rbgs) > count)
		rbgs &= rbgs - 1;
	rbgs |= placement_best_rbgs(&failed->ue->downlink, free & ~rbgs, count - count_bits(rbgs));
	extent_set_rbgs(extent, failed->route, rbgs);
}

bool refit_same_size(const struct cell *cell, const struct failed_block *failed,
		     struct extent *extent)
{
	const struct extent *first = &failed->block->first;
	uint32_t free = rbg_grid_free(&cell->downlink.rbgs, first->symbols),
		 whole = rbg_whole(&cell->rbgs);

	*extent = *first;
	if (first->shape != FDRA_BITMAP) {
		placement_pick(cell, failed->ue, failed->route, first->run.count, extent);
	} else {
		pick_rbgs(cell, failed, free & whole, count_bits(first->rbgs & whole), extent);
		extent_set_rbgs(extent, failed->route,
				extent->rbgs | (first->rbgs & ~whole & free));
	}
	return extent->run.count == first->run.count;
}

static void pick_contiguous(const struct cell *cell, const struct route *route, uint32_t width,
			    struct extent *extent)
{
	struct prb_set free = rbg_prbs(
		&cell->rbgs, rbg_grid_free(&cell->downlink.rbgs, cell->downlink.data_symbols));
	struct prb_set run = prb_set_of(placement_best_run(&cell->rbgs, NULL, &free, width));

	extent_set_rbgs(extent, route, rbg_touched(&cell->rbgs, &run));
}

/* Gives the extent, in its symbols, up to `most` blocks for the failed groups. Returns its
 * elements. */
static uint32_t fill(const struct cell *cell, const struct failed_block *failed,
		     struct refit_wish wish, uint32_t most, struct extent *extent)
{
	const struct route *route = failed->route;
	uint32_t per_prb = extent_res_per_prb(extent, route),
		 free = rbg_grid_free(&cell->downlink.rbgs, extent->symbols);
	uint32_t width =
		per_prb ? MIN(div_ceil(harq_pending_res(failed->block, route->cbgs), per_prb), most)
			: 0;

	if (extent->shape != FDRA_BITMAP)
		placement_pick(cell, failed->ue, route, width, extent);
	else if (wish.rbgs)
		extent_set_rbgs(extent, route, wish.rbgs & ~free ? 0 : wish.rbgs);
	else if (wish.contiguous)
		pick_contiguous(cell, route, width, extent);
	else
		pick_rbgs(cell, failed, free, div_ceil(width, cell->rbgs.size), extent);
	return per_prb * extent->run.count;
}

static bool suits_layout(const struct cell *cell, enum layout layout, const struct tdra *tdra)
{
	uint16_t symbols = cell->downlink.data_symbols;

	if (tdra_symbols(tdra) & ~symbols)
		return false;
	return layout == LAYOUT_END ? !(symbols >> tdra_end(tdra)) : tdra->mapping == MAPPING_A;
}

/* The blocks that the failed groups may take before they must take more symbols. */
static uint32_t kept_width(const struct cell *cell, const struct harq_block *block,
			   struct refit_wish wish)
{
	enum split split = wish.keeps_symbols ? SPLIT_FREQUENCY : cell->config->scheduler.split;

	return split == SPLIT_FREQUENCY
		       ? 0
		       : div_ceil(block->first.run.count, split == SPLIT_BOTH ? 2 : 1);
}

/* NR has only its rows: the shortest that holds the groups at that width, or else the roomiest. */
static uint32_t fit_row(const struct cell *cell, const struct failed_block *failed,
			struct refit_wish wish, struct extent *extent)
{
	const struct pxsch_config *pxsch = failed->route->pxsch;
	uint32_t needed = harq_pending_res(failed->block, failed->route->cbgs), best_merit = 0,
		 best_res = 0;
	struct extent trial = *extent;

	for (uint32_t row = 0; row < pxsch->tdra_count; row++) {
		uint32_t length = pxsch->tdras[row].length, res, merit;

		if (!suits_layout(cell, wish.layout, &pxsch->tdras[row]))
			continue;
		extent_set_row(&trial, failed->route, row);
		res = fill(cell, failed, wish, kept_width(cell, failed->block, wish), &trial);
		merit = needed + 2 * SLOT_SYMBOLS - length;
		if (res < needed) {
			res = fill(cell, failed, wish, PRB_MAX, &trial);
			merit = res < needed ? res : needed + length;
		}
		if (merit > best_merit) {
			*extent = trial;
			best_merit = merit;
			best_res = res;
		}
	}
	return best_res;
}

/* A row names its blocks itself, so more than the failed ones may have to go. */
static uint16_t choose_table_row(const struct extension *extension, struct harq_block *block,
				 uint8_t all)
{
	const struct layout_table *table =
		&extension->layout_tables[extension->layout - LAYOUT_TABLE];
	const struct layout_row *row = layout_table_find(table, block->pending_cbgs);

	block->pending_cbgs = row ? row->blocks & all : all;
	return (uint16_t)(row ? row - table->rows + 1 : 0);
}

static uint32_t fit_units(const struct cell *cell, const struct failed_block *failed,
			  struct refit_wish wish, struct extent *extent)
{
	const struct route *route = failed->route;
	const struct extension *extension = route->dedicated->extension;
	uint8_t all = harq_all_cbgs(failed->block, route->cbgs), row;
	bool is_free = extension->mapping == MAPPING_FORM_INDEX ||
		       extension->mapping == MAPPING_FORM_BITMAP;
	enum layout layout = is_free ? wish.layout : extension->layout;

	if (!route_longest_row(route, cell->downlink.data_symbols, &row))
		return 0;
	if (wish.keeps_symbols && is_free) {
		extent_set_row(extent, route, row);
		return fill(cell, failed, wish, PRB_MAX, extent);
	}
	extent->row = row;
	extent->mapping = extension->mapping == MAPPING_FORM_ROW
				  ? choose_table_row(extension, failed->block, all)
				  : (uint16_t)layout;
	extent->symbols = extension_layout_symbols(extension, layout, &route->pxsch->tdras[row],
						   count_bits(all), failed->block->pending_cbgs);
	return fill(cell, failed, wish, PRB_MAX, extent);
}

/* At worst, the groups go on half the resources that they had. */
bool refit_failed_part(const struct cell *cell, const struct failed_block *failed,
		       struct refit_wish wish, struct extent *extent)
{
	const struct route *route = failed->route;
	uint32_t res;

	*extent = placement_start(cell, failed->ue, route);
	extent->layers = failed->block->first.layers;
	/* The parts of a Dch block are cut from all its symbols, so a layout needs whole blocks. */
	if (extent->shape == FDRA_DCH)
		placement_leave_channels(route, extent);
	res = (route->dedicated->extension ? fit_units : fit_row)(cell, failed, wish, extent);
	return 2 * res >= harq_pending_res(failed->block, route->cbgs);
}
