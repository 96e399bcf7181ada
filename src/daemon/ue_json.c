#include "daemon/ue_json.h"

#include "bearer/rlc.h"
#include "plan/plan.h"

/* Values are plain numbers in the units of TS 38.331, not its enumerations: 8 for n8 or sl8. */

json_t *ue_json_append(json_t *array, json_t *value)
{
	if (json_array_append_new(array, value) == 0)
		return array;
	json_decref(array);
	return NULL;
}

/* Takes over both. */
static json_t *merge(json_t *object, json_t *more)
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

/* Bit 0 comes first. */
static json_t *bit_string_json(uint64_t mask, size_t bits)
{
	char text[64];

	for (size_t i = 0; i < bits; i++)
		text[i] = mask >> i & 1 ? '1' : '0';
	return json_stringn(text, bits);
}

static json_t *periodic_json(struct periodic when)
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

	return json_pack("{si si so si si si si si si}", "ssbSubcarrierSpacing",
			 spacing_khz(ssb->mu), "ssb-periodicityServingCell",
			 ssb->when.period >> carrier->mu, "ssb-PositionsInBurst",
			 bit_string_json(1, 8), "ssb-SubcarrierOffset", 0, "offsetToPointA",
			 ssb->prbs.first << carrier->mu, "first_prb", ssb->prbs.first,
			 "first_symbol", lowest_bit(ssb->symbols), "controlResourceSetZero",
			 ssb->coreset_zero, "searchSpaceZero", ssb->search_space_zero);
}

static json_t *csi_rs_json(const struct carrier *carrier)
{
	const struct csi_rs *signal = &carrier->csi_rs;

	if (!signal->when.period)
		return json_null();
	return json_pack("{so si si si si ss ss si si si si}", "periodicityAndOffset",
			 periodic_json(signal->when), "nrofPorts", signal->ports, "row",
			 2 + lowest_bit(signal->ports), "frequencyDomainAllocation", 1,
			 "firstOFDMSymbolInTimeDomain", signal->symbol, "cdm-Type",
			 signal->ports > 1 ? "fd-CDM2" : "noCDM", "density", "one", "startingRB", 0,
			 "nrofRBs", carrier->prbs, "scramblingID", carrier->pci,
			 "powerControlOffset", 0);
}

static json_t *carrier_json(const struct carrier *carrier)
{
	return json_pack(
		"{si si si ss so so so so so}", "physCellId", carrier->pci, "subcarrierSpacing",
		spacing_khz(carrier->mu), "carrierBandwidth", carrier->prbs, "dmrs-TypeA-Position",
		"pos2", "frequencyInfoDL", frequency_json(carrier, DOWNLINK), "frequencyInfoUL",
		frequency_json(carrier, UPLINK), "tdd-UL-DL-Configuration", tdd_json(carrier),
		"ssb", ssb_json(carrier), "nzp-CSI-RS-Resource", csi_rs_json(carrier));
}

/* ---- Control channels ---- */

static json_t *bwp_json(const struct radio *radio)
{
	return json_pack("{si si si}", "bwp-Id", radio->bwp_id, "subcarrierSpacing",
			 spacing_khz(radio->mu), "locationAndBandwidth",
			 riv_encode(275, (struct prb_run){0, radio->prbs}));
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
			 "frequencyDomainResources", bit_string_json(groups, 45), "duration",
			 coreset->symbols, "cce-REG-MappingType", cce_mapping_json(coreset));
}

static json_t *search_space_json(const struct radio *radio, const struct search_space *space)
{
	const uint8_t *count = space->candidates;

	return json_pack(
		"{si si so so s{si si si si si} ss ss}", "searchSpaceId", space->id,
		"controlResourceSetId", radio->coresets[space->coreset].id,
		"monitoringSlotPeriodicityAndOffset", periodic_json((struct periodic){1, 0}),
		"monitoringSymbolsWithinSlot", bit_string_json(space->start_symbols, SLOT_SYMBOLS),
		"nrofCandidates", "aggregationLevel1", count[0], "aggregationLevel2", count[1],
		"aggregationLevel4", count[2], "aggregationLevel8", count[3], "aggregationLevel16",
		count[4], "searchSpaceType", space->common ? "common" : "ue-Specific",
		"dci-Formats", space->fallback ? "formats0-0-And-1-0" : "formats0-1-And-1-1");
}

