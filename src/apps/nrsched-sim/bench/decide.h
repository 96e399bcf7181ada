/* Times the scheduler alone: feedback and backlogs in, and the slot's decisions out. */
#pragma once

#include "apps/nrsched-sim/bench/fake_feedback.h"
#include "apps/nrsched-sim/bench/result.h"

/* Its calls are not timed. Its owner embeds it. */
struct decide_observer {
	/* The result has the slot's amendments too. `answers` will be its feedback. */
	void (*see)(struct decide_observer *observer, const struct slot_result *result,
		    const struct fake_feedback_slot *answers);
};

/* Adds to a zeroed result. `observer` may be NULL. False if memory is short. */
bool decide_run(const struct config *config, uint64_t slots, struct decide_observer *observer,
		struct result *result);
