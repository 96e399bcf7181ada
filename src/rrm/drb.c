#include "rrm/drb.h"

#include "nr/five_qi.h"
#include "rlc/rlc.h"

enum {
	DEFAULT_SST = 1,	  /* eMBB, which every DU serves */
	LEVELS_PER_PRIORITY = 10, /* so that 5QI 9 has a service's default priority, 9 */
	FILE_LCGS = 5,		  /* the file's services take turns in LCGs 1 to 5 */
	LCG_WITH_DEADLINE = 6,	  /* of the other 5QIs */
	LCG_WITHOUT_DEADLINE = 7,
	SRB2_PRIORITY = 3, /* TS 38.331 9.2.1; DRBs come after it */
	LOWEST_PRIORITY = 16,
	BUCKET_MS = 5, /* the least, and of no account at an infinite prioritised bit rate */
};

/* A lost TB costs a HARQ round trip, of which a delay budget has few. */
static const double gbr_bler_target = 0.01;

/* The default of TS 38.331 9.2.1. */
static const struct rlc_config srb_rlc = {
	.mode = RLC_AM,
	.sn_bits = 12,
	.t_reassembly_ms = 35,
	.t_poll_retransmit_ms = 45,
	.max_retx = 8,
};

uint8_t profile_drb_service(const struct cell_config *config, const struct drb_request *drb)
{
	for (uint8_t index = 0; index < config->service_count; index++)
		for (size_t i = 0; i < config->services[index].five_qi_count; i++)
			if (config->services[index].five_qis[i] == drb->five_qi)
				return index;
	return config->f1.standard_service;
}

/* Only a GBR flow's delay budget is a deadline: TS 23.501 5.7.3.4 lets the others be late. */
static bool apply_5qi(const struct drb_request *drb, struct service_config *service)
{
	const struct five_qi *standard = five_qi_find(drb->five_qi);
	uint32_t level = drb->priority_level;
	double budget_ms = drb->delay_budget_ms;
	bool is_gbr = drb->guaranteed_bps[DOWNLINK] || drb->guaranteed_bps[UPLINK];

	if (standard) {
		level = level ? level : standard->priority_level;
		budget_ms = budget_ms > 0 ? budget_ms : standard->delay_budget_ms;
		is_gbr = standard->resource != FIVE_QI_NON_GBR;
	}
	service->priority = (uint8_t)div_ceil(level, LEVELS_PER_PRIORITY);
	if (is_gbr) {
		service->deadline_ms = budget_ms;
		service->bler_target = gbr_bler_target;
	}
	return level > 0;
}

/* The slice's index plus one, or 0. */
static uint8_t find_slice(const struct cell_config *config, uint8_t sst, uint32_t sd)
{
	for (uint8_t i = 0; sst && i < config->slice_count; i++)
		if (config->slices[i].snssai.sst == sst && config->slices[i].snssai.sd == sd)
			return i + 1;
	return 0;
}

static bool names_slices(const struct cell_config *config)
{
	for (size_t i = 0; i < config->slice_count; i++)
		if (config->slices[i].snssai.sst)
			return true;
	return false;
}

/* A slice without an SD takes the SDs of its SST that no other has. */
static bool apply_snssai(const struct cell_config *config, struct snssai snssai,
			 struct service_config *service)
{
	uint8_t slice = find_slice(config, snssai.sst, snssai.sd);

	if (!slice)
		slice = find_slice(config, snssai.sst, CONFIG_NO_SD);
	if (slice)
		service->slice = slice;
	return slice || snssai.sst == DEFAULT_SST || !names_slices(config);
}

enum profile_verdict drb_service(const struct cell_config *config, const struct drb_request *drb,
				 struct service_config *service)
{
	uint8_t index = profile_drb_service(config, drb);

	*service = config->services[index];
	if (index == config->f1.standard_service && !apply_5qi(drb, service))
		return PROFILE_UNKNOWN_5QI;
	return apply_snssai(config, drb->snssai, service) ? PROFILE_ADMITTED
							  : PROFILE_UNKNOWN_SLICE;
}

uint8_t drb_lcg(const struct cell_config *config, uint8_t service_index,
		const struct service_config *service)
{
	if (service_index != config->f1.standard_service)
		return (uint8_t)(1 + service_index % FILE_LCGS);
	return service->deadline_ms > 0 ? LCG_WITH_DEADLINE : LCG_WITHOUT_DEADLINE;
}

/* With strict priority. See lcp.h for the rates of a UE that has several DRBs. */
static struct logical_channel_config channel_of(uint32_t priority, uint8_t lcg)
{
	return (struct logical_channel_config){(uint8_t)MIN(priority, (uint32_t)LOWEST_PRIORITY),
					       lcg, UINT32_MAX, BUCKET_MS};
}

struct rlc_bearer_config profile_srb_config(uint8_t id)
{
	return (struct rlc_bearer_config){id, true, id, srb_rlc,
					  channel_of(id == 2 ? SRB2_PRIORITY : 1, 0)};
}

static struct rlc_config drb_rlc(enum rlc_mode mode, const struct ue_capability *capability)
{
	struct rlc_config rlc = *rlc_default_config(mode);

	if (mode == RLC_UM && capability->has_short_um_sn && !capability->has_long_um_sn)
		rlc.sn_bits = 6;
	return rlc;
}

struct rlc_bearer_config profile_drb_config(const struct cell_config *config,
					    const struct ue_capability *capability,
					    const struct drb_request *drb)
{
	struct service_config service;

	drb_service(config, drb, &service);
	return (struct rlc_bearer_config){
		drb->lcid, false, drb->id, drb_rlc(drb->mode, capability),
		channel_of(SRB2_PRIORITY + (uint32_t)service.priority,
			   drb_lcg(config, profile_drb_service(config, drb), &service))};
}
