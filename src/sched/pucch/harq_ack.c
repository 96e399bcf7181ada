#include "sched/pucch/harq_ack.h"

#include "nr/processing.h"
#include "sched/backlog/backlog.h"
#include "sched/link_adaptation/state.h"

/* A PDSCH that needs HARQ-ACK, and the sub-slot that is being tried for it. */
struct request {
	struct pucch_allocator *allocator;
	struct ue *ue;
	uint32_t bits;
	uint32_t end_symbol, n1_halves;
	uint32_t pris; /* a mask of those that a new codebook may have */

	const struct ul_slot *slot;
	struct ack_slot *acks;
	uint8_t subslot;
};

static const struct pri_resources *resources_of(const struct ue *ue, uint32_t pri)
{
	return &ue->pucch->pucch_class->pris[ue->resources.pucch_config][pri];
}

static uint16_t symbols_of(const struct ue *ue, uint32_t pri, uint32_t subslot)
{
	if (pri == PUCCH_SPS_RESOURCE)
		return pucch_symbols(&ue->resources.sps_ack);
	return (uint16_t)(resources_of(ue, pri)->symbols
			  << (subslot * ue_dedicated(ue)->subslot_symbols));
}

uint16_t harq_ack_symbols(const struct pucch_allocator *allocator, const struct ue *ue,
			  struct slot slot)
{
	const struct ack_slot *acks = pucch_allocator_acks(allocator, slot);
	uint16_t symbols = 0;

	for (size_t i = 0; acks && i < acks->count; i++)
		if (acks->codebooks[i].ue_index == ue->index)
			symbols |=
				symbols_of(ue, acks->codebooks[i].pri, acks->codebooks[i].subslot);
	return symbols;
}

const struct codebook *harq_ack_find(const struct pucch_allocator *allocator, const struct ue *ue,
				     struct slot slot)
{
	const struct ack_slot *acks = pucch_allocator_acks(allocator, slot);

	for (size_t i = 0; acks && i < acks->count; i++)
		if (acks->codebooks[i].ue_index == ue->index)
			return &acks->codebooks[i];
	return NULL;
}

/* Whether the PRI can carry that many bits, with the SR and CSI that join them: TS 38.213 9.2.5. */
static bool has_capacity(const struct request *request, uint32_t bits, uint8_t pri)
{
	const struct ue *ue = request->ue;
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];
	struct uci_due due;

	if (bits + ue->pucch->pucch_class->periodic_bits <= resources_of(ue, pri)->capacity_bits)
		return true;
	due = pucch_allocator_periodic_uci(ue, request->slot->slot);
	due.semi_persistent = ue_dedicated(ue)->sp_csi.quantity != CSI_NONE; /* it may be by then */
	due.acks[request->subslot] = (struct ack_due){(uint16_t)bits, pri};
	pucch_resolve(ue_dedicated(ue), &ue->resources, &due, pucchs);
	return pucchs[0].resource.format < 2 ||
	       bits + pucchs[0].sr + pucchs[0].csi_bits <=
		       pucch_capacity_bits(&pucchs[0].resource, ue_dedicated(ue)->pucch_rate_x100);
}

/* Whether the PHY has that slot's PUCCHs already, so that they cannot change. */
static bool is_sent(const struct request *request)
{
	const struct slot_clock *clock = request->allocator->clock;

	return clock->is_amending && slot_equal(request->slot->slot, clock->now);
}

/* What else the UE sends then. A PUSCH that is granted takes no more HARQ-ACK: TS 38.213 9. */
static uint16_t busy_symbols(const struct request *request)
{
	const struct ue *ue = request->ue;
	struct slot slot = request->slot->slot;
	uint16_t symbols = pucch_allocator_pusch_symbols(request->allocator, ue, slot);

	if (pucch_allocator_is_kept_for_csi(ue, slot))
		return SLOT_ALL_SYMBOLS;
	if (is_sent(request))
		return symbols | pucch_allocator_periodic_symbols(ue, slot);
	if (dedicated_subslots(ue_dedicated(ue)) > 1)
		symbols |= pucch_allocator_periodic_symbols(ue, slot) &
			   (uint16_t)~pucch_symbols(&ue->resources.sr.resource);
	return symbols;
}

