/* Scheduling requests: PUCCH format 0 at the edges of the band, TS 38.213 9.2.4. */
#include <math.h>
#include <stdio.h>

#include "rrm/pucch_pool.h"

enum {
	SR_SHIFTS = 6, /* SRs in a PRB: every other one of its 12 cyclic shifts */
	SR_PERIOD_MS = 5,
	SR_OCCASIONS_PER_DEADLINE = 4,
	MINI_SLOT_SR_OCCASIONS = 8, /* per deadline: a second grant, after a BSR, must fit too */
	LONGEST_SR_PERIOD = 640,
};

/* The longest wait for an SR occasion that the class's deadlines allow, or 0 for any wait. */
static uint32_t urgent_sr_slots(const struct cell_config *config,
				const struct ue_class_config *ue_class, uint32_t mu)
{
	double wait_ms = SR_PERIOD_MS;

	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		const struct service_config *service = rrm_service(config, ue_class, i);
		double occasions =
			service->mini_slot ? MINI_SLOT_SR_OCCASIONS : SR_OCCASIONS_PER_DEADLINE;

		if (service->deadline_ms > 0 &&
		    service->deadline_ms < SR_PERIOD_MS * SR_OCCASIONS_PER_DEADLINE)
			wait_ms = fmin(wait_ms, service->deadline_ms / occasions);
	}
	if (wait_ms >= SR_PERIOD_MS || config->carrier.sr_period_slots != CONFIG_AUTO)
		return 0;
	return MAX((uint32_t)ldexp(wait_ms, (int)mu), 1U);
}

static bool is_urgent(const struct cell_config *config, const struct ue_class_config *ue_class)
{
	return urgent_sr_slots(config, ue_class, config->rrm->carrier.mu) > 0;
}

static uint32_t urgent_sr_period(const struct cell_config *config, uint32_t mu)
{
	uint32_t wait = LONGEST_SR_PERIOD;

	for (size_t class_index = 0; class_index < rrm_class_count(config); class_index++) {
		uint32_t slots = urgent_sr_slots(config, rrm_class(config, class_index), mu);

		wait = slots ? MIN(wait, slots) : wait;
	}
	return pool_period_at_most(wait);
}

static void warn_of_period(struct rrm_builder *builder, const char *key, uint32_t slots)
{
	const struct carrier *carrier = &builder->rrm->carrier;

	if (!pool_is_sr_period(slots, carrier->mu))
		rrm_warn(builder, key,
			 "TS 38.331 has no SR period of %u slots at %u kHz; the nearest is %u, if "
			 "the UEs are few enough for it",
			 slots, 15U << carrier->mu, pool_nearest_sr_period(carrier, slots));
}

/*
 * Where the TDD pattern's length is wanted but is no legal period, a period of one slot takes its
 * place: the UE skips occasions that lack uplink symbols (TS 38.213 9.2.4).
 */
static bool size_sr_pool(struct pucch_pool *pool, const struct carrier *carrier,
			 struct pool_request request)
{
	if (!pool_size(pool, carrier, request))
		return false;
	if (request.longest_slots > carrier->tdd.slots && pool->period_slots > carrier->tdd.slots &&
	    request.shortest_slots <= carrier->tdd.slots &&
	    request.ues <= MIN(request.preferred_resources, request.most_resources) &&
	    !pool_is_sr_period(carrier->tdd.slots, carrier->mu)) {
		pool->period_slots = 1;
		pool->resources = (uint16_t)request.ues;
	}
	return true;
}

