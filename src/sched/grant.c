#include "sched/grant.h"

#include "nr/processing.h"
#include "sched/ack.h"
#include "sched/control.h"
#include "sched/signal.h"
#include "sched/slices.h"
#include "sched/waiting.h"

struct grant *grant_open(struct cell *cell, struct ue *ue, const struct route *route, uint32_t row,
			 uint32_t harq, const struct pdcch *pdcch)
{
	enum direction direction = route->direction;
	uint8_t *count = &cell->result.grant_count[direction];
	struct grant *grant = &cell->result.grants[direction][*count];

	if (*count == SLOT_MAX_GRANTS || !ue_is_awake(ue, cell->now))
		return NULL;
	if (pdcch) {
		grant->pdcch = *pdcch;
	} else if (!control_find(cell, ue, route, &grant->pdcch)) {
		cell->crowded_out[direction] = true;
		ue->link[direction].hindered_ns[CAUSE_NO_PDCCH] = cell->now_ns;
		return NULL;
	}
	if (direction == DOWNLINK &&
	    !ack_book(cell, ue, route, &route->pxsch->tdras[row], harq, &grant->pdcch)) {
		ue->link[direction].hindered_ns[CAUSE_NO_PUCCH] = cell->now_ns;
		return NULL;
	}
	control_take(cell, &grant->pdcch);
	++*count;
	grant->pdcch.dci.downlink = direction == DOWNLINK;
	grant->transmission = (struct transmission){.ue_index = ue->index, .harq = (uint8_t)harq};
	return grant;
}

/* Its packets have all arrived by the time of this decision. */
static int64_t expiry_ns(const struct cell *cell, const struct route *route)
{
	if (route->service->deadline_ms == 0 || route->direction == UPLINK)
		return INT64_MAX;
	return slot_symbol_ns(cell->now,
			      (int64_t)cell->first_symbol - cell->config->phy.lead_symbols,
			      cell->carrier->mu) +
	       (int64_t)(route->service->deadline_ms * NS_PER_MS);
}

struct harq_block *grant_fill_process(struct cell *cell, struct ue *ue, const struct route *route,
				      uint32_t harq, const struct extent *extent,
				      struct block_size size)
{
	struct ue_link *link = &ue->link[route->direction];
	struct harq_block *block = &link->harq.block[harq];

	harq_start(&link->harq, harq);
	*block = (struct harq_block){
		.tb_bytes = size.bytes,
		.code_blocks =
			tbs_code_blocks(8 * size.bytes, route->table.table->entry[size.mcs_index]),
		.bearer = route->bearer,
		.mcs_index = size.mcs_index,
		.lessons = size.lessons,
		.first = *extent,
		.data_res = extent_res(extent, route),
		.dci_slot = cell->now,
		.expires_ns = expiry_ns(cell, route),
	};
	block->pending_cbgs = harq_all_cbgs(block, route->cbgs);
	if (route->direction == UPLINK)
		block->granted_mark = ue->granted_bytes += size.bytes;
	if (extent->codeword == 0)
		link->stats.mcs = size.mcs_index;
	return block;
}

void grant_start_block(struct cell *cell, struct ue *ue, const struct route *route,
		       const struct extent *extent, struct block_size size)
{
	grant_fill_process(cell, ue, route, harq_next(&ue->link[route->direction].harq), extent,
			   size);
	waiting_serve(cell, ue, route, size.bytes);
	waiting_update(cell, ue, route->direction);
}

static void count_grant(struct link_stats *stats, const struct transmission *sent)
{
	uint32_t res = (uint32_t)PRB_SUBCARRIERS * sent->run.count * count_bits(sent->symbols);

	stats->grants += !sent->grant_free;
	stats->resource_elements += res;
	if (sent->round == 0)
		return;
	stats->retransmissions++;
	stats->partial_retransmissions += sent->partial;
	stats->retransmitted_resource_elements += res;
}

int64_t grant_decoded_ns(const struct dedicated_config *dedicated, struct slot slot,
			 const struct tdra *tdra, uint16_t pdcch_symbols)
{
	return slot_symbol_ns(slot, tdra_end(tdra), dedicated->mu) +
	       symbols_ns(processing_pdsch_halves(dedicated, tdra, pdcch_symbols), dedicated->mu) /
		       2;
}

