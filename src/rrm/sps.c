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

enum {
	LONGEST_PERIOD_SLOTS = 640,	/* of the scheduler's calendars */
	MOST_PERIODS = 13,		/* that one of them holds */
	MOST_OCCASIONS_PER_PACKET = 12, /* the scheduler releases a grant after 16 idle ones */
	MOST_OCCASION_BYTES = 9216,	/* of several packets: what the largest single one has */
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

/* From one packet to the next. Rounding errors aside, it is often a whole number. */
static double packet_slots(uint32_t mu, const struct expected_traffic *traffic)
{
	double slots = ldexp(1000 / traffic->per_second, (int)mu);

	return fabs(slots - round(slots)) < 1e-9 * slots ? round(slots) : slots;
}

static double packets_per_occasion(uint32_t mu, const struct expected_traffic *traffic,
				   uint32_t period_slots)
{
	return period_slots ? ceil(period_slots / packet_slots(mu, traffic)) : 1;
}

uint32_t rrm_grant_free_tb_bytes(const struct cell_config *config, uint32_t class_index,
				 enum direction direction)
{
	const struct dedicated_config *dedicated = &config->rrm->dedicated[class_index];
	const struct grant_free_config *grant_free = &dedicated->grant_free;
	const struct expected_traffic *traffic =
		&rrm_class(config, class_index)->bearers[grant_free->bearer].expected[direction];
	double packets =
		packets_per_occasion(dedicated->mu, traffic, grant_free->period_slots[direction]);

