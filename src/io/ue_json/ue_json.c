#include "io/ue_json/ue_json.h"

#include "io/ue_json/common_json.h"
#include "io/ue_json/extension_json.h"
#include "nr/dci.h"
#include "rlc/rlc.h"
#include "rrm/lcp.h"
#include "rrm/rrm.h"

/* Values are plain numbers in the units of TS 38.331, not its enumerations: 8 for n8 or sl8. */

json_t *ue_json_append(json_t *array, json_t *value)
{
	if (json_array_append_new(array, value) == 0)
		return array;
	json_decref(array);
	return NULL;
}

json_t *ue_json_merge(json_t *object, json_t *more)
{
	if (json_object_update_new(object, more) == 0)
		return object;
	json_decref(object);
	return NULL;
}

static json_t *numbers_json(const uint8_t *numbers, size_t count)
{
	json_t *array = json_array();

	for (size_t i = 0; i < count; i++)
		array = ue_json_append(array, json_integer(numbers[i]));
	return array;
}

json_t *ue_json_bits(uint64_t mask, size_t bits)
{
	char text[64];

	for (size_t i = 0; i < bits; i++)
		text[i] = mask >> i & 1 ? '1' : '0';
	return json_stringn(text, bits);
}

json_t *ue_json_periodic(struct periodic when)
{
	return json_pack("{si si}", "period_slots", when.period, "offset", when.offset);
}

static int spacing_khz(uint32_t mu)
{
	return 15 << mu;
}

/* ---- The carrier ---- */

static json_t *frequency_json(const struct carrier *carrier, enum direction direction)
{
	return json_pack("{si si}", "center_khz", carrier->center_khz[direction], "point_a_khz",
			 carrier_point_a_khz(carrier, direction));
}

static json_t *tdd_json(const struct carrier *carrier)
{
	json_t *slots;

	if (!carrier->is_tdd)
		return json_null();
	slots = json_array();
	for (size_t i = 0; i < carrier->tdd.slots; i++)
		slots = ue_json_append(slots,
				       json_pack("{si si}", "nrofDownlinkSymbols",
						 count_bits(carrier->tdd.symbols[i][DOWNLINK]),
						 "nrofUplinkSymbols",
						 count_bits(carrier->tdd.symbols[i][UPLINK])));
	return json_pack("{si si so}", "referenceSubcarrierSpacing", spacing_khz(carrier->mu),
			 "period_slots", carrier->tdd.slots, "slots", slots);
}

static json_t *ssb_json(const struct carrier *carrier)
{
	const struct ssb *ssb = &carrier->ssb;
	int first_prb = carrier->first_prb + ssb->prbs.first;

	return json_pack("{si si so si si si si si si}", "ssbSubcarrierSpacing",
			 spacing_khz(ssb->mu), "ssb-periodicityServingCell",
			 ssb->when.period >> carrier->mu, "ssb-PositionsInBurst",
			 ue_json_bits(1, 8), "ssb-SubcarrierOffset", ssb->subcarrier_offset,
			 "offsetToPointA", ssb->offset_to_point_a, "first_prb", first_prb,
			 "first_symbol", lowest_bit(ssb->symbols), "controlResourceSetZero",
			 ssb->coreset_zero, "searchSpaceZero", ssb->search_space_zero);
}

static json_t *csi_rs_json(const struct carrier *carrier)
{
	const struct csi_rs *signal = &carrier->csi_rs;
	struct prb_run band = csi_rs_band(carrier_bwp(carrier));

	if (!signal->when.period)
		return json_null();
	return json_pack("{so si si si si ss ss si si si si}", "periodicityAndOffset",
			 ue_json_periodic(signal->when), "nrofPorts", signal->ports, "row",
			 signal->ports == 8 ? 6 : 2 + lowest_bit(signal->ports),
			 "frequencyDomainAllocation", signal->ports == 8 ? 0xf : 1,
			 "firstOFDMSymbolInTimeDomain", signal->symbol, "cdm-Type",
			 signal->ports > 1 ? "fd-CDM2" : "noCDM", "density", "one", "startingRB",
			 band.first, "nrofRBs", band.count, "scramblingID", carrier->pci,
			 "powerControlOffset", 0);
}

