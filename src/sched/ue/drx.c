#include "sched/ue/drx.h"

void drx_restart_inactivity_timer(struct ue *ue, struct slot dci_slot)
{
	struct slot end = slot_add(dci_slot, ue_dedicated(ue)->drx.inactivity_slots + 1);

	if (!drx_is_configured(ue) || !slot_before(ue->drx_inactivity_end, end))
		return;
	ue->drx_inactivity_end = end;
	ue_changed_both_ways(ue);
}

void drx_receive_sr(struct ue *ue)
{
	if (!drx_is_configured(ue) || ue->has_pending_sr)
		return;
	ue->has_pending_sr = true;
	ue_changed_both_ways(ue);
}

/* The inactivity time is safe at once: a UE that misses the DCI still has its SR pending. */
void drx_note_uplink_tb(struct ue *ue)
{
	if (!ue->has_pending_sr)
		return;
	ue->has_pending_sr = false;
	drx_restart_inactivity_timer(ue, ue->clock->now);
	ue_changed_both_ways(ue);
}

/* To the start of the next cycle, or to the wrap of the SFN if that is sooner. */
static uint32_t slots_to_next_cycle(const struct ue *ue, uint32_t phase)
{
	uint32_t wrap = SLOT_FRAME_NUMBERS * slots_per_frame(ue_dedicated(ue)->mu);
	uint32_t numbered = slot_in_period(ue->clock->now, wrap);

	if (numbered < ue->resources.drx_offset)
		return ue->resources.drx_offset - numbered;
	return MIN(ue_dedicated(ue)->drx.cycle_slots - phase, wrap - numbered);
}

struct slot drx_next_change(const struct ue *ue)
{
	const struct drx_params *drx = &ue_dedicated(ue)->drx;
	struct slot now = ue->clock->now;
	uint32_t phase = drx_phase(ue_dedicated(ue), &ue->resources, now);
	struct slot change = slot_add(now, phase < drx->on_slots ? drx->on_slots - phase
								 : slots_to_next_cycle(ue, phase));

	if (slot_before(now, ue->drx_inactivity_end) && slot_before(ue->drx_inactivity_end, change))
		return ue->drx_inactivity_end;
	return change;
}
