/* What a UE does by the clock, unasked: its grant-free traffic and its sleep. */
#include <math.h>
#include <stdio.h>

#include "nr/dmrs.h"
#include "nr/processing.h"
#include "nr/tbs.h"
#include "rrm/steps.h"

enum {
	HEADER_BYTES = 4,     /* MAC's and RLC's */
	ELEMENT_BYTES = 3,    /* a confirmation and a short BSR, or a timing advance */
	SPS_ACKS_PER_PRB = 3, /* with an SR, each takes four of the twelve cyclic shifts */
	CSI_LEAD_SLOTS = 2,   /* of the on-duration, before its CSI report */
};

uint32_t plan_grant_free_bearer(const struct cell_config *config,
				const struct ue_class_config *ue_class)
{
	uint32_t bearer = 0;

	while (bearer < ue_class->bearer_count &&
	       !config->services[ue_class->bearers[bearer].service].grant_free)
		bearer++;
	return bearer;
}

static bool is_grant_free(const struct cell_config *config, const struct ue_class_config *ue_class)
{
	return plan_grant_free_bearer(config, ue_class) < ue_class->bearer_count;
}

uint32_t plan_grant_free_seats_below(const struct cell_config *config, uint32_t index)
{
	return plan_seats_below(config, index, is_grant_free);
}

uint32_t plan_fixed_edge_prbs(const struct rrm_plan *rrm)
{
	return plan_sr_edge_prbs(rrm) + div_ceil(rrm->sps_ues, 2 * SPS_ACKS_PER_PRB);
}

uint32_t rrm_grant_free_tb_bytes(const struct cell_config *config, uint32_t ue_class,
				 enum direction direction)
{
	uint32_t bearer = config->rrm->dedicated[ue_class].grant_free.bearer;

	return (uint32_t)config->ue_classes[ue_class].bearers[bearer].expected[direction].bytes +
	       HEADER_BYTES + ELEMENT_BYTES;
}

/* 0 unless the packets' period is one that NR has, and keeps its place in the pattern. */
static uint16_t period_slots(const struct carrier *carrier, const struct expected_traffic *traffic)
{
	double slots = ldexp(1000 / traffic->per_second, carrier->mu);
	long whole = lround(slots);

	if (fabs(slots - (double)whole) > 1e-6 || whole < 1 || 640 % whole ||
	    whole % carrier->tdd.slots)
		return 0;
	return (uint16_t)whole;
}

/* The first row of a whole slot, or its shorter twin where there is SRS. */
static uint8_t configured_row(const struct carrier *carrier, const struct pxsch_config *pxsch)
{
	uint8_t row = 0;

	while (row + 1 < pxsch->tdra_count &&
	       (pxsch->tdras[row].start ||
		pxsch->tdras[row].length !=
			(carrier->srs.period_slots ? carrier->srs.symbol : PLAN_PUCCH_START)))
		row++;
	return row;
}

/* The first uplink slot that leaves the UE time after a packet's arrival. */
static uint16_t configured_offset(const struct carrier *carrier,
				  const struct dedicated_config *dedicated,
				  const struct expected_traffic *traffic)
{
	const struct pxsch_config *pxsch = &dedicated->pxsch[UPLINK];
	uint16_t symbols = tdra_symbols(&pxsch->tdras[configured_row(carrier, pxsch)]);
	double ready = ldexp(fmax(traffic->phase_ms, 0), carrier->mu) +
		       processing_pusch_halves(dedicated, true) / (2.0 * SLOT_SYMBOLS);
	uint32_t slot = (uint32_t)ceil(ready);

	while (!plan_has_symbols(carrier, slot, UPLINK, symbols))
		slot++;
	return (uint16_t)(slot % dedicated->grant_free.period_slots[UPLINK]);
}

