#include "sim/air.h"

#include <libdeflate.h>
#include <string.h>

enum {
	CORESET_GROUP_PRBS = 6,
	CORESET_GROUPS = 45,
	CORESET_MAX_SYMBOLS = 3,
	MAX_LEVEL = 1 << (PDCCH_LEVELS - 1),
};

static uint8_t request_bit(enum p7_id id)
{
	return (uint8_t)(1U << (id - P7_DL_TTI));
}

void air_open(struct air_slot *air, struct slot slot)
{
	memset(air, 0, offsetof(struct air_slot, ssb));
	air->slot = slot;
}

bool air_is_complete(const struct air_slot *air)
{
	return air->requests & request_bit(P7_UL_TTI) && !air->damaged;
}

static bool run_fits(uint32_t first, uint32_t count, uint32_t room)
{
	return count > 0 && first + count <= room;
}

static bool is_whole_carrier(const struct p7_bwp *bwp, const struct carrier *carrier)
{
	return bwp->start == 0 && bwp->size == carrier->prbs && bwp->mu == carrier->mu &&
	       !bwp->extended_prefix;
}

static void note_ending(struct air_slot *air, uint16_t symbols)
{
	if (symbols)
		air->endings |= (uint16_t)(1U << highest_bit(symbols));
}

static struct area area_of(const struct carrier *carrier, const struct p7_bwp *bwp,
			   const struct p7_allocation *allocation)
{
	struct prb_set prbs = allocation->rb_bitmap, outside;
	struct prb_set band = prb_set_of((struct prb_run){0, carrier->prbs});

	if (allocation->type == P7_ALLOCATION_RUN) {
		if (!run_fits(allocation->rb_start, allocation->rb_size, carrier->prbs))
			return (struct area){0};
		prbs = prb_set_of((struct prb_run){allocation->rb_start, allocation->rb_size});
	}
	outside = prbs;
	prb_set_remove(&outside, &band);
	if (!is_whole_carrier(bwp, carrier) || prb_set_count(&outside) ||
	    !prb_set_overlaps(&prbs, &band) ||
	    !run_fits(allocation->start_symbol, allocation->symbols, SLOT_SYMBOLS))
		return (struct area){0};
	return (struct area){prbs, symbol_run(allocation->start_symbol, allocation->symbols)};
}

/* It has no blocks unless they are one run, as those of every UE's CORESETs are. */
static struct coreset coreset_of(const struct p7_pdcch *pdcch)
{
	struct coreset coreset = {.symbols = pdcch->symbols, .bundle_regs = PDCCH_CCE_REGS};
	uint64_t groups = 0;

	for (uint32_t i = 0; i < CORESET_GROUPS; i++)
		groups |= (uint64_t)(pdcch->frequency_resource[i / 8] >> (7 - i % 8) & 1) << i;
	if (groups && highest_bit(groups) + 1 - lowest_bit(groups) == count_bits(groups))
		coreset.prbs =
			(struct prb_run){(uint16_t)(lowest_bit(groups) * CORESET_GROUP_PRBS),
					 (uint16_t)(count_bits(groups) * CORESET_GROUP_PRBS)};
	if (pdcch->interleaved) {
		coreset.interleaved = true;
		coreset.bundle_regs = pdcch->reg_bundle;
		coreset.interleaver_rows = pdcch->interleaver;
		coreset.shift = pdcch->shift;
	}
	return coreset;
}

static bool is_2_3_or_6(uint32_t value)
{
	return value == 2 || value == 3 || value == 6;
}

/* TS 38.211 7.3.2.2 */
static bool is_legal_coreset(const struct coreset *coreset, const struct carrier *carrier)
{
	uint32_t regs = (uint32_t)coreset->prbs.count * coreset->symbols;

	if (!run_fits(coreset->prbs.first, coreset->prbs.count, carrier->prbs) ||
	    !run_fits(0, coreset->symbols, CORESET_MAX_SYMBOLS))
		return false;
	return !coreset->interleaved ||
	       (is_2_3_or_6(coreset->bundle_regs) && is_2_3_or_6(coreset->interleaver_rows) &&
		coreset->bundle_regs % coreset->symbols == 0 &&
		regs % ((uint32_t)coreset->bundle_regs * coreset->interleaver_rows) == 0);
}

static void take_pdcch(struct air_slot *air, const struct carrier *carrier,
		       const struct p7_pdcch *pdcch, const struct p7_dci dcis[])
{
	struct coreset coreset = coreset_of(pdcch);
	bool legal = is_whole_carrier(&pdcch->bwp, carrier) &&
		     is_legal_coreset(&coreset, carrier) &&
		     run_fits(pdcch->start_symbol, pdcch->symbols, SLOT_SYMBOLS);

	for (size_t i = 0; i < pdcch->dci_count && air->dci_count < AIR_MAX_DCIS; i++) {
		const struct p7_dci *pdu = &dcis[pdcch->first_dci + i];
		struct air_dci *dci = &air->dcis[air->dci_count++];

		*dci = (struct air_dci){*pdu, .coreset = coreset};
		if (!legal || count_bits(pdu->level) != 1 || pdu->level > MAX_LEVEL ||
		    !run_fits(pdu->cce, pdu->level, coreset_cces(&coreset)))
			continue;
		dci->area = (struct area){coreset_cce_prbs(&coreset, pdu->cce, pdu->level),
					  symbol_run(pdcch->start_symbol, pdcch->symbols)};
		note_ending(air, dci->area.symbols);
	}
}

