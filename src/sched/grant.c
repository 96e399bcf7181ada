#include "sched/grant.h"

#include "nr/processing.h"
#include "sched/control.h"
#include "sched/placement.h"
#include "sched/uci.h"
#include "sched/waiting.h"

enum {
	HIGHEST_RATE_X100 = 95 /* a UE may skip a first transmission above it, TS 38.214 5.1.3 */
};

static uint32_t bytes_at(const struct route *route, uint32_t index, uint32_t res, uint32_t layers)
{
	return tbs_bits(route->ladder.table->entry[index], res, layers) / 8;
}

/* Rounding and the CRC can lift a small block's real code rate well above its MCS's. */
static bool is_decodable(struct mcs mcs, uint32_t bytes, uint32_t res, uint32_t layers)
{
	struct code_blocks blocks = tbs_code_blocks(8 * bytes, mcs);

	return 100U * blocks.count * blocks.bits <= HIGHEST_RATE_X100 * res * layers * mcs.qm;
}

struct block_size grant_size(const struct route *route, float sinr_db, uint32_t res,
			     uint32_t layers)
{
	const struct mcs_table *table = route->ladder.table;
	bool adapts = route->service->mcs == CONFIG_AUTO;
	uint8_t index =
		adapts ? link_ladder_climb(&route->ladder, sinr_db) : (uint8_t)route->service->mcs;
	struct block_size size = {index, 0, bytes_at(route, index, res, layers)};

	while (size.mcs_index &&
	       !is_decodable(table->entry[size.mcs_index], size.bytes, res, layers))
		size.bytes = bytes_at(route, --size.mcs_index, res, layers);
	if (adapts && index + 1 < table->count)
		size.lessons |= LESSON_RAISE;
	if (adapts && index > 0)
		size.lessons |= LESSON_LOWER;
	return size;
}

struct block_size grant_relax(const struct route *route, struct block_size size, uint32_t res,
			      uint32_t layers, uint32_t bytes)
{
	while (route->service->mcs == CONFIG_AUTO && size.mcs_index && size.bytes > bytes) {
		uint32_t lower = bytes_at(route, size.mcs_index - 1U, res, layers);

		if (lower < bytes)
			break;
		size = (struct block_size){size.mcs_index - 1, size.lessons & LESSON_LOWER, lower};
	}
	return size;
}

static uint32_t extent_prbs(const struct cell *cell, const struct extent *extent)
{
	return extent->rbgs ? rbg_prb_count(&cell->rbgs, extent->rbgs) : extent->run.count;
}

void grant_start_block(struct cell *cell, struct ue *ue, enum direction direction,
		       const struct extent *extent, struct block_size size)
{
	struct ue_link *link = &ue->link[direction];
	const struct route *route = ue_route(ue, direction, link->lead);
	struct harq_block *block = &link->harq.block[harq_start(&link->harq)];
	uint32_t prbs = extent_prbs(cell, extent);

	*block = (struct harq_block){
		.tb_bytes = size.bytes,
		.code_blocks =
			tbs_code_blocks(8 * size.bytes, route->ladder.table->entry[size.mcs_index]),
		.bearer = link->lead,
		.mcs_index = size.mcs_index,
		.layers = extent->layers,
		.lessons = size.lessons,
		.row = extent->row,
		.prbs = (uint16_t)prbs,
		.data_res = prbs * route_res_per_prb(route, &ue_radio(ue)->link[direction],
						     extent->row, extent->layers),
	};
	block->pending_cbgs = harq_all_cbgs(block, route->cbgs);
	if (direction == UPLINK)
		block->granted_mark = ue->granted_bytes += size.bytes;
	link->stats.mcs = size.mcs_index;
	waiting_serve(cell, ue, direction, size.bytes);
	waiting_update(cell, ue, direction);
}

static struct grant *find_control(struct cell *cell, const struct ue *ue, const struct route *route,
				  enum direction direction)
{
	struct grant *grant = &cell->plan.grants[direction][cell->plan.grant_count[direction]];

	if (cell->plan.grant_count[direction] == SLOT_MAX_GRANTS)
		return NULL;
	if (control_find(cell, ue, route, &grant->control))
		return grant;
	cell->crowded_out[direction] = true;
	return NULL;
}

static void take_control(struct cell *cell, struct grant *grant, const struct ue *ue,
			 enum direction direction, uint32_t harq)
{
	control_take(cell, &grant->control);
	cell->plan.grant_count[direction]++;
	grant->control.dci.downlink = direction == DOWNLINK;
	grant->transmission.ue = ue->index;
	grant->transmission.harq = (uint8_t)harq;
}

struct grant *grant_open_downlink(struct cell *cell, struct ue *ue, const struct route *route,
				  uint32_t row, uint32_t harq)
{
	struct grant *grant = find_control(cell, ue, route, DOWNLINK);

	if (!grant || !uci_book_ack(cell, ue, route, &ue_radio(ue)->link[DOWNLINK].rows[row], harq,
				    &grant->control.dci))
		return NULL;
	take_control(cell, grant, ue, DOWNLINK, harq);
	ue->link[DOWNLINK].last_sent = cell->now;
	return grant;
}

struct grant *grant_open_uplink(struct cell *cell, struct ue *ue, const struct route *route,
				uint32_t harq)
{
	struct grant *grant = find_control(cell, ue, route, UPLINK);

	if (grant)
		take_control(cell, grant, ue, UPLINK, harq);
	return grant;
}

static struct prb_run run_of_rbgs(const struct rbg_layout *layout, uint32_t rbgs)
{
	return (struct prb_run){rbg_run(layout, lowest_bit(rbgs)).first,
				(uint16_t)rbg_prb_count(layout, rbgs)};
}

