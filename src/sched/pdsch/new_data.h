/* New downlink data, in whatever the slot has left. */
#pragma once

#include "sched/pdsch/scheduler.h"

/* Traffic with a deadline, as far as the policy ranks it first. */
void pdsch_schedule_urgent(struct pdsch_scheduler *scheduler);

/* Holds a PDCCH for a UE that can fill the free band, until pdsch_schedule_bulk(). */
void pdsch_hold_pdcch(struct pdsch_scheduler *scheduler);
void pdsch_schedule_bulk(struct pdsch_scheduler *scheduler);

/* Adapts how many UEs share a slot, when both directions have had their DCIs. */
void pdsch_close_slot(struct pdsch_scheduler *scheduler, struct slot now, bool uplink_lacked_pdcch);
