/*
 * Periodic CSI reports on PUCCH format 2, in the symbols of SR and HARQ-ACK. There they never meet
 * a configured grant's PUSCH, and all of a slot's UCI shares one PUCCH (TS 38.213 9.2.5).
 */
#include <stdio.h>

#include "nr/pucch.h"
#include "rrm/pucch_pool.h"

enum {
	MOST_PRBS = 16,
	FIRST_MSG4_ACK_PRB = 3, /* see common_ack_resource() */
	ALIGNED_PRBS = 4,	/* for UEs without FEATURE_FORMAT_2_ANYWHERE */
};

static bool has_configured_grant(const struct cell_config *config,
				 const struct ue_class_config *ue_class)
{
	for (size_t i = 0; i < ue_class->bearer_count; i++)
		if (rrm_service(config, ue_class, i)->grant_free)
			return ue_class->bearers[i].expected[UPLINK].arrivals != ARRIVALS_UNKNOWN;
	return false;
}

/* Resources that a file states were placed around the long reports, so such a cell keeps those. */
static bool states_pucchs(const struct cell_config *config)
{
	for (size_t i = 0; i < rrm_class_count(config); i++)
		if (rrm_class(config, i)->stated.ack_count ||
		    rrm_class_is_single(rrm_class(config, i)))
			return true;
	return false;
}

static bool suits_long_csi(const struct cell_config *config, const struct ue_class_config *ue_class)
{
	return rrm_has_feature(config, ue_class, FEATURE_LONG_PUCCH) &&
	       (rrm_has_feature(config, ue_class, FEATURE_TWO_PUCCHS) ||
		(rrm_has_feature(config, ue_class, FEATURE_SUB_SLOTS) &&
		 rrm_mini_slot_symbols(config, ue_class)));
}

bool rrm_needs_short_csi(const struct cell_config *config, const struct ue_class_config *ue_class)
{
	return rrm_has_pooled_csi(ue_class) &&
	       (has_configured_grant(config, ue_class) || !suits_long_csi(config, ue_class)) &&
	       !states_pucchs(config);
}

bool rrm_check_long_csi(struct rrm_builder *builder, uint32_t class_index)
{
	const struct ue_class_config *ue_class = rrm_class(builder->config, class_index);
	const struct periodic_pucch *stated = &ue_class->stated.csi;
	char key[64];

	if (stated->when.period && stated->resource.start_symbol >= RRM_PUCCH_START)
		return true;
	snprintf(key, sizeof(key), "ues.%u.radio.csi", class_index);
	if (has_configured_grant(builder->config, ue_class)) {
		rrm_warn(builder, key,
			 "reports could meet the configured grant, so they are off; "
			 "state a resource of format 2 from symbol %d",
			 RRM_PUCCH_START);
		return false;
	}
	if (!suits_long_csi(builder->config, ue_class) &&
	    (!stated->when.period || stated->resource.format == 3))
		rrm_warn(builder, key,
			 "a report of format 3 beside another PUCCH needs the feature %s; "
			 "state a resource of format 2 from symbol %d",
			 feature_name(FEATURE_TWO_PUCCHS), RRM_PUCCH_START);
	return true;
}

/* A class that a reload adds uses the resources of the spare UE indices, if they have any. */
static bool is_planned_for(const struct cell_config *config, const struct ue_class_config *ue_class)
{
	return !ue_class->is_late && rrm_needs_short_csi(config, ue_class);
}

/* The PRBs for a class's report, with an SR and the HARQ-ACK of SPS. */
static uint8_t prbs_for(const struct rrm_builder *builder, const struct ue_class_config *ue_class)
{
	struct csi_format format = rrm_wideband_csi(builder->config, ue_class);
	uint32_t bits = csi_bits(&format) + 1 + (builder->rrm->sps_ues > 0);
	struct pucch_resource resource = {
		.format = 2, .symbols = RRM_PUCCH_SYMBOLS, .prbs.count = 1};

	while (resource.prbs.count < MOST_PRBS &&
	       pucch_capacity_bits(&resource, ue_class->stated.pucch_rate_x100) < bits)
		resource.prbs.count++;
	return (uint8_t)resource.prbs.count;
}

bool rrm_fits_short_csi(const struct rrm_builder *builder, const struct ue_class_config *ue_class)
{
	const struct short_csi_pool *csi = &builder->rrm->short_csi;

	return csi->pool.period_slots && prbs_for(builder, ue_class) <= csi->prbs;
}

/*
 * The distance from the band's edge of the resources with this number, one at each edge. They step
 * over the last PRB of Msg4's HARQ-ACK, unless their alignment leaves an earlier one free.
 */
static uint32_t inset_of(const struct rrm_config *rrm, uint32_t pair)
{
	const struct short_csi_pool *csi = &rrm->short_csi;
	uint32_t step = csi->step_prbs, stride = div_ceil(csi->prbs, step) * step;
	uint32_t taken = rrm_sr_edge_prbs(rrm) + rrm_sps_edge_prbs(rrm);
	uint32_t inset = div_ceil(taken, step) * step;
	bool avoids = csi->spares_msg4_ack && inset <= MAX(taken, (uint32_t)FIRST_MSG4_ACK_PRB);

	for (;; inset += stride) {
		if (avoids && inset < COMMON_ACK_EDGE_PRBS &&
		    inset + csi->prbs + step - 1 >= COMMON_ACK_EDGE_PRBS)
			inset = div_ceil(COMMON_ACK_EDGE_PRBS, step) * step;
		if (pair-- == 0)
			return inset;
	}
}