static void describe(struct transmission *sent, const struct ue *ue, enum direction direction,
		     const struct extent *extent)
{
	const struct radio *radio = ue_radio(ue);
	const struct harq_block *block = &ue->link[direction].harq.block[sent->harq];
	const struct route *route = ue_route(ue, direction, block->bearer);
	uint8_t all_cbgs = harq_all_cbgs(block, route->cbgs);

	sent->rnti = route->signal.by_mcs_rnti ? ue->seat.mcs_rnti : ue->seat.rnti;
	sent->bearer = block->bearer;
	sent->round = block->rounds;
	sent->rv = harq_next_rv(block);
	sent->combines = block->versions > 0;
	sent->rbgs = route->bitmap ? extent->rbgs : 0;
	sent->run = extent->rbgs ? run_of_rbgs(&radio->rbgs, extent->rbgs) : extent->run;
	sent->row = radio->link[direction].rows[extent->row];
	sent->dmrs_symbols = route->dmrs_symbols[extent->row];
	sent->ports = route_ports(route, &sent->row, extent->layers);
	sent->table = route->ladder.table;
	sent->mcs = sent->table->entry[block->mcs_index];
	sent->mcs_index = block->size_known ? mcs_reserved_index(sent->table, sent->mcs.qm)
					    : block->mcs_index;
	sent->tb_bytes = block->tb_bytes;
	sent->base_graph = block->code_blocks.base_graph;
	sent->partial = block->pending_cbgs != all_cbgs;
	sent->last_cbg = block->pending_cbgs >> highest_bit(all_cbgs);
}

static void fill_dci(struct grant *grant, const struct ue *ue, enum direction direction,
		     const struct extent *extent)
{
	const struct radio *radio = ue_radio(ue);
	const struct transmission *sent = &grant->transmission;
	const struct harq *harq = &ue->link[direction].harq;
	struct dci *dci = &grant->control.dci;

	dci->bwp = radio->bwp_id;
	dci->frequency = sent->rbgs ? bits_mirror(sent->rbgs, radio->rbgs.count)
				    : riv_encode(radio->prbs, sent->run);
	dci->time_row = extent->row;
	dci->mcs = sent->mcs_index;
	dci->ndi = harq->ndi >> sent->harq & 1;
	dci->rv = sent->rv;
	dci->harq = sent->harq;
	dci->antenna_ports = dmrs_ports_encode(direction, sent->ports);
	dci->cbgs = bits_mirror(harq->block[sent->harq].pending_cbgs, radio->link[direction].cbgs);
	dci->flush = 1;
	dci->ul_sch = 1;
}

static void count_grant(struct link_stats *stats, const struct transmission *sent)
{
	uint32_t res = (uint32_t)PRB_SUBCARRIERS * sent->run.count * sent->row.length;

	stats->grants++;
	stats->resource_elements += res;
	if (sent->round == 0)
		return;
	stats->retransmissions++;
	stats->partial_retransmissions += sent->partial;
	stats->retransmitted_resource_elements += res;
}

static void send_downlink(struct cell *cell, struct ue *ue, const struct transmission *sent,
			  uint32_t rbgs)
{
	const struct radio *radio = ue_radio(ue);
	const struct route *route = ue_route(ue, DOWNLINK, sent->bearer);
	enum placement placement = placement_of(cell, ue, route);
	uint32_t halves =
		processing_pdsch_halves(radio, &sent->row, route_pdcch_symbols(route, radio));
	struct downlink_stats *stats = &cell->stats->dl;

	ue->link[DOWNLINK].harq.block[sent->harq].decoded_ns =
		slot_symbol_ns(cell->now, time_row_end(&sent->row), radio->mu) +
		symbols_ns(halves, radio->mu) / 2;
	rbg_grid_take(&cell->grid, time_row_symbols(&sent->row), rbgs);
	stats->lch_grants += placement == PLACEMENT_LCH;
	stats->dch_grants += placement == PLACEMENT_DCH && route->bitmap;
	stats->free_symbol_grants += (rbgs & cell->freed_rbgs) != 0;
	if (sent->partial)
		cell->freed_rbgs |= rbgs;
}

static void send_uplink(struct cell *cell, struct ue *ue, const struct transmission *sent)
{
	struct uplink_slot *uplink = cell_open_uplink(cell, slot_add(cell->now, sent->row.k2));

	grid_take_run(&uplink->grid, time_row_symbols(&sent->row), sent->run);
	uplink->puschs[uplink->pusch_count++] = (struct planned_pusch){*sent, false};
	ue->link[UPLINK].last_sent = uplink->slot;
}

void grant_complete(struct cell *cell, struct grant *grant, const struct extent *extent)
{
	struct transmission *sent = &grant->transmission;
	struct ue *ue = &cell->ues[sent->ue];
	enum direction direction = grant->control.dci.downlink ? DOWNLINK : UPLINK;

	describe(sent, ue, direction, extent);
	fill_dci(grant, ue, direction, extent);
	grant->control.dci.tpc = power_command(
		direction == DOWNLINK ? &ue->pucch_power : &ue->pusch_power,
		ue->group->ul_snr_target_db, direction == DOWNLINK || !ue->at_full_power);
	count_grant(&cell->stats->link[direction], sent);
	ue->link[direction].harq.block[sent->harq].rounds++;
	if (direction == DOWNLINK)
		send_downlink(cell, ue, sent, extent->rbgs);
	else
		send_uplink(cell, ue, sent);
}
