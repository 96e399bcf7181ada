#include "sched/pdsch/retx_allocation.h"

#include "sched/grid/run.h"
#include "sched/link_adaptation/estimate.h"
#include "sched/pdsch/prbs.h"

/* A retransmission of failed CBGs in the making. */
struct request {
	const struct dl_grid *grid;
	const struct harq_tb *tb;
	struct retx_layout wanted;
};

/* Exactly `count` RBGs of `free`, where a Dch would round up to whole sets. */
static void pick_rbgs(const struct dl_grid *grid, const struct harq_tb *tb, uint32_t free,
		      uint32_t count, struct allocation *allocation)
{
	uint32_t rbgs;

	pdsch_pick_prbs(grid, tb->ue, tb->bearer, count * grid->params->rbgs.size, allocation);
	rbgs = allocation->rbgs & free;
	while (count_bits(rbgs) > count)
		rbgs &= rbgs - 1;
	rbgs |= dl_channel_best_rbgs(&tb->ue->link->dl, free & ~rbgs, count - count_bits(rbgs));
	allocation_set_rbgs(allocation, tb->bearer, rbgs);
}

bool retx_allocate_whole(const struct dl_grid *grid, const struct harq_tb *tb,
			 struct allocation *allocation)
{
	const struct allocation *first = &tb->process->first;
	uint32_t free = dl_grid_free_rbgs(grid, first->symbols),
		 whole = rbg_whole(&grid->params->rbgs);

	*allocation = *first;
	if (first->fdra == FDRA_BITMAP) {
		pick_rbgs(grid, tb, free & whole, count_bits(first->rbgs & whole), allocation);
		allocation_set_rbgs(allocation, tb->bearer,
				    allocation->rbgs | (first->rbgs & ~whole & free));
	} else {
		pdsch_pick_prbs(grid, tb->ue, tb->bearer, first->run.count, allocation);
	}
	return allocation->run.count == first->run.count;
}

static uint32_t contiguous_rbgs(const struct dl_grid *grid, uint32_t width)
{
	const struct rbg_layout *rbgs = &grid->params->rbgs;
	struct prb_set free = rbg_prbs(rbgs, dl_grid_free_rbgs(grid, grid->slot.data_symbols));
	struct prb_set run = prb_set_of(run_first_fit(&free, width));

	return rbg_touched(rbgs, &run);
}

/* Gives the allocation, in its symbols, up to `most_prbs`. Returns its resource elements. */
static uint32_t pick_prbs(const struct request *request, uint32_t most_prbs,
			  struct allocation *allocation)
{
	const struct dl_grid *grid = request->grid;
	const struct harq_tb *tb = request->tb;
	uint32_t per_prb = allocation_res_per_prb(allocation, tb->bearer);
	uint32_t free = dl_grid_free_rbgs(grid, allocation->symbols), wanted = request->wanted.rbgs;
	uint32_t width = per_prb ? MIN(div_ceil(harq_pending_res(tb), per_prb), most_prbs) : 0;

	if (allocation->fdra != FDRA_BITMAP)
		pdsch_pick_prbs(grid, tb->ue, tb->bearer, width, allocation);
	else if (wanted)
		allocation_set_rbgs(allocation, tb->bearer, wanted & ~free ? 0 : wanted);
	else if (request->wanted.is_contiguous)
		allocation_set_rbgs(allocation, tb->bearer, contiguous_rbgs(grid, width));
	else
		pick_rbgs(grid, tb, free, div_ceil(width, grid->params->rbgs.size), allocation);
	return per_prb * allocation->run.count;
}

static bool suits_layout(const struct request *request, const struct tdra *tdra)
{
	uint16_t symbols = request->grid->slot.data_symbols;

	if (tdra_symbols(tdra) & ~symbols)
		return false;
	return request->wanted.layout == LAYOUT_END ? !(symbols >> tdra_end(tdra))
						    : tdra->mapping == MAPPING_A;
}

/* The PRBs that the failed CBGs may take before they must take more symbols. */
static uint32_t kept_width(const struct request *request)
{
	enum split split = request->grid->params->config->scheduler.split;

	if (request->wanted.keeps_symbols || split == SPLIT_FREQUENCY)
		return 0;
	return div_ceil(request->tb->process->first.run.count, split == SPLIT_BOTH ? 2 : 1);
}

