#include "io/ue_json/common_json.h"

#include "io/ue_json/ue_json.h"

static json_t *pdcch_json(const struct common_channels *common)
{
	const uint8_t *count = common->space.candidates;

	return json_pack("{si si si s{si si si}}", "first_prb", common->coreset.prbs.first, "prbs",
			 common->coreset.prbs.count, "duration", common->coreset.symbols,
			 "nrofCandidates", "aggregationLevel4", count[2], "aggregationLevel8",
			 count[3], "aggregationLevel16", count[4]);
}

static json_t *si_json(const struct common_channels *common)
{
	json_t *messages = json_array();

	for (size_t i = 0; i < common->si_count; i++)
		messages = ue_json_append(
			messages, json_pack("{si}", "si-Periodicity", common->si_period_frames[i]));
	return json_pack("{si so}", "si-WindowLength", common->si_window_slots,
			 "schedulingInfoList", messages);
}

static json_t *paging_json(const struct common_channels *common)
{
	return json_pack("{si ss si si si si}", "defaultPagingCycle", common->paging_frames,
			 "nAndPagingFrameOffset", "oneT", "ns", 1,
			 "firstPDCCH-MonitoringOccasionOfPO", common->paging_occasion, "slot",
			 common->paging_slots[0], "max_bytes", common->paging_bytes);
}

/* The last slot with an occasion, in the first configuration period that has one. */
static struct periodic last_prach_slot(const struct prach_config *prach)
{
	uint32_t period = prach->row.period_frames * slots_per_frame(prach->mu), last = 0;
	bool found = false;

	for (uint32_t slot = 0; slot < prach->cycle_slots && (slot % period || !found); slot++) {
		if (prach->slots[slot].occasions) {
			last = slot % period;
			found = true;
		}
	}
	return (struct periodic){(uint16_t)period, (uint16_t)last};
}

static json_t *rach_json(const struct common_channels *common)
{
	const struct prach_config *prach = &common->prach;

	return json_pack("{si so si si si si si si si}", "prach-ConfigurationIndex", prach->index,
			 "occasion", ue_json_periodic(last_prach_slot(prach)), "msg1-FDM", 1,
			 "msg1-FrequencyStart", prach->prbs.first, "prach-RootSequenceIndex",
			 prach->root, "zeroCorrelationZoneConfig", prach->zone,
			 "totalNumberOfRA-Preambles", PRACH_PREAMBLES, "ra-ResponseWindow",
			 common->rar_window_slots, "ra-ContentionResolutionTimer",
			 common->contention_slots >> common->mu);
}

static json_t *pusch_json(const struct common_channels *common)
{
	json_t *rows = json_array();

	for (uint32_t i = 0; i < COMMON_PUSCH_TDRAS; i++) {
		struct tdra tdra = common_pusch_tdra(common, i);

		rows = ue_json_append(rows, ue_json_tdra(&tdra, UPLINK));
	}
	return json_pack("{so}", "pusch-TimeDomainAllocationList", rows);
}

json_t *common_json(const struct carrier *carrier)
{
	const struct common_channels *common = &carrier->common;

	if (!common->enabled)
		return json_null();
	return json_pack("{so so so so so so s{si}}", "pdcch-ConfigCommon", pdcch_json(common),
			 "sib1", ue_json_periodic(common->sib1), "si-SchedulingInfo",
			 si_json(common), "pcch-Config", paging_json(common), "rach-ConfigCommon",
			 rach_json(common), "pusch-ConfigCommon", pusch_json(common),
			 "pucch-ConfigCommon", "pucch-ResourceCommon", 2);
}
