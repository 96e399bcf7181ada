#include "sched/ack.h"

#include "nr/processing.h"
#include "sched/uci.h"

enum {
	DAI_VALUES = 4
};

/* A PDSCH that waits for feedback, and the occasion that is being tried for it. */
struct request {
	struct cell *cell;
	struct ue *ue;
	uint32_t bits;
	uint32_t end_symbol, processing_halves;

	struct uplink_slot *uplink;
	uint8_t subslot;
};

uint32_t ack_bits(const struct ack_group *group, const struct dedicated_config *dedicated)
{
	return group->has_sps + group->count[CODEBOOK_BLOCKS] +
	       (uint32_t)group->count[CODEBOOK_CBGS] * dedicated->pxsch[DOWNLINK].cbgs;
}

static const struct lane *lane_of(const struct ue *ue, uint32_t resource)
{
	return &ue->group->lanes[ue->resources.pucch_config][resource];
}

static uint16_t held_symbols(const struct ue *ue, uint32_t resource, uint32_t subslot)
{
	if (resource == PUCCH_SPS_RESOURCE)
		return pucch_symbols(&ue->resources.sps_ack);
	return (uint16_t)(lane_of(ue, resource)->symbols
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
	const struct dedicated_config *dedicated = ue_radio(request->ue);
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];
	struct uci_due due;

	if (bits + request->ue->group->periodic_bits <=
	    lane_of(request->ue, resource)->capacity_bits)
		return true;
	due = uci_periodic(request->ue, request->uplink->slot);

	due.acks[request->subslot] = (struct ack_due){(uint16_t)bits, resource};
	pucch_resolve(dedicated, &request->ue->resources, due, pucchs);
	return pucchs[0].resource.format < 2 ||
	       bits + pucchs[0].sr + pucchs[0].csi_bits <=
		       pucch_capacity_bits(&pucchs[0].resource, dedicated->pucch_rate_x100);
}

/* The PHY has the PUCCHs of a slot that is being amended, and they cannot be changed. */
static bool is_settled(const struct request *request)
{
	return request->cell->result.amendment &&
	       slot_equal(request->uplink->slot, request->cell->now);
}

/* What else the UE sends then. A PUSCH that is granted takes no more HARQ-ACK: TS 38.213 9. */
static uint16_t busy_symbols(const struct request *request)
{
	const struct ue *ue = request->ue;
	uint16_t symbols = uci_pusch_symbols(request->uplink, ue);

	if (is_settled(request))
		return symbols | uci_periodic_symbols(ue, request->uplink->slot);
	if (dedicated_subslots(ue_radio(ue)) > 1)
		symbols |= uci_periodic_symbols(ue, request->uplink->slot) &
			   (uint16_t)~pucch_symbols(&ue->resources.sr.resource);
	return symbols;
}

static bool is_in_time(const struct request *request, uint16_t symbols)
{
	return !(symbols & ~request->uplink->symbols) &&
	       processing_fits(request->processing_halves, request->end_symbol,
			       (uint32_t)slot_since(request->uplink->slot, request->cell->now),
			       lowest_bit(symbols));
}

/* Takes the first resource that is free and holds `bits`. */
static bool take_resource(const struct request *request, uint32_t bits, uint8_t *resource)
{
	const struct ue *ue = request->ue;
	struct uplink_slot *uplink = request->uplink;
	uint8_t unnoted = 0, *spent = ue->group->has_usual_lanes
					      ? &uplink->spent_lanes[ue->resources.pucch_config]
					      : &unnoted;
	uint32_t left = bit_run(0, ue_radio(ue)->pucch_configs[ue->resources.pucch_config].count) &
			~(uint32_t)*spent;
	uint32_t start = (uint32_t)request->subslot * ue_radio(ue)->subslot_symbols;
	uint16_t busy = left ? busy_symbols(request) : 0;

	FOR_EACH_BIT(i, left) {
		const struct lane *lane = lane_of(ue, (uint32_t)i);
		uint16_t symbols = (uint16_t)(lane->symbols << start);

		if (symbols & busy || !is_in_time(request, symbols) ||
		    !has_capacity(request, bits, (uint8_t)i))
			continue;
		*spent |= (uint8_t)(1U << i);
		if (lane_is_free(lane, start, &uplink->grid, &request->cell->blocked)) {
			lane_take(lane, start, &uplink->grid);
			*resource = (uint8_t)i;
			return true;
		}
	}
	return false;
}

static struct ack_group *join_group(const struct request *request)
{
	struct uplink_slot *uplink = request->uplink;
	struct ack_group *group = &uplink->acks[request->ue->ack_group];
	uint32_t bits = ack_bits(group, ue_radio(request->ue)) + request->bits;
	uint16_t symbols = held_symbols(request->ue, group->resource, group->subslot);

