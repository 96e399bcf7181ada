#include "sim/air/air.h"

#include <libdeflate.h>
#include <string.h>

enum {
	CORESET_GROUP_PRBS = 6,
	CORESET_GROUPS = 45,
	CORESET_MAX_SYMBOLS = 3,
	MAX_LEVEL = 1 << (PDCCH_LEVELS - 1),
	SRS_COMB = 4,
};

static uint8_t request_bit(enum p7_id id)
{
	return (uint8_t)(1U << (id - P7_DL_TTI));
}

void air_open(struct air_slot *air, struct slot slot, const struct prb_set *barred)
{
	memset(air, 0, offsetof(struct air_slot, overlay.prbs));
	air->slot = slot;
	air->barred = *barred;
}

bool air_is_complete(const struct air_slot *air)
{
	return air->requests & request_bit(P7_UL_TTI) && !air->damaged;
}

static bool run_fits(uint32_t first, uint32_t count, uint32_t room)
{
	return count > 0 && first + count <= room;
}

static bool is_cells_bwp(const struct p7_bwp *bwp, const struct carrier *carrier)
{
	return bwp->start == carrier->first_prb && bwp->size == carrier->prbs &&
	       bwp->mu == carrier->mu && !bwp->extended_prefix;
}

static void note_ending(struct air_slot *air, uint16_t symbols)
{
	if (symbols)
		air->endings |= (uint16_t)(1U << highest_bit(symbols));
}

/* The PRBs of an allocation; none if they are not within the band. */
static struct prb_set prbs_of(const struct carrier *carrier, const struct p7_allocation *allocation)
{
	struct prb_run run = {allocation->rb_start, allocation->rb_size};

	if (allocation->type != P7_ALLOCATION_RUN)
		return prb_set_next_run(&allocation->rb_bitmap, carrier->prbs).count
			       ? (struct prb_set){0}
			       : allocation->rb_bitmap;
	if (!run_fits(run.first, run.count, carrier->prbs) || allocation->vrb_to_prb > 2)
		return (struct prb_set){0};
	if (allocation->vrb_to_prb)
		return vrb_prbs(carrier_bwp(carrier), 2U * allocation->vrb_to_prb, run);
	return prb_set_of(run);
}

static struct area area_of(const struct carrier *carrier, const struct p7_bwp *bwp,
			   const struct p7_allocation *allocation,
			   const struct p7_extension *extension)
{
	struct area area = {.prbs = prbs_of(carrier, allocation)};

	if (!is_cells_bwp(bwp, carrier) || !prb_set_overlaps(&area.prbs, &area.prbs) ||
	    !run_fits(allocation->start_symbol, allocation->symbols, SLOT_SYMBOLS))
		return (struct area){0};
	area.symbols = symbol_run(allocation->start_symbol, allocation->symbols);
	if (extension->symbols & ~area.symbols)
		return (struct area){0};
	if (extension->symbols)
		area.symbols = extension->symbols;
	return area;
}

/* CORESET 0 is off the carrier's grid of 6 PRBs, and is its own BWP in the PDU. */
static bool is_coresets_bwp(const struct p7_pdcch *pdcch, const struct carrier *carrier)
{
	const struct p7_bwp *bwp = &pdcch->bwp;

	if (pdcch->coreset_type != P7_CORESET_ZERO)
		return is_cells_bwp(bwp, carrier);
	return bwp->start >= carrier->first_prb &&
	       bwp->size == carrier->common.coreset.prbs.count && bwp->mu == carrier->mu &&
	       !bwp->extended_prefix;
}

static uint32_t first_group_prb(const struct carrier *carrier, const struct p7_pdcch *pdcch)
{
	if (pdcch->coreset_type == P7_CORESET_ZERO)
		return (uint32_t)pdcch->bwp.start - carrier->first_prb;
	return div_ceil(carrier->first_prb, CORESET_GROUP_PRBS) * CORESET_GROUP_PRBS -
	       carrier->first_prb;
}

/* The PDU's CORESET. It has no PRBs unless they are contiguous, as every UE's CORESETs are. */
static struct coreset coreset_of(const struct carrier *carrier, const struct p7_pdcch *pdcch)
{
	struct coreset coreset = {.symbols = pdcch->symbols, .bundle_regs = PDCCH_CCE_REGS};
	uint32_t first_prb = first_group_prb(carrier, pdcch);
	uint64_t groups = 0;