/* The NZP-CSI-RS-ResourceSet with trs-Info, as the list of its resources. */
static json_t *trs_json(const struct carrier *carrier)
{
	const struct trs *trs = &carrier->trs;
	struct prb_run band = csi_rs_band((struct prb_run){
		(uint16_t)(carrier->first_prb + trs->prbs.first), trs->prbs.count});
	json_t *resources = trs->slots ? json_array() : json_null();

	for (struct periodic when = trs->when; when.offset < trs->when.offset + trs->slots;
	     when.offset++)
		FOR_EACH_BIT(symbol, trs->symbols)
			json_array_append_new(
				resources,
				json_pack("{so si si si si ss ss si si si si}",
					  "periodicityAndOffset", ue_json_periodic(when),
					  "nrofPorts", 1, "row", 1, "frequencyDomainAllocation", 1,
					  "firstOFDMSymbolInTimeDomain", (int)symbol, "cdm-Type",
					  "noCDM", "density", "three", "startingRB", band.first,
					  "nrofRBs", band.count, "scramblingID", carrier->pci,
					  "powerControlOffset", 0));
	return resources;
}

static json_t *carrier_json(const struct carrier *carrier)
{
	return json_pack("{si si si ss so so so so so so}", "physCellId", carrier->pci,
			 "subcarrierSpacing", spacing_khz(carrier->mu), "carrierBandwidth",
			 carrier->grid_prbs, "dmrs-TypeA-Position", "pos2", "frequencyInfoDL",
			 frequency_json(carrier, DOWNLINK), "frequencyInfoUL",
			 frequency_json(carrier, UPLINK), "tdd-UL-DL-Configuration",
			 tdd_json(carrier), "ssb", ssb_json(carrier), "nzp-CSI-RS-Resource",
			 csi_rs_json(carrier), "trs", trs_json(carrier));
}

/* ---- PDCCH and PUCCH ---- */

static json_t *bwp_json(const struct dedicated_config *dedicated)
{
	return json_pack("{si si si}", "bwp-Id", dedicated->bwp_id, "subcarrierSpacing",
			 spacing_khz(dedicated->mu), "locationAndBandwidth",
			 riv_encode(275, dedicated_bwp(dedicated)));
}

static json_t *cce_mapping_json(const struct coreset *coreset)
{
	if (!coreset->interleaved)
		return json_pack("{sn}", "nonInterleaved");
	return json_pack("{s{si si si}}", "interleaved", "reg-BundleSize", coreset->bundle_regs,
			 "interleaverSize", coreset->interleaver_rows, "shiftIndex",
			 coreset->shift);
}

static json_t *coreset_json(const struct coreset *coreset)
{
	uint64_t groups = ((UINT64_C(1) << coreset->prbs.count / 6) - 1) << coreset->prbs.first / 6;

	return json_pack("{si so si so}", "controlResourceSetId", coreset->id,
			 "frequencyDomainResources", ue_json_bits(groups, 45), "duration",
			 coreset->symbols, "cce-REG-MappingType", cce_mapping_json(coreset));
}

static json_t *search_space_json(const struct dedicated_config *dedicated,
				 const struct search_space *space, const char *formats)
{
	const uint8_t *count = space->candidates;

	return json_pack("{si si so so s{si si si si si} ss ss}", "searchSpaceId", space->id,
			 "controlResourceSetId", dedicated->coresets[space->coreset].id,
			 "monitoringSlotPeriodicityAndOffset",
			 ue_json_periodic((struct periodic){1, 0}), "monitoringSymbolsWithinSlot",
			 ue_json_bits(space->start_symbols, SLOT_SYMBOLS), "nrofCandidates",
			 "aggregationLevel1", count[0], "aggregationLevel2", count[1],
			 "aggregationLevel4", count[2], "aggregationLevel8", count[3],
			 "aggregationLevel16", count[4], "searchSpaceType",
			 space->common ? "common" : "ue-Specific", "dci-Formats", formats);
}

