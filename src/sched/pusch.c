#include "sched/pusch.h"

#include "nr/processing.h"
#include "sched/ack.h"
#include "sched/fit.h"
#include "sched/placement.h"
#include "sched/size.h"
#include "sched/uci.h"
#include "sched/waiting.h"

/* One UE's grant in the making. */
struct request {
	const struct cell *cell;
	const struct ue *ue;
	const struct route *route;
	const struct uplink_slot *uplink;
	struct prb_set free;
};

bool pusch_is_possible(struct cell *cell, const struct ue *ue, const struct route *route,
		       uint32_t row, uint32_t end_symbol)
{
	const struct time_row *time = &route->link->rows[row];
	struct slot slot = slot_add(cell->now, time->k2);
	uint16_t symbols = time_row_symbols(time);
	bool starts_with_dmrs =
		time->mapping == MAPPING_B && (!route->signal.fallback || time->length > 2);
	const struct uplink_slot *uplink;

	if (symbols & ~carrier_symbols(cell->carrier, slot, UPLINK) ||
	    !ue_is_free_from(ue, UPLINK, slot, route->tier == TIER_MINI ? time->start : 0) ||
	    !processing_fits(processing_pusch_halves(route->radio, starts_with_dmrs), end_symbol,
			     time->k2, time->start))
		return false;
	uplink = cell_open_uplink(cell, slot);
	return uplink->pusch_count < SLOT_MAX_GRANTS &&
	       !(symbols & (uci_periodic_symbols(ue, slot) | ack_symbols(uplink, ue)));
}

static struct prb_set free_prbs(const struct cell *cell, const struct uplink_slot *uplink,
				uint16_t symbols)
{
	struct prb_set free = prb_set_of((struct prb_run){0, cell->carrier->prbs});
	struct prb_set granted = grid_taken(&uplink->grid, symbols),
		       periodic = grid_taken(&cell->periodic_pucch, symbols);

	prb_set_remove(&free, &granted);
	prb_set_remove(&free, &periodic);
	prb_set_remove(&free, &cell->blocked);
	return free;
}

static void pick(const struct request *request, uint32_t width, struct extent *extent)
{
	if (extent->shape == SHAPE_CHANNELS)
		channels_pick(&request->uplink->channels, request->route, &request->free, width,
			      extent);
	else
		extent->run =
			placement_best_run(&request->cell->rbgs,
					   placement_sounding(request->cell, request->ue, extent),
					   &request->free, width);
}

static uint32_t bytes_on(const struct request *request, const struct extent *extent)
{
	return size_largest(request->route, extent,
			    placement_sinr_db(request->cell, request->ue, request->route, extent))
		.bytes;
}

/* The fewest blocks that hold what waits, or all that can be had. */
static void pick_for_backlog(const struct request *request, struct extent *extent)
{
	const struct route *route = request->route;
	uint32_t bytes = waiting_bytes(request->ue, UPLINK), low = 1, high;
	struct fit fit = {0};

	pick(request, PRB_MAX, extent);
	high = extent->run.count;
	if (fit_applies(route, bytes) && !placement_sounding(request->cell, request->ue, extent))
		fit_try(&fit, request->cell, request->ue, route, *extent, bytes, high);
	if (fit.cost)
		low = high = fit.extent.run.count;
	else if (!high || bytes_on(request, extent) < bytes)
		return;
	while (low < high) {
		uint32_t middle = (low + high) / 2;

		pick(request, middle, extent);
		if (bytes_on(request, extent) < bytes ||
		    extent_res(extent, route) < route->least_res)
			low = middle + 1;
		else
			high = middle;
	}
	pick(request, high, extent);
}

/* The failed groups keep their symbols and take fewer blocks. */
static bool pick_again(const struct request *request, const struct harq_block *block,
		       struct extent *extent)
{
	uint32_t per_prb = extent_res_per_prb(extent, request->route),
		 width = block->first.run.count;

	if (block->size_known)
		width = div_ceil(harq_pending_res(block, request->route->cbgs), per_prb);
	else if (per_prb * width != block->data_res)
		return false; /* a UE that missed the first DCI would find another size */
	pick(request, width, extent);
	return extent->run.count == width;
}

bool pusch_place(struct cell *cell, const struct ue *ue, const struct route *route,
		 const struct harq_block *block, uint32_t row, struct extent *extent)
{
	struct request request = {
		cell,
		ue,
		route,
		cell_open_uplink(cell, slot_add(cell->now, route->link->rows[row].k2)),
		{{0}}};

	*extent = placement_start(cell, ue, route);
	extent_set_row(extent, route, row);
	request.free = free_prbs(cell, request.uplink, extent->symbols);
	if (extent->shape == SHAPE_CHANNELS && route->tier != TIER_MINI)
		pick(&request, 1, extent);
	if (extent->shape == SHAPE_CHANNELS && !extent->run.count) {
		extent->shape = SHAPE_RUN;
		extent->placement = PLACEMENT_WIDEBAND;
	}
	if (block)
		return pick_again(&request, block, extent);
	pick_for_backlog(&request, extent);
	return extent_res(extent, route) >= route->least_res;
}
