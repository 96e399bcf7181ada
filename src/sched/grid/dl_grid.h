/* The downlink's symbols and PRBs in the slot that is being decided. */
#pragma once

#include "sched/grid/dch_pool.h"
#include "sched/grid/grid.h"
#include "sched/params/cell_params.h"

struct dl_grid {
	const struct cell_params *params;
	struct prb_set barred;
	uint32_t barred_rbgs;
	float mini_slot_load; /* mini-slots per slot, lately */

	struct dl_slot {
		uint16_t data_symbols;
		bool has_mini_slot; /* from the slot's start */
		uint8_t amended_mini_slots;
		uint32_t freed_rbgs; /* those in which a partial retransmission left symbols */
		struct rbg_grid rbgs;
		struct rbg_grid puncturable; /* as if without any PDSCH: where a mini-slot may go */
		struct dch_pool dchs;
		struct prb_set dch_prbs; /* those that Dch uses, interleaved VRBs aside */
		struct grid prbs;
	} slot;
};

/* Keeps data off these PRBs from the next slot on. */
void dl_grid_bar(struct dl_grid *grid, const struct prb_set *prbs);

/* Starts a slot in which only the CORESETs, the SSB, the CSI-RS and the TRS are reserved. */
void dl_grid_open(struct dl_grid *grid, const struct slot_clock *clock);

/* What is free in all these symbols. */
struct prb_set dl_grid_free_prbs(const struct dl_grid *grid, uint16_t symbols);

static inline uint32_t dl_grid_free_rbgs(const struct dl_grid *grid, uint16_t symbols)
{
	return rbg_grid_free(&grid->slot.rbgs, symbols);
}

/* The whole RBGs that have nothing but PDSCHs in these symbols. */
uint32_t dl_grid_puncturable_rbgs(const struct dl_grid *grid, uint16_t symbols);

/* `rbgs` are those that the PRBs touch. */
void dl_grid_reserve(struct dl_grid *grid, uint16_t symbols, const struct prb_set *prbs,
		     uint32_t rbgs);

void dl_grid_reserve_pdsch(struct dl_grid *grid, const struct transmission *sent,
			   const struct bearer *bearer, const struct allocation *allocation);

/* A PDCCH among the data, for a mini-slot. */
void dl_grid_reserve_pdcch(struct dl_grid *grid, const struct pdcch *pdcch);

void dl_grid_count_mini_slot(struct dl_grid *grid, const struct slot_clock *clock);

/* The free PRBs that no bitmap can reach, because a Dch has part of their RBG. */
uint32_t dl_grid_stranded_prbs(const struct dl_grid *grid);
