#include "sched/group.h"

#include <math.h>

#include "nr/processing.h"

#include "rrm/rrm.h"
#include "sched/policy.h"
#include "sched/size.h"

static const double reliable_target = 1e-3;
static const double control_target = 0.01; /* or the service's, if that is stricter */
static const float polar_gap_db = 1;	   /* a DCI's short code against a long LDPC code */
static const float fading_margin_db = 3;

static void size_levels(struct route *route, const struct dedicated_config *dedicated)
{
	struct dci_layout layout;

	dci_layout_init(&layout, dedicated, route->format);
	for (uint32_t i = 0; i < PDCCH_LEVELS; i++) {
		double rate = (double)(layout.bits + PDCCH_CRC_BITS) / (PDCCH_CCE_BITS << i);

		route->level_db[i] =
			rate < 0.9 ? link_required_db(2 * rate) + polar_gap_db : INFINITY;
	}
}

static void find_riders(struct route *route, const struct cell_config *config,
			const struct ue_class_config *ue_class)
{
	for (uint32_t i = 0; i < ue_class->bearer_count; i++) {
		const struct service_config *other =
			&config->services[ue_class->bearers[i].service];
		struct service_table table = config_service_table(other);

		if (!extension_same_table(&table, &route->table) ||
		    other->mcs != route->service->mcs ||
		    (other != route->service &&
		     (other->maximum_mbps > 0 || other->slice != route->service->slice)) ||
		    other->bler_target < route->service->bler_target)
			continue;
		route->riders |= (uint8_t)(1U << i);
		if (other->priority == route->service->priority)
			route->equals |= (uint8_t)(1U << i);
	}
}

static void insert_by_length(struct route *route, size_t row)
{
	const struct tdra *tdras = route->pxsch->tdras;
	size_t at = row;

	for (; at > 0 && tdras[route->by_length[at - 1]].length < tdras[row].length; at--)
		route->by_length[at] = route->by_length[at - 1];
	route->by_length[at] = (uint8_t)row;
}

static void plan_rows(struct route *route)
{
	const struct pxsch_config *pxsch = route->pxsch;
	uint32_t additional =
		route->signal.fallback ? DMRS_FALLBACK_ADDITIONAL : pxsch->dmrs_additional;

	for (size_t i = 0; i < pxsch->tdra_count; i++) {
		const struct tdra *tdra = &pxsch->tdras[i];

		route->dmrs_symbols[i] = dmrs_symbols(route->direction, tdra, additional);
		route->row_symbols[i] = tdra_symbols(tdra);
		insert_by_length(route, i);
		if (route->service->mini_slot && tdra->length == pxsch->mini_slot &&
		    tdra->mapping == MAPPING_B)
			route->mini_rows |= (uint16_t)(1U << i);
	}
}

static int64_t least_delay_ns(const struct route *route)
{
	uint32_t rows = route->mini_rows ? route->mini_rows : bit_run(0, route->pxsch->tdra_count),
		 least = UINT32_MAX;

	FOR_EACH_BIT(i, route->direction == DOWNLINK ? rows : 0) {
		const struct tdra *tdra = &route->pxsch->tdras[i];

		least = MIN(least,
			    2U * tdra->length + processing_pdsch_halves(route->dedicated, tdra, 0));
	}
	return route->direction == DOWNLINK ? symbols_ns(least, route->dedicated->mu) / 2 : 0;
}

static void plan_dci(struct route *route)
{
	const struct dedicated_config *dedicated = route->dedicated;
	const struct pxsch_config *pxsch = route->pxsch;
	bool is_full;

	extension_signal_table(dedicated, route->direction, &route->table, &route->signal);
	is_full = !route->signal.fallback;
	route->format = dci_format_of(route->direction, !is_full);
	route->space = dedicated_search_space(dedicated, !is_full, false);
	assert(route->space); /* the plan has seen to it */
	route->mini_space = dedicated_search_space(dedicated, !is_full, true);
	route->bitmaps = is_full && pxsch->allocation != ALLOCATION_RUN;
	route->runs = !is_full || pxsch->allocation != ALLOCATION_BITMAP;
	route->interleaves = pxsch->vrb_bundle && !route->space->common;
	route->dch = is_full && pxsch->extended.dch ? &dedicated->extension->dch[route->direction]
						    : NULL;
	route->cbgs = is_full ? pxsch->cbgs : 0;

	size_levels(route, dedicated);
}

/* Where K1 counts sub-slots, its reach depends on the PDSCH's end too. */
static void plan_k1_choices(struct route *route, const struct carrier *carrier)
{
	const struct dedicated_config *dedicated = route->dedicated;
	bool fallback = route->signal.fallback;

	for (struct slot slot = {0}; slot.count < carrier->tdd.slots; slot.count++)
		for (uint32_t i = 0; i < dedicated_k1_count(dedicated, fallback); i++)
			if (dedicated_subslots(dedicated) > 1 ||
			    carrier_symbols(carrier,
					    slot_add(slot, dedicated_k1(dedicated, fallback, i)),
					    UPLINK))
				route->k1_choices[slot.count] |= (uint8_t)(1U << i);
}

