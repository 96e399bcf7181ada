#include "sim/air/ue_grant.h"

#include "nr/processing.h"
#include "sim/link/soft_buffer.h"

/* PDCCH candidates, TS 38.213 10.1. The hash uses the C-RNTI, whichever RNTI scrambles the CRC. */
static bool has_candidate(const struct dedicated_config *dedicated,
			  const struct search_space *space, uint16_t rnti, struct slot slot,
			  const struct air_dci *dci)
{
	const struct coreset *coreset = &dedicated->coresets[space->coreset];
	uint32_t candidates = space->candidates[lowest_bit(dci->pdu.level)], hash = 0;

	if (!air_same_coreset(coreset, &dci->coreset) ||
	    !(space->start_symbols >> lowest_bit(dci->area.symbols) & 1))
		return false;
	if (!space->common)
		hash = pdcch_hash(rnti, coreset->id, slot_in_frame(slot, dedicated->mu));
	for (uint32_t i = 0; i < candidates; i++)
		if (pdcch_first_cce(hash, coreset_cces(coreset), dci->pdu.level, i, candidates) ==
		    dci->pdu.cce)
			return true;
	return false;
}

uint32_t ue_grant_search(const struct rrc_context *rrc, struct slot slot, const struct air_dci *dci)
{
	uint32_t spaces = 0;

	for (uint32_t i = 0; dci->area.symbols && i < rrc->dedicated->search_space_count; i++)
		if (has_candidate(rrc->dedicated, &rrc->dedicated->search_spaces[i],
				  rrc->resources.rnti, slot, dci))
			spaces |= 1U << i;
	return spaces;
}

bool ue_grant_read_preemption(const struct dedicated_config *dedicated, const struct air_dci *dci,
			      uint16_t *symbols)
{
	const struct bits *payload = &dci->pdu.payload;

	if (!dedicated->preemption.rnti || dci->pdu.rnti != dedicated->preemption.rnti ||
	    !dci->area.symbols || payload->count != DCI_PREEMPTION_BITS ||
	    !has_candidate(dedicated, &dedicated->preemption.space, 0, (struct slot){0}, dci))
		return false;
	*symbols = (uint16_t)bits_mirror(bits_read(payload, 0, payload->count), payload->count);
	return true;
}

static bool unpack(const struct rrc_context *rrc, const struct search_space *space,
		   const struct bits *bits, struct ue_grant *grant)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		struct dci_layout common;

		grant->direction = direction;
		grant->format = dci_format_of(direction, space->fallback);
		if (space->common)
			dci_layout_init_common(&common, rrc->dedicated, grant->format);
		if (dci_unpack(space->common ? &common : &rrc->layouts[grant->format], bits,
			       &grant->dci) &&
		    grant->dci.downlink == (direction == DOWNLINK))
			return true;
	}
	return false;
}

/* Where candidates coincide, the common search space's counts: TS 38.213 10.1. */
static const struct search_space *find_format(const struct rrc_context *rrc, uint32_t spaces,
					      const struct bits *bits, struct ue_grant *grant)
{
	for (int common = 1; common >= 0; common--) {
		FOR_EACH_BIT(i, spaces) {
			const struct search_space *space = &rrc->dedicated->search_spaces[i];

			if (space->common == common && unpack(rrc, space, bits, grant))
				return space;
		}
	}
	return NULL;
}

static const char *read_bitmap(const struct dedicated_config *dedicated, struct ue_grant *grant)
{
	uint32_t rbgs = bits_mirror(grant->dci.frequency, dedicated->rbgs.count);

	if (grant->dci.interleaved || grant->dci.dch)
		return "a bitmap that is interleaved or a Dch";
	grant->footprint.prbs = rbg_prbs(&dedicated->rbgs, rbgs);
	return rbgs ? NULL : "an empty bitmap";
}

static const char *read_channels(const struct dedicated_config *dedicated, uint32_t riv,
				 struct ue_grant *grant)
{
	const struct dch_layout *dch = &dedicated->extension->dch[grant->direction];
	struct prb_run channels;

	if (grant->dci.interleaved || !riv_decode(dch_channel_count(dch), riv, &channels))
		return "no such run of channels";
	grant->footprint.dch = dch;
	grant->footprint.channels = channels;
	grant->footprint.prbs = dch_prbs(dch, channels);
	return NULL;
}