/* The symbols of the UE's SR and CSI report that a HARQ-ACK in `symbols` is multiplexed with. */
static uint16_t multiplexed_symbols(const struct request *request, uint16_t symbols)
{
	const struct ue_resources *resources = &request->ue->resources;
	struct uci_due due = pucch_allocator_periodic_uci(request->ue, request->slot->slot);
	uint16_t sr = pucch_symbols(&resources->sr.resource),
		 csi = pucch_symbols(&resources->csi.resource);

	/* SPS keeps its K1 for occasions that may meet either. */
	if (resources->cs_rnti)
		due.sr = due.csi = true;
	return (due.sr && sr & symbols ? sr : 0) | (due.csi && csi & symbols ? csi : 0);
}

/* Whether these are uplink symbols, at least N1 after the PDSCH (TS 38.214 5.3), and a symbol more
 * if other UCI joins (TS 38.213 9.2.5). */
static bool is_in_time(const struct request *request, uint16_t symbols)
{
	int64_t slots = slot_since(request->slot->slot, request->allocator->clock->now);
	uint32_t longer_halves = request->n1_halves + PROCESSING_MULTIPLEX_HALVES;
	uint16_t others;

	if (symbols & ~request->slot->symbols)
		return false;
	if (processing_fits(longer_halves, request->end_symbol, (uint32_t)slots, 0))
		return true;
	others = multiplexed_symbols(request, symbols);
	return processing_fits(others ? longer_halves : request->n1_halves, request->end_symbol,
			       (uint32_t)slots, lowest_bit(symbols | others));
}

/* The first PRI that is free and holds `bits`. */
static bool reserve_pri(const struct request *request, uint32_t bits, uint8_t *pri)
{
	const struct ue *ue = request->ue;
	const struct dedicated_config *dedicated = ue_dedicated(ue);
	uint32_t config = ue->resources.pucch_config;
	uint8_t unnoted = 0;
	uint8_t *spent = ue->pucch->pucch_class->has_usual_resources
				 ? &request->acks->spent_pris[config]
				 : &unnoted;
	uint32_t left = request->pris & ~(uint32_t)*spent;
	uint32_t start = (uint32_t)request->subslot * dedicated->subslot_symbols;
	uint16_t busy = left ? busy_symbols(request) : 0;

	FOR_EACH_BIT(i, left) {
		const struct pri_resources *resources = resources_of(ue, (uint32_t)i);
		uint16_t symbols = (uint16_t)(resources->symbols << start);

		if (symbols & busy || !is_in_time(request, symbols) ||
		    !has_capacity(request, bits, (uint8_t)i))
			continue;
		*spent |= (uint8_t)(1U << i);
		if (pri_reserve(resources, request->allocator->grid, request->slot, start)) {
			*pri = (uint8_t)i;
			return true;
		}
	}
	return false;
}

static struct codebook *join_codebook(const struct request *request)
{
	const struct ue *ue = request->ue;
	struct codebook *codebook = &request->acks->codebooks[ue->pucch->codebook];
	uint32_t bits = codebook_bits(codebook, ue_dedicated(ue)) + request->bits;
	uint16_t symbols = symbols_of(ue, codebook->pri, codebook->subslot);

	if (is_sent(request) || !is_in_time(request, symbols) ||
	    symbols & pucch_allocator_pusch_symbols(request->allocator, ue, request->slot->slot))
		return NULL;
	if (codebook->pri == PUCCH_SPS_RESOURCE)
		return reserve_pri(request, bits, &codebook->pri) ? codebook : NULL;

	/* One bit is kept for an SPS PDSCH, whose HARQ-ACK cannot go elsewhere. */
	bits += ue->resources.cs_rnti && !codebook->has_sps;
	return has_capacity(request, bits, codebook->pri) ? codebook : NULL;
}

static struct codebook *add_codebook(struct ack_slot *acks, struct ue *ue, uint8_t subslot,
				     uint8_t pri)
{
	if (pri == PUCCH_SPS_RESOURCE)
		acks->sps_count++;
	ue->pucch->codebook = acks->count;
	acks->codebooks[acks->count] = (struct codebook){ue->index, subslot, .pri = pri};
	return &acks->codebooks[acks->count++];
}

static struct codebook *start_codebook(const struct request *request)
{
	uint8_t pri;

	if (request->acks->count - request->acks->sps_count >= MAX_DCI_CODEBOOKS ||
	    !reserve_pri(request, request->bits, &pri))
		return NULL;
	return add_codebook(request->acks, request->ue, request->subslot, pri);
}

/* A later PDSCH is never acknowledged before an earlier one: TS 38.214 5.1. */
static struct codebook *find_codebook(const struct request *request)
{
	struct pucch_state *state = request->ue->pucch;
	int64_t subslot =
		request->slot->slot.count * dedicated_subslots(ue_dedicated(request->ue)) +
		request->subslot;
	struct codebook *codebook;