/* NR has only its TDRAs: the shortest that holds the CBGs at that width, or else the roomiest. */
static uint32_t choose_tdra(const struct request *request, struct allocation *allocation)
{
	const struct bearer *bearer = request->tb->bearer;
	uint32_t needed = harq_pending_res(request->tb), best_merit = 0, best_res = 0;
	struct allocation trial = *allocation;

	for (uint32_t i = 0; i < bearer->pxsch->tdra_count; i++) {
		uint32_t length = bearer_tdra(bearer, i)->length, res, merit;

		if (!suits_layout(request, bearer_tdra(bearer, i)))
			continue;
		allocation_set_tdra(&trial, bearer, i);
		res = pick_prbs(request, kept_width(request), &trial);
		merit = needed + 2 * SLOT_SYMBOLS - length;
		if (res < needed) {
			res = pick_prbs(request, PRB_MAX, &trial);
			merit = res < needed ? res : needed + length;
		}
		if (merit > best_merit) {
			*allocation = trial;
			best_merit = merit;
			best_res = res;
		}
	}
	return best_res;
}

/* A row of a user's layout table names its CBGs itself, so more than the failed ones may go. */
static uint16_t choose_table_row(const struct harq_tb *tb)
{
	const struct extension *extension = tb->bearer->dedicated->extension;
	const struct layout_table *table =
		&extension->layout_tables[extension->layout - LAYOUT_TABLE];
	const struct layout_row *row = layout_table_find(table, tb->process->pending_cbgs);

	harq_resend_cbgs(tb, row ? row->cbgs : harq_all_cbgs(tb));
	return (uint16_t)(row ? row - table->rows + 1 : 0);
}

/* The extended profile keeps the longest TDRA, and its layout names some of the symbols. */
static uint32_t choose_symbols(const struct request *request, struct allocation *allocation)
{
	const struct harq_tb *tb = request->tb;
	const struct extension *extension = tb->bearer->dedicated->extension;
	bool is_in_dci = extension->mapping == MAPPING_FORM_INDEX ||
			 extension->mapping == MAPPING_FORM_BITMAP;
	enum layout layout = is_in_dci ? request->wanted.layout : extension->layout;
	uint8_t tdra_index;

	if (!bearer_longest_tdra(tb->bearer, request->grid->slot.data_symbols, &tdra_index))
		return 0;
	allocation_set_tdra(allocation, tb->bearer, tdra_index);
	if (!request->wanted.keeps_symbols || !is_in_dci) {
		allocation->mapping = extension->mapping == MAPPING_FORM_ROW ? choose_table_row(tb)
									     : (uint16_t)layout;
		allocation->symbols = extension_layout_symbols(
			extension, layout, bearer_tdra(tb->bearer, tdra_index),
			count_bits(harq_all_cbgs(tb)), tb->process->pending_cbgs);
	}
	return pick_prbs(request, PRB_MAX, allocation);
}

/* Whole RBGs would at least double what such a TB costs. */
static bool was_narrow_run(const struct dl_grid *grid, const struct harq_tb *tb)
{
	const struct allocation *first = &tb->process->first;

	return first->fdra == FDRA_RUN && 2U * first->run.count <= grid->params->rbgs.size;
}

/* At worst, the CBGs go on half the resource elements that they had. */
bool retx_allocate_cbgs(const struct dl_grid *grid, const struct harq_tb *tb,
			struct retx_layout wanted, struct allocation *allocation)
{
	const struct request request = {grid, tb, wanted};
	uint32_t res;

	*allocation = estimate_start_allocation(tb->ue, tb->bearer);
	allocation->layers = tb->process->first.layers;

	/* A layout needs whole PRBs, since the parts of a Dch are cut from all of a PRB's symbols.
	 */
	if (allocation->fdra == FDRA_DCH)
		allocation_leave_dchs(allocation, tb->bearer);
	if (allocation->fdra == FDRA_BITMAP && was_narrow_run(grid, tb) && !wanted.rbgs) {
		allocation->fdra = FDRA_RUN;
		allocation->placement = tb->process->first.placement;
	}
	res = tb->bearer->dedicated->extension ? choose_symbols(&request, allocation)
					       : choose_tdra(&request, allocation);
	return 2 * res >= harq_pending_res(tb);
}
