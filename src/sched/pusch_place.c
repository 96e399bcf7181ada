#include "sched/pusch_place.h"

#include "sched/fit.h"
#include "sched/placement.h"
#include "sched/size.h"

enum {
	LAYERED_BYTES = 1000 /* less than this goes on one layer, which is the sturdiest */
};

/* A layer more must promise this much, since it leaves each less diversity than its SINR shows. */
static const float layer_gain = 1.05F;

/* One UE's grant in the making. */
struct request {
	const struct cell *cell;
	const struct ue *ue;
	const struct route *route;
	const struct uplink_slot *uplink;
	struct prb_set free;
	struct pusch_place *place;
};

static void pick(const struct request *request, uint32_t width)
{
	struct extent *extent = &request->place->extents[0];

	if (extent->shape == FDRA_DCH)
		channels_pick(&request->uplink->channels, request->route, &request->free, width,
			      extent);
	else
		extent->run =
			placement_best_run(&request->cell->rbgs,
					   placement_sounding(request->cell, request->ue, extent),
					   &request->free, width);
	request->place->extents[1].run = extent->run;
}

/* A Dch has one layer, and only in a whole slot with a set to spare. */
static struct request start(struct cell *cell, const struct ue *ue, const struct route *route,
			    uint32_t row, const uint8_t layers[2], struct pusch_place *place)
{
	struct request request = {
		cell, ue, route,
		cell_open_uplink(cell, slot_add(cell->now, route->pxsch->tdras[row].k2)),
		.place = place};
	struct extent *extent = &place->extents[0];

	*extent = placement_start(cell, ue, route);
	extent_set_row(extent, route, row);
	request.free = cell_free_uplink(cell, request.uplink, extent->symbols);
	if (extent->shape == FDRA_DCH && route->tier != TIER_MINI && layers[0] + layers[1] == 1)
		pick(&request, 1);
	if (extent->shape == FDRA_DCH && !extent->run.count) {
		extent->shape = FDRA_RUN;
		extent->placement = PLACEMENT_WIDEBAND;
	}
	place->count = layers[1] ? 2 : 1;
	place->extents[1] = *extent;
	for (uint8_t i = 0; i < 2; i++) {
		place->extents[i].codeword = i;
		place->extents[i].layers = layers[i];
		place->extents[i].other_layers = layers[1 - i];
	}
	return request;
}

/* The layers of each codeword that carry most. The first, stronger one gets an odd layer. */
static void choose_layers(const struct ue *ue, const struct route *route, uint8_t layers[2])
{
	const struct mcs_table *table = route->table.table;
	uint16_t free_processes =
		(uint16_t) ~(ue->link[UPLINK].harq.busy | ue->link[UPLINK].harq.reserved);
	bool has_two = route->pxsch->extended.second_codeword;
	float top = (float)mcs_efficiency(table->entry[table->count - 1]), best = 0;

	for (uint8_t all = 1;
	     all <= route->max_layers && (all == 1 || !has_two || count_bits(free_processes) > 1);
	     all++) {
		const uint8_t trial[2] = {has_two ? all - all / 2 : all, has_two ? all / 2 : 0};
		float bits = 0;

		for (uint32_t i = 0; i < 2; i++)
			bits += (float)trial[i] *
				MIN(link_efficiency(sight_codeword_db(&ue->uplink, i, all)), top);
		if (bits > best * layer_gain) {
			layers[0] = trial[0];
			layers[1] = trial[1];
			best = bits;
		}
	}
}

/* 0 unless each codeword has a block of some use. */
static uint32_t bytes_on(const struct request *request)
{
	const struct route *route = request->route;
	uint32_t all = 0;

	for (const struct extent *extent = request->place->extents;
	     extent < request->place->extents + request->place->count; extent++) {
		uint32_t bytes = extent_res(extent, route) < route->least_res
					 ? 0
					 : size_for(route, extent,
						    placement_sinr_db(request->cell, request->ue,
								      route, extent),
						    UINT32_MAX)
						   .bytes;

		if (!bytes)
			return 0;
		all += bytes;
	}
	return all;
}

/* The fewest blocks that hold `bytes`, of the `most` that do. */
static uint32_t narrowest(const struct request *request, uint32_t bytes, uint32_t most)
{
	const struct extent *extent = &request->place->extents[0];
	struct fit fit = {0};

	if (fit_applies(request->route, bytes) && request->place->count == 1 &&
	    !placement_sounding(request->cell, request->ue, extent))
		fit_try(&fit, request->cell, request->ue, request->route, *extent, bytes, most);
	if (fit.cost)
		return fit.extent.run.count;
	for (uint32_t low = 1; low < most;) {
		uint32_t middle = (low + most) / 2;

		pick(request, middle);
		if (bytes_on(request) < bytes)
			low = middle + 1;
		else
			most = middle;
	}
	return most;
}

bool pusch_place_new(struct cell *cell, const struct ue *ue, const struct route *route,
		     uint32_t row, uint32_t bytes, uint16_t uci_bits, struct pusch_place *place)
{
	uint8_t layers[2] = {1, 0};
	struct request request;
	uint32_t most;

	if (bytes >= LAYERED_BYTES && route->max_layers > 1)
		choose_layers(ue, route, layers);
	request = start(cell, ue, route, row, layers, place);
	place->extents[0].uci_bits = place->extents[1].uci_bits = uci_bits;
	pick(&request, PRB_MAX);
	most = bytes_on(&request);
	if (most > bytes)
		pick(&request, narrowest(&request, bytes, place->extents[0].run.count));
	return most > 0;
}

/*
 * A UE that has the first DCI keeps the size, so failed groups take fewer blocks, and two failed
 * codewords one layer each: that doubles its power, and gives it more diversity.
 */
bool pusch_place_again(struct cell *cell, const struct ue *ue, const struct route *route,
		       uint32_t row, const struct harq_block *const blocks[2],
		       struct pusch_place *place)
{
	const struct harq_block *block = blocks[0];
	bool narrows = blocks[1] && block->size_known &&
		       route->dedicated->extension->uci.counting != UCI_COUNTING_FIXED;
	const uint8_t layers[2] = {narrows ? 1 : block->first.layers,
				   !blocks[1] ? 0
				   : narrows  ? 1
					      : blocks[1]->first.layers};
	struct request request = start(cell, ue, route, row, layers, place);
	uint32_t per_prb = extent_res_per_prb(&place->extents[0], route),
		 width = block->first.run.count;

	if (!per_prb)
		return false;
	if (!block->size_known && per_prb * width != block->data_res)
		return false; /* a UE that missed the first DCI would find another size */
	if (block->size_known)
		width = MIN(div_ceil(harq_pending_res(block, route->cbgs), per_prb), width);
	pick(&request, width);
	/* Another slot's UCI or SRS may have left less room than the block first had. */
	return block->size_known ? 2U * place->extents[0].run.count >= width
				 : place->extents[0].run.count == width;
}
