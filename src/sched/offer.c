#include "sched/offer.h"

#include "sched/placement.h"
#include "sched/waiting.h"

static bool choose_row(const struct link_radio *link, uint16_t symbols, uint8_t *row)
{
	uint32_t longest = 0;

	for (uint8_t i = 0; i < link->row_count; i++) {
		if (time_row_symbols(&link->rows[i]) & ~symbols || link->rows[i].length <= longest)
			continue;
		longest = link->rows[i].length;
		*row = i;
	}
	return longest > 0;
}

static uint32_t res_on(const struct offer *offer, const struct cell *cell, uint32_t rbgs)
{
	return offer->res_per_prb * rbg_prb_count(&cell->rbgs, rbgs);
}

static struct block_size size_on(const struct offer *offer, const struct cell *cell, uint32_t rbgs)
{
	const struct ue *ue = offer->ue;
	uint32_t layers = offer->extent.layers;
	float sinr_db = placement_sinr_db(cell, ue, ue->link[DOWNLINK].lead, rbgs, layers);

	return grant_size(offer->route, sinr_db, res_on(offer, cell, rbgs), layers);
}

bool offer_init(struct offer *offer, const struct cell *cell, struct ue *ue, int64_t rank,
		uint16_t symbols)
{
	const struct link_radio *link = &ue_radio(ue)->link[DOWNLINK];
	const struct route *route = ue_route(ue, DOWNLINK, ue->link[DOWNLINK].lead);
	uint32_t rbgs = cell->rbgs.count;

	*offer = (struct offer){ue, route, rank, waiting_bytes(ue, DOWNLINK), .wanted_rbgs = rbgs};
	offer->extent.layers = MIN(ue->downlink.rank, route->max_layers);
	if (!choose_row(link, symbols, &offer->extent.row))
		return false;
	offer->res_per_prb =
		route_res_per_prb(route, link, offer->extent.row, offer->extent.layers);
	if (offer->bytes < TBS_MAX_BYTES)
		offer->wanted_rbgs = MIN(
			div_ceil(offer->bytes * rbgs, size_on(offer, cell, bit_run(0, rbgs)).bytes),
			rbgs);
	return true;
}

bool offer_is_met(const struct offer *offer, const struct cell *cell)
{
	return offer->bytes < TBS_MAX_BYTES &&
	       size_on(offer, cell, offer->extent.rbgs).bytes >= offer->bytes;
}

bool offer_open(struct offer *offer, struct cell *cell)
{
	offer->grant = grant_open_downlink(cell, offer->ue, offer->route, offer->extent.row,
					   harq_next(&offer->ue->link[DOWNLINK].harq));
	return offer->grant != NULL;
}

void offer_close(struct offer *offer, struct cell *cell)
{
	const struct extent *extent = &offer->extent;
	struct block_size size =
		grant_relax(offer->route, size_on(offer, cell, extent->rbgs),
			    res_on(offer, cell, extent->rbgs), extent->layers, offer->bytes);

	grant_start_block(cell, offer->ue, DOWNLINK, extent, size);
	grant_complete(cell, offer->grant, extent);
}