static bool configure_sr_pool(struct rrm_builder *builder, struct pucch_pool *pool, uint32_t ues,
			      uint32_t shortest_slots, uint32_t first_resource)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	uint32_t room = MIN(carrier->prbs / 4U * 2 * SR_SHIFTS, (uint32_t)POOL_MOST_PER_SLOT);
	struct pool_request request = {
		.ues = ues,
		.shortest_slots = shortest_slots,
		.longest_slots = LONGEST_SR_PERIOD,
		.preferred_resources = MIN(4U * SR_SHIFTS, room / 2),
		.most_resources = room - first_resource,
		.for_sr = ues > 0,
	};

	*pool = (struct pucch_pool){.first_resource = (uint16_t)first_resource,
				    .start_symbol = RRM_PUCCH_START,
				    .symbols = RRM_PUCCH_SYMBOLS,
				    .per_slot = 1};
	if (!pool_fix_period(builder, &request, builder->config->carrier.sr_period_slots,
			     "cell.sr_period_slots"))
		return false;
	if (size_sr_pool(pool, carrier, request))
		return true;
	request.for_sr = false;
	if (!pool_size(pool, carrier, request))
		return rrm_refuse(
			builder, "cell.sr_period_slots",
			"the PUCCH resources for scheduling requests run out before %u UEs; "
			"use a longer period, more uplink slots or fewer UEs",
			builder->rrm->ue_capacity);
	warn_of_period(builder, "cell.sr_period_slots", pool->period_slots);
	return true;
}

bool rrm_configure_sr(struct rrm_builder *builder)
{
	struct rrm_config *rrm = builder->rrm;
	uint32_t mu = rrm->carrier.mu;
	uint32_t urgent = rrm_count_ues_below(builder->config, rrm->ue_capacity, is_urgent);
	bool wanted = rrm_class_count(builder->config) == 0;

	for (size_t i = 0; i < rrm_class_count(builder->config); i++) {
		uint32_t stated = rrm_class(builder->config, i)->stated.sr.when.period;
		char key[64];

		snprintf(key, sizeof(key), "ues.%zu.radio.sr.period_slots", i);
		warn_of_period(builder, key, stated);
		wanted |= !stated;
	}
	if (!wanted)
		return true;
	return configure_sr_pool(builder, &rrm->urgent_sr, urgent,
				 urgent_sr_period(builder->config, mu), 0) &&
	       configure_sr_pool(builder, &rrm->sr, rrm->ue_capacity - urgent,
				 (uint32_t)SR_PERIOD_MS << mu, rrm->urgent_sr.resources);
}

uint32_t rrm_sr_edge_prbs(const struct rrm_config *rrm)
{
	return div_ceil((uint32_t)rrm->sr.first_resource + rrm->sr.resources, 2 * SR_SHIFTS);
}

/* In a DU any UE may get an urgent bearer, so all have the one kind of SR. */
static uint32_t urgent_ues_below(const struct cell_config *config, uint32_t ue_index)
{
	if (config->f1.enabled)
		return config->rrm->urgent_sr.resources ? ue_index : 0;
	return rrm_count_ues_below(config, ue_index, is_urgent);
}

static bool is_urgent_index(const struct cell_config *config, uint32_t ue_index)
{
	return urgent_ues_below(config, ue_index + 1) > urgent_ues_below(config, ue_index);
}

bool rrm_ue_index_suits(const struct cell_config *config, uint32_t class_index, uint32_t ue_index)
{
	if (config->f1.enabled)
		return true;
	return is_urgent_index(config, ue_index) ==
		       is_urgent(config, rrm_class(config, class_index)) &&
	       (!rrm_needs_short_csi(config, rrm_class(config, class_index)) ||
		!config->rrm->short_csi.pool.period_slots ||
		rrm_pooled_short_csi(config, ue_index).when.period);
}

struct periodic_pucch rrm_pooled_sr(const struct cell_config *config, uint32_t ue_index)
{
	const struct rrm_config *rrm = config->rrm;
	uint32_t urgent = urgent_ues_below(config, ue_index);
	bool has_urgent_sr = is_urgent_index(config, ue_index);
	struct periodic_pucch sr = {0};
	uint32_t resource, prb;

	if (!rrm->sr.period_slots)
		return sr;
	resource = has_urgent_sr
			   ? pool_assign(&rrm->urgent_sr, &rrm->carrier, urgent, &sr.when)
			   : pool_assign(&rrm->sr, &rrm->carrier, ue_index - urgent, &sr.when);
	prb = resource / SR_SHIFTS;
	sr.resource = rrm_edge_resource(rrm->carrier.prbs, prb / 2, 1, prb % 2);
	sr.resource.cyclic_shift = (uint8_t)(resource % SR_SHIFTS * PRB_SUBCARRIERS / SR_SHIFTS);
	return sr;
}