static const char *read_run(const struct dedicated_config *dedicated, struct riv_grid grid,
			    uint32_t riv, struct ue_grant *grant)
{
	struct prb_run run;

	if (!riv_grid_decode(grid, riv, &run))
		return "no such run of blocks";
	if (run.first + run.count > dedicated->prbs)
		return "blocks beyond the band";
	if (!grant->dci.interleaved) {
		grant->footprint.prbs = prb_set_of(run);
		return NULL;
	}
	grant->vrb_bundle = dedicated->pxsch[grant->direction].vrb_bundle;
	if (!grant->vrb_bundle)
		return "interleaving is not configured";
	grant->footprint.prbs = vrb_prbs(dedicated_bwp(dedicated), grant->vrb_bundle, run);
	return NULL;
}

/* The FDRA field, TS 38.214 5.1.2.2 and 6.1.2.2. */
static const char *read_frequency(const struct dedicated_config *dedicated,
				  const struct search_space *space, struct ue_grant *grant)
{
	enum allocation_type type =
		space->fallback ? ALLOCATION_RUN : dedicated->pxsch[grant->direction].allocation;
	struct riv_grid grid = dci_riv_grid(dedicated, grant->direction, space);
	uint32_t riv = grant->dci.frequency & bit_run(0, riv_bits(grid.units));

	if (grant->dci.hopping)
		return "hopping is not configured";
	if (type == ALLOCATION_BITMAP ||
	    (type == ALLOCATION_DYNAMIC &&
	     !(grant->dci.frequency >> (dci_frequency_bits(dedicated, grant->direction) - 1))))
		return read_bitmap(dedicated, grant);
	return grant->dci.dch ? read_channels(dedicated, riv, grant)
			      : read_run(dedicated, grid, riv, grant);
}

static const char *read_time(const struct dedicated_config *dedicated, struct ue_grant *grant)
{
	const struct pxsch_config *pxsch = &dedicated->pxsch[grant->direction];
	uint32_t k1 = grant->dci.k1_index + 1, subslot;

	if (grant->dci.tdra_index >= pxsch->tdra_count)
		return "no such time allocation";
	grant->tdra = &pxsch->tdras[grant->dci.tdra_index];
	if (!tdra_is_legal(grant->tdra, grant->direction))
		return "a time allocation that NR forbids";
	grant->footprint.symbols = tdra_symbols(grant->tdra);
	grant->footprint.slot =
		slot_add(grant->dci_slot, grant->direction == UPLINK ? grant->tdra->k2 : 0);
	if (grant->format == DCI_1_1) {
		if (grant->dci.k1_index >= dedicated->k1_count)
			return "no such K1";
		k1 = dedicated->k1[grant->dci.k1_index];
	}
	subslot = dedicated_ack_subslot(dedicated, tdra_end(grant->tdra), k1);
	grant->feedback_slot = slot_add(grant->dci_slot, subslot / dedicated_subslots(dedicated));
	grant->feedback_subslot = (uint8_t)(subslot % dedicated_subslots(dedicated));
	return NULL;
}

/* In the extended profile the antenna port field names the first port, and further layers have the
 * next. */
static const char *read_layers(struct ue_grant *grant)
{
	const struct dci *dci = &grant->dci;

	if (!dci->layers && !dci->second_layers)
		return NULL;
	if (grant->ports.ports != 1 || grant->ports.cdm_groups != 2 || grant->footprint.dch)
		return "several layers on a Dch, or not from port 0 with two CDM groups";
	if (dci->second_layers && dci->second_harq == dci->harq)
		return "two codewords on one HARQ process";
	grant->ports.ports = (uint8_t)bit_run(0, dci->layers + 1);
	grant->footprint.other_layers = (uint8_t)dci->second_layers;
	return NULL;
}

static const char *read_ports(const struct dedicated_config *dedicated, struct ue_grant *grant)
{
	const struct pxsch_config *pxsch = &dedicated->pxsch[grant->direction];
	uint32_t ul_rank = dci_layers_of_precoding(dci_srs_ports(dedicated), grant->dci.precoding);
	struct footprint *footprint = &grant->footprint;
	const char *fault;

	if (!ul_rank)
		return "a reserved precoding value";
	if (dci_is_fallback(grant->format))
		grant->ports = dmrs_fallback_ports(grant->tdra);
	else if (!dmrs_ports_decode(grant->direction, ul_rank, grant->dci.antenna_ports,
				    &grant->ports))
		return "a reserved antenna port value";
	fault = read_layers(grant);
	if (fault)
		return fault;
	footprint->layers = (uint8_t)count_bits(grant->ports.ports);
	footprint->dmrs_res = (uint8_t)(grant->ports.cdm_groups * DMRS_RES_PER_CDM_GROUP);
	if (footprint->dch && footprint->dmrs_res < PRB_SUBCARRIERS)
		return "a Dch with data beside its DMRS";
	return footprint->layers + footprint->other_layers > pxsch->max_layers
		       ? "more layers than are configured"
		       : NULL;
}