static json_t *pdcch_json(const struct radio *radio)
{
	json_t *coresets = json_array(), *spaces = json_array();

	for (size_t i = 0; i < radio->coreset_count; i++)
		coresets = ue_json_append(coresets, coreset_json(&radio->coresets[i]));
	for (size_t i = 0; i < radio->search_space_count; i++)
		spaces = ue_json_append(spaces, search_space_json(radio, &radio->search_spaces[i]));
	return json_pack("{so so}", "controlResourceSetToAddModList", coresets,
			 "searchSpacesToAddModList", spaces);
}

static json_t *pucch_resource_json(const struct pucch_resource *resource)
{
	json_t *object = json_pack(
		"{si si si si si sb}", "format", resource->format, "startingPRB",
		resource->prbs.first, resource->format ? "nrofPRBs" : "initialCyclicShift",
		resource->format ? resource->prbs.count : resource->cyclic_shift,
		"startingSymbolIndex", resource->start_symbol, "nrofSymbols", resource->symbols,
		"intraSlotFrequencyHopping", resource->hopping);

	if (!resource->hopping)
		return object;
	return merge(object, json_pack("{si}", "secondHopPRB", resource->second_hop_prb));
}

static json_t *resource_set_json(const struct ack_bank *bank, int set)
{
	json_t *resources = json_array();

	for (size_t i = 0; i < bank->count; i++)
		resources = ue_json_append(resources, pucch_resource_json(&bank->set[set][i]));
	return json_pack("{si so}", "pucch-ResourceSetId", set, "resourceList", resources);
}

static json_t *periodic_pucch_json(const struct periodic_pucch *pucch)
{
	if (!pucch->when.period)
		return json_null();
	return json_pack("{so so}", "periodicityAndOffset", periodic_json(pucch->when), "resource",
			 pucch_resource_json(&pucch->resource));
}

static json_t *pucch_json(const struct radio *radio, const struct seat *seat)
{
	const struct ack_bank *bank = &radio->ack_banks[seat->ack_bank];

	return json_pack("{s[oo] so sf si ss so}", "resourceSetToAddModList",
			 resource_set_json(bank, 0), resource_set_json(bank, 1), "dl-DataToUL-ACK",
			 numbers_json(radio->k1, radio->k1_count), "maxCodeRate",
			 radio->pucch_rate_x100 / 100.0, "hoppingId", radio->pucch_hopping_id,
			 "pdsch-HARQ-ACK-Codebook", "dynamic", "schedulingRequestResource",
			 periodic_pucch_json(&seat->sr));
}

static json_t *cqi_json(const struct csi_format *format)
{
	return json_pack("{ss si si ss si si}", "reportQuantity", "cri-RI-CQI", "cqi-Table",
			 format->table + 1, "max_rank", format->max_rank, "cqi-FormatIndicator",
			 format->subband_prbs ? "subbandCQI" : "widebandCQI", "subband_prbs",
			 format->subband_prbs, "subbands", format->subbands);
}

static json_t *csi_report_json(const struct radio *radio, const struct seat *seat)
{
	if (radio->csi.quantity == CSI_NONE || !seat->csi.when.period)
		return json_null();
	return merge(radio->csi.quantity == CSI_CQI
			     ? cqi_json(&radio->csi)
			     : json_pack("{ss}", "reportQuantity", "ssb-Index-RSRP"),
		     periodic_pucch_json(&seat->csi));
}

/* ---- Shared channels ---- */

/* TS 38.214 5.1.2.1 */
static int start_and_length(const struct time_row *row)
{
	if (row->length <= 8)
		return SLOT_SYMBOLS * (row->length - 1) + row->start;
	return SLOT_SYMBOLS * (SLOT_SYMBOLS - row->length + 1) + SLOT_SYMBOLS - 1 - row->start;
}