	for (uint32_t i = 0; i < CORESET_GROUPS; i++)
		groups |= (uint64_t)(pdcch->frequency_resource[i / 8] >> (7 - i % 8) & 1) << i;
	if (groups && highest_bit(groups) + 1 - lowest_bit(groups) == count_bits(groups))
		coreset.prbs = (struct prb_run){
			(uint16_t)(first_prb + lowest_bit(groups) * CORESET_GROUP_PRBS),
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

/* The CORESET's size and CCE-to-REG mapping, TS 38.211 7.3.2.2. */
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

static void add_pdcch(struct air_slot *air, const struct carrier *carrier,
		      const struct p7_pdcch *pdcch, const struct p7_dci dcis[], bool amends)
{
	struct coreset coreset = coreset_of(carrier, pdcch);
	bool legal = is_coresets_bwp(pdcch, carrier) && is_legal_coreset(&coreset, carrier) &&
		     run_fits(pdcch->start_symbol, pdcch->symbols, SLOT_SYMBOLS);

	for (size_t i = 0; i < pdcch->dci_count && air->dci_count < AIR_MAX_DCIS; i++) {
		const struct p7_dci *pdu = &dcis[pdcch->first_dci + i];
		struct air_dci *dci = &air->dcis[air->dci_count++];

		*dci = (struct air_dci){*pdu, .coreset = coreset, .index_in_pdu = (uint8_t)i,
					.in_coreset_zero = pdcch->coreset_type == P7_CORESET_ZERO,
					.amends = amends};
		/* No CORESET has a pdcch-DMRS-ScramblingID, TS 38.211 7.3.2.3. */
		if (!legal || pdu->scrambling_id != carrier->pci || pdu->scrambling_rnti ||
		    count_bits(pdu->level) != 1 || pdu->level > MAX_LEVEL ||
		    !run_fits(pdu->cce, pdu->level, coreset_cces(&coreset)))
			continue;
		dci->area = (struct area){coreset_cce_prbs(&coreset, pdu->cce, pdu->level),
					  symbol_run(pdcch->start_symbol, pdcch->symbols)};
		note_ending(air, dci->area.symbols);
		if (amends)
			overlay_add(&air->overlay, &dci->area);
	}
}

/* A PDSCH's BWP is the cell's, or CORESET 0 for a run of PRBs within that. */
static struct area pdsch_area(const struct carrier *carrier, const struct p7_pdsch *pdu)
{
	struct prb_run coreset = carrier->common.coreset.prbs;
	struct p7_allocation allocation = pdu->allocation;
	struct p7_bwp bwp = pdu->bwp;

	if (bwp.start == carrier->first_prb + coreset.first && bwp.size == coreset.count &&
	    allocation.type == P7_ALLOCATION_RUN && !allocation.vrb_to_prb &&
	    run_fits(allocation.rb_start, allocation.rb_size, coreset.count)) {
		allocation.rb_start = (uint16_t)(allocation.rb_start + coreset.first);
		bwp.start = carrier->first_prb;
		bwp.size = carrier->prbs;
	}
	return area_of(carrier, &bwp, &allocation, &pdu->extension);
}

/* NULL if the slot is full. */
static struct air_pdsch *add_pdsch(struct air_slot *air, const struct carrier *carrier,
				   const struct p7_pdsch *pdu, bool amends)
{
	struct area area = pdsch_area(carrier, pdu);
	int32_t dmrs_prb = pdu->ref_point == P7_REF_POINT_A ? 0 : pdu->bwp.start;

	if (air->pdsch_count == P7_MAX_PDUS)
		return NULL;
	air->pdschs[air->pdsch_count] = (struct air_pdsch){
		*pdu,
		area,
		amends,
		.scrambled_by_pci = pdu->scrambling_id == carrier->pci &&
				    pdu->dmrs.scrambling_id == carrier->pci,
		.dmrs_from_point_a = dmrs_prb == 0,
		.dmrs_from_coreset_zero =
			dmrs_prb == carrier->first_prb + carrier->common.coreset.prbs.first,
	};
	note_ending(air, area.symbols);
	if (amends)
		overlay_add(&air->overlay, &area);
	return &air->pdschs[air->pdsch_count++];
}

/*
 * Links the PDSCHs of an MU-MIMO pair. An nFAPI UE group names PDUs by their index among all
 * `count` of the request, whatever their type. `pdschs` has the PDSCH at each index, or NULL.
 */
static void pair_up(const struct p7_group *group, struct air_pdsch *const pdschs[], size_t count)
{
	for (size_t i = 0; i < group->count; i++) {
		for (size_t j = 0; j < i && group->pdus[i] < count; j++) {
			struct air_pdsch *a = pdschs[group->pdus[i]];
			struct air_pdsch *b =
				group->pdus[j] < count ? pdschs[group->pdus[j]] : NULL;

			if (a && b && a != b && !a->partner && !b->partner &&
			    area_meets(&a->area, &b->area)) {
				a->partner = b;
				b->partner = a;
			}
		}
	}
}

static bool has_pairs(const struct p7_groups *groups)
{
	for (size_t i = 0; i < groups->count; i++)
		if (groups->group[i].count > 1)
			return true;
	return false;
}

static void add_downlink(struct air_slot *air, const struct carrier *carrier,
			 const struct p7_dl_request *request, bool amends)
{
	struct air_pdsch *pdschs[P7_MAX_PDUS];

	air->multi_user |= has_pairs(&request->groups);
	for (size_t i = 0; i < request->count; i++) {
		const struct p7_dl_pdu *pdu = &request->pdus[i];

		pdschs[i] = NULL;
		if (pdu->type == P7_PDCCH) {
			add_pdcch(air, carrier, &pdu->pdcch, request->dcis, amends);
		} else if (pdu->type == P7_PDSCH) {
			pdschs[i] = add_pdsch(air, carrier, &pdu->pdsch, amends);
		} else if (pdu->type == P7_SSB) {
			air->ssb = pdu->ssb;
			air->ssb_count++;
		} else if (pdu->type == P7_CSI_RS && pdu->csi_rs.csi_type == 0) {
			air->trs[air->trs_count++ % COUNT_OF(air->trs)] = pdu->csi_rs;
		} else if (pdu->type == P7_CSI_RS) {
			air->csi_rs = pdu->csi_rs;
			air->csi_rs_count++;
		}
	}
	for (size_t i = 0; i < request->groups.count; i++)
		pair_up(&request->groups.group[i], pdschs, request->count);
}

static void add_pucch(struct air_slot *air, const struct carrier *carrier,
		      const struct p7_pucch *pdu)
{
	struct air_pucch *added = &air->pucchs[air->pucch_count++];

	added->pdu = *pdu;
	added->pucch = (struct pucch){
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
	added->scrambled_by_pci = (pdu->format < 2 || pdu->scrambling_id == carrier->pci) &&
				  (pdu->format != 2 || pdu->dmrs_scrambling_id == carrier->pci);
	added->in_band =
		is_cells_bwp(&pdu->bwp, carrier) &&
		run_fits(pdu->start_symbol, pdu->symbols, SLOT_SYMBOLS) &&
		run_fits(pdu->rb_start, pdu->rb_size, carrier->prbs) &&
		(!pdu->hopping || run_fits(pdu->second_hop_rb, pdu->rb_size, carrier->prbs));
	if (added->in_band)
		note_ending(air, pucch_symbols(&added->pucch.resource));
}

static bool are_codewords(const struct air_pusch *first, const struct air_pusch *second)
{
	return first->pdu.extension.codeword.index == 0 &&
	       second->pdu.extension.codeword.index == 1 && first->pdu.rnti == second->pdu.rnti &&
	       first->area.symbols == second->area.symbols &&
	       air_same_prbs(&first->area.prbs, &second->area.prbs);
}

static void add_pusch(struct air_slot *air, const struct carrier *carrier,
		      const struct p7_pusch *pdu)
{
	struct area area = area_of(carrier, &pdu->bwp, &pdu->allocation, &pdu->extension);
	struct air_pusch *added = &air->puschs[air->pusch_count++];

	*added = (struct air_pusch){*pdu, .area = area};
	added->scrambled_by_pci =
		pdu->scrambling_id == carrier->pci && pdu->dmrs.scrambling_id == carrier->pci;
	added->is_second = added > air->puschs && are_codewords(added - 1, added);
	if (added->is_second)
		added[-1].second = added;
	note_ending(air, area.symbols);
}

static void add_srs(struct air_slot *air, const struct p7_srs *pdu)
{
	air->srss[air->srs_count++] = *pdu;
	if (pdu->symbol < SLOT_SYMBOLS)
		note_ending(air, symbol_run(pdu->symbol, 1));
}

static void add_prach(struct air_slot *air, const struct p7_prach *pdu)
{
	air->prach = *pdu;
	air->prach_count++;
}

static const char *add_uplink(struct air_slot *air, const struct carrier *carrier,
			      const struct p7_ul_tti *request)
{
	if (air->pusch_count + air->pucch_count + air->srs_count + request->count > P7_MAX_PDUS)
		return "more channels than a slot can carry";
	air->multi_user |= has_pairs(&request->groups);
	for (size_t i = 0; i < request->count; i++) {
		const struct p7_ul_pdu *pdu = &request->pdus[i];

		if (pdu->type == P7_PUCCH)
			add_pucch(air, carrier, &pdu->pucch);
		else if (pdu->type == P7_PUSCH)
			add_pusch(air, carrier, &pdu->pusch);
		else if (pdu->type == P7_SRS)
			add_srs(air, &pdu->srs);
		else if (pdu->type == P7_PRACH)
			add_prach(air, &pdu->prach);
	}
	return NULL;
}

static const char *add_tbs(struct air_slot *air, const struct p7_tx_data *request)
{
	for (size_t i = 0; i < request->count; i++) {
		const struct p7_tx_pdu *pdu = &request->pdus[i];
		uint8_t *bytes = &air->bytes[air->byte_count];
		uint32_t size = pdu->payload.size;

		if (size > AIR_MAX_BYTES - air->byte_count || air->tb_count == P7_MAX_PDUS)
			return "more data than a slot can carry";
		if (size)
			memcpy(bytes, pdu->payload.data, size);
		air->byte_count += size;
		air->tbs[air->tb_count++] = (struct air_tb){
			pdu->pdu_index, {bytes, size}, libdeflate_crc32(0, bytes, size)};
	}
	return NULL;
}

const char *air_add_request(struct air_slot *air, const struct carrier *carrier,
			    const struct p7_message *request)
{
	if (request->amendment && !air_is_complete(air))
		return "the slot has nothing to amend";
	if (!request->amendment && air->requests & request_bit(request->id))
		return "the slot has had such a request";
	air->requests |= request_bit(request->id);
	air->amended |= request->amendment;
	if (request->id == P7_TX_DATA)
		return add_tbs(air, &request->tx_data);
	if (request->id == P7_UL_TTI)
		return add_uplink(air, carrier, &request->ul_tti);
	add_downlink(air, carrier, &request->dl_tti, request->amendment);
	return NULL;
}

static uint32_t start_of(const struct p7_allocation *allocation,
			 const struct p7_extension *extension)
{
	return extension->symbols ? lowest_bit(extension->symbols) : allocation->start_symbol;
}

static uint32_t downlink_start(const struct p7_dl_pdu *pdu)
{
	if (pdu->type == P7_PDSCH)
		return start_of(&pdu->pdsch.allocation, &pdu->pdsch.extension);
	return pdu->type == P7_PDCCH ? pdu->pdcch.start_symbol : 0;
}

static uint32_t uplink_start(const struct p7_ul_pdu *pdu)
{
	if (pdu->type == P7_PUSCH)
		return start_of(&pdu->pusch.allocation, &pdu->pusch.extension);
	if (pdu->type == P7_SRS)
		return pdu->srs.symbol;
	return pdu->type == P7_PUCCH ? pdu->pucch.start_symbol : 0;
}

static uint32_t tb_start(const struct air_slot *air, const struct p7_tx_pdu *tb)
{
	for (size_t i = 0; i < air->pdsch_count; i++) {
		const struct p7_pdsch *pdu = &air->pdschs[i].pdu;

		if (pdu->pdu_index == tb->pdu_index)
			return start_of(&pdu->allocation, &pdu->extension);
	}
	return SLOT_SYMBOLS;
}

uint32_t air_first_symbol(const struct air_slot *air, const struct p7_message *request)
{
	uint32_t first = SLOT_SYMBOLS;

	if (request->id == P7_TX_DATA)
		for (size_t i = 0; i < request->tx_data.count; i++)
			first = MIN(first, tb_start(air, &request->tx_data.pdus[i]));
	else if (request->id == P7_UL_TTI)
		for (size_t i = 0; i < request->ul_tti.count; i++)
			first = MIN(first, uplink_start(&request->ul_tti.pdus[i]));
	else
		for (size_t i = 0; i < request->dl_tti.count; i++)
			first = MIN(first, downlink_start(&request->dl_tti.pdus[i]));
	return first;
}

const struct air_tb *air_tb_of(const struct air_slot *air, const struct p7_pdsch *pdsch)
{
	for (size_t i = 0; i < air->tb_count; i++)
		if (air->tbs[i].pdu_index == pdsch->pdu_index)
			return &air->tbs[i];
	return NULL;
}

/* The PDCCH candidates of a common search space, TS 38.213 10.1. */
bool air_is_common_candidate(const struct air_dci *dci, const struct common_channels *common)
{
	uint32_t candidates;

	if (!common->enabled || !dci->in_coreset_zero || !dci->area.symbols ||
	    !air_same_coreset(&dci->coreset, &common->coreset) ||
	    !(common->space.start_symbols >> lowest_bit(dci->area.symbols) & 1))
		return false;
	candidates = common->space.candidates[lowest_bit(dci->pdu.level)];
	for (uint32_t i = 0; i < candidates; i++)
		if (pdcch_first_cce(0, coreset_cces(&common->coreset), dci->pdu.level, i,
				    candidates) == dci->pdu.cce)
			return true;
	return false;
}

bool air_is_ue_srs(const struct p7_srs *pdu, const struct carrier *carrier,
		   const struct dedicated_config *dedicated, const struct srs_resource *srs,
		   struct slot slot)
{
	const struct srs_pool *pool = &carrier->srs;

	return slot_is_due(slot, srs->when) && is_cells_bwp(&pdu->bwp, carrier) &&
	       pdu->symbol == pool->symbol && pdu->bandwidth_index == pool->bandwidth_index &&
	       pdu->first_prb == carrier->first_prb + pool->prbs.first &&
	       1U << pdu->ports_log2 == dci_srs_ports(dedicated) &&
	       pdu->sequence_id == carrier->pci && pdu->comb == SRS_COMB &&
	       pdu->comb_offset == srs->comb_offset && pdu->cyclic_shift == srs->cyclic_shift;
}

bool air_same_coreset(const struct coreset *a, const struct coreset *b)
{
	return a->prbs.first == b->prbs.first && a->prbs.count == b->prbs.count &&
	       a->symbols == b->symbols && a->interleaved == b->interleaved &&
	       (!a->interleaved || (a->bundle_regs == b->bundle_regs && a->shift == b->shift &&
				    a->interleaver_rows == b->interleaver_rows));
}

bool air_same_resource(const struct pucch_resource *a, const struct pucch_resource *b)
{
	return a->format == b->format && a->start_symbol == b->start_symbol &&
	       a->symbols == b->symbols && a->prbs.first == b->prbs.first &&
	       a->prbs.count == b->prbs.count && a->hopping == b->hopping &&
	       (!a->hopping || a->second_hop_prb == b->second_hop_prb) &&
	       (a->format > 1 || a->cyclic_shift == b->cyclic_shift);
}

bool air_pucch_has_sequences(const struct air_pucch *pucch, uint32_t hopping_id)
{
	const struct p7_pucch *pdu = &pucch->pdu;

	return pucch->scrambled_by_pci && !pdu->multi_slot && !pdu->pi2_bpsk && !pdu->add_dmrs &&
	       (pdu->format == 2 ||
		(pdu->hopping_id == hopping_id && !pdu->group_hop && !pdu->sequence_hop));
}

bool air_same_pucch(const struct pucch *a, const struct pucch *b)
{
	return air_same_resource(&a->resource, &b->resource) && a->ack_bits == b->ack_bits &&
	       a->csi_bits == b->csi_bits && a->sr == b->sr;
}