	if (subslot < state->ack_subslot)
		return NULL;
	codebook = subslot == state->ack_subslot ? join_codebook(request) : start_codebook(request);
	if (codebook)
		state->ack_subslot = subslot;
	return codebook;
}

static void open_slot(struct request *request, uint32_t slots_ahead)
{
	struct pucch_allocator *allocator = request->allocator;
	struct slot slot = slot_add(allocator->clock->now, slots_ahead);

	request->slot = ul_grid_open(allocator->grid, slot);
	request->acks = &allocator->ack_slots[ring_index(slot)];
	if (!ring_claim(&allocator->ring, slot))
		return;
	request->acks->count = request->acks->sps_count = 0;
	for (size_t i = 0; i < MAX_PUCCH_CONFIGS; i++)
		request->acks->spent_pris[i] = 0;
}

/* Points the request at the sub-slot that K1 names. False if its slot has no uplink. */
static bool follow_k1(struct request *request, uint32_t k1)
{
	const struct dedicated_config *dedicated = ue_dedicated(request->ue);
	const struct slot_clock *clock = request->allocator->clock;
	uint32_t slots = k1, subslot = 0;

	if (dedicated->subslot_symbols < SLOT_SYMBOLS) {
		uint32_t later = dedicated_ack_subslot(dedicated, request->end_symbol, k1);

		slots = later / dedicated_subslots(dedicated);
		subslot = later % dedicated_subslots(dedicated);
		if (!carrier_symbols(clock->carrier, slot_add(clock->now, slots), UPLINK))
			return false;
	}
	open_slot(request, slots);
	request->subslot = (uint8_t)subslot;
	return true;
}

/*
 * The K1s to try. In FDD the earliest is too soon for a PUSCH that starts with its slot to carry
 * the HARQ-ACK (TS 38.213 9.2.5), so bulk data takes a later one while the UE has uplink data.
 */
static uint32_t k1_choices(const struct slot_clock *clock, const struct ue *ue,
			   const struct bearer *bearer, int64_t ready_halves)
{
	uint32_t all = bearer->k1_choices[clock->phase], later = 0;

	if (clock->carrier->is_tdd || !bearer->dedicated->uci.enabled ||
	    bearer->tier != TIER_BULK || ue->resources.cs_rnti || !ue->backlog[UPLINK]->waiting)
		return all;
	FOR_EACH_BIT(i, all) {
		int64_t slot =
			clock->now.count +
			dedicated_k1(bearer->dedicated, bearer->signal.fallback, (uint32_t)i);

		if (ready_halves + PROCESSING_MULTIPLEX_HALVES <= 2 * slot * SLOT_SYMBOLS)
			later |= 1U << i;
	}
	return later ? later : all;
}

/*
 * Whether a short PUCCH would often be lost: the UE's SNR is within two deviations of what that
 * needs. A UE with uplink data does without a long one, which would stand in its PUSCH's way.
 */
static bool needs_long_pucch(const struct ue *ue)
{
	const struct moments *snr_db = &ue->link->ul.snr_db;
	float spare_db = snr_db->mean - ue->pucch->pucch_class->short_snr_db;

	return ue->pucch->pucch_class->long_pris && snr_db->samples &&
	       (spare_db < 0 || square(spare_db) < 4 * snr_db->variance) && !ue->is_interim &&
	       !ue->backlog[UPLINK]->waiting;
}

/* The codebook at the first of these K1s that has room, or NULL. It sets the DCI's K1. */
static struct codebook *try_k1s(struct request *request, const struct bearer *bearer,
				uint32_t choices, struct dci *dci)
{
	const struct ue *ue = request->ue;

	FOR_EACH_BIT(i, choices) {
		struct codebook *codebook;

		if (!follow_k1(request, dedicated_k1(bearer->dedicated, bearer->signal.fallback,
						     (uint32_t)i)))
			continue;
		codebook = find_codebook(request);
		if (codebook) {
			dci->k1_index = (uint32_t)i;
			return codebook;
		}

		/* SPS has the earliest K1, so no PDSCH before it may have a later one. */
		if (ue->resources.cs_rnti && !bearer->pxsch->mini_slot &&
		    is_in_time(request, symbols_of(ue, 0, request->subslot)))
			break;
	}
	return NULL;
}

