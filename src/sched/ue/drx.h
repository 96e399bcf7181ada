/* Discontinuous reception, TS 38.321 5.7: when a UE monitors its PDCCH. */
#pragma once

#include "sched/ue/ue.h"

static inline bool drx_is_configured(const struct ue *ue)
{
	return ue_dedicated(ue)->drx.cycle_slots != 0;
}

/* The Active Time: drx-onDurationTimer or drx-InactivityTimer runs, or an SR is pending. */
static inline bool drx_is_active(const struct ue *ue)
{
	return drx_is_on_duration(ue_dedicated(ue), &ue->resources, ue->clock->now) ||
	       slot_before(ue->clock->now, ue->drx_inactivity_end) || ue->has_pending_sr;
}

/* For a DCI of new data that the UE is known to have received. One that it missed starts nothing.
 */
void drx_restart_inactivity_timer(struct ue *ue, struct slot dci_slot);

/* An SR has been heard. The UE stays awake until it is granted a new uplink TB. */
void drx_receive_sr(struct ue *ue);
void drx_note_uplink_tb(struct ue *ue);

/* The next slot in which the Active Time may begin or end. */
struct slot drx_next_change(const struct ue *ue);
