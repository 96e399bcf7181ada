/* SPS and configured grants: their periodicity, CS-RNTI and HARQ-ACK resource, TS 38.321 5.8. */
#include <math.h>
#include <stdio.h>

#include "rrm/builder.h"

enum {
	LEAST_DYNAMIC_PRBS = 12 /* that configured grants of type 1 leave to other PUSCHs */
};

enum {
	HEADER_BYTES = 4, /* MAC's and RLC's */
	MAC_CE_BYTES = 3, /* a configured grant confirmation and a short BSR, or a timing advance
			     command */
	SPS_ACKS_PER_PRB = 3, /* with an SR, each uses four of the twelve cyclic shifts */
};

/* The first grant-free bearer of the class, or its `bearer_count` if it has none. */
static uint32_t grant_free_bearer(const struct cell_config *config,
				  const struct ue_class_config *ue_class)
{
	uint32_t bearer = 0;

	while (bearer < ue_class->bearer_count &&
	       !rrm_service(config, ue_class, bearer)->grant_free)
		bearer++;
	return bearer;
}

static bool is_grant_free(const struct cell_config *config, const struct ue_class_config *ue_class)
{
	return grant_free_bearer(config, ue_class) < ue_class->bearer_count;
}

uint32_t rrm_grant_free_ues_below(const struct cell_config *config, uint32_t ue_index)
{
	return rrm_count_ues_below(config, ue_index, is_grant_free);
}

uint32_t rrm_sps_edge_prbs(const struct rrm_config *rrm)
{
	return div_ceil(rrm->sps_ues, 2 * SPS_ACKS_PER_PRB);
}

uint32_t rrm_grant_free_tb_bytes(const struct cell_config *config, uint32_t class_index,
				 enum direction direction)
{
	uint32_t bearer = config->rrm->dedicated[class_index].grant_free.bearer;

	return (uint32_t)rrm_class(config, class_index)->bearers[bearer].expected[direction].bytes +
	       HEADER_BYTES + MAC_CE_BYTES;
}

/*
 * The periodicity for this traffic; 0 unless it divides 640 slots and is a multiple of the TDD
 * pattern.
 */
static uint16_t period_slots(const struct carrier *carrier, const struct expected_traffic *traffic)
{
	double slots = ldexp(1000 / traffic->per_second, carrier->mu);
	long whole = lround(slots);

	if (fabs(slots - (double)whole) > 1e-6 || whole < 1 || 640 % whole ||
	    whole % carrier->tdd.slots)
		return 0;
	return (uint16_t)whole;
}

/* Without the feature, only DCI 1_0 and 0_0 release a grant: TS 38.213 10.2. */
bool rrm_releases_by_fallback(const struct cell_config *config, uint32_t class_index)
{
	const struct ue_class_config *ue_class = rrm_class(config, class_index);

	return is_grant_free(config, ue_class) &&
	       !rrm_has_feature(config, ue_class, FEATURE_FULL_DCI_RELEASE);
}

/* Release 15's periodicities are 10, 20, 32, 40, 64, 80, 128, 160, 320 and 640 ms. */
static bool is_release_15_period(uint32_t period_slots, uint32_t mu)
{
	return period_slots % (10U << mu) == 0 || period_slots % (32U << mu) == 0;
}

bool rrm_can_be_grant_free(const struct cell_config *config, const struct ue_class_config *ue_class,
			   const struct service_config *service)
{
	uint32_t mu = config->rrm->carrier.mu;
	long slots = lround(ldexp(1000 / service->expected.per_second, (int)mu));

	return rrm_has_feature(config, ue_class, FEATURE_SPS) &&
	       rrm_has_feature(config, ue_class, FEATURE_CONFIGURED_GRANTS) &&
	       (is_release_15_period((uint32_t)slots, mu) ||
		rrm_has_feature(config, ue_class, FEATURE_SPS_PERIODS));
}

static void demand_features(struct rrm_builder *builder, uint32_t class_index)
{
	static const char *const what = "a grant-free service";
	const struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	const uint16_t *periods = dedicated->grant_free.period_slots;

	if (!is_release_15_period(periods[DOWNLINK], dedicated->mu))
		rrm_demand_feature(builder, class_index, FEATURE_SPS_PERIODS, "its period");
	if (periods[DOWNLINK])
		rrm_demand_feature(builder, class_index, FEATURE_SPS, what);
	if (periods[UPLINK])
		rrm_demand_feature(builder, class_index, FEATURE_CONFIGURED_GRANTS, what);
	if (!dedicated_search_space(dedicated, true, false))
		rrm_demand_feature(builder, class_index, FEATURE_FULL_DCI_RELEASE,
				   "a grant-free service without a fallback search space");
}