static uint32_t configured_prbs(const struct cell_config *config, uint32_t index)
{
	const struct dedicated_config *dedicated = &config->rrm->dedicated[index];
	const struct bearer_config *bearer =
		&config->ue_classes[index].bearers[dedicated->grant_free.bearer];
	const struct service_config *service = &config->services[bearer->service];
	const struct pxsch_config *pxsch = &dedicated->pxsch[UPLINK];
	const struct tdra *tdra = &pxsch->tdras[configured_row(&config->rrm->carrier, pxsch)];

	struct service_table table = config_service_table(service);
	uint32_t per_prb =
		PRB_SUBCARRIERS *
		(tdra->length - count_bits(dmrs_symbols(UPLINK, tdra, pxsch->dmrs_additional)));
	uint32_t prbs = 1;

	if (dedicated->grant_free.ul_type != 1)
		return 0;
	while (prbs < PRB_MAX &&
	       (dedicated->extension
			? service_tbs_bits(&table, (uint32_t)service->mcs, prbs * per_prb, 1)
			: tbs_bits(table.table->entry[service->mcs], prbs * per_prb, 1)) <
		       8 * rrm_grant_free_tb_bytes(config, index, UPLINK))
		prbs++;
	return prbs;
}

/* Grants of type 1 lie side by side from the top of the PUSCH's blocks, in the order of the seats.
 */
static uint32_t configured_prbs_below(const struct cell_config *config, uint32_t groups,
				      uint32_t index)
{
	uint32_t prbs = 0;

	for (uint32_t i = 0; i < groups; i++) {
		uint32_t count = MIN((uint32_t)config->ue_classes[i].count, index);

		prbs += count * configured_prbs(config, i);
		index -= count;
	}
	return prbs;
}

bool plan_grant_free(struct planner *planner, uint32_t index)
{
	const struct cell_config *config = planner->config;
	const struct ue_class_config *ue_class = &config->ue_classes[index];
	struct rrm_plan *rrm = planner->rrm;
	struct grant_free_config *radio = &rrm->dedicated[index].grant_free;
	uint32_t bearer = plan_grant_free_bearer(config, ue_class);
	char key[64];

	if (bearer == ue_class->bearer_count)
		return true;
	snprintf(key, sizeof(key), "ues.%u.bearers.%u", index, bearer);
	if (rrm->dedicated[index].pxsch[DOWNLINK].mini_slot || ue_class->stated.ack_count ||
	    ue_class->drx.cycle_ms)
		return plan_refuse(planner, key,
				   "a grant-free UE cannot also have mini-slots, DRX or stated "
				   "PUCCHs; give those UEs another group");
	*radio = (struct grant_free_config){
		.bearer = (uint8_t)bearer,
		.table = config->services[ue_class->bearers[bearer].service].mcs_table};
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		struct expected_traffic traffic = ue_class->bearers[bearer].expected[direction];

		radio->period_slots[direction] = traffic.arrivals == ARRIVALS_PERIODIC
							 ? period_slots(&rrm->carrier, &traffic)
							 : 0;
		if (traffic.arrivals != ARRIVALS_UNKNOWN && !radio->period_slots[direction])
			return plan_refuse(
				planner, key,
				"grant-free traffic must be periodic, with a period that is a "
				"multiple of "
				"the pattern's %u slots and divides 640; change its rate",
				rrm->carrier.tdd.slots);
	}
	radio->ul_type = radio->period_slots[UPLINK]
				 ? config->services[ue_class->bearers[bearer].service].grant_type
				 : 0;
	if (radio->ul_type == 1 && ue_class->attach != ATTACH_STATIC)
		return plan_refuse(planner, key,
				   "a grant of type 1 is planned for the file's own UEs; use "
				   "grant_type 2 with random access");
	if (configured_prbs_below(config, index + 1, rrm->ue_capacity) + COMMON_PRACH_PRBS >
	    rrm->pusch_prbs.count)
		return plan_refuse(planner, key,
				   "the blocks for configured grants of type 1 run out; use type "
				   "2, a higher mcs or fewer UEs");
	return 2 * plan_fixed_edge_prbs(rrm) < rrm->carrier.prbs / 2U ||
	       plan_refuse(planner, key,
			   "the PUCCH resources for semi-persistent HARQ-ACK run out before %u "
			   "UEs; use fewer",
			   rrm->sps_ues);
}

