#include "sched/group.h"

#include <math.h>

#include "nr/processing.h"
#include "nr/tbs.h"
#include "plan/plan.h"
#include "sched/policy.h"

static const double reliable_target = 1e-3;
static const double control_target = 0.01; /* or the service's, if that is stricter */
static const float polar_gap_db = 1;	   /* a DCI's short code against a long LDPC code */
static const float fading_margin_db = 3;

struct dmrs_ports route_ports(const struct route *route, const struct time_row *row,
			      uint32_t layers)
{
	/* A PUSCH whose first symbol has no data takes the UE a symbol less to prepare. */
	bool fills_symbol = layers > 2 || route->format == DCI_0_1;

	if (dci_is_fallback(route->format))
		return dmrs_fallback_ports(row);
	return (struct dmrs_ports){fills_symbol ? 2 : 1, (uint8_t)bit_run(0, layers)};
}

uint32_t route_res_per_prb(const struct route *route, const struct link_radio *link, uint32_t row,
			   uint32_t layers)
{
	struct dmrs_ports ports = route_ports(route, &link->rows[row], layers);

	return tbs_res_per_prb(link->rows[row].length, dmrs_res(route->dmrs_symbols[row], ports),
			       0);
}

uint16_t route_pdcch_symbols(const struct route *route, const struct radio *radio)
{
	const struct search_space *space = route->signal.space;

	return symbol_run(lowest_bit(space->start_symbols),
			  radio->coresets[space->coreset].symbols);
}

static void size_levels(struct route *route, const struct radio *radio)
{
	struct dci_layout layout;

	dci_layout_init(&layout, radio, route->format);
	for (uint32_t i = 0; i < PDCCH_LEVELS; i++) {
		double rate = (double)(layout.bits + PDCCH_CRC_BITS) / (PDCCH_CCE_BITS << i);

		route->level_db[i] =
			rate < 0.9 ? link_required_db(2 * rate) + polar_gap_db : INFINITY;
	}
}

static void find_riders(struct route *route, const struct config *config,
			const struct group_config *group)
{
	for (uint32_t i = 0; i < group->bearer_count; i++) {
		const struct service_config *other = &config->services[group->bearers[i].service];

		if (other->mcs_table != route->service->mcs_table ||
		    other->mcs != route->service->mcs ||
		    other->bler_target < route->service->bler_target)
			continue;
		route->riders |= (uint8_t)(1U << i);
		if (other->priority == route->service->priority)
			route->equals |= (uint8_t)(1U << i);
	}
}

static void route_init(struct route *route, const struct config *config, const struct group *group,
		       enum direction direction, uint32_t bearer)
{
	const struct link_radio *link = &group->radio->link[direction];
	uint8_t service_index = group->config->bearers[bearer].service;
	const struct service_config *service = &config->services[service_index];
	bool fallback;

	*route = (struct route){
		.service = service,
		.service_index = service_index,
		.urgent = service->deadline_ms > 0 &&
			  policy_of(config->scheduler.policy)->minds_deadlines,
		.reliable = service->bler_target <= reliable_target,
		.sigmas = link_sigmas(service->bler_target),
		.control_sigmas = link_sigmas(fmin(service->bler_target, control_target)),
	};
	link_ladder_init(&route->ladder, service->mcs_table);
	radio_signal_table(group->radio, direction, service->mcs_table, &route->signal);
	assert(route->signal.space); /* the plan has seen to it */
	fallback = route->signal.space->fallback;
	route->format = dci_format_of(direction, fallback);
	route->bitmap = !fallback && link->allocation == ALLOCATION_BITMAP;
	route->max_layers = fallback || route->reliable ? 1 : link->max_layers;
	route->cbgs = fallback ? 0 : link->cbgs;
	for (size_t row = 0; row < link->row_count; row++)
		route->dmrs_symbols[row] =
			dmrs_symbols(direction, &link->rows[row],
				     fallback ? DMRS_FALLBACK_ADDITIONAL : link->dmrs_additional);
	size_levels(route, group->radio);
	find_riders(route, config, group->config);
}

/* Whether a DCI in time can grant this row for slot `target` of the pattern. */
static bool row_reaches(const struct group *group, const struct carrier *carrier,
			const struct time_row *row, struct slot target)
{
	uint16_t pdcch = route_pdcch_symbols(&group->routes[UPLINK][0], group->radio);
	uint16_t symbols = time_row_symbols(row);

	return (carrier_symbols(carrier, target, UPLINK) & symbols) == symbols &&
	       (carrier_symbols(carrier, slot_add(target, -row->k2), DOWNLINK) & pdcch) == pdcch &&
	       processing_fits(processing_pusch_halves(group->radio, row->mapping == MAPPING_B),
			       highest_bit(pdcch) + 1, row->k2, row->start);
}

/* Each uplink slot gets its longest row, granted as late as possible. */
static void choose_pusch_rows(struct group *group, const struct carrier *carrier)
{
	const struct link_radio *link = &group->radio->link[UPLINK];

	for (struct slot target = {0}; target.count < carrier->tdd.slots; target.count++) {
		const struct time_row *best = NULL;

		for (const struct time_row *row = link->rows; row < link->rows + link->row_count;
		     row++)
			if (row_reaches(group, carrier, row, target) &&
			    (!best || row->length > best->length ||
			     (row->length == best->length && row->k2 < best->k2)))
				best = row;
		if (best)
			group->pusch_rows[slot_in_period(slot_add(target, -best->k2),
							 carrier->tdd.slots)] |=
				(uint16_t)(1U << (best - link->rows));
	}
}

/* More power than the highest MCS needs would only disturb other cells. */
static float ul_snr_target_db(const struct config *config, const struct radio *radio)
{
	const struct mcs_table *table = radio->link[UPLINK].mcs_table;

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

void group_init(struct group *group, const struct config *config, uint32_t index)
{
	*group = (struct group){.config = &config->groups[index],
				.radio = &config->plan->radios[index]};
	for (uint8_t bearer = 0; bearer < group->config->bearer_count; bearer++) {
		route_init(&group->routes[DOWNLINK][bearer], config, group, DOWNLINK, bearer);
		route_init(&group->routes[UPLINK][bearer], config, group, UPLINK, bearer);
		insert_by_priority(group, bearer);
	}
	group->ul_snr_target_db = ul_snr_target_db(config, group->radio);
	choose_pusch_rows(group, &config->plan->carrier);
}
