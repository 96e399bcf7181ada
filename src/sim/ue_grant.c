#include "sim/ue_grant.h"

static bool same_coreset(const struct coreset *a, const struct coreset *b)
{
	return a->prbs.first == b->prbs.first && a->prbs.count == b->prbs.count &&
	       a->symbols == b->symbols && a->interleaved == b->interleaved &&
	       (!a->interleaved || (a->bundle_regs == b->bundle_regs && a->shift == b->shift &&
				    a->interleaver_rows == b->interleaver_rows));
}

/* TS 38.213 10.1. The hash takes the C-RNTI, whichever RNTI scrambles the CRC. */
static bool has_candidate(const struct member *member, const struct search_space *space,
			  struct slot slot, const struct air_dci *dci)
{
	const struct coreset *coreset = &member->radio->coresets[space->coreset];
	uint32_t candidates = space->candidates[lowest_bit(dci->pdu.level)], hash = 0;

	if (!same_coreset(coreset, &dci->coreset) ||
	    !(space->start_symbols >> lowest_bit(dci->area.symbols) & 1))
		return false;
	if (!space->common)
		hash = pdcch_hash(member->seat.rnti, coreset->id,
				  slot_in_frame(slot, member->radio->mu));
	for (uint32_t i = 0; i < candidates; i++)
		if (pdcch_first_cce(hash, coreset_cces(coreset), dci->pdu.level, i, candidates) ==
		    dci->pdu.cce)
			return true;
	return false;
}

uint32_t ue_grant_search(const struct member *member, struct slot slot, const struct air_dci *dci)
{
	uint32_t spaces = 0;

	for (uint32_t i = 0; dci->area.symbols && i < member->radio->search_space_count; i++)
		if (has_candidate(member, &member->radio->search_spaces[i], slot, dci))
			spaces |= 1U << i;
	return spaces;
}

static bool unpack(const struct member *member, const struct search_space *space,
		   const struct bits *bits, struct ue_grant *grant)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		grant->direction = direction;
		grant->format = dci_format_of(direction, space->fallback);
		if (dci_unpack(&member->layouts[grant->format], bits, &grant->dci) &&
		    grant->dci.downlink == (direction == DOWNLINK))
			return true;
	}
	return false;
}

/* Where candidates coincide, the common search space's counts: TS 38.213 10.1. */
static const struct search_space *find_format(const struct member *member, uint32_t spaces,
					      const struct bits *bits, struct ue_grant *grant)
{
	for (int common = 1; common >= 0; common--) {
		FOR_EACH_BIT(i, spaces) {
			const struct search_space *space = &member->radio->search_spaces[i];

			if (space->common == common && unpack(member, space, bits, grant))
				return space;
		}
	}
	return NULL;
}

/* TS 38.214 5.1.2.2 and 6.1.2.2 */
static const char *read_frequency(const struct radio *radio, const struct search_space *space,
				  struct ue_grant *grant)
{
	struct prb_run run;

	if (grant->dci.interleaved || grant->dci.hopping)
		return "interleaving and hopping are not configured";
	if (!space->fallback && radio->link[grant->direction].allocation == ALLOCATION_BITMAP) {
		grant->footprint.prbs = rbg_prbs(
			&radio->rbgs, bits_mirror(grant->dci.frequency, radio->rbgs.count));
		return grant->dci.frequency ? NULL : "an empty bitmap";
	}
	if (!riv_decode(radio->prbs, grant->dci.frequency, &run))
		return "no such run of blocks";
	if (space->common && grant->direction == DOWNLINK)
		run.first = (uint16_t)(run.first + radio->coresets[space->coreset].prbs.first);
	if (run.first + run.count > radio->prbs)
		return "blocks beyond the band";
	grant->footprint.prbs = prb_set_of(run);
	return NULL;
}

static const char *read_time(const struct radio *radio, struct ue_grant *grant)
{
	const struct link_radio *link = &radio->link[grant->direction];
	uint32_t k1 = grant->dci.k1_index + 1;

	if (grant->dci.time_row >= link->row_count)
		return "no such time allocation";
	grant->row = &link->rows[grant->dci.time_row];
	if (!time_row_is_legal(grant->row, grant->direction))
		return "a time allocation that NR forbids";
	grant->footprint.symbols = time_row_symbols(grant->row);
	grant->footprint.slot =
		slot_add(grant->dci_slot, grant->direction == UPLINK ? grant->row->k2 : 0);
	if (grant->format == DCI_1_1) {
		if (grant->dci.k1_index >= radio->k1_count)
			return "no such K1";
		k1 = radio->k1[grant->dci.k1_index];
	}
	grant->feedback_slot = slot_add(grant->dci_slot, k1);
	return NULL;
}

static const char *read_dmrs(const struct link_radio *link, struct ue_grant *grant)
{
	struct footprint *footprint = &grant->footprint;
	bool fallback = dci_is_fallback(grant->format);

	if (fallback)
		grant->ports = dmrs_fallback_ports(grant->row);
	else if (!dmrs_ports_decode(grant->direction, grant->dci.antenna_ports, &grant->ports))
		return "a reserved antenna port value";
	footprint->layers = (uint8_t)count_bits(grant->ports.ports);
	footprint->dmrs_res = (uint8_t)(grant->ports.cdm_groups * DMRS_RES_PER_CDM_GROUP);
	footprint->dmrs_symbols =
		dmrs_symbols(grant->direction, grant->row,
			     fallback ? DMRS_FALLBACK_ADDITIONAL : link->dmrs_additional);
	if (!footprint_res(footprint))
		return "no room for data beside the DMRS";
	return footprint->layers > link->max_layers ? "more layers than are configured" : NULL;
}

