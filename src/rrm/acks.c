/*
 * PUCCH for HARQ-ACK. The blocks inside those of SR are cut into lanes, each one UE's for a slot.
 * A lane holds a resource of format 2, and in its first block one of format 0.
 */
#include "nr/pucch.h"
#include "rrm/steps.h"

enum {
	MAX_FORMAT_2_PRBS = 16
};

/* Where a group's lanes lie. */
struct lanes {
	uint32_t band_prbs, inset, prbs;
	uint8_t start_symbol;
};

static struct pucch_resource lane_resource(const struct lanes *lanes, uint32_t lane)
{
	struct pucch_resource resource = plan_edge_resource(
		lanes->band_prbs, lanes->inset + lane / 2 * lanes->prbs, lanes->prbs, lane % 2);

	resource.format = 2;
	resource.start_symbol = lanes->start_symbol;
	return resource;
}

/* For `spare` PDSCHs more than the pattern brings. */
static uint32_t most_bits(const struct planner *planner, uint32_t subslot_symbols, uint32_t spare)
{
	uint32_t bits = 0;

	for (size_t group = 0; group < planner->config->ue_class_count; group++) {
		const struct dedicated_config *dedicated = &planner->rrm->dedicated[group];
		uint32_t per_pdsch = MAX(dedicated->pxsch[DOWNLINK].cbgs, 1U);

		if (dedicated->subslot_symbols == subslot_symbols)
			bits = MAX(bits,
				   (plan_acks_per_slot(planner, dedicated) + spare) * per_pdsch +
					   1);
	}
	return bits;
}

static uint32_t lane_count(const struct lanes *lanes)
{
	return (lanes->band_prbs / 2 - lanes->inset) / lanes->prbs * 2;
}

static uint32_t wanted_lanes(const struct planner *planner)
{
	return MIN((uint32_t)planner->rrm->ue_capacity,
		   MAX_PUCCH_CONFIGS * PUCCH_RESOURCES_PER_SET);
}

/* Sub-slots meet the CSI reports, so their lanes lie further in. */
static struct lanes place_lanes(const struct planner *planner,
				const struct dedicated_config *dedicated, uint32_t spare)
{
	const struct rrm_plan *rrm = planner->rrm;
	uint32_t inset = MAX(plan_fixed_edge_prbs(rrm),
			     dedicated_subslots(dedicated) > 1 ? plan_csi_edge_prbs(rrm) : 0);
	uint32_t bits = most_bits(planner, dedicated->subslot_symbols, spare);
	struct lanes lanes = {rrm->carrier.prbs, inset, 1,
			      dedicated->subslot_symbols - PLAN_PUCCH_SYMBOLS};

	for (; lanes.prbs < MIN(lanes.band_prbs / 2 - inset, (uint32_t)MAX_FORMAT_2_PRBS);
	     lanes.prbs++) {
		struct pucch_resource resource = lane_resource(&lanes, 0);

		if (pucch_capacity_bits(&resource, PLAN_PUCCH_RATE_X100) >= bits)
			break;
	}
	return lanes;
}

/* Room for a PDSCH more lets a full slot's feedback wait, but a lane for every bank's UE is better.
 */
static struct lanes choose_lanes(const struct planner *planner,
				 const struct dedicated_config *dedicated)
{
	struct lanes wide = place_lanes(planner, dedicated, 1),
		     narrow = place_lanes(planner, dedicated, 0);
	uint32_t wanted = wanted_lanes(planner);

	return dedicated_subslots(dedicated) == 1 && lane_count(&wide) < wanted &&
			       lane_count(&narrow) >= wanted
		       ? narrow
		       : wide;
}

static void fill_bank(struct pucch_config *bank, const struct lanes *lanes, uint32_t first,
		      uint32_t count)
{
	bank->count = (uint8_t)count;
	for (uint32_t i = 0; i < count; i++) {
		bank->set[1][i] = bank->set[0][i] = lane_resource(lanes, first + i);
		bank->set[0][i].format = 0;
		bank->set[0][i].prbs.count = 1;
	}
}

static void plan_banks(const struct planner *planner, struct dedicated_config *dedicated)
{
	struct lanes lanes = choose_lanes(planner, dedicated);
	uint32_t count = MIN(lane_count(&lanes), wanted_lanes(planner));
	uint32_t per_bank = MIN(count, (uint32_t)PUCCH_RESOURCES_PER_SET);

	/* Only the outer lanes are sure to be clear of PUSCH in the middle of a slot. */
	dedicated->pucch_config_count =
		(uint8_t)(dedicated_subslots(dedicated) > 1
				  ? 1
				  : div_ceil(count, PUCCH_RESOURCES_PER_SET));
	for (uint32_t bank = 0; bank < dedicated->pucch_config_count; bank++)
		fill_bank(&dedicated->pucch_configs[bank], &lanes,
			  MIN(bank * per_bank, count - per_bank), per_bank);
}

static void take_stated_bank(struct dedicated_config *dedicated, const struct stated_config *stated)
{
	dedicated->pucch_config_count = 1;
	dedicated->pucch_configs[0].count = stated->ack_count;
	for (size_t i = 0; i < stated->ack_count; i++)
		for (size_t set = 0; set < 2; set++)
			dedicated->pucch_configs[0].set[set][i] = stated->acks[i].set[set];
}

void plan_ack_banks(struct planner *planner)
{
	for (size_t group = 0; group < planner->config->ue_class_count; group++) {
		const struct stated_config *stated = &planner->config->ue_classes[group].stated;

		if (stated->ack_count)
			take_stated_bank(&planner->rrm->dedicated[group], stated);
		else
			plan_banks(planner, &planner->rrm->dedicated[group]);
	}
}
