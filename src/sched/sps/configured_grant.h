/*
 * Configured uplink grants, TS 38.321 5.8.2. The cell cannot see when a packet arrives in the UE,
 * so for type 2 it first grants every slot, and takes the one whose TB brings a packet.
 */
#pragma once

#include "sched/sps/grant_free.h"

/* Starts a type 1 grant, or the search for the phase of a type 2 one. */
void cg_attach(struct grant_free *grant_free, struct ue *ue);

/* Sends an activation or a release that is due, or whose confirmation is overdue. */
void cg_advance(struct grant_free *grant_free, struct ue *ue);

/* The PHY listens in every occasion, though the UE may skip it. */
void cg_await_occasion(struct grant_free *grant_free, struct ue *ue);

/* An occasion was used, or skipped. */
void cg_receive_occasion(struct grant_free *grant_free, struct ue *ue, bool was_used);

/*
 * Whether to ask again for that slot's occasion, of which the PHY has said nothing: the UE is using
 * its occasions, and the packet may yet be on time.
 */
bool cg_should_resend(const struct grant_free *grant_free, const struct ue *ue, struct slot slot);

/* A TB of that slot had data of this bearer. */
void cg_receive_data(struct grant_free *grant_free, struct ue *ue, struct slot slot,
		     uint32_t bearer_index);

/* A TB has come, on a DCI of that slot. It counts as empty until cg_receive_data() follows. */
void cg_receive_probe(struct ue *ue, struct slot dci, bool is_first_round);

void cg_receive_sr(struct grant_free *grant_free, struct ue *ue, struct slot slot);
