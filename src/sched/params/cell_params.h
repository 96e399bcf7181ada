/* What follows from the configuration for the whole cell. It changes only with that. */
#pragma once

#include "sched/params/ue_class.h"
#include "sched/time/clock.h"

struct cell_params {
	const struct cell_config *config;
	const struct carrier *carrier;
	struct rbg_layout rbgs;
	uint16_t ue_capacity;
	uint16_t pdcch_symbols; /* those that any CORESET has at the start of a slot */
	uint16_t pucch_symbols; /* those of HARQ-ACK and SR */
	uint16_t feedback_timeout_slots;
	bool has_selective_csi; /* some UEs report subbands or beams */
	bool has_urgent_tier;	/* some downlink goes before the bulk */
	bool has_urgent_drbs;	/* and not only SRBs */

	/* By slot of the pattern: the K2s of any class's pusch_timing, as masks. */
	uint64_t due_k2s[TDD_MAX_SLOTS], early_k2s[TDD_MAX_SLOTS];

	struct ue_class *classes;
	uint64_t known_classes; /* a mask of those that have been worked out */
};

/* False if memory is short. */
bool cell_params_init(struct cell_params *params, const struct cell_config *config);
void cell_params_free(struct cell_params *params);

/* Works out a class, at first and after each change of it. */
void cell_params_follow_class(struct cell_params *params, uint32_t class_index,
			      bool minds_deadlines);

static inline bool cell_params_has_pdcch(const struct cell_params *params,
					 const struct slot_clock *clock)
{
	return !(params->pdcch_symbols & ~clock_symbols(clock, DOWNLINK));
}

static inline struct prb_set cell_params_all_prbs(const struct cell_params *params)
{
	return prb_set_of((struct prb_run){0, params->rbgs.prbs});
}