static bool is_groups_own_seat(const struct cell_config *config, uint32_t group, uint32_t index)
{
	for (uint32_t i = 0; i < group; i++)
		index -= config->ue_classes[i].count; /* wraps for an earlier seat */
	return index < config->ue_classes[group].count;
}

/* A UE on a seat that was not planned for it has dynamic grants in their place. */
void plan_seat_grant_free(const struct cell_config *config, uint32_t group, uint32_t index,
			  struct ue_resources *resources)
{
	const struct rrm_plan *rrm = config->rrm;
	const struct dedicated_config *dedicated = &rrm->dedicated[group];
	uint32_t rank = plan_grant_free_seats_below(config, index), block = rank / SPS_ACKS_PER_PRB;
	const struct bearer_config *bearer =
		&config->ue_classes[group].bearers[dedicated->grant_free.bearer];

	if (!dedicated->grant_free.table || plan_grant_free_seats_below(config, index + 1) == rank)
		return;
	resources->cs_rnti = (uint16_t)(rrm->first_mcs_rnti + rrm->ue_capacity + 1U + index);
	resources->sps_ack = plan_edge_resource(rrm->carrier.prbs,
						plan_sr_edge_prbs(rrm) + block / 2, 1, block % 2);
	resources->sps_ack.cyclic_shift = (uint8_t)(rank % SPS_ACKS_PER_PRB);
	if (dedicated->grant_free.ul_type != 1 || !is_groups_own_seat(config, group, index))
		return;
	resources->configured = (struct configured_grant){
		{dedicated->grant_free.period_slots[UPLINK],
		 configured_offset(&rrm->carrier, dedicated, &bearer->expected[UPLINK])},
		configured_row(&rrm->carrier, &dedicated->pxsch[UPLINK]),
		(uint8_t)config->services[bearer->service].mcs,
		{(uint16_t)(prb_run_end(rrm->pusch_prbs) -
			    configured_prbs_below(config, config->ue_class_count, index + 1)),
		 (uint16_t)configured_prbs(config, group)},
	};
}

bool plan_drx(struct planner *planner, uint32_t index)
{
	const struct drx_config *drx = &planner->config->ue_classes[index].drx;
	struct dedicated_config *dedicated = &planner->rrm->dedicated[index];
	char key[64];

	if (!drx->cycle_ms)
		return true;
	dedicated->drx = (struct drx_params){(uint16_t)(drx->cycle_ms << dedicated->mu),
					     (uint16_t)(drx->on_ms << dedicated->mu),
					     (uint16_t)(drx->inactivity_ms << dedicated->mu)};
	snprintf(key, sizeof(key), "ues.%u.drx.on_ms", index);
	return dedicated->drx.on_slots >= planner->rrm->carrier.tdd.slots ||
	       plan_refuse(planner, key,
			   "a UE that wakes for less than the pattern's %u slots may never hear an "
			   "uplink "
			   "grant; lengthen it",
			   planner->rrm->carrier.tdd.slots);
}

/* The on-duration starts, on a whole millisecond, shortly before the UE's CSI report. */
uint16_t plan_drx_offset(const struct cell_config *config, const struct dedicated_config *dedicated,
			 const struct ue_resources *resources, uint32_t index)
{
	uint32_t cycle = dedicated->drx.cycle_slots, period = resources->csi.when.period;
	uint32_t lead = MIN((uint32_t)CSI_LEAD_SLOTS,
			    dedicated->drx.on_slots - (1U << config->rrm->carrier.mu));
	uint32_t slot = period ? resources->csi.when.offset + index / period * period + cycle - lead
			       : index << dedicated->mu;

	return (uint16_t)(cycle ? slot % cycle >> dedicated->mu << dedicated->mu : 0);
}
