#include "sched/ack.h"

#include "nr/processing.h"
#include "sched/uci.h"

enum {
	FALLBACK_K1_VALUES = 8,
	DAI_VALUES = 4,
};

/* A PDSCH that waits for feedback, and the occasion that is being tried for it. */
struct request {
	struct cell *cell;
	struct ue *ue;
	uint32_t bits;
	uint32_t end_symbol, processing_halves;

	struct slot slot;
	uint8_t subslot;
};

uint32_t ack_bits(const struct ack_group *group, const struct radio *radio)
{
	return group->has_sps + group->count[CODEBOOK_BLOCKS] +
	       (uint32_t)group->count[CODEBOOK_CBGS] * radio->link[DOWNLINK].cbgs;
}

/* A UE holds an indicator's resource in both sets, so that its codebook can grow. */
static uint16_t held_symbols(const struct ue *ue, uint32_t resource, uint32_t subslot)
{
	const struct ack_bank *bank = &ue_radio(ue)->ack_banks[ue->seat.ack_bank];

	if (resource == PUCCH_SPS_RESOURCE)
		return pucch_symbols(&ue->seat.sps_ack);
	return (uint16_t)((pucch_symbols(&bank->set[0][resource]) |
			   pucch_symbols(&bank->set[1][resource]))
			  << (subslot * ue_radio(ue)->subslot_symbols));
}

uint16_t ack_symbols(const struct uplink_slot *uplink, const struct ue *ue)
{
	uint16_t symbols = 0;

	for (const struct ack_group *group = uplink->acks; group < uplink->acks + uplink->ack_count;
	     group++)
		if (group->ue == ue->index)
			symbols |= held_symbols(ue, group->resource, group->subslot);
	return symbols;
}

const struct ack_group *ack_find(const struct uplink_slot *uplink, const struct ue *ue)
{
	for (const struct ack_group *group = uplink->acks; group < uplink->acks + uplink->ack_count;
	     group++)
		if (group->ue == ue->index)
			return group;
	return NULL;
}

/* Whether the resource can carry that many bits, with the SR and CSI that would join them. */
static bool has_capacity(const struct request *request, uint32_t bits, uint8_t resource)
{
	const struct radio *radio = ue_radio(request->ue);
	struct uci_due due = uci_periodic(request->ue, request->slot);
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];

	due.acks[request->subslot] = (struct ack_due){(uint16_t)bits, resource};
	pucch_resolve(radio, &request->ue->seat, due, pucchs);
	return pucchs[0].resource.format < 2 ||
	       bits + pucchs[0].sr + pucchs[0].csi_bits <=
		       pucch_capacity_bits(&pucchs[0].resource, radio->pucch_rate_x100);
}

/* The PHY has the PUCCHs of a slot that is being amended, and they cannot be changed. */
static bool is_settled(const struct request *request)
{
	return request->cell->plan.amendment && slot_equal(request->slot, request->cell->now);
}

/* What else the UE sends then. A PUSCH that is granted takes no more HARQ-ACK: TS 38.213 9. */
static uint16_t busy_symbols(const struct request *request, const struct uplink_slot *uplink)
{
	const struct ue *ue = request->ue;
	uint16_t symbols = uci_periodic_symbols(ue, request->slot);

	if (!is_settled(request))
		symbols &= (uint16_t)(radio_subslots(ue_radio(ue)) > 1
					      ? ~pucch_symbols(&ue->seat.sr.resource)
					      : 0);
	return symbols | uci_pusch_symbols(uplink, ue);
}

static bool is_in_time(const struct request *request, uint16_t symbols)
{
	return !(symbols & ~carrier_symbols(request->cell->carrier, request->slot, UPLINK)) &&
	       processing_fits(request->processing_halves, request->end_symbol,
			       (uint32_t)slot_since(request->slot, request->cell->now),
			       lowest_bit(symbols));
}

static struct pucch_resource resource_of(const struct request *request, uint32_t set,
					 uint32_t resource)
{
	return pucch_ack_resource(ue_radio(request->ue), &request->ue->seat, set, resource,
				  request->subslot);
}

static bool is_free(const struct request *request, const struct grid *grid, uint32_t resource)
{
	for (uint32_t i = 0; i < 4; i++) {
		struct pucch_resource placed = resource_of(request, i / 2, resource);
		struct pucch_hop hop = pucch_hop(&placed, i % 2);
		struct prb_set prbs = prb_set_of(hop.prbs), taken = grid_taken(grid, hop.symbols);

		prb_set_add(&taken, &request->cell->blocked);
		if (hop.symbols && prb_set_overlaps(&prbs, &taken))
			return false;
	}
	return true;
}

/* Takes the first resource that is free and holds `bits`. */
static bool take_resource(const struct request *request, struct uplink_slot *uplink, uint32_t bits,
			  uint8_t *resource)
{
	const struct ue *ue = request->ue;
	uint32_t resources = ue_radio(ue)->ack_banks[ue->seat.ack_bank].count;
	uint16_t busy = busy_symbols(request, uplink);

	for (uint32_t i = 0; i < resources; i++) {
		uint16_t symbols = held_symbols(ue, i, request->subslot);

		if (symbols & busy || !is_in_time(request, symbols) ||
		    !is_free(request, &uplink->grid, i) || !has_capacity(request, bits, (uint8_t)i))
			continue;
		for (uint32_t set = 0; set < 2; set++) {
			struct pucch_resource placed = resource_of(request, set, i);

			uci_take_pucch(&uplink->grid, &placed);
		}
		*resource = (uint8_t)i;
		return true;
	}
	return false;
}

