#include "sched/uci.h"

#include "nr/processing.h"

enum {
	FALLBACK_K1_VALUES = 8,
	DAI_VALUES = 4,
	REPORT_KINDS = 2, /* a UE's items in the calendar: its SR and its CSI */
};

uint32_t uci_ack_bits(const struct ack_group *group, const struct radio *radio)
{
	return group->count[CODEBOOK_BLOCKS] +
	       (uint32_t)group->count[CODEBOOK_CBGS] * radio->link[DOWNLINK].cbgs;
}

static struct uci_due due_in(const struct ue *ue, struct slot slot, uint32_t ack_bits,
			     uint32_t resource)
{
	return (struct uci_due){(uint16_t)ack_bits, (uint8_t)resource,
				slot_is_due(slot, ue->seat.sr.when),
				slot_is_due(slot, ue->seat.csi.when)};
}

/* Whether the resource can carry that many bits, with the SR and CSI that would join them. */
static bool acks_fit(const struct ue *ue, struct slot slot, uint32_t ack_bits, uint32_t resource)
{
	const struct radio *radio = ue_radio(ue);
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];

	pucch_resolve(radio, &ue->seat, due_in(ue, slot, ack_bits, resource), pucchs);
	return pucchs[0].resource.format < 2 ||
	       ack_bits + pucchs[0].sr + pucchs[0].csi_bits <=
		       pucch_capacity_bits(&pucchs[0].resource, radio->pucch_rate_x100);
}

static const struct ack_bank *bank_of(const struct ue *ue)
{
	return &ue_radio(ue)->ack_banks[ue->seat.ack_bank];
}

/* A UE holds an indicator's resource in both sets, so that its codebook can grow. */
static bool resource_is_free(const struct grid *grid, const struct ack_bank *bank,
			     uint32_t resource)
{
	for (uint32_t i = 0; i < 4; i++) {
		struct pucch_hop hop = pucch_hop(&bank->set[i / 2][resource], i % 2);

		if (!grid_run_is_free(grid, hop.symbols, hop.prbs))
			return false;
	}
	return true;
}

static void take_pucch(struct grid *grid, const struct pucch_resource *resource)
{
	for (uint32_t i = 0; i < 2; i++) {
		struct pucch_hop hop = pucch_hop(resource, i);

		grid_take_run(grid, hop.symbols, hop.prbs);
	}
}

/* A PDSCH that waits for feedback in the slot being scheduled. */
struct ack_request {
	struct ue *ue;
	uint32_t bits;
	uint32_t end_symbol, processing_halves;
};

static bool resource_is_in_time(const struct cell *cell, const struct ack_request *request,
				uint32_t k1, uint32_t resource)
{
	const struct ack_bank *bank = bank_of(request->ue);
	uint16_t symbols =
		pucch_symbols(&bank->set[0][resource]) | pucch_symbols(&bank->set[1][resource]);

	return (carrier_symbols(cell->carrier, slot_add(cell->now, k1), UPLINK) & symbols) ==
		       symbols &&
	       processing_fits(request->processing_halves, request->end_symbol, k1,
			       lowest_bit(symbols));
}

static struct ack_group *join_group(struct cell *cell, const struct ack_request *request,
				    uint32_t k1)
{
	const struct ue *ue = request->ue;
	struct ack_group *group = &cell_open_uplink(cell, ue->ack_slot)->acks[ue->ack_group];
	uint32_t bits = uci_ack_bits(group, ue_radio(ue)) + request->bits;

	return resource_is_in_time(cell, request, k1, group->resource) &&
			       acks_fit(ue, ue->ack_slot, bits, group->resource)
		       ? group
		       : NULL;
}

static struct ack_group *start_group(struct cell *cell, const struct ack_request *request,
				     uint32_t k1)
{
	struct ue *ue = request->ue;
	const struct ack_bank *bank = bank_of(ue);
	struct slot slot = slot_add(cell->now, k1);
	struct uplink_slot *uplink = cell_open_uplink(cell, slot);

	for (uint8_t i = 0; i < bank->count && uplink->ack_count < SLOT_MAX_GRANTS; i++) {
		if (!resource_is_in_time(cell, request, k1, i) ||
		    !resource_is_free(&uplink->grid, bank, i) ||
		    !acks_fit(ue, slot, request->bits, i))
			continue;
		take_pucch(&uplink->grid, &bank->set[0][i]);
		take_pucch(&uplink->grid, &bank->set[1][i]);
		ue->ack_slot = slot;
		ue->ack_group = uplink->ack_count++;
		uplink->acks[ue->ack_group] = (struct ack_group){.ue = ue->index, .resource = i};
		return &uplink->acks[ue->ack_group];
	}
	return NULL;
}

