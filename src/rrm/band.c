/* How the band is shared out: Dch, sounding, and blocks that are kept clear. */
#include "nr/pucch.h"
#include "rrm/steps.h"

bool plan_dch(struct planner *planner)
{
	const struct scheduler_config *scheduler = &planner->config->scheduler;
	struct cell_plan *plan = planner->plan;
	uint32_t edge = plan_csi_edge_prbs(plan) + (plan->mini_slot ? PLAN_SUBSLOT_LANE_PRBS : 0U);
	uint32_t prbs = plan->carrier.prbs;

	plan->pusch_prbs = (struct prb_run){(uint16_t)edge, (uint16_t)(prbs - 2 * edge)};
	plan->dch[DOWNLINK] =
		dch_layout_within((struct prb_run){0, (uint16_t)prbs}, &plan->rbgs, scheduler->dch);
	plan->dch[UPLINK] = dch_layout_within(plan->pusch_prbs, &plan->rbgs, scheduler->dch);
	if (dch_set_count(&plan->dch[DOWNLINK]) || scheduler->frequency == FREQUENCY_LCH ||
	    scheduler->frequency == FREQUENCY_WIDEBAND)
		return true;
	return plan_refuse(
		planner, "scheduler.dch.parts",
		"%u parts in RBGs of %u need %u blocks, and the band has %u; use fewer parts, "
		"or set scheduler.frequency to lch",
		scheduler->dch.parts, plan->rbgs.size,
		plan->dch[DOWNLINK].first_prb + scheduler->dch.parts * plan->rbgs.size, prbs);
}

static bool run_is_clear(struct prb_run run, const struct prb_set *blocked)
{
	struct prb_set prbs = prb_set_of(run);

	return !prb_set_overlaps(&prbs, blocked);
}

static bool has_clear_ack(const struct ack_bank *bank, const struct prb_set *blocked)
{
	for (size_t i = 0; i < bank->count; i++) {
		bool clear = true;

		for (uint32_t j = 0; j < 4; j++) {
			struct pucch_hop hop = pucch_hop(&bank->set[j / 2][i], j % 2);

			clear = clear && (!hop.symbols || run_is_clear(hop.prbs, blocked));
		}
		if (clear)
			return true;
	}
	return false;
}

static bool has_clear_cces(const struct coreset *coreset, const struct prb_set *blocked)
{
	uint32_t level = MIN(1U << highest_bit(coreset_cces(coreset)), 4U);

	for (uint32_t cce = 0; cce + level <= coreset_cces(coreset); cce += level) {
		struct prb_set prbs = coreset_cce_prbs(coreset, cce, level);

		if (!prb_set_overlaps(&prbs, blocked))
			return true;
	}
	return false;
}

const char *plan_check_blocked(const struct config *config, const struct prb_set *blocked)
{
	const struct cell_plan *plan = config->plan;

	if (prb_set_next_run(blocked, plan->carrier.prbs).count)
		return "a range reaches past the bandwidth part; count from its first block";
	for (size_t group = 0; group < config->group_count; group++) {
		const struct radio *radio = &plan->radios[group];

		if (!has_clear_cces(&radio->coresets[0], blocked))
			return "the ranges leave no room for a DCI; block less, or narrow cell.bwp";
		for (size_t bank = 0; bank < radio->ack_bank_count; bank++)
			if (!has_clear_ack(&radio->ack_banks[bank], blocked))
				return "the ranges cover every HARQ-ACK resource of a UE; block "
				       "less at the band's edges, or narrow cell.bwp";
	}
	return NULL;
}