static json_t *preemption_json(const struct preemption_config *preemption)
{
	if (!preemption->rnti)
		return json_null();
	return json_pack("{si ss si si}", "int-RNTI", preemption->rnti, "timeFrequencySet", "set0",
			 "dci-PayloadSize", DCI_PREEMPTION_BITS, "positionInDCI", 0);
}

static json_t *dci_sizes_json(const struct dedicated_config *dedicated)
{
	struct dci_layout layouts[DCI_FORMATS];

	for (enum dci_format format = 0; format < DCI_FORMATS; format++)
		dci_layout_init(&layouts[format], dedicated, format);
	return json_pack("{si si si si}", "0_0", layouts[DCI_0_0].bits, "0_1",
			 layouts[DCI_0_1].bits, "1_0", layouts[DCI_1_0].bits, "1_1",
			 layouts[DCI_1_1].bits);
}

static json_t *pdcch_json(const struct dedicated_config *dedicated)
{
	static const char *const formats[] = {"formats0-1-And-1-1", "formats0-0-And-1-0"};
	json_t *coresets = json_array(), *spaces = json_array();

	for (size_t i = 0; i < dedicated->coreset_count; i++)
		if (dedicated->coresets[i].id != 0) /* the MIB has that, and search space 0 */
			coresets = ue_json_append(coresets, coreset_json(&dedicated->coresets[i]));
	for (size_t i = 0; i < dedicated->search_space_count; i++) {
		const struct search_space *space = &dedicated->search_spaces[i];

		if (space->id != 0)
			spaces =
				ue_json_append(spaces, search_space_json(dedicated, space,
									 formats[space->fallback]));
	}
	if (dedicated->preemption.rnti)
		spaces = ue_json_append(
			spaces,
			search_space_json(dedicated, &dedicated->preemption.space, "format2-1"));
	return json_pack("{so so so ss so}", "controlResourceSetToAddModList", coresets,
			 "searchSpacesToAddModList", spaces, "downlinkPreemption",
			 preemption_json(&dedicated->preemption), "monitoringCapabilityConfig",
			 dedicated->monitoring == MONITORING_BY_SPAN ? "r16monitoringcapability"
								     : "r15monitoringcapability",
			 "dci_bits", dci_sizes_json(dedicated));
}

static json_t *pucch_resource_json(const struct pucch_resource *resource)
{
	json_t *object = json_pack(
		"{si si si si si sb}", "format", resource->format, "startingPRB",
		resource->prbs.first, resource->format > 1 ? "nrofPRBs" : "initialCyclicShift",
		resource->format > 1 ? resource->prbs.count : resource->cyclic_shift,
		"startingSymbolIndex", resource->start_symbol, "nrofSymbols", resource->symbols,
		"intraSlotFrequencyHopping", resource->hopping);

	if (resource->format == 1)
		object = ue_json_merge(object, json_pack("{si}", "timeDomainOCC", 0));
	if (!resource->hopping)
		return object;
	return ue_json_merge(object, json_pack("{si}", "secondHopPRB", resource->second_hop_prb));
}

static json_t *resource_set_json(const struct pucch_config *pucch_config, int set)
{
	json_t *resources = json_array();

	for (size_t i = 0; i < pucch_config->count; i++)
		resources =
			ue_json_append(resources, pucch_resource_json(&pucch_config->set[set][i]));
	return json_pack("{si so}", "pucch-ResourceSetId", set, "resourceList", resources);
}