static struct ack_group *join_group(const struct request *request, struct uplink_slot *uplink)
{
	struct ack_group *group = &uplink->acks[request->ue->ack_group];
	uint32_t bits = ack_bits(group, ue_radio(request->ue)) + request->bits;
	uint16_t symbols = held_symbols(request->ue, group->resource, group->subslot);

	if (is_settled(request) || !is_in_time(request, symbols) ||
	    symbols & uci_pusch_symbols(uplink, request->ue))
		return NULL;
	if (group->resource == PUCCH_SPS_RESOURCE)
		return take_resource(request, uplink, bits, &group->resource) ? group : NULL;
	/* It keeps room for a semi-persistent PDSCH, which cannot go elsewhere. */
	return has_capacity(request, bits + (request->ue->seat.cs_rnti && !group->has_sps),
			    group->resource)
		       ? group
		       : NULL;
}

static struct ack_group *add_group(struct uplink_slot *uplink, struct ue *ue, uint8_t subslot,
				   uint8_t resource)
{
	ue->ack_group = uplink->ack_count++;
	uplink->acks[ue->ack_group] = (struct ack_group){ue->index, subslot, .resource = resource};
	return &uplink->acks[ue->ack_group];
}

static struct ack_group *start_group(const struct request *request, struct uplink_slot *uplink)
{
	uint8_t resource;

	if (uplink->ack_count >= SLOT_MAX_GRANTS ||
	    !take_resource(request, uplink, request->bits, &resource))
		return NULL;
	return add_group(uplink, request->ue, request->subslot, resource);
}

static struct ack_group *group_after(struct request *request, uint32_t k1)
{
	struct cell *cell = request->cell;
	struct ue *ue = request->ue;
	uint32_t subslots = radio_subslots(ue_radio(ue));
	uint32_t later = radio_ack_subslot(ue_radio(ue), request->end_symbol, k1);
	int64_t subslot = cell->now.count * subslots + later;
	struct ack_group *group;

	request->slot = slot_add(cell->now, later / subslots);
	request->subslot = (uint8_t)(later % subslots);
	/* TS 38.214 5.1: a later PDSCH is never acknowledged before an earlier one. */
	if (subslot < ue->ack_subslot || !carrier_symbols(cell->carrier, request->slot, UPLINK))
		return NULL;
	group = (subslot == ue->ack_subslot ? join_group : start_group)(
		request, cell_open_uplink(cell, request->slot));
	if (group)
		ue->ack_subslot = subslot;
	return group;
}

bool ack_book(struct cell *cell, struct ue *ue, const struct route *route,
	      const struct time_row *row, uint32_t harq, struct control *control)
{
	const struct radio *radio = route->radio;
	bool fallback = route->signal.fallback;
	enum codebook codebook = route->cbgs ? CODEBOOK_CBGS : CODEBOOK_BLOCKS;
	struct request request = {
		cell, ue, MAX(route->cbgs, 1U), time_row_end(row),
		.processing_halves = processing_pdsch_halves(radio, row, control_symbols(control))};

	for (uint32_t i = 0; i < (fallback ? FALLBACK_K1_VALUES : radio->k1_count); i++) {
		struct ack_group *group = group_after(&request, fallback ? i + 1 : radio->k1[i]);

		/* A semi-persistent PDSCH has the earliest K1, so none before it may have a later
		 * one. */
		if (!group && ue->seat.cs_rnti &&
		    is_in_time(&request, held_symbols(ue, 0, request.subslot)))
			return false;
		if (!group)
			continue;
		group->ready_halves = MAX(group->ready_halves, 2 * (cell->now.count * SLOT_SYMBOLS +
								    request.end_symbol) +
								       request.processing_halves);
		control->dci.k1_index = i;
		control->dci.pucch_resource = group->resource;
		control->dci.dai = group->count[codebook] % DAI_VALUES;
		group->harq[codebook][group->count[codebook]++] = (uint8_t)harq;
		return true;
	}
	return false;
}

bool ack_book_occasion(struct cell *cell, struct ue *ue, uint32_t k1, uint32_t harq)
{
	struct slot slot = slot_add(cell->now, k1);
	struct uplink_slot *uplink = cell_open_uplink(cell, slot);
	struct ack_group *group = &uplink->acks[ue->ack_group];

	if (ue->ack_subslot != slot.count && uplink->ack_count == COUNT_OF(uplink->acks))
		return false;
	if (ue->ack_subslot != slot.count)
		group = add_group(uplink, ue, 0, PUCCH_SPS_RESOURCE);
	ue->ack_subslot = slot.count;
	group->has_sps = true;
	group->sps_harq = (uint8_t)harq;
	return true;
}
