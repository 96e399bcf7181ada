/*
 * A connected UE: who it is, its parameters, and when it is busy. All else that is known of it
 * belongs to another folder, whose header alone shows what lies behind each pointer here.
 */
#pragma once

#include "sched/params/ue_class.h"
#include "sched/time/clock.h"
#include "sched/ue/cause.h"
#include "util/slab.h"

struct ue;

/*
 * Whoever owns state that decides if a UE can be scheduled, or how it ranks, calls ue_changed()
 * when that changes. The observer, policy/waiting.h, so stays right without its users' help.
 */
struct ue_observer {
	void (*changed)(struct ue_observer *observer, struct ue *ue, enum direction direction);
};

/* The occasions of SPS or of a configured grant. */
struct ue_occasions {
	struct periodic when; /* its period is 0 if there are none */
	struct slot first;
	uint16_t symbols;
};

struct ue {
	_Alignas(CACHE_LINE_BYTES) const
		struct ue_class *ue_class; /* NULL while the index is free */
	const struct slot_clock *clock;
	struct ue_observer *observer;

	struct link_state *link;			 /* link_adaptation/link.h */
	struct harq_entity *harq[DIRECTIONS];		 /* harq/harq.h */
	struct backlog *backlog[DIRECTIONS];		 /* backlog/backlog.h */
	struct pucch_state *pucch;			 /* pucch/allocator.h */
	struct grant_free_state *grant_free[DIRECTIONS]; /* sps/grant_free.h */

	uint16_t index;
	bool is_leaving;     /* it gets nothing more, but its last feedback is still awaited */
	bool is_held;	     /* it gets no new TB: before RRCSetup, between classes, or leaving */
	bool is_interim;     /* it may have either of two configurations */
	bool has_pending_sr; /* it keeps a UE with DRX awake; see drx.h */
	struct slot heard;   /* the latest slot in which it was */
	struct slot drx_inactivity_end; /* see drx.h */
	int64_t busy_until[DIRECTIONS]; /* the end of its latest PDSCH and PUSCH, in symbols from
					   slot 0 */
	struct ue_resources resources;

	struct ue_occasions occasions[DIRECTIONS];
	struct ue_dcis {
		struct slot slot;
		uint8_t count[DIRECTIONS];
	} dcis; /* of its latest slot with any, if its class limits them */
	int64_t limited_ns[DIRECTIONS][LIMITING_CAUSES]; /* when each cause last held, or 0 */
};

static inline const struct dedicated_config *ue_dedicated(const struct ue *ue)
{
	return ue->ue_class->dedicated;
}

static inline const struct bearer *ue_bearer(const struct ue *ue, enum direction direction,
					     uint32_t index)
{
	return &ue->ue_class->bearers[direction][index];
}

static inline uint32_t ue_bearer_count(const struct ue *ue)
{
	return ue->ue_class->config->bearer_count;
}

static inline void ue_changed(struct ue *ue, enum direction direction)
{
	ue->observer->changed(ue->observer, ue, direction);
}

static inline void ue_changed_both_ways(struct ue *ue)
{
	ue_changed(ue, DOWNLINK);
	ue_changed(ue, UPLINK);
}

static inline void ue_leave(struct ue *ue)
{
	ue->is_leaving = ue->is_held = true;
	ue_changed_both_ways(ue);
}

static inline void ue_hold(struct ue *ue, bool is_held)
{
	ue->is_held = is_held;
	ue_changed_both_ways(ue);
}

static inline void ue_note_heard(struct ue *ue)
{
	ue->heard = ue->clock->now;
}

/* No UE can be heard in slots that the PHY skips, so they do not count as its silence. */
static inline void ue_excuse_silence(struct ue *ue, int64_t slots)
{
	ue->heard = slot_add(ue->heard, slots);
}

static inline void ue_note_limit(struct ue *ue, enum direction direction, enum limiting_cause cause)
{
	ue->limited_ns[direction][cause] = ue->clock->now_ns;
}

/* A UE's transmissions follow each other in the order of their DCIs: TS 38.214 5.1 and 6.1. */
static inline bool ue_is_free_from(const struct ue *ue, enum direction direction, struct slot slot,
				   uint32_t symbol)
{
	return ue->busy_until[direction] <= slot.count * SLOT_SYMBOLS + symbol;
}

/* Whether it has no PDSCH yet in the present slot. */
static inline bool ue_has_no_pdsch(const struct ue *ue)
{
	return ue_is_free_from(ue, DOWNLINK, ue->clock->now, 0);
}

static inline void ue_occupy(struct ue *ue, enum direction direction, struct slot slot,
			     uint32_t end_symbol)
{
	ue->busy_until[direction] =
		MAX(ue->busy_until[direction], slot.count * SLOT_SYMBOLS + end_symbol);
}

/* Whether it processes one more DCI in the present slot. */
static inline bool ue_has_dci_room(const struct ue *ue, enum direction direction)
{
	const struct ue_class *ue_class = ue->ue_class;
	const uint8_t *count = ue->dcis.count;

	return !ue_class->limits_dcis || !slot_equal(ue->dcis.slot, ue->clock->now) ||
	       (count[direction] < ue_class->most_dcis[direction] &&
		count[DOWNLINK] + count[UPLINK] < ue_class->most_dcis_in_all);
}

static inline void ue_count_dci(struct ue *ue, enum direction direction)
{
	if (!ue->ue_class->limits_dcis)
		return;
	if (!slot_equal(ue->dcis.slot, ue->clock->now))
		ue->dcis = (struct ue_dcis){.slot = ue->clock->now};
	ue->dcis.count[direction]++;
}

static inline void ue_set_occasions(struct ue *ue, enum direction direction,
				    struct ue_occasions occasions)
{
	ue->occasions[direction] = occasions;
}

/* Whether the slot has, or may have, an occasion of its SPS or its configured grant. */
static inline bool ue_has_occasion(const struct ue *ue, enum direction direction, struct slot slot)
{
	return ue->resources.cs_rnti && slot_is_due(slot, ue->occasions[direction].when) &&
	       !slot_before(slot, ue->occasions[direction].first);
}

/* With thousands of UEs, one whose turn comes has long left the cache. */
static inline void ue_prefetch(const struct ue *ue)
{
	slab_prefetch(ue, offsetof(struct ue, resources.sps_ack));
}