static json_t *periodic_pucch_json(const struct periodic_pucch *pucch)
{
	if (!pucch->when.period)
		return json_null();
	return json_pack("{so so}", "periodicityAndOffset", ue_json_periodic(pucch->when),
			 "resource", pucch_resource_json(&pucch->resource));
}

static json_t *pucch_json(const struct dedicated_config *dedicated,
			  const struct ue_resources *resources)
{
	const struct pucch_config *pucch_config =
		&dedicated->pucch_configs[resources->pucch_config];

	return json_pack("{sb s[oo] so sf si ss so si}", "simultaneousHARQ-ACK-CSI", true,
			 "resourceSetToAddModList", resource_set_json(pucch_config, 0),
			 resource_set_json(pucch_config, 1), "dl-DataToUL-ACK",
			 numbers_json(dedicated->k1, dedicated->k1_count), "maxCodeRate",
			 dedicated->pucch_rate_x100 / 100.0, "hoppingId",
			 dedicated->pucch_hopping_id, "pdsch-HARQ-ACK-Codebook", "dynamic",
			 "schedulingRequestResource", periodic_pucch_json(&resources->sr),
			 "subslotLengthForPUCCH",
			 dedicated_subslots(dedicated) > 1 ? dedicated->subslot_symbols : 0);
}

static json_t *srs_json(const struct carrier *carrier, const struct dedicated_config *dedicated,
			const struct srs_resource *srs)
{
	if (!srs->when.period)
		return json_null();
	return json_pack("{so si si si si si si si si}", "periodicityAndOffset",
			 ue_json_periodic(srs->when), "nrofSRS-Ports", dci_srs_ports(dedicated),
			 "transmissionComb", 4, "combOffset", srs->comb_offset, "cyclicShift",
			 srs->cyclic_shift, "startPosition", SLOT_SYMBOLS - 1 - carrier->srs.symbol,
			 "freqDomainShift", carrier->first_prb + carrier->srs.prbs.first, "c-SRS",
			 carrier->srs.bandwidth_index, "sequenceId", carrier->pci);
}

static json_t *cqi_json(const struct csi_format *format)
{
	return json_pack(
		"{ss si si ss si si si}", "reportQuantity",
		format->beams || format->pmi_ports ? "cri-RI-PMI-CQI" : "cri-RI-CQI", "cqi-Table",
		format->table + 1, "max_rank", format->max_rank, "cqi-FormatIndicator",
		format->subbands.count ? "subbandCQI" : "widebandCQI", "subband_prbs",
		format->subbands.size, "subbands", format->subbands.count, "beams", format->beams);
}

static json_t *csi_report_json(const struct dedicated_config *dedicated,
			       const struct ue_resources *resources)
{
	if (dedicated->csi.quantity == CSI_NONE || !resources->csi.when.period)
		return json_null();
	return ue_json_merge(dedicated->csi.quantity == CSI_CQI
				     ? cqi_json(&dedicated->csi)
				     : json_pack("{ss}", "reportQuantity", "ssb-Index-RSRP"),
			     periodic_pucch_json(&resources->csi));
}

static json_t *semi_persistent_report_json(const struct dedicated_config *dedicated,
					   const struct ue_resources *resources)
{
	if (dedicated->sp_csi.quantity == CSI_NONE || !resources->csi.when.period)
		return json_null();
	return ue_json_merge(cqi_json(&dedicated->sp_csi), periodic_pucch_json(&resources->csi));
}

static json_t *aperiodic_report_json(const struct csi_format *format)
{
	if (format->quantity == CSI_NONE)
		return json_null();
	return ue_json_merge(cqi_json(format), json_pack("{si si}", "reportTriggerSize", 1, "parts",
							 1 + format->two_parts));
}

/* ---- PDSCH and PUSCH ---- */

json_t *ue_json_tdra(const struct tdra *tdra, enum direction direction)
{
	return json_pack("{si ss si si si}", direction == UPLINK ? "k2" : "k0",
			 direction == UPLINK ? tdra->k2 : 0, "mappingType",
			 tdra->mapping == MAPPING_A ? "typeA" : "typeB", "startSymbolAndLength",
			 (int)tdra_sliv(tdra), "start_symbol", tdra->start, "symbols",
			 tdra->length);
}

