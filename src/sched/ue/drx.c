#include "sched/ue/drx.h"

void drx_restart_inactivity_timer(struct ue *ue, struct slot dci_slot)
{
	struct slot end = slot_add(dci_slot, ue_dedicated(ue)->drx.inactivity_slots + 1);

	if (!drx_is_configured(ue) || !slot_before(ue->drx_inactivity_end, end))
		return;
	ue->drx_inactivity_end = end;
	ue_changed_both_ways(ue);
}

struct slot drx_next_change(const struct ue *ue)
{
	const struct drx_params *drx = &ue_dedicated(ue)->drx;
	struct slot now = ue->clock->now;
	uint32_t phase = slot_in_period(slot_add(now, -ue->resources.drx_offset), drx->cycle_slots);
	struct slot change =
		slot_add(now, (phase < drx->on_slots ? drx->on_slots : drx->cycle_slots) - phase);

	if (slot_before(now, ue->drx_inactivity_end) && slot_before(ue->drx_inactivity_end, change))
		return ue->drx_inactivity_end;
	return change;
}
