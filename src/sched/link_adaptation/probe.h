/*
 * Link probing. A bearer whose TBs no longer arrive, or whose UE reports CQI 0, gets only probes:
 * a small TB now and then. The first that arrives restores it.
 */
#pragma once

#include "sched/link_adaptation/state.h"

enum {
	PROBE_BYTES = 64
};

static inline bool probe_is_on(const struct ue *ue, enum direction direction, uint32_t bearer_index)
{
	return ue->link->probed[direction] >> bearer_index & 1;
}

/* Whether a bearer is probed for its failures, and nothing has arrived since on any other. */
static inline bool probe_is_cut_off(const struct ue *ue, enum direction direction)
{
	return ue->link->probed[direction] && ue->link->held_rate[direction] > 0;
}

/* `dci_slot` is that of the TB's first transmission. */
void probe_receive_failure(struct ue *ue, const struct bearer *bearer, struct slot dci_slot);

/* Returns the share of its former rate with which a bearer that was probed resumes; else 1. */
float probe_receive_success(struct ue *ue, const struct bearer *bearer);

/* The UE has shown that it is there, so its next probe need not wait long. */
void probe_hasten(struct ue *ue, enum direction direction);

/* For when the UE's CQI may have come into range, or left it. */
void probe_follow_cqi(struct ue *ue);

void probe_note_sent(struct ue *ue, const struct bearer *bearer);

/* Forgets all failures. The caller tells the observer. */
void probe_reset(struct ue *ue);
