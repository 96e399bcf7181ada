/* The uplink's symbols and PRBs in the coming slots. */
#pragma once

#include "sched/grid/dch_pool.h"
#include "sched/grid/grid.h"
#include "sched/params/cell_params.h"
#include "sched/time/calendar.h"
#include "sched/time/ring.h"

struct ul_slot {
	struct slot slot;
	uint16_t symbols; /* those that the TDD pattern gives to the uplink */
	uint8_t msg3_count;
	uint8_t cg_count; /* occasions of configured grants, which are listed only when the slot
			     comes */
	struct grid prbs;
	struct dch_pool dchs;
};

/* The resources of a configured grant. */
struct ul_cg {
	uint16_t symbols;
	struct prb_run prbs;
};

struct ul_grid {
	const struct cell_params *params;
	struct prb_set barred;
	struct grid periodic_pucch;	/* every UE index's SR, CSI and SPS HARQ-ACK */
	struct grid not_for_pusch;	/* that and the band's edges */
	bool has_srs[CALENDAR_LONGEST]; /* by slot of the SRS period */
	struct calendar cg_calendar;
	struct ul_cg *cgs; /* by UE index */
	struct slot_ring ring;
	struct ul_slot slots[RING_SLOTS];
};

/* The grid must be zeroed. False if memory is short. */
bool ul_grid_init(struct ul_grid *grid, const struct cell_params *params);
void ul_grid_free(struct ul_grid *grid);

void ul_grid_bar(struct ul_grid *grid, const struct prb_set *prbs);

/* Keeps PUSCHs off a UE's periodic PUCCHs and its SRS, in every slot and for good. */
void ul_grid_reserve_periodic(struct ul_grid *grid, const struct ue_resources *resources);

/* Reserves each occasion of a UE's configured grant from `first` on. */
void ul_grid_add_cg(struct ul_grid *grid, uint32_t ue_index, struct ul_cg cg, struct periodic when,
		    struct slot first, struct slot now);

/* Slots that have been opened keep their occasion free. */
void ul_grid_remove_cg(struct ul_grid *grid, uint32_t ue_index, struct periodic when);

/* NULL if the slot has not been opened. */
static inline const struct ul_slot *ul_grid_find(const struct ul_grid *grid, struct slot slot)
{
	return ring_has(&grid->ring, slot) ? &grid->slots[ring_index(slot)] : NULL;
}

void ul_grid_start_slot(struct ul_grid *grid, struct slot slot);

/* The present slot or a coming one. At first it has only the SRS, the PRACH and configured grants.
 */
static inline const struct ul_slot *ul_grid_open(struct ul_grid *grid, struct slot slot)
{
	if (ring_claim(&grid->ring, slot))
		ul_grid_start_slot(grid, slot);
	return &grid->slots[ring_index(slot)];
}

static inline bool ul_grid_has_srs(const struct ul_grid *grid, struct slot slot)
{
	uint32_t period = grid->params->carrier->srs.period_slots;

	return period && grid->has_srs[slot_in_period(slot, period)];
}

/* The PRBs that a PUSCH can have in all these symbols. */
struct prb_set ul_grid_free_prbs(const struct ul_grid *grid, const struct ul_slot *slot,
				 uint16_t symbols);

/* Whether a PUCCH that is nobody's periodic one can have this resource. */
bool ul_grid_pucch_is_free(struct ul_grid *grid, struct slot slot,
			   const struct pucch_resource *resource);

void ul_grid_reserve(struct ul_grid *grid, struct slot slot, uint16_t symbols,
		     const struct prb_set *prbs);
void ul_grid_reserve_pucch(struct ul_grid *grid, struct slot slot,
			   const struct pucch_resource *resource);
void ul_grid_reserve_pusch(struct ul_grid *grid, struct slot slot, const struct transmission *sent,
			   const struct bearer *bearer, const struct allocation *allocation);
void ul_grid_reserve_msg3(struct ul_grid *grid, struct slot slot, const struct transmission *sent);
