/* Downlink HARQ retransmissions in whole slots. */
#pragma once

#include "sched/pdsch/scheduler.h"

void pdsch_schedule_retx(const struct pdsch_scheduler *scheduler, enum tier tier);