/* TS 38.214 5.1.3, 5.1.7 and their uplink twins */
static void read_block(const struct member *member, struct ue_grant *grant)
{
	const struct radio *radio = member->radio;
	struct footprint *footprint = &grant->footprint;
	bool fallback = dci_is_fallback(grant->format);
	uint32_t res = tbs_res_per_prb(grant->row->length,
				       dmrs_res(footprint->dmrs_symbols, grant->ports), 0);

	grant->table = radio_mcs_table(radio, grant->direction, fallback,
				       grant->rnti != member->seat.rnti);
	footprint->qm = mcs_qm(grant->table, grant->dci.mcs);
	if (grant->dci.mcs < grant->table->count)
		grant->tbs_bits =
			tbs_bits(grant->table->entry[grant->dci.mcs],
				 res * prb_set_count(&footprint->prbs), footprint->layers);
	grant->max_groups = fallback ? 0 : radio->link[grant->direction].cbgs;
	grant->groups =
		grant->max_groups ? (uint8_t)bits_mirror(grant->dci.cbgs, grant->max_groups) : 1;
	grant->flush = grant->format == DCI_1_1 && radio->flush_field && !grant->dci.flush;
}

const char *ue_grant_read(const struct member *member, struct slot slot, const struct air_dci *dci,
			  uint32_t spaces, struct ue_grant *grant)
{
	const struct radio *radio = member->radio;
	const struct search_space *space;
	const char *fault;

	*grant = (struct ue_grant){
		.rnti = dci->pdu.rnti, .dci_slot = slot, .pdcch_symbols = dci->area.symbols};
	space = find_format(member, spaces, &dci->pdu.payload, grant);
	if (!space)
		return "no format of the search space has this size";
	if (!space->fallback && grant->dci.bwp != radio->bwp_id)
		return "another bandwidth part";
	if (grant->format == DCI_0_1 && !grant->dci.ul_sch)
		return "a PUSCH with neither data nor CSI";
	fault = read_frequency(radio, space, grant);
	if (!fault)
		fault = read_time(radio, grant);
	if (!fault)
		fault = read_dmrs(&radio->link[grant->direction], grant);
	if (!fault)
		read_block(member, grant);
	return fault;
}

struct code_blocks ue_grant_code_blocks(const struct ue_grant *grant)
{
	return tbs_code_blocks(grant->tbs_bits, grant->table->entry[grant->dci.mcs]);
}

static const char *area_difference(const struct ue_grant *grant, const struct area *area,
				   const struct p7_allocation *allocation)
{
	if (!air_same_prbs(&area->prbs, &grant->footprint.prbs) || allocation->vrb_to_prb)
		return "resource blocks";
	return area->symbols != grant->footprint.symbols ? "symbols" : NULL;
}

static const char *signal_difference(const struct ue_grant *grant,
				     const struct p7_modulation *modulation,
				     const struct p7_dmrs *dmrs, uint32_t layers)
{
	if (modulation->mcs_table != grant->table->id)
		return "MCS table";
	if (modulation->mcs != grant->dci.mcs || modulation->qm != grant->footprint.qm)
		return "MCS";
	if (grant->tbs_bits &&
	    modulation->rate_x10240 != mcs_rate_x10240(grant->table->entry[grant->dci.mcs]))
		return "code rate";
	if (layers != grant->footprint.layers)
		return "layers";
	if (dmrs->symbols != grant->footprint.dmrs_symbols || dmrs->type != 0 ||
	    dmrs->cdm_groups != grant->ports.cdm_groups || dmrs->ports != grant->ports.ports ||
	    dmrs->scid != grant->dci.dmrs_init)
		return "DMRS";
	return NULL;
}

static const char *coding_difference(const struct ue_grant *grant, uint32_t rnti, uint32_t rv,
				     uint64_t bytes)
{
	if (rnti != grant->rnti)
		return "RNTI";
	if (rv != grant->dci.rv)
		return "redundancy version";
	return grant->tbs_bits && bytes * 8 != grant->tbs_bits ? "size" : NULL;
}

const char *ue_grant_pdsch_difference(const struct ue_grant *grant, const struct air_pdsch *pdsch)
{
	const struct p7_pdsch *pdu = &pdsch->pdu;
	const struct p7_codeword *word = &pdu->codewords[0];
	const char *difference = area_difference(grant, &pdsch->area, &pdu->allocation);

	if (pdu->codeword_count != 1)
		return "codewords";
	if (!difference)
		difference = signal_difference(grant, &word->modulation, &pdu->dmrs, pdu->layers);
	return difference ? difference
			  : coding_difference(grant, pdu->rnti, word->rv, word->tb_bytes);
}

const char *ue_grant_pusch_difference(const struct ue_grant *grant, const struct air_pusch *pusch)
{
	const struct p7_pusch *pdu = &pusch->pdu;
	const char *difference = area_difference(grant, &pusch->area, &pdu->allocation);

	if (!(pdu->parts & P7_PUSCH_DATA) || pdu->data.harq != grant->dci.harq)
		return "HARQ process";
	if (pdu->transform_precoding != P7_TRANSFORM_PRECODING_OFF || pdu->hopping)
		return "waveform";
	if (!difference)
		difference = signal_difference(grant, &pdu->modulation, &pdu->dmrs, pdu->layers);
	return difference ? difference
			  : coding_difference(grant, pdu->rnti, pdu->data.rv, pdu->data.tb_bytes);
}
