/* Which of a slot's uplink symbols a PUSCH takes. */
#pragma once

#include "sched/pusch/request.h"
#include "sched/pusch/scheduler.h"

/* Grants the request with its TDRA, or with one of the same start and K2 that suits it better. */
const struct grant *pusch_grant_best_length(const struct pusch_scheduler *scheduler,
					    const struct pusch_request *request);

/* About how many PRBs would hold all that it asks for, with its TDRA. */
uint32_t pusch_wanted_prbs(const struct pusch_request *request);
