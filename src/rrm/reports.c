/* What a seat sends periodically: its scheduling request, its CSI report and its sounding. */
#include <math.h>

#include "nr/pucch.h"
#include "rrm/steps.h"

enum {
	SR_SHIFTS = 6, /* of a block's 12 cyclic shifts, every other one */
	SR_PERIOD_MS = 5,
	SRS_PER_DEADLINE = 4,
	CSI_PERIOD_MS = 10,
	SUBBAND_PERIOD_MS = 40, /* older subband reports mislead even at walking pace */
	WIDEBAND_SYMBOLS = 4,
	SRS_COMB = 4,
	SRS_SHIFTS = 4, /* of a comb's 12 */
	SRS_PERIOD_MS = 10,
	SOUNDING_SEATS = 128,
	LONGEST_CSI_PERIOD = 320,
	LONGEST_SR_PERIOD = 640,
	MOST_PER_SLOT = 80, /* of each kind, so that a slot's PDUs fit in one UL_TTI.request */
};

/* What TS 38.331 allows, in slots. CSI has those from 4 to 320. */
static const uint16_t periods[] = {1, 2, 4, 5, 8, 10, 16, 20, 40, 80, 160, 320, 640};

/* A period stretches until the pool fits `modest` resources; at the longest, it may take `most`. */
struct pool_request {
	uint32_t seats;
	uint32_t shortest, longest;
	uint32_t modest, most;
};

static void find_occasions(struct pucch_pool *pool, const struct carrier *carrier)
{
	uint16_t symbols = symbol_run(pool->start_symbol, (uint32_t)pool->symbols * pool->per_slot);

	pool->pattern_occasions = 0;
	for (uint8_t slot = 0; slot < carrier->tdd.slots; slot++)
		if (plan_has_symbols(carrier, slot, UPLINK, symbols))
			pool->occasion[pool->pattern_occasions++] = slot;
}

static uint32_t occasions_in(const struct pucch_pool *pool, const struct carrier *carrier,
			     uint32_t period)
{
	return period / carrier->tdd.slots * pool->pattern_occasions;
}

static bool size_pool(struct pucch_pool *pool, const struct carrier *carrier,
		      struct pool_request request)
{
	uint32_t resources = UINT32_MAX, period = 0;

	find_occasions(pool, carrier);
	for (size_t i = 0; i < COUNT_OF(periods) && resources > request.modest; i++) {
		uint32_t occasions = occasions_in(pool, carrier, periods[i]);

		if (!occasions || periods[i] < request.shortest || periods[i] > request.longest ||
		    periods[i] % carrier->tdd.slots)
			continue;
		period = periods[i];
		resources = div_ceil(request.seats, occasions);
	}
	if (resources > request.most)
		return false;
	pool->period_slots = (uint16_t)period;
	pool->resources = (uint16_t)resources;
	return true;
}

/* A period that the file states is the only one tried. */
static bool fix_period(struct planner *planner, struct pool_request *request, int32_t period,
		       const char *key)
{
	uint32_t pattern = planner->rrm->carrier.tdd.slots;

	if (period == CONFIG_AUTO)
		return true;
	request->shortest = request->longest = (uint32_t)period;
	return request->longest % pattern == 0 ||
	       plan_refuse(planner, key,
			   "every %d slots misses the uplink slots; use a multiple of the "
			   "pattern's %u, or auto",
			   period, pattern);
}

/* The longest wait for an SR occasion that the group's deadlines allow, or 0 for any wait. */
static uint32_t urgent_sr_slots(const struct cell_config *config,
				const struct ue_class_config *ue_class, uint32_t mu)
{
	double wait_ms = SR_PERIOD_MS;

	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		double deadline_ms = config->services[ue_class->bearers[i].service].deadline_ms;

		if (deadline_ms > 0)
			wait_ms = fmin(wait_ms, deadline_ms / SRS_PER_DEADLINE);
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
	size_t i = COUNT_OF(periods) - 1;

	for (size_t group = 0; group < config->ue_class_count; group++) {
		uint32_t slots = urgent_sr_slots(config, &config->ue_classes[group], mu);

		wait = slots ? MIN(wait, slots) : wait;
	}
	while (periods[i] > wait)
		i--;
	return periods[i];
}