	return (uint32_t)packets * ((uint32_t)traffic->bytes + HEADER_BYTES) + MAC_CE_BYTES;
}

/* Packets that drift against the occasions wait up to a period; half the deadline is for HARQ. */
static bool is_often_enough(const struct carrier *carrier, const struct service_config *service,
			    double slots, uint32_t period)
{
	return fmod(slots, period) == 0 || period == carrier->tdd.slots ||
	       service->deadline_ms <= 0 || 2 * period <= ldexp(service->deadline_ms, carrier->mu);
}

/* A DU drafts its first profiles before it has a carrier. */
static uint32_t pattern_slots(const struct carrier *carrier)
{
	return MAX((uint32_t)carrier->tdd.slots, 1U);
}

/*
 * The periodicity of SPS, or 0 if the packets drift against the TDD pattern. A DCI then brings them
 * sooner than the next occasion would, and that would be left with padding.
 */
static uint16_t sps_period_slots(const struct carrier *carrier,
				 const struct expected_traffic *traffic)
{
	double slots = packet_slots(carrier->mu, traffic);

	return slots <= LONGEST_PERIOD_SLOTS && fmod(slots, pattern_slots(carrier)) == 0
		       ? (uint16_t)slots
		       : 0;
}

/*
 * The longest periodicity of a configured grant that serves this traffic, or 0. It is a multiple of
 * the TDD pattern, so that no occasion falls on a downlink slot. That of type 1 also divides the
 * SFN cycle, from whose start its offset counts: TS 38.321 5.8.2.
 */
static uint16_t grant_period_slots(const struct carrier *carrier,
				   const struct service_config *service,
				   const struct expected_traffic *traffic)
{
	double slots = packet_slots(carrier->mu, traffic);
	uint32_t step = pattern_slots(carrier);

	if (slots < step &&
	    packets_per_occasion(carrier->mu, traffic, step) * traffic->bytes > MOST_OCCASION_BYTES)
		return 0;
	for (uint32_t period = MAX((uint32_t)fmin(slots, LONGEST_PERIOD_SLOTS) / step, 1U) * step;
	     period && period * MOST_OCCASIONS_PER_PACKET >= slots; period -= step)
		if (is_often_enough(carrier, service, slots, period) &&
		    (service->grant_type != 1 || LONGEST_PERIOD_SLOTS % period == 0))
			return (uint16_t)period;
	return 0;
}

static bool has_too_many_periods(const struct rrm_config *rrm, enum direction direction)
{
	bool is_used[LONGEST_PERIOD_SLOTS + 1] = {true};
	uint32_t count = 0;

	for (size_t i = 0; i < COUNT_OF(rrm->dedicated); i++) {
		uint16_t period = rrm->dedicated[i].grant_free.period_slots[direction];

		count += !is_used[period];
		is_used[period] = true;
	}
	return count > MOST_PERIODS;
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
	return !period_slots ||
	       (LONGEST_PERIOD_SLOTS % period_slots == 0 &&
		(period_slots % (10U << mu) == 0 || period_slots % (32U << mu) == 0));
}

/* Those of a configured grant are the divisors of 640, in every numerology. */
static bool is_release_15_grant_period(uint32_t period_slots)
{
	return !period_slots || LONGEST_PERIOD_SLOTS % period_slots == 0;
}

bool rrm_can_be_grant_free(const struct cell_config *config, const struct ue_class_config *ue_class,
			   const struct service_config *service)
{
	const struct carrier *carrier = &config->rrm->carrier;

	return rrm_has_feature(config, ue_class, FEATURE_SPS) &&
	       rrm_has_feature(config, ue_class, FEATURE_CONFIGURED_GRANTS) &&
	       (rrm_has_feature(config, ue_class, FEATURE_SPS_PERIODS) ||
		(is_release_15_period(sps_period_slots(carrier, &service->expected), carrier->mu) &&
		 is_release_15_grant_period(
			 grant_period_slots(carrier, service, &service->expected))));
}

static void demand_features(struct rrm_builder *builder, uint32_t class_index)
{
	static const char *const what = "a grant-free service";
	const struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	const uint16_t *periods = dedicated->grant_free.period_slots;

	if (!is_release_15_period(periods[DOWNLINK], dedicated->mu) ||
	    !is_release_15_grant_period(periods[UPLINK]))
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
	bool is_mini;

	if (bearer == ue_class->bearer_count)
		return true;
	is_mini = rrm_service(config, ue_class, bearer)->mini_slot;
	snprintf(key, sizeof(key), "ues.%u.bearers.%u", class_index, bearer);
	if ((rrm->dedicated[class_index].pxsch[DOWNLINK].mini_slot && !is_mini) ||
	    ue_class->stated.ack_count || ue_class->drx.cycle_ms)
		return rrm_refuse(
			builder, key,
			"a grant-free UE cannot also have mini-slots of another service, DRX "
			"or stated PUCCHs; give those UEs another group");
	*grant_free = (struct grant_free_config){
		.bearer = (uint8_t)bearer,
		.table = rrm_service(config, ue_class, bearer)->mcs_table};
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		struct expected_traffic traffic = ue_class->bearers[bearer].expected[direction];

		/* A mini-slot PDSCH goes as its packet arrives, which no occasion can better. */
		if (traffic.arrivals == ARRIVALS_UNKNOWN || (direction == DOWNLINK && is_mini))
			continue;
		if (traffic.arrivals == ARRIVALS_PERIODIC)
			grant_free->period_slots[direction] =
				direction == DOWNLINK
					? sps_period_slots(&rrm->carrier, &traffic)
					: grant_period_slots(&rrm->carrier,
							     rrm_service(config, ue_class, bearer),
							     &traffic);
		if (traffic.arrivals != ARRIVALS_PERIODIC ||
		    (direction == UPLINK && !grant_free->period_slots[UPLINK]))
			return rrm_refuse(builder, key,
					  "grant-free traffic must be periodic, and fit occasions "
					  "that are at most 640 slots "
					  "apart, hold 9216 bytes and come at most 12 times a "
					  "packet; change its "
					  "rate or deadline, or leave grant_free out");
		if (has_too_many_periods(rrm, direction))
			return rrm_refuse(builder, key,
					  "a cell has at most %d grant-free periods each way; use "
					  "fewer rates",
					  MOST_PERIODS);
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
