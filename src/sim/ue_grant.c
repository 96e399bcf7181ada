#include "sim/ue_grant.h"

#include "nr/processing.h"
#include "sim/link/soft_buffer.h"

/* TS 38.213 10.1. The hash takes the C-RNTI, whichever RNTI scrambles the CRC. */
static bool has_candidate(const struct radio *radio, const struct search_space *space,
			  uint16_t rnti, struct slot slot, const struct air_dci *dci)
{
	const struct coreset *coreset = &radio->coresets[space->coreset];
	uint32_t candidates = space->candidates[lowest_bit(dci->pdu.level)], hash = 0;

	if (!air_same_coreset(coreset, &dci->coreset) ||
	    !(space->start_symbols >> lowest_bit(dci->area.symbols) & 1))
		return false;
	if (!space->common)
		hash = pdcch_hash(rnti, coreset->id, slot_in_frame(slot, radio->mu));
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
		if (has_candidate(member->radio, &member->radio->search_spaces[i],
				  member->seat.rnti, slot, dci))
			spaces |= 1U << i;
	return spaces;
}

bool ue_grant_read_preemption(const struct radio *radio, const struct air_dci *dci,
			      uint16_t *symbols)
{
	const struct bits *payload = &dci->pdu.payload;

	if (!radio->preemption.rnti || dci->pdu.rnti != radio->preemption.rnti ||
	    !dci->area.symbols || payload->count != DCI_PREEMPTION_BITS ||
	    !has_candidate(radio, &radio->preemption.space, 0, (struct slot){0}, dci))
		return false;
	*symbols = (uint16_t)bits_mirror(bits_read(payload, 0, payload->count), payload->count);
	return true;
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

static const char *read_bitmap(const struct radio *radio, struct ue_grant *grant)
{
	uint32_t rbgs = bits_mirror(grant->dci.frequency, radio->rbgs.count);

	if (grant->dci.interleaved || grant->dci.dch)
		return "a bitmap that is interleaved or a Dch";
	grant->footprint.prbs = rbg_prbs(&radio->rbgs, rbgs);
	return rbgs ? NULL : "an empty bitmap";
}

static const char *read_channels(const struct radio *radio, uint32_t riv, struct ue_grant *grant)
{
	const struct dch_layout *dch = &radio->extension->dch[grant->direction];
	struct prb_run channels;

	if (grant->dci.interleaved || !riv_decode(dch_channel_count(dch), riv, &channels))
		return "no such run of channels";
	grant->footprint.dch = dch;
	grant->footprint.channels = channels;
	grant->footprint.prbs = dch_prbs(dch, channels);
	return NULL;
}

static const char *read_run(const struct radio *radio, const struct search_space *space,
			    uint32_t riv, struct ue_grant *grant)
{
	struct prb_run run;

	if (!riv_decode(radio->prbs, riv, &run))
		return "no such run of blocks";
	if (space->common && grant->direction == DOWNLINK)
		run.first = (uint16_t)(run.first + radio->coresets[space->coreset].prbs.first);
	if (run.first + run.count > radio->prbs)
		return "blocks beyond the band";
	if (!grant->dci.interleaved) {
		grant->footprint.prbs = prb_set_of(run);
		return NULL;
	}
	grant->vrb_bundle = radio->link[grant->direction].vrb_bundle;
	if (!grant->vrb_bundle)
		return "interleaving is not configured";
	grant->footprint.prbs = vrb_prbs(radio_bwp(radio), grant->vrb_bundle, run);
	return NULL;
}

/* TS 38.214 5.1.2.2 and 6.1.2.2 */
static const char *read_frequency(const struct radio *radio, const struct search_space *space,
				  struct ue_grant *grant)
{
	enum allocation_type type =
		space->fallback ? ALLOCATION_RUN : radio->link[grant->direction].allocation;
	uint32_t riv = grant->dci.frequency & bit_run(0, riv_bits(radio->prbs));

	if (grant->dci.hopping)
		return "hopping is not configured";
	if (type == ALLOCATION_BITMAP ||
	    (type == ALLOCATION_DYNAMIC &&
	     !(grant->dci.frequency >> (dci_frequency_bits(radio, grant->direction) - 1))))
		return read_bitmap(radio, grant);
	return grant->dci.dch ? read_channels(radio, riv, grant)
			      : read_run(radio, space, riv, grant);
}

static const char *read_time(const struct radio *radio, struct ue_grant *grant)
{
	const struct link_radio *link = &radio->link[grant->direction];
	uint32_t k1 = grant->dci.k1_index + 1, subslot;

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
	subslot = radio_ack_subslot(radio, time_row_end(grant->row), k1);
	grant->feedback_slot = slot_add(grant->dci_slot, subslot / radio_subslots(radio));
	grant->feedback_subslot = (uint8_t)(subslot % radio_subslots(radio));
	return NULL;
}

/* The antenna port field names the first port, and further layers have the next. */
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

static const char *read_ports(const struct link_radio *link, struct ue_grant *grant)
{
	struct footprint *footprint = &grant->footprint;
	const char *fault;

	if (dci_is_fallback(grant->format))
		grant->ports = dmrs_fallback_ports(grant->row);
	else if (!dmrs_ports_decode(grant->direction, grant->dci.antenna_ports, &grant->ports))
		return "a reserved antenna port value";
	fault = read_layers(grant);
	if (fault)
		return fault;
	footprint->layers = (uint8_t)count_bits(grant->ports.ports);
	footprint->dmrs_res = (uint8_t)(grant->ports.cdm_groups * DMRS_RES_PER_CDM_GROUP);
	if (footprint->dch && footprint->dmrs_res < PRB_SUBCARRIERS)
		return "a Dch with data beside its DMRS";
	return footprint->layers + footprint->other_layers > link->max_layers
		       ? "more layers than are configured"
		       : NULL;
}

static uint16_t dmrs_of(const struct radio *radio, const struct ue_grant *grant)
{
	const struct footprint *footprint = &grant->footprint;
	uint32_t additional = dci_is_fallback(grant->format)
				      ? DMRS_FALLBACK_ADDITIONAL
				      : radio->link[grant->direction].dmrs_additional;
	uint16_t symbols = dmrs_symbols(grant->direction, grant->row, additional);

	if (footprint->symbols != time_row_symbols(grant->row))
		return extension_dmrs_symbols(footprint->symbols, additional);
	if (grant->direction == UPLINK)
		return symbols;
	return radio_move_dmrs(radio, grant->row, symbols, &footprint->prbs);
}

/* For the groups `resent`, of a block's `groups`. */
static const char *place_symbols(const struct radio *radio, struct ue_grant *grant, uint32_t groups,
				 uint32_t resent)
{
	struct footprint *footprint = &grant->footprint;

	if (radio->extension && grant->format == DCI_1_1)
		footprint->symbols = extension_symbols(radio->extension, grant->dci.mapping,
						       grant->row, groups, resent);
	if (!footprint->symbols)
		return "no such mapping";
	footprint->dmrs_symbols = dmrs_of(radio, grant);
	return footprint_res(footprint) ? NULL : "no room for data beside the DMRS";
}

/* TS 38.214 5.1.3 and 6.1.4 */
static void read_nr_size(const struct member *member, struct ue_grant *grant)
{
	struct footprint *footprint = &grant->footprint;
	uint32_t res = tbs_res_per_prb(grant->row->length,
				       dmrs_res(footprint->dmrs_symbols, grant->ports), 0);

	grant->table =
		radio_mcs_table(member->radio, grant->direction, dci_is_fallback(grant->format),
				grant->rnti != member->seat.rnti);
	if (grant->kind != UE_GRANT_DYNAMIC)
		grant->table = member->radio->grant_free.table;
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

static uint32_t group_rvs(uint32_t field, uint32_t groups)
{
	uint32_t rvs = 0;

	for (uint32_t group = 0; group < groups; group++)
		rvs |= (uint32_t)soft_buffer_rv(field, groups - 1 - group) << DCI_WORD_BITS * group;
	return rvs;
}

/* TS 38.214 5.1.7 and 6.1.5 */
static void read_groups(const struct radio *radio, struct ue_grant *grant)
{
	const struct link_radio *link = &radio->link[grant->direction];
	const struct dci *dci = &grant->dci;
	uint32_t count = dci_is_fallback(grant->format) ? 0 : link->cbgs;

	grant->max_groups = (uint8_t)count;
	grant->groups =
		(uint8_t)(count && !link->extended.omits_cbgs ? bits_mirror(dci->cbgs, count)
							      : bit_run(0, MAX(count, 1U)));
	grant->rvs = count && link->extended.per_group ? group_rvs(dci->group_rvs, count)
						       : soft_buffer_same_rvs(dci->rv);
	grant->flushed = (uint8_t)bits_mirror(dci->group_flush, count);
	if (grant->format == DCI_1_1 && radio->flush_field && !dci->flush)
		grant->flushed = UINT8_MAX;
}

static const char *read_block(const struct member *member, struct ue_grant *grant)
{
	const char *fault = place_symbols(member->radio, grant, 1, 1);

	if (fault)
		return fault;
	read_groups(member->radio, grant);
	if (member->radio->extension)
		return read_service_size(extension_table(member->radio->extension,
							 dci_is_fallback(grant->format),
							 &grant->dci),
					 grant);
	read_nr_size(member, grant);
	return NULL;
}

static const char *read_second(const struct member *member, const struct ue_grant *first,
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
	return read_block(member, second);
}

bool ue_grant_second(const struct member *member, const struct ue_grant *first,
		     struct ue_grant *second)
{
	return first->footprint.other_layers && !read_second(member, first, second);
}

/* TS 38.213 10.2 */
static const char *read_kind(const struct member *member, struct ue_grant *grant)
{
	const struct dci *dci = &grant->dci;

	if (grant->rnti != member->seat.cs_rnti)
		return NULL;
	if (!member->radio->grant_free.period_slots[grant->direction])
		return "the CS-RNTI in a direction that has no grant-free traffic";
	if (dci->ndi) {
		grant->kind = UE_GRANT_RETRANSMISSION;
		return NULL;
	}
	grant->kind = dci_is_release(dci, &member->layouts[grant->format]) ? UE_GRANT_RELEASE
									   : UE_GRANT_ACTIVATION;
	if (grant->direction == UPLINK && member->radio->grant_free.ul_type == 1)
		return "an activation or a release of a configured grant of type 1";
	return dci->harq || dci->rv ? "an activation or a release with a process or a version"
				    : NULL;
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
	fault = read_kind(member, grant);
	if (!fault && grant->kind == UE_GRANT_RELEASE)
		return read_time(radio, grant);
	if (!fault)
		fault = read_frequency(radio, space, grant);
	if (!fault)
		fault = read_time(radio, grant);
	if (!fault)
		fault = read_ports(&radio->link[grant->direction], grant);
	if (!fault)
		fault = read_block(member, grant);
	if (!fault && grant->footprint.other_layers)
		fault = read_second(member, grant, &(struct ue_grant){0});
	return fault;
}

bool ue_grant_configured(const struct member *member, const struct config *config,
			 struct ue_grant *grant)
{
	const struct configured_grant *configured = &member->seat.configured;
	const struct radio *radio = member->radio;
	const struct bearer_config *bearer =
		&config->groups[member->group].bearers[radio->grant_free.bearer];
	struct service_table service = config_service_table(&config->services[bearer->service]);

	*grant = (struct ue_grant){
		.kind = UE_GRANT_ACTIVATION,
		.direction = UPLINK,
		.format = DCI_0_1,
		.rnti = member->seat.cs_rnti,
		.dci = {.time_row = configured->row,
			.mcs = configured->mcs,
			.antenna_ports = dmrs_ports_encode(UPLINK, (struct dmrs_ports){2, 1})},
		.footprint.prbs = prb_set_of(configured->prbs),
	};
	if (!configured->when.period || read_time(radio, grant) ||
	    read_ports(&radio->link[UPLINK], grant) || place_symbols(radio, grant, 1, 1))
		return false;
	read_groups(radio, grant);
	if (radio->extension)
		return !read_service_size(&service, grant);
	read_nr_size(member, grant);
	return true;
}

struct ue_grant ue_grant_repeat(const struct radio *radio, const struct ue_grant *activation,
				struct slot slot)
{
	int64_t later = slot_since(slot, activation->footprint.slot);
	struct ue_grant grant = *activation;

	grant.kind = UE_GRANT_OCCASION;
	grant.dci.harq = radio_grant_free_process(radio, grant.direction, slot);
	grant.dci.csi_request = 0;
	grant.dci_slot = slot_add(grant.dci_slot, later);
	grant.feedback_slot = slot_add(grant.feedback_slot, later);
	grant.footprint.slot = slot;
	return grant;
}

const char *ue_grant_narrow(const struct member *member, struct ue_grant *grant,
			    uint32_t code_blocks, uint32_t nacks)
{
	const struct extension *extension = member->radio->extension;
	uint32_t all = ue_grant_all_groups(grant, code_blocks);

	if (!grant->dci.keeps_size)
		return NULL;
	if (extension->mapping == MAPPING_FORM_ROW)
		grant->groups = (uint8_t)extension_row_groups(extension, grant->dci.mapping,
							      count_bits(all));
	else if (extension->resent == RESENT_FORM_NACKS)
		grant->groups = (uint8_t)nacks;
	if (!(grant->groups & all))
		return "it resends no group";
	return place_symbols(member->radio, grant, count_bits(all), grant->groups & all);
}

struct code_blocks ue_grant_code_blocks(const struct ue_grant *grant)
{
	return tbs_code_blocks(grant->tbs_bits, grant->table->entry[grant->dci.mcs]);
}

int64_t ue_grant_decoded_halves(const struct radio *radio, const struct ue_grant *grant)
{
	return 2 * air_end(grant->footprint.slot, time_row_symbols(grant->row)) +
	       processing_pdsch_halves(radio, grant->row, grant->pdcch_symbols);
}

int64_t ue_grant_prepared_halves(const struct radio *radio, const struct ue_grant *grant)
{
	bool dmrs_alone = grant->footprint.dmrs_symbols >> grant->row->start & 1 &&
			  grant->footprint.dmrs_res == PRB_SUBCARRIERS;

	return 2 * air_end(grant->dci_slot, grant->pdcch_symbols) +
	       processing_pusch_halves(radio, dmrs_alone);
}