static bool plan_sr_pool(struct planner *planner, struct pucch_pool *pool, uint32_t seats,
			 uint32_t shortest, uint32_t first_resource)
{
	const struct carrier *carrier = &planner->rrm->carrier;
	uint32_t room = MIN(carrier->prbs / 4U * 2 * SR_SHIFTS, (uint32_t)MOST_PER_SLOT);
	struct pool_request request = {
		.seats = seats,
		.shortest = shortest,
		.longest = LONGEST_SR_PERIOD,
		.modest = MIN(4U * SR_SHIFTS, room / 2),
		.most = room - first_resource,
	};

	*pool = (struct pucch_pool){.first_resource = (uint16_t)first_resource,
				    .start_symbol = PLAN_PUCCH_START,
				    .symbols = PLAN_PUCCH_SYMBOLS,
				    .per_slot = 1};
	if (!fix_period(planner, &request, planner->config->carrier.sr_period_slots,
			"cell.sr_period_slots"))
		return false;
	return size_pool(pool, carrier, request) ||
	       plan_refuse(planner, "cell.sr_period_slots",
			   "the PUCCH resources for scheduling requests run out before %u UEs; "
			   "use a longer period, more uplink slots or fewer UEs",
			   planner->rrm->ue_capacity);
}

/* The symbols before HARQ-ACK's in the slot that has most. */
static uint32_t long_pucch_symbols(const struct carrier *carrier)
{
	uint32_t most = 0;

	for (size_t slot = 0; slot < carrier->tdd.slots; slot++)
		most = MAX(most, count_bits(carrier->tdd.symbols[slot][UPLINK] &
					    symbol_run(0, PLAN_PUCCH_START)));
	return most;
}

/* Each report gets `symbols` symbols of one block. */
static bool try_csi_pool(struct planner *planner, struct pool_request request, uint32_t symbols)
{
	const struct carrier *carrier = &planner->rrm->carrier;
	uint32_t room = long_pucch_symbols(carrier);
	/* Few UEs can spare the symbol of SRS. */
	uint32_t per_slot = MAX((room - (request.seats <= SOUNDING_SEATS)) / symbols, 1U);

	planner->rrm->csi = (struct pucch_pool){.start_symbol = (uint8_t)(PLAN_PUCCH_START - room),
						.symbols = (uint8_t)symbols,
						.per_slot = (uint8_t)per_slot};
	request.modest = MIN(request.modest * per_slot, (uint32_t)MOST_PER_SLOT);
	request.most = MIN(request.most * per_slot, (uint32_t)MOST_PER_SLOT);
	return size_pool(&planner->rrm->csi, carrier, request);
}

static bool try_subband_pool(struct planner *planner, struct pool_request request)
{
	const struct carrier_config *cell = &planner->config->carrier;
	const struct carrier *carrier = &planner->rrm->carrier;
	uint32_t size = csi_subband_prbs(carrier->prbs);
	struct pucch_resource resource = plan_edge_resource(carrier->prbs, 0, 1, 0);
	struct csi_format format = {CSI_CQI, .max_rank = cell->layers[DOWNLINK]};

	if (cell->csi != CSI_MODE_AUTO || size == 0 || cell->antenna_ports != CONFIG_AUTO)
		return false;
	resource.format = 3;
	resource.symbols = (uint8_t)MIN(long_pucch_symbols(carrier),
					PLAN_PUCCH_START - 1U); /* SRS has the last */
	format.subbands = rbg_layout_sized(carrier_bwp(carrier), size);
	if (cell->csi_period_slots == CONFIG_AUTO) {
		request.longest = (uint32_t)SUBBAND_PERIOD_MS << carrier->mu;
		request.most = request.modest;
	}
	return csi_bits(&format) <= pucch_capacity_bits(&resource, PLAN_PUCCH_RATE_X100) &&
	       try_csi_pool(planner, request, resource.symbols);
}

