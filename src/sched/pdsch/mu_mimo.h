/* Two-UE MU-MIMO: UEs whose reported beams lie far enough apart share the same PRBs. */
#pragma once

#include "sched/pdsch/candidate.h"

void mu_mimo_follow_config(struct pdsch_scheduler *scheduler);

/* Sends an open candidate with a partner, if the two then carry more by the policy; else false. */
bool mu_mimo_send_pair(const struct pdsch_scheduler *scheduler, struct candidates *candidates,
		       const struct candidate *candidate);
