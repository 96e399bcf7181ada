/*
 * Ties the air's time to the host's. A PHY that was held up catches up, but it gives the daemon the
 * whole lead for every slot, counted from when that slot's indication really left.
 */
#pragma once

#include "util/base.h"

enum {
	PACER_MAX_SLOTS = 32,		  /* twice the longest lead */
	PACER_MAX_BACKLOG_NS = 200000000, /* of a longer delay, the rest is not made up for */
};

struct pacer {
	int64_t origin_ns; /* the host's time at the air's 0 */
	size_t count;
	struct pacer_slot {
		int64_t begin_ns; /* on air */
		int64_t due_ns;	  /* on the host */
	} unanswered[PACER_MAX_SLOTS];
};

/* The air's time is `air_ns` at the host's `now_ns`. */
struct pacer pacer_start(int64_t air_ns, int64_t now_ns);

/* The indication has left for the slot that begins at `begin_ns`; its answer is due at `due_ns`. */
void pacer_ask(struct pacer *pacer, int64_t begin_ns, int64_t due_ns);

/* That slot, and every earlier one, need be waited for no longer. */
void pacer_settle(struct pacer *pacer, int64_t begin_ns);

/* The host's time at which the event at `air_ns` may run, unless an answer comes first. */
int64_t pacer_event_ns(struct pacer *pacer, int64_t air_ns, int64_t now_ns);
