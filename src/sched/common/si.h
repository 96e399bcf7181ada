/* System information: SIB1 in its own slots, and each SI message once in its window, TS 38.331 5.2.
 */
#pragma once

#include "sched/common/sender.h"

struct si_scheduler {
	const struct common_sender *sender;

	struct opaque messages[COMMON_MAX_SI + 1]; /* SIB1 first */
	struct slot sent;			   /* the latest SI message */
};

void si_init(struct si_scheduler *si, const struct common_sender *sender);

/* Index 0 is SIB1. Returns NULL, or why the message cannot be sent. */
const char *si_set_message(struct si_scheduler *si, uint32_t index, const struct opaque *message);

/* Returns whether this is a slot of SIB1, which then has no other broadcast. */
bool si_schedule_sib1(const struct si_scheduler *si);
void si_schedule_others(struct si_scheduler *si);