static uint16_t dmrs_of(const struct dedicated_config *dedicated, const struct ue_grant *grant)
{
	const struct footprint *footprint = &grant->footprint;
	uint32_t additional = dci_is_fallback(grant->format)
				      ? DMRS_FALLBACK_ADDITIONAL
				      : dedicated->pxsch[grant->direction].dmrs_additional;
	uint16_t symbols = dmrs_symbols(grant->direction, grant->tdra, additional);

	if (footprint->symbols != tdra_symbols(grant->tdra))
		return extension_dmrs_symbols(footprint->symbols, additional);
	if (grant->direction == UPLINK)
		return symbols;
	return dedicated_move_dmrs(dedicated, grant->tdra, symbols, &footprint->prbs);
}

/* Sets the symbols for sending the mask `resent` of a TB's `cbg_count` CBGs. */
static const char *place_symbols(const struct dedicated_config *dedicated, struct ue_grant *grant,
				 uint32_t cbg_count, uint32_t resent)
{
	struct footprint *footprint = &grant->footprint;

	if (dedicated->extension && grant->format == DCI_1_1)
		footprint->symbols = extension_symbols(dedicated->extension, grant->dci.mapping,
						       grant->tdra, cbg_count, resent);
	if (!footprint->symbols)
		return "no such mapping";
	footprint->dmrs_symbols = dmrs_of(dedicated, grant);
	return footprint_res(footprint) ? NULL : "no room for data beside the DMRS";
}

/* The MCS and TB size, TS 38.214 5.1.3 and 6.1.4. */
static void read_nr_size(const struct rrc_context *rrc, struct ue_grant *grant)
{
	struct footprint *footprint = &grant->footprint;
	uint32_t res = tbs_res_per_prb(grant->tdra->length,
				       dmrs_res(footprint->dmrs_symbols, grant->ports), 0);

	grant->table = dedicated_mcs_table(rrc->dedicated, grant->direction,
					   dci_is_fallback(grant->format),
					   grant->rnti != rrc->resources.rnti);
	if (grant->kind != UE_GRANT_DYNAMIC)
		grant->table = rrc->dedicated->grant_free.table;
	/* SPS-Config cannot name qam256, which only DCI 1_1 selects: TS 38.214 5.1.3.1. */
	if (grant->format == DCI_1_0 && grant->table->id == MCS_QAM256)
		grant->table = &mcs_tables[MCS_QAM64];
	footprint->qm = mcs_qm(grant->table, grant->dci.mcs);
	if (grant->dci.mcs < grant->table->count)
		grant->tbs_bits = tbs_bits(grant->table->entry[grant->dci.mcs],
					   res * footprint_width(footprint), footprint->layers);
}

static const char *read_service_size(const struct service_table *service, struct ue_grant *grant)
{
	struct footprint *footprint = &grant->footprint;
	uint32_t res = extension_res_per_prb(footprint->symbols,
					     dmrs_res(footprint->dmrs_symbols, grant->ports));

	grant->table = service->table;
	if (grant->dci.mcs >= grant->table->count)
		return "an MCS that its table lacks";
	footprint->qm = grant->table->entry[grant->dci.mcs].qm;
	if (grant->dci.keeps_size)
		return NULL;
	grant->tbs_bits = service_tbs_bits(service, grant->dci.mcs,
					   res * footprint_width(footprint), footprint->layers);
	return grant->tbs_bits ? NULL : "an allocation too small for a byte";
}

static uint32_t cbg_rvs(uint32_t field, uint32_t cbg_count)
{
	uint32_t rvs = 0;

	for (uint32_t cbg = 0; cbg < cbg_count; cbg++)
		rvs |= (uint32_t)soft_buffer_rv(field, cbg_count - 1 - cbg) << DCI_WORD_BITS * cbg;
	return rvs;
}

