/* How the band is shared out: Dch, sounding, and blocks that are kept clear. */
#include "nr/pucch.h"
#include "rrm/steps.h"

bool plan_dch(struct planner *planner)
{
	const struct scheduler_config *scheduler = &planner->config->scheduler;
	struct rrm_plan *rrm = planner->rrm;
	uint32_t edge = plan_csi_edge_prbs(rrm) + (rrm->mini_slot ? PLAN_SUBSLOT_LANE_PRBS : 0U);
	uint32_t prbs = rrm->carrier.prbs;

	rrm->pusch_prbs = (struct prb_run){(uint16_t)edge, (uint16_t)(prbs - 2 * edge)};
	rrm->dch[DOWNLINK] =
		dch_layout_within((struct prb_run){0, (uint16_t)prbs}, &rrm->rbgs, scheduler->dch);
	rrm->dch[UPLINK] = dch_layout_within(rrm->pusch_prbs, &rrm->rbgs, scheduler->dch);
	if (dch_set_count(&rrm->dch[DOWNLINK]) || scheduler->frequency == FREQUENCY_LCH ||
	    scheduler->frequency == FREQUENCY_WIDEBAND)
		return true;
	return plan_refuse(
		planner, "scheduler.dch.parts",
		"%u parts in RBGs of %u need %u blocks, and the band has %u; use fewer parts, "
		"or set scheduler.frequency to lch",
		scheduler->dch.parts, rrm->rbgs.size,
		rrm->dch[DOWNLINK].first_prb + scheduler->dch.parts * rrm->rbgs.size, prbs);
}

static bool run_is_clear(struct prb_run run, const struct prb_set *blocked)
{
	struct prb_set prbs = prb_set_of(run);

	return !prb_set_overlaps(&prbs, blocked);
}

static bool has_clear_ack(const struct pucch_config *bank, const struct prb_set *blocked)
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

const char *rrm_check_barred(const struct cell_config *config, const struct prb_set *blocked)
{
	const struct rrm_plan *rrm = config->rrm;

	if (prb_set_next_run(blocked, rrm->carrier.prbs).count)
		return "a range reaches past the bandwidth part; count from its first block";
	for (size_t group = 0; group < config->ue_class_count; group++) {
		const struct dedicated_config *dedicated = &rrm->dedicated[group];

		if (!has_clear_cces(&dedicated->coresets[0], blocked))
			return "the ranges leave no room for a DCI; block less, or narrow cell.bwp";
		for (size_t bank = 0; bank < dedicated->pucch_config_count; bank++)
			if (!has_clear_ack(&dedicated->pucch_configs[bank], blocked))
				return "the ranges cover every HARQ-ACK resource of a UE; block "
				       "less at the band's edges, or narrow cell.bwp";
	}
	return NULL;
}