static const char *table_name(const struct mcs_table *table)
{
	return table->id == MCS_QAM64_LOWSE ? "qam64LowSE" : table->name;
}

static json_t *shared_channel_json(const struct dedicated_config *dedicated,
				   enum direction direction)
{
	static const char *const types[] = {"resourceAllocationType0", "resourceAllocationType1",
					    "dynamicSwitch"};
	const struct pxsch_config *pxsch = &dedicated->pxsch[direction];
	json_t *rows = json_array();

	for (size_t i = 0; i < pxsch->tdra_count; i++)
		rows = ue_json_append(rows, ue_json_tdra(&pxsch->tdras[i], direction));
	return json_pack("{so ss si ss si si si si}",
			 direction == UPLINK ? "pusch-TimeDomainAllocationList"
					     : "pdsch-TimeDomainAllocationList",
			 rows, "resourceAllocation", types[pxsch->allocation], "rbg_prbs",
			 dedicated->rbgs.size, "mcs-Table", table_name(pxsch->mcs_table),
			 "maxMIMO-Layers", pxsch->max_layers, "dmrs-AdditionalPosition",
			 pxsch->dmrs_additional, "maxCodeBlockGroupsPerTransportBlock", pxsch->cbgs,
			 "mini_slot_symbols", pxsch->mini_slot);
}

static json_t *pdsch_json(const struct dedicated_config *dedicated)
{
	return ue_json_merge(shared_channel_json(dedicated, DOWNLINK),
			     json_pack("{si sb si sb}", "vrb-ToPRB-Interleaver",
				       dedicated->pxsch[DOWNLINK].vrb_bundle,
				       "codeBlockGroupFlushIndicator", dedicated->flush_field,
				       "nrofHARQ-ProcessesForPDSCH", HARQ_PROCESSES,
				       "processingType2Enabled", dedicated->processing == 2));
}

/* Indices into the tables of TS 38.213 9.3. */
static json_t *betas_json(const struct uci_betas *betas)
{
	int csi = uci_beta_index(UCI_CSI_1, betas->csi);

	return json_pack("{si si si si si si si}", "betaOffsetACK-Index1",
			 uci_beta_index(UCI_ACK, betas->ack[0]), "betaOffsetACK-Index2",
			 uci_beta_index(UCI_ACK, betas->ack[1]), "betaOffsetACK-Index3",
			 uci_beta_index(UCI_ACK, betas->ack[2]), "betaOffsetCSI-Part1-Index1", csi,
			 "betaOffsetCSI-Part1-Index2", csi, "betaOffsetCSI-Part2-Index1", csi,
			 "betaOffsetCSI-Part2-Index2", csi);
}

static json_t *beta_choices_json(const struct uci_on_pusch_config *uci)
{
	json_t *choices;

	if (uci->choices == 1)
		return json_pack("{so}", "semiStatic", betas_json(&uci->betas[0]));
	choices = json_array();
	for (size_t i = 0; i < uci->choices; i++)
		choices = ue_json_append(choices, betas_json(&uci->betas[i]));
	return json_pack("{so}", "dynamic", choices);
}

static json_t *uci_on_pusch_json(const struct uci_on_pusch_config *uci)
{
	if (!uci->enabled)
		return json_null();
	return json_pack("{so sf}", "betaOffsets", beta_choices_json(uci), "scaling",
			 uci->alpha_x100 / 100.0);
}