static void route_init(struct route *route, const struct cell_config *config,
		       const struct group *group, enum direction direction, uint32_t bearer)
{
	uint8_t service_index = group->config->bearers[bearer].service;
	const struct service_config *service = &config->services[service_index];
	bool is_urgent =
		service->deadline_ms > 0 && policy_of(config->scheduler.policy)->minds_deadlines;

	*route = (struct route){
		.dedicated = group->dedicated,
		.pxsch = &group->dedicated->pxsch[direction],
		.direction = direction,
		.service = service,
		.bearer = (uint8_t)bearer,
		.service_index = service_index,
		.reliable = service->bler_target <= reliable_target,
		.table = config_service_table(service),
	};
	plan_dci(route);
	plan_rows(route);
	plan_k1_choices(route, &config->rrm->carrier);
	route->least_delay_ns = least_delay_ns(route);
	route->tier = route->mini_rows ? TIER_MINI : is_urgent ? TIER_URGENT : TIER_BULK;
	route->max_layers = route->signal.fallback || route->reliable || route->mini_rows
				    ? 1
				    : route->pxsch->max_layers;
	route->pairs = direction == DOWNLINK && route->dedicated->csi.beams &&
		       route->tier == TIER_BULK && !route->reliable && !route->signal.fallback &&
		       rrm_has_feature(config, group->config, FEATURE_MU_MIMO);
	link_ladder_init(&route->ladder, service->mcs_table);
	route->least_res = size_least_res(route);
	/* The DCI and the data share the service's errors. */
	link_margin_init(&route->margin,
			 route->reliable ? service->bler_target / 2 : service->bler_target);
	link_margin_init(&route->control_margin, fmin(service->bler_target / 2, control_target));
	find_riders(route, config, group->config);
}

/* Whether a DCI in time can grant this row for slot `target` of the pattern. */
static bool row_reaches(const struct group *group, const struct carrier *carrier,
			const struct tdra *tdra, struct slot target)
{
	uint16_t pdcch = route_pdcch_symbols(&group->routes[UPLINK][0]);
	uint16_t symbols = tdra_symbols(tdra);

	return (carrier_symbols(carrier, target, UPLINK) & symbols) == symbols &&
	       (carrier_symbols(carrier, slot_add(target, -tdra->k2), DOWNLINK) & pdcch) == pdcch &&
	       processing_fits(
		       processing_pusch_halves(group->dedicated, tdra->mapping == MAPPING_B),
		       highest_bit(pdcch) + 1, tdra->k2, tdra->start);
}

/* Each uplink slot gets its longest row, granted as late as possible. */
static void choose_pusch_rows(struct group *group, const struct carrier *carrier)
{
	const struct pxsch_config *pxsch = &group->dedicated->pxsch[UPLINK];

	for (struct slot target = {0}; target.count < carrier->tdd.slots; target.count++) {
		const struct tdra *best = NULL;

		for (const struct tdra *tdra = pxsch->tdras;
		     tdra < pxsch->tdras + pxsch->tdra_count; tdra++)
			if (row_reaches(group, carrier, tdra, target) &&
			    !(group->dedicated->uci.enabled && tdra->length == SLOT_SYMBOLS) &&
			    (!best || tdra->length > best->length ||
			     (tdra->length == best->length && tdra->k2 < best->k2)))
				best = tdra;
		if (best)
			group->pusch_rows[slot_in_period(slot_add(target, -best->k2),
							 carrier->tdd.slots)] |=
				(uint16_t)(1U << (best - pxsch->tdras));
	}
}

/* More power than the highest MCS needs would only disturb other cells. */
static float ul_snr_target_db(const struct cell_config *config,
			      const struct dedicated_config *dedicated)
{
	const struct mcs_table *table = dedicated->pxsch[UPLINK].mcs_table;

	if (config->scheduler.ul_snr_target_db != CONFIG_AUTO)
		return (float)config->scheduler.ul_snr_target_db;
	return link_required_db(mcs_efficiency(table->entry[table->count - 1])) + fading_margin_db;
}

static void insert_by_priority(struct group *group, uint8_t bearer)
{
	const struct route *routes = group->routes[DOWNLINK];
	uint8_t *order = group->by_priority;
	size_t at = bearer;

	for (; at > 0 && routes[order[at - 1]].service->priority > routes[bearer].service->priority;
	     at--)
		order[at] = order[at - 1];
	order[at] = bearer;
}

static void plan_lanes(struct group *group)
{
	const struct dedicated_config *dedicated = group->dedicated;

	for (uint32_t bank = 0; bank < dedicated->pucch_config_count; bank++)
		for (uint32_t i = 0; i < dedicated->pucch_configs[bank].count; i++)
			lane_init(&group->lanes[bank][i], dedicated, bank, i);
	group->has_usual_lanes =
		!group->config->stated.ack_count && dedicated_subslots(dedicated) == 1;
	group->periodic_bits = (uint16_t)(1 + csi_bits(&dedicated->csi));
}

void group_init(struct group *group, const struct cell_config *config, uint32_t index)
{
	*group = (struct group){.config = &config->ue_classes[index],
				.dedicated = &config->rrm->dedicated[index]};
	for (uint8_t bearer = 0; bearer < group->config->bearer_count; bearer++) {
		const struct service_config *service;

		route_init(&group->routes[DOWNLINK][bearer], config, group, DOWNLINK, bearer);
		route_init(&group->routes[UPLINK][bearer], config, group, UPLINK, bearer);
		insert_by_priority(group, bearer);
		service = group->routes[DOWNLINK][bearer].service;
		group->rated |=
			(uint8_t)((service->guaranteed_mbps > 0 || service->maximum_mbps > 0)
				  << bearer);
	}
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		group->standing_bytes[direction] =
			rrm_grant_free_tb_bytes(config, index, direction);
	}
	group->ul_snr_target_db = ul_snr_target_db(config, group->dedicated);
	group->srs_symbols = symbol_run(config->rrm->carrier.srs.symbol, 1);
	sight_scale_init(&group->cqi_scale, group->dedicated->csi.table);
	choose_pusch_rows(group, &config->rrm->carrier);
	plan_lanes(group);
}
