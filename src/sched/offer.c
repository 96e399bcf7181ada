#include "sched/offer.h"

#include "sched/placement.h"
#include "sched/waiting.h"

uint32_t offer_bytes(const struct offer *offer, const struct cell *cell)
{
	return size_largest(offer->route, &offer->extent,
			    placement_sinr_db(cell, offer->ue, offer->route, &offer->extent))
		.bytes;
}

/* An explicit bitmap can name any symbols of a row, if there are enough for a DMRS and data. */
static bool choose_symbols(struct offer *offer, const struct cell *cell, uint16_t symbols)
{
	const struct route *route = offer->route;
	bool by_bitmap = route->cbgs && route->dedicated->extension &&
			 offer->extent.shape != FDRA_DCH &&
			 route->dedicated->extension->mapping == MAPPING_FORM_BITMAP;
	uint8_t row;

	if (!route_longest_row(route, by_bitmap ? cell->downlink.data_symbols : symbols, &row))
		return false;
	extent_set_row(&offer->extent, route, row);
	offer->extent.symbols &= symbols;
	return count_bits(offer->extent.symbols) >= 2;
}

static uint32_t estimate_prbs(const struct offer *offer, const struct cell *cell)
{
	struct offer everything = *offer;

	if (offer->bytes == TBS_MAX_BYTES)
		return cell->rbgs.prbs;
	everything.extent.run = (struct prb_run){0, cell->rbgs.prbs};
	everything.extent.rbgs = bit_run(0, cell->rbgs.count);
	return MIN(
		div_ceil(offer->bytes * cell->rbgs.prbs, MAX(offer_bytes(&everything, cell), 1U)),
		cell->rbgs.prbs);
}

bool offer_init(struct offer *offer, const struct cell *cell, struct ue *ue, int64_t rank,
		uint16_t symbols)
{
	const struct route *route = ue_lead_route(ue, DOWNLINK);

	*offer = (struct offer){ue, route, rank, waiting_bytes(ue, DOWNLINK),
				.extent = placement_start(cell, ue, route)};
	if (!choose_symbols(offer, cell, symbols))
		return false;
	offer->wanted_prbs = estimate_prbs(offer, cell);
	return true;
}

bool offer_open(struct offer *offer, struct cell *cell)
{
	if (extent_res(&offer->extent, offer->route) < offer->route->least_res)
		return false;
	offer->grant = grant_open(cell, offer->ue, offer->route, offer->extent.row,
				  harq_next(&offer->ue->link[DOWNLINK].harq), NULL);
	return offer->grant != NULL;
}

void offer_close_at(struct offer *offer, struct cell *cell, float sinr_db)
{
	grant_start_block(cell, offer->ue, offer->route, &offer->extent,
			  size_for(offer->route, &offer->extent, sinr_db, offer->bytes));
	grant_complete(cell, offer->grant, &offer->extent);
}