static struct ack_group *group_after(struct cell *cell, const struct ack_request *request,
				     uint32_t k1)
{
	struct slot slot = slot_add(cell->now, k1);

	/* TS 38.214 5.1: a later PDSCH is never acknowledged before an earlier one. */
	if (slot_before(slot, request->ue->ack_slot) ||
	    !carrier_symbols(cell->carrier, slot, UPLINK))
		return NULL;
	if (slot_equal(slot, request->ue->ack_slot))
		return join_group(cell, request, k1);
	return start_group(cell, request, k1);
}

bool uci_book_ack(struct cell *cell, struct ue *ue, const struct route *route,
		  const struct time_row *row, uint32_t harq, struct dci *dci)
{
	const struct radio *radio = ue_radio(ue);
	bool fallback = dci_is_fallback(route->format);
	enum codebook codebook = route->cbgs ? CODEBOOK_CBGS : CODEBOOK_BLOCKS;
	struct ack_request request = {
		ue, MAX(route->cbgs, 1U), time_row_end(row),
		processing_pdsch_halves(radio, row, route_pdcch_symbols(route, radio))};

	for (uint32_t i = 0; i < (fallback ? FALLBACK_K1_VALUES : radio->k1_count); i++) {
		struct ack_group *group =
			group_after(cell, &request, fallback ? i + 1 : radio->k1[i]);

		if (!group)
			continue;
		dci->k1_index = i;
		dci->pucch_resource = group->resource;
		dci->dai = group->count[codebook] % DAI_VALUES;
		group->harq[codebook][group->count[codebook]++] = (uint8_t)harq;
		return true;
	}
	return false;
}

uint16_t uci_periodic_symbols(const struct ue *ue, struct slot slot)
{
	struct uci_due due = due_in(ue, slot, 0, 0);

	return (due.sr ? pucch_symbols(&ue->seat.sr.resource) : 0) |
	       (due.csi ? pucch_symbols(&ue->seat.csi.resource) : 0);
}

void uci_reserve(struct cell *cell, const struct seat *seat)
{
	if (seat->sr.when.period)
		take_pucch(&cell->periodic_pucch, &seat->sr.resource);
	if (seat->csi.when.period)
		take_pucch(&cell->periodic_pucch, &seat->csi.resource);
}

void uci_attach(struct cell *cell, const struct ue *ue)
{
	uci_reserve(cell, &ue->seat);
	calendar_add(&cell->reports, ue->index * REPORT_KINDS, ue->seat.sr.when);
	calendar_add(&cell->reports, ue->index * REPORT_KINDS + 1U, ue->seat.csi.when);
}

void uci_detach(struct cell *cell, const struct ue *ue)
{
	calendar_remove(&cell->reports, ue->index * REPORT_KINDS, ue->seat.sr.when);
	calendar_remove(&cell->reports, ue->index * REPORT_KINDS + 1U, ue->seat.csi.when);
}

static void count_pucch(struct uplink_stats *stats, const struct pucch *pucch)
{
	stats->ack_bits += pucch->ack_bits;
	stats->uci_resource_elements +=
		(uint64_t)PRB_SUBCARRIERS * pucch->resource.prbs.count * pucch->resource.symbols;
}

static void list_pucchs(struct cell *cell, struct uplink_slot *uplink, struct ue *ue,
			const struct ack_group *group)
{
	const struct radio *radio = ue_radio(ue);
	struct uci_due due = due_in(ue, cell->now, group ? uci_ack_bits(group, radio) : 0,
				    group ? group->resource : 0);
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];
	size_t count = pucch_resolve(radio, &ue->seat, due, pucchs);

	for (size_t i = 0; i < count && uplink->pucch_count < SLOT_MAX_PUCCHS; i++) {
		uplink->pucchs[uplink->pucch_count++] = (struct planned_pucch){
			.pucch = pucchs[i],
			.ue = ue->index,
			.rnti = ue->seat.rnti,
			.ack_group = (uint8_t)(group ? group - uplink->acks : 0),
		};
		count_pucch(&cell->stats->ul, &pucchs[i]);
	}
	ue->pucch_slot = cell->now;
}

void uci_schedule(struct cell *cell)
{
	struct uplink_slot *uplink = cell_open_uplink(cell, cell->now);
	uint16_t due[SLOT_MAX_PUCCHS];
	size_t count = calendar_due(&cell->reports, cell->now, due, COUNT_OF(due));

	for (size_t i = 0; i < uplink->ack_count; i++)
		list_pucchs(cell, uplink, &cell->ues[uplink->acks[i].ue], &uplink->acks[i]);
	for (size_t i = 0; i < count; i++) {
		struct ue *ue = &cell->ues[due[i] / REPORT_KINDS];

		if (!slot_equal(ue->pucch_slot, cell->now))
			list_pucchs(cell, uplink, ue, NULL);
	}
	cell->plan.pucchs = uplink->pucchs;
	cell->plan.pucch_count = uplink->pucch_count;
}