/* The CBGTI and CBGFI fields, TS 38.214 5.1.7 and 6.1.5. */
static void read_cbgs(const struct dedicated_config *dedicated, struct ue_grant *grant)
{
	const struct pxsch_config *pxsch = &dedicated->pxsch[grant->direction];
	const struct dci *dci = &grant->dci;
	uint32_t count = dci_is_fallback(grant->format) ? 0 : pxsch->cbgs;

	grant->max_cbgs = (uint8_t)count;
	grant->cbg_mask =
		(uint8_t)(count && !pxsch->extended.omits_cbgs ? bits_mirror(dci->cbgs, count)
							       : bit_run(0, MAX(count, 1U)));
	grant->rvs = count && pxsch->extended.per_cbg ? cbg_rvs(dci->cbg_rvs, count)
						      : soft_buffer_same_rvs(dci->rv);
	grant->flushed = (uint8_t)bits_mirror(dci->cbg_flush, count);
	if (grant->format == DCI_1_1 && dedicated->flush_field && !dci->flush)
		grant->flushed = UINT8_MAX;
}

static const char *read_tb(const struct rrc_context *rrc, struct ue_grant *grant)
{
	const char *fault = place_symbols(rrc->dedicated, grant, 1, 1);

	if (fault)
		return fault;
	read_cbgs(rrc->dedicated, grant);
	if (rrc->dedicated->extension)
		return read_service_size(extension_table(rrc->dedicated->extension,
							 dci_is_fallback(grant->format),
							 &grant->dci),
					 grant);
	read_nr_size(rrc, grant);
	return NULL;
}

static const char *read_second(const struct rrc_context *rrc, const struct ue_grant *first,
			       struct ue_grant *second)
{
	*second = *first;
	second->dci.mcs = first->dci.second_mcs;
	second->dci.ndi = first->dci.second_ndi;
	second->dci.rv = first->dci.second_rv;
	second->dci.harq = first->dci.second_harq;
	second->footprint.codeword = 1;
	second->footprint.layers = first->footprint.other_layers;
	second->footprint.other_layers = first->footprint.layers;
	second->ports.ports = (uint8_t)bit_run(first->footprint.layers, second->footprint.layers);
	return read_tb(rrc, second);
}

bool ue_grant_second(const struct rrc_context *rrc, const struct ue_grant *first,
		     struct ue_grant *second)
{
	return first->footprint.other_layers && !read_second(rrc, first, second);
}

/* The validation of an activation or a release on the CS-RNTI, TS 38.213 10.2. */
static const char *read_kind(const struct rrc_context *rrc, struct ue_grant *grant)
{
	const struct dci *dci = &grant->dci;

	if (grant->rnti != rrc->resources.cs_rnti)
		return NULL;
	if (!rrc->dedicated->grant_free.period_slots[grant->direction])
		return "the CS-RNTI in a direction that has no grant-free traffic";
	if (dci->ndi) {
		grant->kind = UE_GRANT_RETRANSMISSION;
		return NULL;
	}
	grant->kind = dci_is_release(dci, &rrc->layouts[grant->format]) ? UE_GRANT_RELEASE
									: UE_GRANT_ACTIVATION;
	if (grant->direction == UPLINK && rrc->dedicated->grant_free.ul_type == 1)
		return "an activation or a release of a configured grant of type 1";
	return dci->harq || dci->rv ? "an activation or a release with a process or a version"
				    : NULL;
}

const char *ue_grant_read(const struct rrc_context *rrc, struct slot slot,
			  const struct air_dci *dci, uint32_t spaces, struct ue_grant *grant)
{
	const struct dedicated_config *dedicated = rrc->dedicated;
	const struct search_space *space;
	const char *fault;

	*grant = (struct ue_grant){
		.rnti = dci->pdu.rnti, .dci_slot = slot, .pdcch_symbols = dci->area.symbols};
	space = find_format(rrc, spaces, &dci->pdu.payload, grant);
	if (!space)
		return "no format of the search space has this size";
	if (!space->fallback && grant->dci.bwp != dedicated->bwp_id)
		return "another bandwidth part";
	if (grant->format == DCI_0_1 && !grant->dci.ul_sch)
		return "a PUSCH with neither data nor CSI";
	fault = read_kind(rrc, grant);
	if (!fault && grant->kind == UE_GRANT_RELEASE)
		return read_time(dedicated, grant);
	if (!fault)
		fault = read_frequency(dedicated, space, grant);
	if (!fault)
		fault = read_time(dedicated, grant);
	if (!fault)
		fault = read_ports(dedicated, grant);
	if (!fault)
		fault = read_tb(rrc, grant);
	if (!fault && grant->footprint.other_layers)
		fault = read_second(rrc, grant, &(struct ue_grant){0});
	return fault;
}