	if (is_settled(request) || !is_in_time(request, symbols) ||
	    symbols & uci_pusch_symbols(uplink, request->ue))
		return NULL;
	if (group->resource == PUCCH_SPS_RESOURCE)
		return take_resource(request, bits, &group->resource) ? group : NULL;
	/* It keeps room for a semi-persistent PDSCH, which cannot go elsewhere. */
	return has_capacity(request, bits + (request->ue->resources.cs_rnti && !group->has_sps),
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

static struct ack_group *start_group(const struct request *request)
{
	uint8_t resource;

	if (request->uplink->ack_count >= SLOT_MAX_GRANTS ||
	    !take_resource(request, request->bits, &resource))
		return NULL;
	return add_group(request->uplink, request->ue, request->subslot, resource);
}

/* Points the request at the sub-slot that K1 names. False if its slot has no uplink. */
static bool aim(struct request *request, uint32_t k1)
{
	struct cell *cell = request->cell;
	const struct dedicated_config *dedicated = ue_radio(request->ue);
	uint32_t slots = k1, subslot = 0;

	if (dedicated->subslot_symbols < SLOT_SYMBOLS) {
		uint32_t later = dedicated_ack_subslot(dedicated, request->end_symbol, k1);

		slots = later / dedicated_subslots(dedicated);
		subslot = later % dedicated_subslots(dedicated);
		if (!carrier_symbols(cell->carrier, slot_add(cell->now, slots), UPLINK))
			return false;
	}
	request->uplink = cell_open_uplink(cell, slot_add(cell->now, slots));
	request->subslot = (uint8_t)subslot;
	return true;
}

static struct ack_group *find_group(const struct request *request)
{
	struct ue *ue = request->ue;
	int64_t subslot =
		request->uplink->slot.count * dedicated_subslots(ue_radio(ue)) + request->subslot;
	struct ack_group *group;

	/* TS 38.214 5.1: a later PDSCH is never acknowledged before an earlier one. */
	if (subslot < ue->ack_subslot)
		return NULL;
	group = subslot == ue->ack_subslot ? join_group(request) : start_group(request);
	if (group)
		ue->ack_subslot = subslot;
	return group;
}

static uint32_t bank_room(const struct cell *cell, const struct route *route, uint32_t bank)
{
	uint32_t room = 0;

	FOR_EACH_BIT(i, route->k1_choices[cell->phase]) {
		uint32_t k1 = dedicated_k1(route->dedicated, route->signal.fallback, (uint32_t)i);
		const struct uplink_slot *uplink = cell_find_uplink(cell, slot_add(cell->now, k1));

		room += route->dedicated->pucch_configs[bank].count -
			(uplink ? count_bits(uplink->spent_lanes[bank]) : 0);
	}
	return room;
}

uint32_t ack_room(const struct cell *cell, const struct ue *ue, const struct route *route)
{
	if (!ue->group->has_usual_lanes || ue->ack_subslot >= cell->now.count)
		return UINT32_MAX;
	return bank_room(cell, route, ue->resources.pucch_config);
}

bool ack_is_sold_out(const struct cell *cell, const struct route *route)
{
	for (uint32_t bank = 0; bank < route->dedicated->pucch_config_count; bank++)
		if (bank_room(cell, route, bank))
			return false;
	return true;
}

bool ack_book(struct cell *cell, struct ue *ue, const struct route *route, const struct tdra *tdra,
	      uint32_t harq, struct pdcch *control)
{
	const struct dedicated_config *dedicated = route->dedicated;
	bool fallback = route->signal.fallback;
	enum codebook codebook = route->cbgs ? CODEBOOK_CBGS : CODEBOOK_BLOCKS;
	struct request request = {cell, ue, MAX(route->cbgs, 1U), tdra_end(tdra),
				  .processing_halves = processing_pdsch_halves(
					  dedicated, tdra, pdcch_symbol_mask(control))};

	FOR_EACH_BIT(i, route->k1_choices[cell->phase]) {
		struct ack_group *group;

		if (!aim(&request, dedicated_k1(dedicated, fallback, (uint32_t)i)))
			continue;
		group = find_group(&request);

		/* A semi-persistent PDSCH has the earliest K1, so none before it may have a later
		 * one. */
		if (!group && ue->resources.cs_rnti &&
		    is_in_time(&request, held_symbols(ue, 0, request.subslot)))
			return false;
		if (!group)
			continue;
		group->ready_halves = MAX(group->ready_halves, 2 * (cell->now.count * SLOT_SYMBOLS +
								    request.end_symbol) +
								       request.processing_halves);
		control->dci.k1_index = (uint32_t)i;
		control->dci.pri = group->resource;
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
