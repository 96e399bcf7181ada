/*
 * A bearer whose blocks no longer arrive, or whose UE says that it is out of range, gets only
 * probes: a small block now and then. The first that arrives restores it.
 */
#pragma once

#include "sched/state.h"

enum {
	REACH_PROBE_BYTES = 64
};

/* These three update the UE's claim if they must. */
void reach_take_failure(struct cell *cell, struct ue *ue, const struct route *route,
			const struct harq_block *block);
void reach_take_success(struct cell *cell, struct ue *ue, const struct route *route);

/* The UE has shown that it is there, so its next probe need not wait long. */
void reach_take_sign(struct cell *cell, struct ue *ue, enum direction direction);

/* To be called when the UE's downlink sight may have come into range, or left it. */
void reach_follow_sight(struct cell *cell, struct ue *ue);

void reach_note_probe(const struct cell *cell, struct ue *ue, const struct route *route);
