/* Turning a choice of UE and resources into a grant: its block, its DCI and its counters. */
#pragma once

#include "sched/state.h"

struct block_size {
	uint8_t mcs_index;
	uint8_t lessons;
	uint32_t bytes;
};

/* The largest block that `res` resource elements on each layer carry at this SINR. */
struct block_size grant_size(const struct route *route, float sinr_db, uint32_t res,
			     uint32_t layers);

/* The lowest MCS that still holds `bytes`: spare room buys reliability in place of padding. */
struct block_size grant_relax(const struct route *route, struct block_size size, uint32_t res,
			      uint32_t layers, uint32_t bytes);

/* What a grant takes. */
struct extent {
	uint8_t row;
	uint8_t layers;
	uint32_t rbgs;	    /* downlink */
	struct prb_run run; /* uplink */
};

/* Starts a block for the UE's leading bearer on the process that harq_next() names. */
void grant_start_block(struct cell *cell, struct ue *ue, enum direction direction,
		       const struct extent *extent, struct block_size size);

/*
 * Takes the PDCCH and the PUCCH for a PDSCH on this process, and returns its grant, which the
 * caller must then complete. NULL, with nothing taken, if there is no room.
 */
struct grant *grant_open_downlink(struct cell *cell, struct ue *ue, const struct route *route,
				  uint32_t row, uint32_t harq);
struct grant *grant_open_uplink(struct cell *cell, struct ue *ue, const struct route *route,
				uint32_t harq);

/* Sends the next round of the process's block, with its pending code block groups. */
void grant_complete(struct cell *cell, struct grant *grant, const struct extent *extent);