static json_t *time_row_json(const struct time_row *row, enum direction direction)
{
	return json_pack("{si ss si si si}", direction == UPLINK ? "k2" : "k0",
			 direction == UPLINK ? row->k2 : 0, "mappingType",
			 row->mapping == MAPPING_A ? "typeA" : "typeB", "startSymbolAndLength",
			 start_and_length(row), "start_symbol", row->start, "symbols", row->length);
}

static json_t *shared_channel_json(const struct radio *radio, enum direction direction)
{
	static const char *const tables[MCS_TABLES] = {"qam64", "qam256", "qam64LowSE"};
	const struct link_radio *link = &radio->link[direction];
	json_t *rows = json_array();

	for (size_t i = 0; i < link->row_count; i++)
		rows = ue_json_append(rows, time_row_json(&link->rows[i], direction));
	return json_pack("{so ss si ss si si si}",
			 direction == UPLINK ? "pusch-TimeDomainAllocationList"
					     : "pdsch-TimeDomainAllocationList",
			 rows, "resourceAllocation",
			 link->allocation == ALLOCATION_BITMAP ? "resourceAllocationType0"
							       : "resourceAllocationType1",
			 "rbg_prbs", radio->rbgs.size, "mcs-Table", tables[link->mcs_table->id],
			 "maxMIMO-Layers", link->max_layers, "dmrs-AdditionalPosition",
			 link->dmrs_additional, "maxCodeBlockGroupsPerTransportBlock", link->cbgs);
}

static json_t *pdsch_json(const struct radio *radio)
{
	return merge(shared_channel_json(radio, DOWNLINK),
		     json_pack("{sb si sb}", "codeBlockGroupFlushIndicator", radio->flush_field,
			       "nrofHARQ-ProcessesForPDSCH", HARQ_PROCESSES,
			       "processingType2Enabled", radio->processing == 2));
}

static json_t *pusch_json(const struct radio *radio)
{
	return merge(shared_channel_json(radio, UPLINK),
		     json_pack("{ss sb}", "transformPrecoder", "disabled", "processingType2Enabled",
			       radio->processing == 2));
}

/* ---- The UE ---- */

static json_t *bearers_json(const struct config *config, const struct group_config *group)
{
	json_t *bearers = json_array();

	for (int i = 0; i < group->bearer_count; i++) {
		const struct service_config *service = &config->services[group->bearers[i].service];

		bearers = ue_json_append(
			bearers,
			json_pack("{si ss si si si si ss si}", "bearer", i, "service",
				  service->name, "drb-Identity", 1 + i, "logicalChannelIdentity",
				  CONFIG_FIRST_LCID + i, "logicalChannelGroup", 1 + i,
				  "service_priority", service->priority, "rlc-Config",
				  "um-Bi-Directional", "sn-FieldLength", log2_ceil(RLC_SN_COUNT)));
	}
	return bearers;
}

json_t *ue_json_entry(const struct config *config, struct mac_member ue)
{
	return json_pack("{si si ss si}", "rnti", ue.rnti, "seat", ue.seat, "group",
			 config->groups[ue.group].name, "group_index", ue.group);
}

json_t *ue_json_settings(const struct config *config, struct mac_member ue)
{
	const struct radio *radio = &config->plan->radios[ue.group];
	struct seat seat = plan_seat(config, ue.group, ue.seat, ue.rnti);

	return merge(ue_json_entry(config, ue),
		     json_pack("{so so so so so so so so so}", "mcs-C-RNTI",
			       seat.mcs_rnti ? json_integer(seat.mcs_rnti) : json_null(), "carrier",
			       carrier_json(&config->plan->carrier), "bwp", bwp_json(radio),
			       "pdcch-Config", pdcch_json(radio), "pdsch-Config", pdsch_json(radio),
			       "pusch-Config", pusch_json(radio), "pucch-Config",
			       pucch_json(radio, &seat), "csi-ReportConfig",
			       csi_report_json(radio, &seat), "bearers",
			       bearers_json(config, &config->groups[ue.group])));
}