static bool plan_csi_pool(struct planner *planner)
{
	const struct carrier_config *cell = &planner->config->carrier;
	const struct carrier *carrier = &planner->rrm->carrier;
	struct pool_request request = {
		.seats = planner->rrm->ue_capacity,
		.shortest = (uint32_t)CSI_PERIOD_MS << carrier->mu,
		.longest = LONGEST_CSI_PERIOD,
		.modest = MAX(carrier->prbs / 24U, 1U) * 2,
		.most = carrier->prbs / 4U * 2,
	};
	/* A PMI takes the report past 11 bits, and so brings a CRC. */
	uint32_t symbols =
		cell->antenna_ports == CONFIG_AUTO ? WIDEBAND_SYMBOLS : WIDEBAND_SYMBOLS + 2;
	bool wanted = planner->config->ue_class_count == 0;

	for (size_t i = 0; i < planner->config->ue_class_count; i++)
		wanted |= plan_pools_csi(&planner->config->ue_classes[i]);
	if (cell->csi == CSI_MODE_OFF || !wanted)
		return true;
	if (long_pucch_symbols(carrier) < symbols)
		return plan_refuse(
			planner, "cell.tdd.pattern",
			"no slot has the %u uplink symbols that CSI reports need; add a U "
			"slot, raise cell.tdd.special.ul, or set cell.csi to off",
			symbols + PLAN_PUCCH_SYMBOLS);
	if (!fix_period(planner, &request, cell->csi_period_slots, "cell.csi_period_slots"))
		return false;
	planner->subband_csi = try_subband_pool(planner, request);
	return planner->subband_csi || try_csi_pool(planner, request, symbols) ||
	       plan_refuse(
		       planner, "cell.csi_period_slots",
		       "the PUCCH resources for CSI reports run out before %u UEs; use a longer "
		       "period, more uplink slots or fewer UEs, or set cell.csi to off",
		       request.seats);
}

bool plan_report_pools(struct planner *planner)
{
	struct rrm_plan *rrm = planner->rrm;
	uint32_t mu = rrm->carrier.mu;
	uint32_t urgent = plan_seats_below(planner->config, rrm->ue_capacity, is_urgent);
	bool wanted = planner->config->ue_class_count == 0;

	for (size_t i = 0; i < planner->config->ue_class_count; i++)
		wanted |= !planner->config->ue_classes[i].stated.sr.when.period;
	if (!wanted)
		return plan_csi_pool(planner);
	return plan_sr_pool(planner, &rrm->urgent_sr, urgent, urgent_sr_period(planner->config, mu),
			    0) &&
	       plan_sr_pool(planner, &rrm->sr, rrm->ue_capacity - urgent,
			    (uint32_t)SR_PERIOD_MS << mu, rrm->urgent_sr.resources) &&
	       plan_csi_pool(planner);
}

uint32_t plan_csi_edge_prbs(const struct rrm_plan *rrm)
{
	return rrm->csi.period_slots ? div_ceil(rrm->csi.resources, 2U * rrm->csi.per_slot) : 0;
}

/* A slot that has SRS costs its PUSCHs a symbol, so its 16 resources are filled before the next. */
void plan_srs(struct planner *planner)
{
	const struct cell_config *config = planner->config;
	struct rrm_plan *rrm = planner->rrm;
	struct srs_pool *srs = &rrm->carrier.srs;
	struct pool_request request = {
		.seats = rrm->ue_capacity,
		.shortest = (uint32_t)SRS_PERIOD_MS << rrm->carrier.mu,
		.longest = (uint32_t)SUBBAND_PERIOD_MS << rrm->carrier.mu,
		/* On average, so that at most a quarter of the uplink slots have any. */
		.modest = SRS_COMB * SRS_SHIFTS / 4,
		.most = SRS_COMB * SRS_SHIFTS / 2,
	};
	/* It lies in the middle, and the PRACH at one side. */
	uint32_t edges = config->common.sib1.size ? 2 * COMMON_PRACH_PRBS : 0;
	bool wanted = config->scheduler.frequency == FREQUENCY_AUTO ||
		      config->scheduler.frequency == FREQUENCY_LCH;

	for (size_t i = 0; i < config->ue_class_count; i++)
		wanted = wanted && !config->ue_classes[i].stated.pxsch[UPLINK].tdra_count &&
			 !config->ue_classes[i].stated.ack_count &&
			 !rrm_class_is_single(&config->ue_classes[i]);
	/* A UE would drop the SRS that meets its own CSI report, were they always in one slot. */
	wanted = wanted &&
		 rrm->csi.start_symbol + rrm->csi.symbols * rrm->csi.per_slot < PLAN_PUCCH_START;
	rrm->srs = (struct pucch_pool){.symbols = PLAN_PUCCH_START, .per_slot = 1};
	if (!wanted || !(config->phy.features & FEATURE_SRS) ||
	    long_pucch_symbols(&rrm->carrier) < PLAN_PUCCH_START ||
	    rrm->pusch_prbs.count < 2 * rrm->rbgs.size + edges ||
	    !size_pool(&rrm->srs, &rrm->carrier, request))
		return;
	srs->period_slots = rrm->srs.period_slots;
	srs->symbol = PLAN_PUCCH_START - 1;
	srs->prbs.count = carrier_srs_prbs(rrm->pusch_prbs.count - edges, &srs->bandwidth_index);
	srs->prbs.first = (uint16_t)((rrm->carrier.prbs - srs->prbs.count) / 2);
}

