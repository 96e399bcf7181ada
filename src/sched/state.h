/* The inside of a cell, for the files of this folder. */
#pragma once

#include "rrm/rrm.h"
#include "sched/calendar.h"
#include "sched/cell.h"
#include "sched/channels.h"
#include "sched/grid.h"
#include "sched/policy.h"
#include "sched/turns.h"
#include "sched/ue.h"
#include "util/heap.h"

enum {
	CORESET_IDS = 12,
	CCE_WORDS = 3,
	MAX_BEAMS = 16,
	MAX_FRAME_SLOTS = 40,
	SLICES = CONFIG_MAX_SLICES + 1, /* the first is for services that name none */
	ACK_NOTHING = HARQ_PROCESSES + 1,
	ACK_RELEASE = HARQ_PROCESSES, /* in place of a process, in a group of HARQ-ACK */
};

/* The dynamic codebook has one part for whole blocks, and after it one for groups. */
enum codebook {
	CODEBOOK_BLOCKS,
	CODEBOOK_CBGS,
	CODEBOOKS,
};

/* The PDSCHs that one UE acknowledges in one sub-slot. */
struct ack_group {
	uint16_t ue;
	uint8_t subslot, resource;
	bool answered;
	int64_t ready_halves; /* when the UE knows them all, in half symbols from slot 0 */
	bool has_sps;	      /* a semi-persistent PDSCH, whose bit comes last */
	uint8_t sps_harq;
	uint8_t count[CODEBOOKS];
	uint8_t harq[CODEBOOKS][HARQ_PROCESSES]; /* in the order of their DAIs */
};

/* One slot's uplink, from the first grant for it until its feedback is overdue. */
struct uplink_slot {
	struct slot slot;
	uint8_t pusch_count, ack_count, pucch_count, sounding_count;
	uint8_t msg3_count;
	uint16_t symbols;			/* those that the pattern gives to the uplink */
	uint8_t spent_lanes[MAX_PUCCH_CONFIGS]; /* of the usual ones, those known not to be free
						 */
	uint8_t occasion_count; /* configured grants, which are listed when the slot comes */
	struct grid grid;
	struct channel_pool channels;
	struct scheduled_pusch puschs[SLOT_MAX_GRANTS];
	struct ack_group acks[2 * SLOT_MAX_GRANTS]; /* half for semi-persistent PDSCHs */
	struct scheduled_srs soundings[SLOT_MAX_SOUNDINGS];
	struct scheduled_pucch pucchs[SLOT_MAX_PUCCHS];
};

struct cce_map {
	uint64_t taken[CORESET_IDS][CCE_WORDS];
};

/* The downlink of the slot being scheduled. */
struct downlink_slot {
	uint16_t data_symbols;
	struct grid grid;
	struct rbg_grid rbgs;
	struct rbg_grid bare; /* without any PDSCH: what a mini-slot may take, or puncture */
	struct channel_pool channels;
	struct prb_set dch_prbs; /* those that Dch uses, interleaved blocks aside */
	uint32_t freed_rbgs;	 /* those in which a partial retransmission left symbols */
	bool has_mini_slot;
	bool unsold; /* UEs waited for the whole band, and none had control channels */
	struct cce_map cces;
	struct cce_map own_cces; /* those that were taken before the common channels had theirs */
	uint32_t used_cces;
	const uint32_t *hash_factors;
};

/* In resource elements: what a slice is owed of its minimum, and has left of its maximum. */
struct slice_account {
	int64_t owed, allowed;
	int64_t spent_ns; /* when it was last at its maximum, or 0 */
};

struct common;

struct cell {
	const struct cell_config *config;
	const struct carrier *carrier;
	const struct policy *policy;
	struct cell_listener *listener;
	struct stats *stats;
	struct rbg_layout rbgs;
	const struct dch_layout *dch; /* by direction */
	uint16_t pdcch_symbol_mask;   /* kept for the PDCCH */
	uint16_t pucch_symbols;	      /* those of HARQ-ACK and SR */
	uint16_t feedback_timeout_slots;
	bool knows_places;    /* some UEs report subbands or beams */
	bool has_urgent_tier; /* some downlink goes before the bulk */

	uint64_t due_k2s[TDD_MAX_SLOTS]; /* by slot of the pattern: those of any group, as a mask */

