/* What a mini-slot would destroy in a slot that is already scheduled, and telling its victims. */
#pragma once

#include "sched/state.h"

/* Some symbols of the slot. Masks of victims have a bit for each downlink grant. */
struct survey {
	uint32_t open; /* the RBGs that a mini-slot may take */
	uint32_t victims[RBG_MAX];
	uint16_t cost[SLOT_MAX_GRANTS]; /* grows with the code blocks that a victim would lose */
};

/* For a grant to `ue`, which cannot receive two things in one place. */
void puncture_survey(const struct cell *cell, const struct ue *ue, uint16_t symbols,
		     struct survey *survey);
uint32_t puncture_victims(const struct survey *survey, uint32_t rbgs);
uint32_t puncture_cost(const struct survey *survey, uint32_t victims);

/* Notes what the grant's PDCCH and PDSCH have destroyed. */
void puncture_apply(struct cell *cell, const struct grant *grant);

/* Announces the punctures of the slot before this one, with DCI 2_1. */
void puncture_announce(struct cell *cell, struct slot previous);
