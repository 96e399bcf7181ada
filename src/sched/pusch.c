#include "sched/pusch.h"

#include "nr/processing.h"
#include "sched/grant.h"
#include "sched/multiplex.h"
#include "sched/placement.h"
#include "sched/pusch_place.h"
#include "sched/waiting.h"

enum {
	REPORT_BYTES = 16, /* for a PUSCH that is granted for its CSI: room for a BSR and a PHR */
	UCI_SHARE = 4,	   /* a block that is resent cannot grow, so UCI may take only this part */
};

/* A packet must not be taken from an occasion for a PUSCH that comes later. */
static bool has_occasion_until(const struct cell *cell, const struct ue *ue, struct slot last)
{
	for (struct slot slot = last; ue->resources.cs_rnti && !slot_before(slot, cell->now);
	     slot.count--)
		if (ue_has_occasion(ue, UPLINK, slot))
			return true;
	return false;
}

static bool is_possible(struct cell *cell, const struct pusch_order *order)
{
	const struct route *route = order->route;
	const struct tdra *tdra = &route->pxsch->tdras[order->row];
	struct slot slot = slot_add(cell->now, tdra->k2);
	bool starts_with_dmrs =
		tdra->mapping == MAPPING_B && (!route->signal.fallback || tdra->length > 2);
	uint32_t halves = order->wants_csi
				  ? processing_csi_halves(route->dedicated)
				  : processing_pusch_halves(route->dedicated, starts_with_dmrs);
	uint16_t pdcch =
		order->pdcch ? pdcch_symbol_mask(order->pdcch) : route_pdcch_symbols(route);

	return !(tdra_symbols(tdra) & ~carrier_symbols(cell->carrier, slot, UPLINK)) &&
	       !has_occasion_until(cell, order->ue, slot) &&
	       ue_is_free_from(order->ue, UPLINK, slot,
			       route->tier == TIER_MINI ? tdra->start : 0) &&
	       processing_fits(halves, highest_bit(pdcch) + 1, tdra->k2, tdra->start) &&
	       cell_open_uplink(cell, slot)->pusch_count +
			       cell_open_uplink(cell, slot)->occasion_count + 2 <=
		       SLOT_MAX_GRANTS;
}

static struct grant *grant_new(struct cell *cell, const struct pusch_order *order,
			       uint16_t uci_bits)
{
	struct ue *ue = order->ue;
	const struct route *route = order->route;
	const struct harq *harq = &ue->link[UPLINK].harq;
	uint32_t bytes =
		MAX(waiting_bytes(ue, UPLINK), order->wants_csi ? (uint32_t)REPORT_BYTES : 0);
	struct pusch_place place;
	struct grant *grant;

	/* UCI's share grows as a block shrinks, and below this the whole would grow too. */
	bytes = MAX(bytes, 3U * uci_bits / 2 / 8);
	if (!harq_has_room(harq) ||
	    !pusch_place_new(cell, ue, route, order->row, bytes, uci_bits, &place))
		return NULL;
	grant = grant_open(cell, ue, route, order->row, harq_next(harq), order->pdcch);
	for (size_t i = 0; grant && i < place.count; i++) {
		const struct extent *extent = &place.extents[i];
		uint8_t process = harq_next(harq);

		grant_start_block(
			cell, ue, route, extent,
			size_for(route, extent, placement_sinr_db(cell, ue, route, extent), bytes));
		if (i == 0)
			grant_complete(cell, grant, extent);
		else
			grant_add_codeword(cell, grant, process, extent);
	}
	return grant;
}

/* Both codewords of a PUSCH, in their order, if both have failed and one DCI can speak for them. */
static bool find_both(const struct cell *cell, const struct failed_block *failed,
		      struct failed_block both[2])
{
	const struct harq_block *block = failed->block;
	struct failed_block *other = &both[1 - block->first.codeword];

	both[block->first.codeword] = *failed;
	return block->first.other_layers &&
	       outcome_find_failed(cell, UPLINK, failed->ue->index, block->partner.harq, other) &&
	       other->block->first.other_layers &&
	       other->block->first.codeword != block->first.codeword &&
	       other->block->partner.harq == failed->harq &&
	       other->block->size_known == block->size_known;
}

static struct grant *grant_again(struct cell *cell, const struct pusch_order *order,
				 uint16_t uci_bits)
{
	struct failed_block both[2];
	bool has_two = find_both(cell, order->failed, both);
	const struct failed_block *first = has_two ? &both[0] : order->failed;
	const struct harq_block *const blocks[2] = {first->block, has_two ? both[1].block : NULL};
	uint32_t pending_bits =
		blocks[0]->code_blocks.bits * cbg_block_count(blocks[0]->code_blocks.count,
							      MAX(order->route->cbgs, 1U),
							      blocks[0]->pending_cbgs);
	struct pusch_place place;
	struct grant *grant;

	if (UCI_SHARE * uci_bits > pending_bits ||
	    !pusch_place_again(cell, order->ue, order->route, order->row, blocks, &place))
		return NULL;
	grant = grant_open(cell, order->ue, order->route, order->row, first->harq, order->pdcch);
	if (!grant)
		return NULL;
	grant_complete(cell, grant, &place.extents[0]);
	outcome_resent(cell, first);
	if (has_two) {
		grant_add_codeword(cell, grant, both[1].harq, &place.extents[1]);
		outcome_resent(cell, &both[1]);
	}
	return grant;
}

const struct grant *pusch_grant(struct cell *cell, const struct pusch_order *order)
{
	struct pusch_uci uci;
	struct grant *grant;

	if (!is_possible(cell, order) ||
	    !multiplex_plan(cell, order->ue, order->route, &order->route->pxsch->tdras[order->row],
			    order->wants_csi, &uci))
		return NULL;
	grant = (order->failed ? grant_again : grant_new)(cell, order, multiplex_cost_bits(&uci));
	if (grant)
		multiplex_apply(cell, grant, uci);
	return grant;
}