static json_t *pusch_json(const struct dedicated_config *dedicated)
{
	return ue_json_merge(
		shared_channel_json(dedicated, UPLINK),
		json_pack("{ss si si ss ss so sb}", "codebookSubset", "nonCoherent", "maxRank",
			  dedicated->pxsch[UPLINK].max_layers, "nrofSRS-Ports",
			  dci_srs_ports(dedicated), "txConfig",
			  dedicated->tx_config == TX_CONFIG_CODEBOOK ? "codebook" : "nonCodebook",
			  "transformPrecoder", "disabled", "uci-OnPUSCH",
			  uci_on_pusch_json(&dedicated->uci), "processingType2Enabled",
			  dedicated->processing == 2));
}

/* ---- SPS, configured grants and DRX ---- */

static json_t *sps_json(const struct dedicated_config *dedicated,
			const struct ue_resources *resources)
{
	const struct grant_free_config *grant = &dedicated->grant_free;

	if (!resources->cs_rnti || !grant->period_slots[DOWNLINK])
		return json_null();
	return json_pack("{si si si ss so}", "bearer", grant->bearer, "period_slots",
			 grant->period_slots[DOWNLINK], "nrofHARQ-Processes", GRANT_FREE_PROCESSES,
			 "mcs-Table", table_name(grant->table), "n1PUCCH-AN",
			 pucch_resource_json(&resources->sps_ack));
}

static json_t *type_1_json(const struct dedicated_config *dedicated,
			   const struct configured_grant *grant)
{
	if (!grant->when.period)
		return json_null();
	return json_pack("{si si si si}", "timeDomainOffset", grant->when.offset,
			 "timeDomainAllocation", grant->tdra_index, "frequencyDomainAllocation",
			 riv_encode(dedicated->prbs, grant->prbs), "mcsAndTBS", grant->mcs);
}

static json_t *configured_grant_json(const struct dedicated_config *dedicated,
				     const struct ue_resources *resources)
{
	const struct grant_free_config *grant = &dedicated->grant_free;

	if (!resources->cs_rnti || !grant->ul_type ||
	    (grant->ul_type == 1 && !resources->configured.when.period))
		return json_null();
	return json_pack("{si si si ss so}", "bearer", grant->bearer, "period_slots",
			 grant->period_slots[UPLINK], "nrofHARQ-Processes", GRANT_FREE_PROCESSES,
			 "mcs-Table", table_name(grant->table), "rrc-ConfiguredUplinkGrant",
			 type_1_json(dedicated, &resources->configured));
}

/* In milliseconds. */
static json_t *drx_json(const struct dedicated_config *dedicated,
			const struct ue_resources *resources)
{
	const struct drx_params *drx = &dedicated->drx;

	if (!drx->cycle_slots)
		return json_null();
	return json_pack("{sb si si si si si si}", "csi-Mask", drx->csi_mask, "drx-LongCycle",
			 drx->cycle_slots >> dedicated->mu, "drx-StartOffset",
			 resources->drx_offset >> dedicated->mu, "drx-onDurationTimer",
			 drx->on_slots >> dedicated->mu, "drx-InactivityTimer",
			 drx->inactivity_slots >> dedicated->mu, "drx-RetransmissionTimerDL", 0,
			 "drx-RetransmissionTimerUL", 0);
}

static json_t *rhythm_json(const struct dedicated_config *dedicated,
			   const struct ue_resources *resources)
{
	return json_pack("{so so so so}", "cs-RNTI",
			 resources->cs_rnti ? json_integer(resources->cs_rnti) : json_null(),
			 "sps-Config", sps_json(dedicated, resources), "configuredGrantConfig",
			 configured_grant_json(dedicated, resources), "drx-Config",
			 drx_json(dedicated, resources));
}

/* ---- The MAC ---- */

static json_t *finite_json(uint16_t value)
{
	return value == MAC_INFINITY ? json_string("infinity") : json_integer(value);
}

