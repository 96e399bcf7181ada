/* All the UEs that come by random access, whether or not they have a seat at the moment. */
#pragma once

#include "sim/crowd.h"
#include "sim/ue/caller.h"

struct lobby {
	struct truth *truth;
	const struct roster *roster;
	struct crowd *crowd;
	uint64_t seed;
	struct rng storm;
	struct caller_tally tally;
	uint32_t serial; /* of the next UE */
	size_t count, capacity;
	struct caller **callers; /* oldest first */
};

/* It is empty at first. */
struct lobby lobby_open(struct truth *truth, const struct roster *roster, struct crowd *crowd,
			uint64_t seed);
void lobby_close(struct lobby *lobby);

/* Switches UEs on, or the newest off without a word to the cell. False if memory is short. */
bool lobby_resize(struct lobby *lobby, uint32_t group, uint32_t count, int64_t now_ns);

/* The UE in this state that has the RNTI; NULL if there is none. */
struct caller *lobby_find(const struct lobby *lobby, enum caller_state state, uint16_t rnti);

/* The group's class has a new channel from `symbol` on. */
void lobby_retune(const struct lobby *lobby, uint32_t group, int64_t symbol);

/* Each is called when the channel has ended. */
void lobby_hear_pdcch(const struct lobby *lobby, struct slot slot, const struct air_dci *dci);
void lobby_hear_pdsch(const struct lobby *lobby, const struct air_slot *air,
		      const struct air_pdsch *pdsch);