	bool sounds[CALENDAR_LONGEST]; /* by slot of the SRS period */
	float beam_leak[MAX_BEAMS];    /* by the distance between two beams */
	uint32_t hash_factors[MAX_FRAME_SLOTS][PDCCH_HASHES]; /* see pdcch_hash_factor() */

	struct grid fixed_pucch;    /* every seat's SR, CSI and semi-persistent HARQ-ACK */
	struct grid periodic_pucch; /* that and the band's edges, which PUSCH stays clear of */
	struct prb_set blocked;
	uint32_t blocked_rbgs;
	struct cce_map blocked_cces;

	struct group *groups;
	struct ue *ues; /* by seat */

	/* The UEs with data and a free process: for mini-slots by deadline, and the others by rank.
	 */
	struct heap waiting_mini[DIRECTIONS], waiting[DIRECTIONS][SLICES];
	struct heap alarms; /* the UEs, by the slot in which the clock changes their claim */
	struct slice_account slices[DIRECTIONS][SLICES];
	struct heap failed[DIRECTIONS][TIERS]; /* blocks to resend, oldest first */
	struct calendar reports, soundings, occasions[DIRECTIONS];
	struct prb_set standing_prbs[TDD_MAX_SLOTS][DIRECTIONS]; /* of semi-persistent grants */
	struct heap restless;  /* the UEs whose semi-persistent grants have something to decide */
	struct common *common; /* NULL without common channels */
	struct uplink_slot *uplink;		      /* a ring of CELL_HORIZON_SLOTS */
	struct slot uplink_slots[CELL_HORIZON_SLOTS]; /* whose they are, in fewer cache lines */
	struct slot unexpired; /* the first slot whose feedback may still come */

	float urgent_load;	      /* mini-slots per slot, lately */
	bool crowded_out[DIRECTIONS]; /* a DCI of that direction found no CCEs */
	enum direction first_served;  /* of the two that share the PDCCH */
	struct turns turns;
	struct preemption_indication preemption; /* for the next slot */

	struct slot now;
	int64_t now_ns;
	uint32_t phase;	       /* its place in the TDD pattern */
	uint32_t first_symbol; /* the earliest that is still the PHY's lead away */
	uint8_t slot_grants;   /* its downlink grants before any amendment */
	struct downlink_slot downlink;
	struct slot_result result;
};

static inline struct flow_stats *cell_flow_stats(const struct cell *cell, const struct route *route,
						 enum direction direction)
{
	return &cell->stats->services[route->service_index].flow[direction];
}

/* NULL if nothing was planned for the slot, or it is forgotten. */
static inline struct uplink_slot *cell_find_uplink(const struct cell *cell, struct slot slot)
{
	uint64_t place = (uint64_t)slot.count % CELL_HORIZON_SLOTS;

	return slot_equal(cell->uplink_slots[place], slot) ? &cell->uplink[place] : NULL;
}

struct uplink_slot *cell_start_uplink(struct cell *cell, struct slot slot);

/* For the present slot or a coming one. */
static inline struct uplink_slot *cell_open_uplink(struct cell *cell, struct slot slot)
{
	uint64_t place = (uint64_t)slot.count % CELL_HORIZON_SLOTS;

	return slot_equal(cell->uplink_slots[place], slot) ? &cell->uplink[place]
							   : cell_start_uplink(cell, slot);
}

/* The blocks that the downlink has left in all these symbols. */
struct prb_set cell_free_prbs(const struct cell *cell, uint16_t symbols);
void cell_take_downlink(struct cell *cell, uint16_t symbols, const struct prb_set *prbs,
			uint32_t rbgs);

static inline bool cell_sounds_in(const struct cell *cell, struct slot slot)
{
	uint32_t period = cell->carrier->srs.period_slots;

	return period && cell->sounds[slot_in_period(slot, period)];
}

/* The same for PUSCH. */
struct prb_set cell_free_uplink(const struct cell *cell, const struct uplink_slot *uplink,
				uint16_t symbols);

static inline bool cell_has_pdcch(const struct cell *cell)
{
	return !(cell->pdcch_symbol_mask & ~cell->carrier->tdd.symbols[cell->phase][DOWNLINK]);
}