bool rrm_configure_grant_free(struct rrm_builder *builder, uint32_t class_index)
{
	const struct cell_config *config = builder->config;
	const struct ue_class_config *ue_class = rrm_class(config, class_index);
	struct rrm_config *rrm = builder->rrm;
	struct grant_free_config *grant_free = &rrm->dedicated[class_index].grant_free;
	uint32_t bearer = grant_free_bearer(config, ue_class);
	char key[64];

	if (bearer == ue_class->bearer_count)
		return true;
	snprintf(key, sizeof(key), "ues.%u.bearers.%u", class_index, bearer);
	if (rrm->dedicated[class_index].pxsch[DOWNLINK].mini_slot || ue_class->stated.ack_count ||
	    ue_class->drx.cycle_ms)
		return rrm_refuse(builder, key,
				  "a grant-free UE cannot also have mini-slots, DRX or stated "
				  "PUCCHs; give those UEs another group");
	*grant_free = (struct grant_free_config){
		.bearer = (uint8_t)bearer,
		.table = rrm_service(config, ue_class, bearer)->mcs_table};
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		struct expected_traffic traffic = ue_class->bearers[bearer].expected[direction];

		grant_free->period_slots[direction] =
			traffic.arrivals == ARRIVALS_PERIODIC
				? period_slots(&rrm->carrier, &traffic)
				: 0;
		if (traffic.arrivals != ARRIVALS_UNKNOWN && !grant_free->period_slots[direction])
			return rrm_refuse(
				builder, key,
				"grant-free traffic must be periodic, with a period that is a "
				"multiple of "
				"the pattern's %u slots and divides 640; change its rate",
				rrm->carrier.tdd.slots);
	}
	demand_features(builder, class_index);
	grant_free->ul_type = grant_free->period_slots[UPLINK]
				      ? rrm_service(config, ue_class, bearer)->grant_type
				      : 0;
	if (grant_free->ul_type == 1 && ue_class->attach != ATTACH_STATIC)
		return rrm_refuse(builder, key,
				  "a grant of type 1 is planned for the file's own UEs; use "
				  "grant_type 2 with random access");
	if (grant_free->ul_type == 1 &&
	    rrm_configured_grant_prbs(config, class_index + 1, rrm->ue_capacity) +
			    MAX(rrm->pusch_prbs.first + (uint32_t)LEAST_DYNAMIC_PRBS,
				prb_run_end(rrm->carrier.common.prach.prbs)) >
		    prb_run_end(rrm->pusch_prbs))
		return rrm_refuse(builder, key,
				  "the blocks for configured grants of type 1 run out; use type "
				  "2, a higher mcs or fewer UEs");
	return 2 * rrm_fixed_edge_prbs(rrm) < rrm->carrier.prbs / 2U ||
	       rrm_refuse(builder, key,
			  "the PUCCH resources for semi-persistent HARQ-ACK run out before %u "
			  "UEs; use fewer",
			  rrm->sps_ues);
}

/* The UE's place among those with grant-free resources, from 1; or 0. A DU gives them on demand. */
static uint32_t sps_place(const struct cell_config *config, uint32_t ue_index)
{
	uint32_t place;

	if (config->f1.enabled)
		return config->rrm->du.admissions[ue_index].sps_place;
	place = rrm_grant_free_ues_below(config, ue_index + 1);
	return place > rrm_grant_free_ues_below(config, ue_index) ? place : 0;
}

/* A UE whose index has no grant-free resources gets dynamic grants in their place. */
void rrm_assign_grant_free(const struct cell_config *config, uint32_t class_index,
			   uint32_t ue_index, struct ue_resources *resources)
{
	const struct rrm_config *rrm = config->rrm;
	const struct dedicated_config *dedicated = &rrm->dedicated[class_index];
	uint32_t place = sps_place(config, ue_index), rank = place - 1,
		 prb = rank / SPS_ACKS_PER_PRB;

	if (!dedicated->grant_free.table || !place)
		return;
	resources->cs_rnti = (uint16_t)(rrm->first_mcs_rnti + rrm->ue_capacity + 1U + ue_index);
	resources->sps_ack =
		rrm_edge_resource(rrm->carrier.prbs, rrm_sr_edge_prbs(rrm) + prb / 2, 1, prb % 2);
	resources->sps_ack.cyclic_shift = (uint8_t)(rank % SPS_ACKS_PER_PRB);
	resources->configured = rrm_configured_grant(config, class_index, ue_index);
}