static const char *read_grant_free_size(const struct rrc_context *rrc, const struct config *config,
					struct ue_grant *grant)
{
	const struct bearer_config *bearer =
		&config->cell.ue_classes[rrc->ue_class].bearers[rrc->dedicated->grant_free.bearer];
	struct service_table service =
		config_service_table(&config->cell.services[bearer->service]);

	return read_service_size(&service, grant);
}

bool ue_grant_configured(const struct rrc_context *rrc, const struct config *config,
			 struct ue_grant *grant)
{
	const struct configured_grant *configured = &rrc->resources.configured;
	const struct dedicated_config *dedicated = rrc->dedicated;

	*grant = (struct ue_grant){
		.kind = UE_GRANT_ACTIVATION,
		.direction = UPLINK,
		.format = DCI_0_1,
		.rnti = rrc->resources.cs_rnti,
		.dci = {.tdra_index = configured->tdra_index,
			.mcs = configured->mcs,
			.antenna_ports = dmrs_ports_encode(UPLINK, (struct dmrs_ports){2, 1})},
		.footprint.prbs = prb_set_of(configured->prbs),
	};
	if (!configured->when.period || read_time(dedicated, grant) ||
	    read_ports(dedicated, grant) || place_symbols(dedicated, grant, 1, 1))
		return false;
	read_cbgs(dedicated, grant);
	if (dedicated->extension)
		return !read_grant_free_size(rrc, config, grant);
	read_nr_size(rrc, grant);
	return true;
}

struct ue_grant ue_grant_repeat(const struct dedicated_config *dedicated,
				const struct ue_grant *activation, struct slot slot)
{
	int64_t later = slot_since(slot, activation->footprint.slot);
	struct ue_grant grant = *activation;

	grant.kind = UE_GRANT_OCCASION;
	grant.dci.harq = dedicated_grant_free_process(dedicated, grant.direction, slot);
	grant.dci.csi_request = 0;
	grant.dci_slot = slot_add(grant.dci_slot, later);
	grant.feedback_slot = slot_add(grant.feedback_slot, later);
	grant.footprint.slot = slot;
	return grant;
}

const char *ue_grant_narrow(const struct rrc_context *rrc, struct ue_grant *grant,
			    uint32_t code_blocks, uint32_t nacks)
{
	const struct extension *extension = rrc->dedicated->extension;
	uint32_t all = ue_grant_all_cbgs(grant, code_blocks);

	if (!grant->dci.keeps_size)
		return NULL;
	if (extension->mapping == MAPPING_FORM_ROW)
		grant->cbg_mask =
			(uint8_t)extension_row_cbgs(extension, grant->dci.mapping, count_bits(all));
	else if (extension->resent == RESENT_FORM_NACKS)
		grant->cbg_mask = (uint8_t)nacks;
	if (!(grant->cbg_mask & all))
		return "it resends no group";
	return place_symbols(rrc->dedicated, grant, count_bits(all), grant->cbg_mask & all);
}

struct code_blocks ue_grant_code_blocks(const struct ue_grant *grant)
{
	return tbs_code_blocks(grant->tbs_bits, grant->table->entry[grant->dci.mcs]);
}

int64_t ue_grant_decoded_halves(const struct dedicated_config *dedicated,
				const struct ue_grant *grant)
{
	return 2 * air_end(grant->footprint.slot, tdra_symbols(grant->tdra)) +
	       processing_pdsch_halves(dedicated, grant->tdra, grant->pdcch_symbols);
}

int64_t ue_grant_prepared_halves(const struct dedicated_config *dedicated,
				 const struct ue_grant *grant)
{
	bool dmrs_alone = grant->footprint.dmrs_symbols >> grant->tdra->start & 1 &&
			  grant->footprint.dmrs_res == PRB_SUBCARRIERS;

	return 2 * air_end(grant->dci_slot, grant->pdcch_symbols) +
	       processing_pusch_halves(dedicated, dmrs_alone);
}
