/* The Dch layouts, and the PRBs that the PUCCH leaves to the PUSCH. */
#include "rrm/builder.h"

bool rrm_configure_dch(struct rrm_builder *builder)
{
	const struct scheduler_config *scheduler = &builder->config->scheduler;
	struct rrm_config *rrm = builder->rrm;
	uint32_t edge = rrm_csi_edge_prbs(rrm) + (rrm->mini_slot ? RRM_SUBSLOT_PUCCH_PRBS : 0U);
	uint32_t prbs = rrm->carrier.prbs;

	rrm->pusch_prbs = (struct prb_run){(uint16_t)edge, (uint16_t)(prbs - 2 * edge)};
	rrm->dch[DOWNLINK] =
		dch_layout_within((struct prb_run){0, (uint16_t)prbs}, &rrm->rbgs, scheduler->dch);
	rrm->dch[UPLINK] = dch_layout_within(rrm->pusch_prbs, &rrm->rbgs, scheduler->dch);
	if (dch_set_count(&rrm->dch[DOWNLINK]) || scheduler->frequency == FREQUENCY_LCH ||
	    scheduler->frequency == FREQUENCY_WIDEBAND)
		return true;
	return rrm_refuse(
		builder, "scheduler.dch.parts",
		"%u parts in RBGs of %u need %u blocks, and the band has %u; use fewer parts, "
		"or set scheduler.frequency to lch",
		scheduler->dch.parts, rrm->rbgs.size,
		rrm->dch[DOWNLINK].first_prb + scheduler->dch.parts * rrm->rbgs.size, prbs);
}
