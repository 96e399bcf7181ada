/* The one writer of a slot's result, and the one place that knows the bounds of its lists. */
#pragma once

#include "nr/carrier.h"
#include "sched/result/result.h"
#include "sched/time/ring.h"

/* What the UEs send in one slot, from the first grant for it until its feedback is overdue. */
struct ul_lists {
	uint8_t pusch_count, pucch_count, srs_count;
	struct scheduled_pusch puschs[SLOT_MAX_GRANTS];
	struct scheduled_srs soundings[SLOT_MAX_SRS];
	struct scheduled_pucch pucchs[SLOT_MAX_PUCCHS];
};

struct result_writer {
	uint8_t max_grants;	   /* the cell's limit, up to SLOT_MAX_GRANTS */
	struct slot first_awaited; /* the earliest slot whose feedback may still come */
	struct slot_ring ring;
	struct slot_result result;
	struct ul_lists uplink[RING_SLOTS];
};

/* The writer must be zeroed. */
void result_init(struct result_writer *writer, uint8_t max_grants);

/* Starts an empty result, with the cell's periodic signals. */
void result_open(struct result_writer *writer, const struct carrier *carrier, struct slot now);
void result_drop_signals(struct result_writer *writer); /* for a cell that is off */
const struct slot_result *result_close(struct result_writer *writer);

/* Marks all that the result has so far as sent. */
void result_open_amendment(struct result_writer *writer);
bool result_has_unsent_grants(const struct result_writer *writer);

static inline uint32_t result_grant_count(const struct result_writer *writer,
					  enum direction direction)
{
	return writer->result.grant_count[direction];
}

static inline const struct grant *result_grant(const struct result_writer *writer,
					       enum direction direction, uint32_t index)
{
	return &writer->result.grants[direction][index];
}

static inline bool result_has_grant_room(const struct result_writer *writer,
					 enum direction direction)
{
	return result_grant_count(writer, direction) < writer->max_grants;
}

/* NULL if the slot has nothing listed, or is forgotten. */
static inline const struct ul_lists *result_find_uplink(const struct result_writer *writer,
							struct slot slot)
{
	return ring_has(&writer->ring, slot) ? &writer->uplink[ring_index(slot)] : NULL;
}

bool result_has_pusch_room(const struct result_writer *writer, struct slot slot, uint32_t count);

/* The caller has asked for room, and fills in the rest of the entry. */
struct grant *result_add_grant(struct result_writer *writer, enum direction direction,
			       const struct pdcch *pdcch);
struct scheduled_pusch *result_add_pusch(struct result_writer *writer, struct slot slot,
					 const struct transmission *sent);

/* For the present slot. False if the list is full. */
bool result_add_pucch(struct result_writer *writer, const struct scheduled_pucch *pucch);

/* The same without a copy: the caller fills the entry. NULL if the list is full. */
struct scheduled_pucch *result_new_pucch(struct result_writer *writer);

bool result_add_srs(struct result_writer *writer, const struct scheduled_srs *srs);

/* The latest PUSCH of a slot, which has this many codewords. */
const struct scheduled_pusch *result_last_pusch(const struct result_writer *writer,
						struct slot slot, uint32_t codewords);
void result_set_pusch_uci(struct result_writer *writer, struct slot slot, uint32_t codewords,
			  const struct pusch_uci *uci);

/* Tells the PHY that two downlink grants share their PRBs by MU-MIMO. */
void result_pair_grants(struct result_writer *writer, struct grant *a, struct grant *b);

void result_set_preemption(struct result_writer *writer,
			   const struct preemption_indication *indication);