uint32_t plan_sr_edge_prbs(const struct rrm_plan *rrm)
{
	return div_ceil((uint32_t)rrm->sr.first_resource + rrm->sr.resources, 2 * SR_SHIFTS);
}

struct pucch_resource plan_edge_resource(uint32_t band_prbs, uint32_t inset, uint32_t prbs,
					 uint32_t edge)
{
	const uint16_t first[] = {(uint16_t)inset, (uint16_t)(band_prbs - inset - prbs)};

	return (struct pucch_resource){
		.start_symbol = PLAN_PUCCH_START,
		.symbols = PLAN_PUCCH_SYMBOLS,
		.prbs = {first[edge], (uint16_t)prbs},
		.hopping = true,
		.second_hop_prb = first[1 - edge],
	};
}

/* Fills in when member `index` of a pool sends, and returns the number of its resource. */
static uint32_t deal(const struct pucch_pool *pool, const struct carrier *carrier, uint32_t index,
		     struct periodic *when)
{
	uint32_t occasions = occasions_in(pool, carrier, pool->period_slots);
	uint32_t occasion = index % occasions;

	when->period = pool->period_slots;
	when->offset = (uint16_t)(occasion / pool->pattern_occasions * carrier->tdd.slots +
				  pool->occasion[occasion % pool->pattern_occasions]);
	return pool->first_resource + index / occasions;
}

static bool is_urgent_seat(const struct cell_config *config, uint32_t index)
{
	return plan_seats_below(config, index + 1, is_urgent) >
	       plan_seats_below(config, index, is_urgent);
}

bool rrm_ue_index_suits(const struct cell_config *config, uint32_t group, uint32_t index)
{
	return is_urgent_seat(config, index) == is_urgent(config, &config->ue_classes[group]);
}

static struct periodic_pucch seat_sr(const struct cell_config *config, uint32_t index)
{
	const struct rrm_plan *rrm = config->rrm;
	uint32_t urgent = plan_seats_below(config, index, is_urgent);
	bool takes_urgent = is_urgent_seat(config, index);
	struct periodic_pucch sr = {0};
	uint32_t resource, block;

	if (!rrm->sr.period_slots)
		return sr;
	resource = takes_urgent ? deal(&rrm->urgent_sr, &rrm->carrier, urgent, &sr.when)
				: deal(&rrm->sr, &rrm->carrier, index - urgent, &sr.when);
	block = resource / SR_SHIFTS;
	sr.resource = plan_edge_resource(rrm->carrier.prbs, block / 2, 1, block % 2);
	sr.resource.cyclic_shift = (uint8_t)(resource % SR_SHIFTS * PRB_SUBCARRIERS / SR_SHIFTS);
	return sr;
}

static struct periodic_pucch seat_csi(const struct rrm_plan *rrm, uint32_t index)
{
	const struct pucch_pool *pool = &rrm->csi;
	struct periodic_pucch csi = {0};
	uint32_t resource, block;

	if (!pool->period_slots)
		return csi;
	resource = deal(pool, &rrm->carrier, index, &csi.when);
	block = resource / pool->per_slot;
	csi.resource = plan_edge_resource(rrm->carrier.prbs, block / 2, 1, block % 2);
	csi.resource.format = 3;
	csi.resource.symbols = pool->symbols;
	csi.resource.start_symbol =
		(uint8_t)(pool->start_symbol + resource % pool->per_slot * pool->symbols);
	return csi;
}

static struct sounding seat_srs(const struct rrm_plan *rrm, uint32_t index)
{
	uint32_t resource = index % (SRS_COMB * SRS_SHIFTS);
	struct sounding srs = {
		.comb_offset = resource % SRS_COMB,
		.cyclic_shift = (uint8_t)(resource / SRS_COMB * PRB_SUBCARRIERS / SRS_SHIFTS)};
	uint32_t occasions = occasions_in(&rrm->srs, &rrm->carrier, rrm->srs.period_slots);

	if (rrm->srs.period_slots)
		deal(&rrm->srs, &rrm->carrier, occasions - 1 - index / (SRS_COMB * SRS_SHIFTS),
		     &srs.when);
	return srs;
}

struct ue_resources rrm_pooled_resources(const struct cell_config *config, uint32_t index)
{
	return (struct ue_resources){.sr = seat_sr(config, index),
				     .csi = seat_csi(config->rrm, index),
				     .srs = seat_srs(config->rrm, index)};
}