/* Times are in milliseconds. */
static json_t *mac_json(const struct mac_cell_group_config *mac)
{
	return json_pack("{s{si si} s{si si so} s{si si} so sb}", "bsr-Config", "periodicBSR-Timer",
			 mac->periodic_bsr_ms, "retxBSR-Timer", mac->retx_bsr_ms, "phr-Config",
			 "phr-PeriodicTimer", mac->periodic_phr_ms, "phr-ProhibitTimer",
			 mac->phr_prohibit_ms, "phr-Tx-PowerFactorChange",
			 finite_json(mac->phr_power_change_db), "schedulingRequestConfig",
			 "sr-ProhibitTimer", mac->sr_prohibit_ms, "sr-TransMax", mac->sr_trans_max,
			 "timeAlignmentTimer", finite_json(mac->time_alignment_ms),
			 "skipUplinkTxDynamic", false);
}

/* ---- The UE ---- */

static json_t *rate_json(uint32_t kbytes_per_s)
{
	return kbytes_per_s == UINT32_MAX ? json_string("infinity") : json_integer(kbytes_per_s);
}

static json_t *bearers_json(const struct config *config, const struct ue_class_config *ue_class)
{
	json_t *bearers = json_array();

	for (int i = 0; i < ue_class->bearer_count; i++) {
		const struct service_config *service =
			&config->cell.services[ue_class->bearers[i].service];
		struct logical_channel_config channel =
			lcp_class_channel(&config->cell, ue_class, (uint32_t)i);

		bearers = ue_json_append(
			bearers,
			json_pack("{si ss si si si si ss si so si}", "bearer", i, "service",
				  service->name, "drb-Identity", 1 + i, "logicalChannelIdentity",
				  CONFIG_FIRST_LCID + i, "logicalChannelGroup", 1 + i,
				  "service_priority", service->priority, "rlc-Config",
				  service->rlc == RLC_AM ? "am" : "um-Bi-Directional",
				  "sn-FieldLength", rlc_default_config(service->rlc)->sn_bits,
				  "prioritisedBitRate", rate_json(channel.prioritised_kbytes_per_s),
				  "bucketSizeDuration", channel.bucket_ms));
	}
	return bearers;
}

json_t *ue_json_entry(const struct config *config, struct mac_ue_id ue)
{
	return json_pack("{si si ss si}", "rnti", ue.rnti, "seat", ue.ue_index, "group",
			 config->cell.ue_classes[ue.ue_class].name, "group_index", ue.ue_class);
}

json_t *ue_json_settings(const struct config *config, struct mac_ue_id ue)
{
	const struct dedicated_config *dedicated = &config->cell.rrm->dedicated[ue.ue_class];
	struct ue_resources resources =
		rrm_ue_resources(&config->cell, ue.ue_class, ue.ue_index, ue.rnti);
	json_t *settings = ue_json_merge(
		ue_json_entry(config, ue),
		json_pack("{so so so so so so so so so so so so so}", "mcs-C-RNTI",
			  resources.mcs_rnti ? json_integer(resources.mcs_rnti) : json_null(),
			  "carrier", carrier_json(&config->cell.rrm->carrier), "common",
			  common_json(&config->cell.rrm->carrier), "bwp", bwp_json(dedicated),
			  "pdcch-Config", pdcch_json(dedicated), "pdsch-Config",
			  pdsch_json(dedicated), "pusch-Config", pusch_json(dedicated),
			  "pucch-Config", pucch_json(dedicated, &resources), "csi-ReportConfig",
			  csi_report_json(dedicated, &resources), "aperiodic_csi",
			  aperiodic_report_json(&dedicated->uci.aperiodic), "srs-Config",
			  srs_json(&config->cell.rrm->carrier, dedicated, &resources.srs),
			  "extended", extension_json(dedicated), "bearers",
			  bearers_json(config, &config->cell.ue_classes[ue.ue_class])));

	settings = ue_json_merge(settings,
				 json_pack("{so so}", "semi_persistent_csi",
					   semi_persistent_report_json(dedicated, &resources),
					   "mac-CellGroupConfig", mac_json(&dedicated->mac)));

	return ue_json_merge(settings, rhythm_json(dedicated, &resources));
}