static void take_downlink(struct cell *cell, const struct transmission *sent,
			  const struct route *route, const struct extent *extent)
{
	struct downlink_slot *downlink = &cell->downlink;

	if (sent->fdra == FDRA_DCH) {
		uint32_t rbgs = channels_take(&downlink->channels, route, extent);
		struct prb_set prbs = rbg_prbs(&cell->rbgs, rbgs);

		cell_take_downlink(cell, sent->symbols, &prbs, rbgs);
	} else {
		cell_take_downlink(cell, sent->symbols, &sent->prbs, sent->rbgs);
	}
	if (sent->placement == PLACEMENT_DCH && sent->fdra != FDRA_INTERLEAVED)
		prb_set_add(&downlink->dch_prbs, &sent->prbs);
	cell->stats->dl.lch_grants += sent->placement == PLACEMENT_LCH;
	cell->stats->dl.dch_grants += sent->placement == PLACEMENT_DCH;
	cell->stats->dl.free_symbol_grants +=
		sent->rbgs & downlink->freed_rbgs && !cell->result.amendment;
	if (sent->partial && sent->symbols != downlink->data_symbols)
		downlink->freed_rbgs |= sent->rbgs;
}

static void take_uplink(struct cell *cell, const struct transmission *sent,
			const struct route *route, const struct extent *extent)
{
	struct uplink_slot *uplink = cell_open_uplink(cell, slot_add(cell->now, sent->tdra.k2));
	struct prb_set prbs =
		sent->fdra == FDRA_DCH
			? rbg_prbs(&cell->rbgs, channels_take(&uplink->channels, route, extent))
			: sent->prbs;

	grid_take(&uplink->grid, sent->symbols, &prbs);
	uplink->puschs[uplink->pusch_count++] = (struct scheduled_pusch){.transmission = *sent};
}

void grant_complete(struct cell *cell, struct grant *grant, const struct extent *extent)
{
	struct transmission *sent = &grant->transmission;
	struct ue *ue = &cell->ues[sent->ue_index];
	enum direction direction = grant->pdcch.dci.downlink ? DOWNLINK : UPLINK;
	struct harq_block *block = &ue->link[direction].harq.block[sent->harq];
	const struct route *route = ue_route(ue, direction, block->bearer);

	signal_grant(grant, ue, route, extent);
	if (grant->pdcch.level)
		grant->pdcch.dci.tpc = power_command(
			direction == DOWNLINK ? &ue->pucch_power : &ue->pusch_power,
			ue->group->ul_snr_target_db, direction == DOWNLINK || !ue->at_full_power);
	count_grant(&cell->stats->link[direction], sent);
	slices_charge(cell, route, sent);
	block->rounds++;
	/* Only mini-slots may follow each other within a slot. */
	ue->link[direction].busy_until =
		MAX(ue->link[direction].busy_until,
		    (cell->now.count + sent->tdra.k2) * SLOT_SYMBOLS +
			    (route->tier == TIER_MINI ? tdra_end(&sent->tdra) : SLOT_SYMBOLS));
	if (direction == UPLINK) {
		take_uplink(cell, sent, route, extent);
		return;
	}
	block->decoded_ns = grant_decoded_ns(route->dedicated, cell->now, &sent->tdra,
					     pdcch_symbol_mask(&grant->pdcch));
	take_downlink(cell, sent, route, extent);
}

void grant_add_codeword(struct cell *cell, struct grant *grant, uint32_t harq,
			const struct extent *extent)
{
	const struct transmission *first = &grant->transmission;
	struct ue *ue = &cell->ues[first->ue_index];
	struct harq_block *blocks = ue->link[UPLINK].harq.block;
	struct uplink_slot *uplink = cell_open_uplink(cell, slot_add(cell->now, first->tdra.k2));
	struct scheduled_pusch *second = &uplink->puschs[uplink->pusch_count++];

	*second = (struct scheduled_pusch){
		.transmission = {.ue_index = ue->index, .harq = (uint8_t)harq}};
	signal_transmission(&second->transmission, ue, ue_route(ue, UPLINK, blocks[harq].bearer),
			    extent);
	signal_second_codeword(&grant->pdcch.dci, ue, &second->transmission);
	blocks[harq].rounds++;
	blocks[harq].partner = (struct harq_partner){ue->index, first->harq};
	blocks[first->harq].partner = (struct harq_partner){ue->index, (uint8_t)harq};
}