static uint32_t reach_of(const struct rrm_config *rrm, uint32_t pairs)
{
	return inset_of(rrm, pairs - 1) + rrm->short_csi.prbs + rrm->short_csi.step_prbs - 1;
}

uint32_t rrm_fixed_edge_prbs(const struct rrm_config *rrm)
{
	if (!rrm->short_csi.pool.resources)
		return rrm_sr_edge_prbs(rrm) + rrm_sps_edge_prbs(rrm);
	return reach_of(rrm, div_ceil(rrm->short_csi.pool.resources, 2));
}

/* A UE that has no PUSCH in the slot of its report must not report in every TDD pattern. */
static void leave_slots_for_pusch(struct rrm_builder *builder, struct pool_request *request)
{
	uint32_t least = 2U * builder->rrm->carrier.tdd.slots;

	if (request->longest_slots >= least)
		request->shortest_slots = MAX(request->shortest_slots, least);
	else
		rrm_warn(builder, "cell.csi_period_slots",
			 "an oai UE sends nothing else in the slot of its report; use %u or more",
			 least);
}

/* Half the band stays for HARQ-ACK. If even the longest period lacks room, there are no reports. */
void rrm_configure_short_csi(struct rrm_builder *builder, struct pool_request request)
{
	const struct cell_config *config = builder->config;
	struct rrm_config *rrm = builder->rrm;
	struct short_csi_pool csi = {
		{.start_symbol = RRM_PUCCH_START, .symbols = RRM_PUCCH_SYMBOLS, .per_slot = 1},
		.prbs = 1,
		.step_prbs = 1,
		.spares_msg4_ack = config->common.sib1.size > 0};
	uint32_t pairs = 0;

	request.ues = rrm_count_ues_below(config, rrm->ue_capacity, is_planned_for);
	if (!request.ues)
		return;
	for (size_t i = 0; i < rrm_class_count(config); i++) {
		if (!is_planned_for(config, rrm_class(config, i)))
			continue;
		csi.prbs = MAX(csi.prbs, prbs_for(builder, rrm_class(config, i)));
		if (!rrm_has_feature(config, rrm_class(config, i), FEATURE_FORMAT_2_ANYWHERE))
			csi.step_prbs = ALIGNED_PRBS;
		if (!rrm_has_feature(config, rrm_class(config, i), FEATURE_SHARED_CSI_SLOT))
			leave_slots_for_pusch(builder, &request);
	}
	rrm->short_csi = csi;
	while (2 * reach_of(rrm, pairs + 1) < rrm->carrier.prbs / 2U)
		pairs++;
	request.most_resources = MIN(2 * pairs, (uint32_t)POOL_MOST_PER_SLOT);
	request.preferred_resources =
		MIN(MAX(request.preferred_resources / csi.prbs, 2U), request.most_resources);
	if (pool_size(&rrm->short_csi.pool, &rrm->carrier, request))
		return;
	request.longest_slots = POOL_LONGEST_CSI_SLOTS;
	if (!pool_size(&rrm->short_csi.pool, &rrm->carrier, request))
		rrm_warn(builder, "cell.csi",
			 "no room for the reports of %u UEs on PUCCH format 2, so they send none; "
			 "use fewer UEs, or the feature %s if they have it",
			 request.ues, feature_name(FEATURE_TWO_PUCCHS));
}

/* In a DU any index may get a UE that needs the pool. */
static uint32_t planned_ues_below(const struct cell_config *config, uint32_t ue_index)
{
	return config->f1.enabled ? ue_index
				  : rrm_count_ues_below(config, ue_index, is_planned_for);
}

struct periodic_pucch rrm_pooled_short_csi(const struct cell_config *config, uint32_t ue_index)
{
	const struct rrm_config *rrm = config->rrm;
	const struct short_csi_pool *pool = &rrm->short_csi;
	struct periodic_pucch csi = {0};
	uint32_t rank, resource;

	if (!pool->pool.period_slots)
		return csi;
	rank = planned_ues_below(config, ue_index);
	if (planned_ues_below(config, ue_index + 1) == rank)
		return csi;
	resource = pool_assign(&pool->pool, &rrm->carrier, rank, &csi.when);
	csi.resource = rrm_edge_resource(rrm->carrier.prbs, inset_of(rrm, resource / 2), pool->prbs,
					 resource % 2);
	csi.resource.format = 2;
	csi.resource.prbs.first =
		(uint16_t)(csi.resource.prbs.first / pool->step_prbs * pool->step_prbs);
	csi.resource.hopping = pool->step_prbs == 1;
	if (!csi.resource.hopping)
		csi.resource.second_hop_prb = 0;
	return csi;
}
