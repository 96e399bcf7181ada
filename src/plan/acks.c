/*
 * PUCCH for HARQ-ACK. The blocks inside those of SR are cut into lanes, each one UE's for a slot.
 * A lane holds a resource of format 2, and in its first block one of format 0.
 */
#include "nr/pucch.h"
#include "plan/steps.h"

enum {
	MAX_FORMAT_2_PRBS = 16
};

static struct pucch_resource lane_resource(const struct cell_plan *plan, uint32_t lane,
					   uint32_t prbs)
{
	struct pucch_resource resource = plan_edge_resource(
		plan->carrier.prbs, plan_sr_edge_prbs(plan) + lane / 2 * prbs, prbs, lane % 2);

	resource.format = 2;
	return resource;
}

/* Room for one PDSCH more than the pattern brings, so that a full slot's feedback can wait. */
static uint32_t most_bits(const struct planner *planner)
{
	uint32_t bits = 0;

	for (size_t group = 0; group < planner->config->group_count; group++) {
		const struct radio *radio = &planner->plan->radios[group];
		uint32_t per_pdsch = MAX(radio->link[DOWNLINK].cbgs, 1U);

		bits = MAX(bits, (plan_acks_per_slot(planner, radio) + 1) * per_pdsch + 1);
	}
	return bits;
}

static uint32_t lane_prbs(const struct planner *planner, uint32_t room)
{
	uint32_t bits = most_bits(planner), prbs = 1;

	for (; prbs < MIN(room, (uint32_t)MAX_FORMAT_2_PRBS); prbs++) {
		struct pucch_resource resource = lane_resource(planner->plan, 0, prbs);

		if (pucch_capacity_bits(&resource, PLAN_PUCCH_RATE_X100) >= bits)
			break;
	}
	return prbs;
}

static void fill_bank(struct ack_bank *bank, const struct cell_plan *plan, uint32_t first_lane,
		      uint32_t lanes, uint32_t prbs)
{
	bank->count = (uint8_t)lanes;
	for (uint32_t i = 0; i < lanes; i++) {
		bank->set[1][i] = bank->set[0][i] = lane_resource(plan, first_lane + i, prbs);
		bank->set[0][i].format = 0;
		bank->set[0][i].prbs.count = 1;
	}
}

static void take_stated_bank(struct radio *radio, const struct radio_config *stated)
{
	radio->ack_bank_count = 1;
	radio->ack_banks[0].count = stated->ack_count;
	for (size_t i = 0; i < stated->ack_count; i++)
		for (size_t set = 0; set < 2; set++)
			radio->ack_banks[0].set[set][i] = stated->acks[i].set[set];
}

void plan_ack_banks(struct planner *planner)
{
	struct cell_plan *plan = planner->plan;
	uint32_t room = plan->carrier.prbs / 2U - plan_sr_edge_prbs(plan);
	uint32_t prbs = lane_prbs(planner, room);
	uint32_t wanted = MIN((uint32_t)plan->seats, RADIO_MAX_ACK_BANKS * RADIO_ACK_RESOURCES);
	uint32_t lanes = MIN(room / prbs * 2, wanted);
	uint32_t banks = div_ceil(lanes, RADIO_ACK_RESOURCES);
	uint32_t per_bank = MIN(lanes, (uint32_t)RADIO_ACK_RESOURCES);

	for (size_t group = 0; group < planner->config->group_count; group++) {
		const struct radio_config *stated = &planner->config->groups[group].radio;
		struct radio *radio = &plan->radios[group];

		if (stated->ack_count) {
			take_stated_bank(radio, stated);
			continue;
		}
		radio->ack_bank_count = (uint8_t)banks;
		for (uint32_t bank = 0; bank < banks; bank++)
			fill_bank(&radio->ack_banks[bank], plan,
				  MIN(bank * per_bank, lanes - per_bank), per_bank, prbs);
	}
}
