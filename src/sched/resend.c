#include "sched/resend.h"

#include "sched/grant.h"
#include "sched/outcome.h"
#include "sched/placement.h"

struct resend {
	const struct cell *cell;
	const struct ue *ue;
	const struct route *route;
	const struct link_radio *link;
	const struct harq_block *block;
};

static uint32_t free_in_row(const struct resend *resend, uint32_t row)
{
	return rbg_grid_free(&resend->cell->grid, time_row_symbols(&resend->link->rows[row]));
}

/* A retransmission that finds no Dch takes what there is: waiting would cost more. */
static uint32_t pick(const struct resend *resend, uint32_t free, uint32_t count)
{
	uint32_t rbgs = placement_pick(resend->cell, resend->ue, resend->route, free, count);

	FOR_EACH_BIT(rbg, resend->route->bitmap ? free & ~rbgs : 0)
		if (count_bits(rbgs) < count)
			rbgs |= 1U << rbg;
	return rbgs;
}

/* A UE that may have missed the first DCI must get the same size from this one. */
static bool fit_same_size(const struct resend *resend, struct extent *extent)
{
	const struct rbg_layout *layout = &resend->cell->rbgs;
	uint32_t prbs = resend->block->prbs, count = prbs / layout->size;
	uint32_t whole = layout->prbs / layout->size;
	uint32_t edge = prbs % layout->size ? 1U << whole : 0;
	uint32_t free = free_in_row(resend, resend->block->row);
	uint32_t rbgs = edge && !resend->route->bitmap
				? bit_run(whole - count, count)
				: pick(resend, free & bit_run(0, whole), count);

	while (count_bits(rbgs) > count)
		rbgs &= rbgs - 1;
	extent->row = resend->block->row;
	extent->rbgs = rbgs | edge;
	return !(extent->rbgs & ~free) && rbg_prb_count(layout, extent->rbgs) == prbs;
}

static bool suits_layout(const struct resend *resend, const struct time_row *row)
{
	const struct cell *cell = resend->cell;

	if (cell->config->scheduler.layout != LAYOUT_END)
		return row->mapping == MAPPING_A;
	return time_row_end(row) == SLOT_SYMBOLS || !cell->grid.free[time_row_end(row)];
}

/* The resent code blocks get as many resource elements as they had at first. */
static uint32_t needed_res(const struct resend *resend)
{
	const struct harq_block *block = resend->block;
	uint32_t blocks = block->code_blocks.count;

	return div_ceil(block->data_res * cbg_block_count(blocks, MAX(resend->route->cbgs, 1U),
							  block->pending_cbgs),
			blocks);
}

/* Fills `extent` for one row, on at most `most` RBGs, and returns its resource elements. */
static uint32_t try_row(const struct resend *resend, uint32_t row, uint32_t most,
			struct extent *extent)
{
	const struct rbg_layout *layout = &resend->cell->rbgs;
	uint32_t per_prb = route_res_per_prb(resend->route, resend->link, row, extent->layers);
	uint32_t count = div_ceil(needed_res(resend), per_prb * layout->size);

	extent->row = (uint8_t)row;
	extent->rbgs = pick(resend, free_in_row(resend, row), MIN(count, most));
	return per_prb * rbg_prb_count(layout, extent->rbgs);
}

/*
 * The failed code blocks keep their width in frequency and take the fewest symbols that hold them.
 * Failing that they take more RBGs, and at worst half the resources that they had.
 */
static bool fit_failed_part(const struct resend *resend, struct extent *extent)
{
	const struct time_row *rows = resend->link->rows;
	uint32_t needed = needed_res(resend), most = 0;
	uint32_t width = div_ceil(resend->block->prbs, resend->cell->rbgs.size);
	struct extent trial = *extent, widest = *extent;

	for (uint32_t row = 0; row < resend->link->row_count; row++) {
		uint32_t res;

		if (!suits_layout(resend, &rows[row]) ||
		    (extent->rbgs && rows[row].length >= rows[extent->row].length))
			continue;
		if (try_row(resend, row, width, &trial) >= needed) {
			*extent = trial;
		} else if ((res = try_row(resend, row, RBG_MAX, &trial)) > most) {
			widest = trial;
			most = res;
		}
	}
	if (!extent->rbgs && 2 * most >= needed)
		*extent = widest;
	return extent->rbgs != 0;
}

static bool resend_block(struct cell *cell, struct ue *ue, uint32_t harq)
{
	const struct harq_block *block = &ue->link[DOWNLINK].harq.block[harq];
	const struct resend resend = {cell, ue, ue_route(ue, DOWNLINK, block->bearer),
				      &ue_radio(ue)->link[DOWNLINK], block};
	struct extent extent = {.layers = block->layers};
	struct grant *grant;

	if (slot_equal(ue->link[DOWNLINK].last_sent, cell->now) ||
	    !(block->size_known ? fit_failed_part(&resend, &extent)
				: fit_same_size(&resend, &extent)))
		return false;
	grant = grant_open_downlink(cell, ue, resend.route, extent.row, harq);
	if (grant)
		grant_complete(cell, grant, &extent);
	return grant != NULL;
}

void resend_schedule(struct cell *cell, bool urgent)
{
	struct failed_block failed[HEAP_WALK_STEPS];
	size_t count = outcome_list_failed(cell, DOWNLINK, urgent, failed);

	for (size_t i = 0; i < count; i++)
		if (resend_block(cell, failed[i].ue, failed[i].harq))
			outcome_resent(cell, DOWNLINK, failed[i]);
}