bool harq_ack_reserve(struct pucch_allocator *allocator, struct ue *ue, const struct bearer *bearer,
		      const struct tdra *tdra, uint32_t id, struct pdcch *pdcch)
{
	const struct pucch_class *pucch_class = ue->pucch->pucch_class;
	struct request request = {allocator,
				  ue,
				  bearer_max_cbgs(bearer),
				  tdra_end(tdra),
				  .n1_halves =
					  bearer_ack_halves(bearer, tdra, pdcch_symbol_mask(pdcch)),
				  .pris = pucch_class->long_pris};
	int64_t ready_halves =
		2 * (allocator->clock->now.count * SLOT_SYMBOLS + request.end_symbol) +
		request.n1_halves;
	uint32_t choices = k1_choices(allocator->clock, ue, bearer, ready_halves);
	struct codebook *codebook =
		needs_long_pucch(ue) ? try_k1s(&request, bearer, choices, &pdcch->dci) : NULL;

	request.pris = pucch_class->short_pris;
	if (!codebook)
		codebook = try_k1s(&request, bearer, choices, &pdcch->dci);
	if (!codebook)
		return false;
	pdcch->dci.pri = codebook->pri;
	pdcch->dci.dai = codebook_add(codebook, bearer->cbgs, id, ready_halves);
	return true;
}

bool harq_ack_reserve_sps(struct pucch_allocator *allocator, struct ue *ue, uint32_t k1,
			  uint32_t id)
{
	struct request request = {.allocator = allocator};
	struct codebook *codebook;

	open_slot(&request, k1);
	if (ue->pucch->ack_subslot == request.slot->slot.count)
		codebook = &request.acks->codebooks[ue->pucch->codebook];
	else if (request.acks->sps_count < MAX_SPS_CODEBOOKS)
		codebook = add_codebook(request.acks, ue, 0, PUCCH_SPS_RESOURCE);
	else
		return false;
	ue->pucch->ack_subslot = request.slot->slot.count;
	codebook->has_sps = true;
	codebook->sps_id = (uint8_t)id;
	return true;
}

static uint32_t pris_left(const struct pucch_allocator *allocator, const struct bearer *bearer,
			  uint32_t config, uint32_t pris)
{
	uint32_t left = 0;

	FOR_EACH_BIT(i, bearer->k1_choices[allocator->clock->phase]) {
		uint32_t k1 = dedicated_k1(bearer->dedicated, bearer->signal.fallback, (uint32_t)i);
		const struct ack_slot *acks =
			pucch_allocator_acks(allocator, slot_add(allocator->clock->now, k1));

		left += count_bits(pris & ~(uint32_t)(acks ? acks->spent_pris[config] : 0));
	}
	return left;
}

uint32_t harq_ack_room(const struct pucch_allocator *allocator, const struct ue *ue,
		       const struct bearer *bearer)
{
	if (!ue->pucch->pucch_class->has_usual_resources ||
	    ue->pucch->ack_subslot >= allocator->clock->now.count)
		return UINT32_MAX;
	return pris_left(allocator, bearer, ue->resources.pucch_config,
			 ue->pucch->pucch_class->short_pris);
}

bool harq_ack_is_exhausted(const struct pucch_allocator *allocator, const struct bearer *bearer)
{
	const struct pucch_config *first = &bearer->dedicated->pucch_configs[0];
	uint32_t short_pris = bit_run(0, first->count) & ~pucch_long_pris(first);

	for (uint32_t config = 0; config < bearer->dedicated->pucch_config_count; config++)
		if (pris_left(allocator, bearer, config, short_pris))
			return false;
	return true;
}

void harq_ack_receive(struct pucch_allocator *allocator, struct slot slot,
		      const struct scheduled_pucch *pucch, const struct bits *bits,
		      struct codebook_answers *answers)
{
	codebook_read(&allocator->ack_slots[ring_index(slot)].codebooks[pucch->codebook],
		      ue_dedicated(&allocator->ues[pucch->ue_index]), bits, answers);
}

struct ue *harq_ack_claim_overdue(struct pucch_allocator *allocator, struct slot slot,
				  uint32_t ue_index, struct codebook_answers *answers)
{
	struct ack_slot *acks = &allocator->ack_slots[ring_index(slot)];
	size_t count = ring_has(&allocator->ring, slot) ? acks->count : 0;

	for (size_t i = 0; i < count; i++) {
		struct codebook *codebook = &acks->codebooks[i];

		if (!codebook->is_answered &&
		    (ue_index == NO_UE || codebook->ue_index == ue_index)) {
			struct ue *ue = &allocator->ues[codebook->ue_index];

			codebook_read(codebook, ue_dedicated(ue), NULL, answers);
			return ue;
		}
	}
	return NULL;
}