static void take_pdsch(struct air_slot *air, const struct carrier *carrier,
		       const struct p7_pdsch *pdu)
{
	struct area area = area_of(carrier, &pdu->bwp, &pdu->allocation);

	if (air->pdsch_count < P7_MAX_PDUS)
		air->pdschs[air->pdsch_count++] = (struct air_pdsch){*pdu, area};
	note_ending(air, area.symbols);
}

static bool has_pairs(const struct p7_groups *groups)
{
	for (size_t i = 0; i < groups->count; i++)
		if (groups->group[i].count > 1)
			return true;
	return false;
}

static void take_downlink(struct air_slot *air, const struct carrier *carrier,
			  const struct p7_dl_request *request)
{
	air->multi_user |= has_pairs(&request->groups);
	for (size_t i = 0; i < request->count; i++) {
		const struct p7_dl_pdu *pdu = &request->pdus[i];

		if (pdu->type == P7_PDCCH) {
			take_pdcch(air, carrier, &pdu->pdcch, request->dcis);
		} else if (pdu->type == P7_PDSCH) {
			take_pdsch(air, carrier, &pdu->pdsch);
		} else if (pdu->type == P7_SSB) {
			air->ssb = pdu->ssb;
			air->ssb_count++;
		} else if (pdu->type == P7_CSI_RS) {
			air->csi_rs = pdu->csi_rs;
			air->csi_rs_count++;
		}
	}
}

static void take_pucch(struct air_slot *air, const struct carrier *carrier,
		       const struct p7_pucch *pdu)
{
	struct air_pucch *taken = &air->pucchs[air->pucch_count++];

	taken->pdu = *pdu;
	taken->pucch = (struct pucch){
		.resource = {.format = pdu->format,
			     .start_symbol = pdu->start_symbol,
			     .symbols = pdu->symbols,
			     .cyclic_shift = (uint8_t)MIN(pdu->cyclic_shift, UINT8_MAX),
			     .prbs = {pdu->rb_start, pdu->rb_size},
			     .hopping = pdu->hopping,
			     .second_hop_prb = pdu->second_hop_rb},
		.ack_bits = pdu->ack_bits,
		.csi_bits = (uint16_t)(pdu->csi1_bits + pdu->csi2_bits),
		.sr = pdu->sr_bits,
	};
	taken->in_band =
		is_whole_carrier(&pdu->bwp, carrier) &&
		run_fits(pdu->start_symbol, pdu->symbols, SLOT_SYMBOLS) &&
		run_fits(pdu->rb_start, pdu->rb_size, carrier->prbs) &&
		(!pdu->hopping || run_fits(pdu->second_hop_rb, pdu->rb_size, carrier->prbs));
	if (taken->in_band)
		note_ending(air, pucch_symbols(&taken->pucch.resource));
}

static void take_uplink(struct air_slot *air, const struct carrier *carrier,
			const struct p7_ul_tti *request)
{
	air->multi_user |= has_pairs(&request->groups);
	for (size_t i = 0; i < request->count; i++) {
		const struct p7_ul_pdu *pdu = &request->pdus[i];

		if (pdu->type == P7_PUCCH) {
			take_pucch(air, carrier, &pdu->pucch);
		} else if (pdu->type == P7_PUSCH) {
			struct area area =
				area_of(carrier, &pdu->pusch.bwp, &pdu->pusch.allocation);

			air->puschs[air->pusch_count++] = (struct air_pusch){pdu->pusch, area};
			note_ending(air, area.symbols);
		}
	}
}

static const char *take_blocks(struct air_slot *air, const struct p7_tx_data *request)
{
	for (size_t i = 0; i < request->count; i++) {
		const struct p7_tx_pdu *pdu = &request->pdus[i];
		uint8_t *bytes = &air->bytes[air->byte_count];
		uint32_t size = pdu->payload.size;

		if (size > AIR_MAX_BYTES - air->byte_count)
			return "more data than a slot can carry";
		if (size)
			memcpy(bytes, pdu->payload.data, size);
		air->byte_count += size;
		air->blocks[air->block_count++] = (struct air_block){
			pdu->pdu_index, {bytes, size}, libdeflate_crc32(0, bytes, size)};
	}
	return NULL;
}

const char *air_take(struct air_slot *air, const struct carrier *carrier,
		     const struct p7_message *request)
{
	if (air->requests & request_bit(request->id))
		return "the slot has had such a request";
	air->requests |= request_bit(request->id);
	if (request->id == P7_TX_DATA)
		return take_blocks(air, &request->tx_data);
	if (request->id == P7_UL_TTI)
		take_uplink(air, carrier, &request->ul_tti);
	else
		take_downlink(air, carrier, &request->dl_tti);
	return NULL;
}

const struct air_block *air_block_of(const struct air_slot *air, const struct p7_pdsch *pdsch)
{
	for (size_t i = 0; i < air->block_count; i++)
		if (air->blocks[i].pdu_index == pdsch->pdu_index)
			return &air->blocks[i];
	return NULL;
}

bool air_same_resource(const struct pucch_resource *a, const struct pucch_resource *b)
{
	return a->format == b->format && a->start_symbol == b->start_symbol &&
	       a->symbols == b->symbols && a->prbs.first == b->prbs.first &&
	       a->prbs.count == b->prbs.count && a->hopping == b->hopping &&
	       (!a->hopping || a->second_hop_prb == b->second_hop_prb) &&
	       (a->format > 0 || a->cyclic_shift == b->cyclic_shift);
}

bool air_same_pucch(const struct pucch *a, const struct pucch *b)
{
	return air_same_resource(&a->resource, &b->resource) && a->ack_bits == b->ack_bits &&
	       a->csi_bits == b->csi_bits && a->sr == b->sr;
}
