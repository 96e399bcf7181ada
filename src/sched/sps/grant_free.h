/*
 * What SPS and configured grants have in common, TS 38.321 5.8. Each starts in the slot in which
 * its packets come, and ends when they cease or no longer fit.
 */
#pragma once

#include "sched/grant/grant.h"

enum {
	GRANT_FREE_IDLE_OCCASIONS = 16, /* in a row, after which it is released */
	GRANT_FREE_CYCLE_SLOTS = 640,	/* which every period divides */
};

enum grant_free_phase {
	GRANT_FREE_OFF,
	GRANT_FREE_SEEKING, /* uplink: every slot is granted, to see in which the packets come */
	GRANT_FREE_TO_ACTIVATE, /* the occasions are known, and the DCI has to go */
	GRANT_FREE_ACTIVATED,	/* but not yet confirmed */
	GRANT_FREE_ACTIVE,
	GRANT_FREE_TO_RELEASE,
	GRANT_FREE_RELEASED, /* but not yet confirmed */
};

/* A UE's SPS, or its configured grant. */
struct grant_free_state {
	enum grant_free_phase phase;
	struct slot since; /* in this phase */
	struct periodic when;
	struct allocation allocation;
	uint8_t mcs_index, k1_index;
	uint8_t idle, overflows; /* occasions in a row without data, and with too much */
	bool is_unannounced;	 /* its occasions are reserved, but no DCI has activated them yet */
	uint8_t empty;		 /* mini-slot occasions since its latest data */
	bool search_failed;
	uint16_t guess; /* at the phase after that, in slots back from the SR's next */
	struct slot sr; /* its latest */
	struct grant_free_probe {
		struct slot dci;
		bool is_empty;
	} probes[2]; /* the search's latest PUSCH, and the one before */
};

/* How an occasion gets its HARQ process back from a TB whose feedback has not come. */
struct grant_free_host {
	/* Takes the UE's feedback for the slots before `first` as lost. */
	void (*expire_feedback)(struct grant_free_host *host, const struct ue *ue,
				struct slot first);
};

struct grant_free {
	const struct cell_params *params;
	const struct slot_clock *clock;
	struct ue *ues;
	const struct dl_grid *dl_grid;
	struct ul_grid *ul_grid;
	struct retx_queue *retx;
	const struct grant_maker *grants;
	struct stats *stats;
	struct grant_free_host *host;

	struct calendar occasions[DIRECTIONS];
	struct prb_set (*held_prbs)[DIRECTIONS]; /* by slot of the cycle */
	struct heap
		pending; /* each UE and direction that has an activation or a release under way */
};

/* After the pointers are set. False if memory is short. */
bool grant_free_init(struct grant_free *grant_free);
void grant_free_free(struct grant_free *grant_free);

static inline const struct bearer *grant_free_bearer(const struct ue *ue, enum direction direction)
{
	return ue_bearer(ue, direction, ue_dedicated(ue)->grant_free.bearer);
}

static inline bool grant_free_serves(const struct ue *ue, uint32_t bearer_index)
{
	return ue->resources.cs_rnti && bearer_index == ue_dedicated(ue)->grant_free.bearer;
}

void grant_free_enter(struct grant_free *grant_free, struct ue *ue, enum direction direction,
		      enum grant_free_phase phase);

/* Its bearer has data that no occasion takes. */
void grant_free_demand(struct grant_free *grant_free, struct ue *ue, enum direction direction);

/* Picks the narrowest allocation of the free PRBs that holds a packet. False if there is none. */
bool grant_free_allocate(const struct grant_free *grant_free, struct ue *ue,
			 enum direction direction, uint32_t tdra_index, struct slot first,
			 const struct prb_set *free);

/* Reserves the occasions of that allocation from `first` on. */
void grant_free_start(struct grant_free *grant_free, struct ue *ue, enum direction direction,
		      struct slot first);

/* Frees them, without telling the UE. */
void grant_free_stop(struct grant_free *grant_free, struct ue *ue, enum direction direction);

/* Has them released, if a DCI can do so, and else frees them. Returns whether they have ended. */
bool grant_free_wind_down(struct grant_free *grant_free, struct ue *ue, enum direction direction);

/* Sends the DCI that releases it. False if there is no room. */
bool grant_free_release(struct grant_free *grant_free, struct ue *ue, enum direction direction);

/* The UE has answered an activation or a release. */
void grant_free_confirm(struct grant_free *grant_free, struct ue *ue, enum direction direction);

/* Whether the allocation's PRBs and MCS can still be used. */
bool grant_free_suits_channel(const struct grant_free *grant_free, const struct ue *ue,
			      enum direction direction);

/* Frees the HARQ process of this slot's occasion, which goes before any older TB. False if it
 * cannot. */
bool grant_free_claim_process(struct grant_free *grant_free, struct ue *ue,
			      enum direction direction, uint8_t *id);

struct harq_tb grant_free_start_tb(struct ue *ue, enum direction direction, uint32_t id);
