/* DRX: the cycle, the timers and the start offset, TS 38.321 5.7. */
#include <stdio.h>

#include "rrm/builder.h"

enum {
	CSI_LEAD_SLOTS = 2, /* from the start of the on-duration to its CSI report */
};

bool rrm_configure_drx(struct rrm_builder *builder, uint32_t class_index)
{
	const struct drx_config *drx = &rrm_class(builder->config, class_index)->drx;
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	char key[64];

	if (!drx->cycle_ms)
		return true;
	dedicated->drx = (struct drx_params){
		(uint16_t)(drx->cycle_ms << dedicated->mu), (uint16_t)(drx->on_ms << dedicated->mu),
		(uint16_t)(drx->inactivity_ms << dedicated->mu), .csi_mask = true};
	snprintf(key, sizeof(key), "ues.%u.drx.on_ms", class_index);
	return dedicated->drx.on_slots >= builder->rrm->carrier.tdd.slots ||
	       rrm_refuse(builder, key,
			  "a UE that wakes for less than the pattern's %u slots may never hear an "
			  "uplink "
			  "grant; lengthen it",
			  builder->rrm->carrier.tdd.slots);
}

/*
 * drx-StartOffset, in slots: the on-duration starts on a whole millisecond, shortly before the UE's
 * CSI report.
 */
uint16_t rrm_drx_offset(const struct cell_config *config, const struct dedicated_config *dedicated,
			struct periodic csi, uint32_t ue_index)
{
	uint32_t cycle = dedicated->drx.cycle_slots, period = csi.period;
	uint32_t lead = MIN((uint32_t)CSI_LEAD_SLOTS,
			    dedicated->drx.on_slots - (1U << config->rrm->carrier.mu));
	uint32_t slot = period ? csi.offset + ue_index / period * period + cycle - lead
			       : ue_index << dedicated->mu;

	return (uint16_t)(cycle ? slot % cycle >> dedicated->mu << dedicated->mu : 0);
}
