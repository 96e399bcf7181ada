/* All that the scheduler keeps of one UE. */
#pragma once

#include "sched/explain.h"
#include "sched/group.h"
#include "sched/harq.h"
#include "sched/power.h"
#include "sched/sight.h"
#include "stats/stats.h"
#include "util/slab.h"

/* One bearer in one direction. */
struct ue_flow {
	uint32_t backlog_bytes;
	float loop_db[3]; /* the outer loops' offsets: alone, and in a pair of UEs or of codewords
			   */
	uint16_t usual_bytes; /* uplink: what its latest small packet took */
	int64_t oldest_ns;
	int64_t guaranteed_ns,
		allowed_ns;   /* until when its guaranteed and its maximum rate are used up */
	struct slot last_led; /* so that bearers of equal priority take turns */
};

enum standing_state {
	STANDING_OFF,
	STANDING_PROBING,   /* uplink: each slot is granted, to see in which the packets come */
	STANDING_DUE,	    /* the occasion is known, and the DCI has to go */
	STANDING_ACTIVATED, /* but not yet confirmed */
	STANDING_ACTIVE,
	STANDING_ENDING,   /* the release has to go */
	STANDING_RELEASED, /* but not yet confirmed */
};

/* A semi-persistent downlink, or a configured uplink grant. */
struct standing {
	enum standing_state state;
	struct slot since; /* in this state */
	struct slot first; /* its first occasion */
	struct periodic when;
	struct extent extent;
	uint8_t mcs_index, k1_index;
	uint8_t idle, overflows; /* occasions in a row without data, and with too much */
};

/* Whether a bearer's blocks arrive; see reach.h. */
struct reach {
	uint8_t failures;	     /* transmissions in a row */
	int64_t since_ns, failed_ns; /* the first and the latest of them */
	int64_t probed_ns, next_probe_ns;
};

struct ue_link {
	uint8_t waiting; /* the bearers with a backlog, as a mask */
	uint8_t lead;	 /* the one of them to be served next */
	uint8_t slice;	 /* in whose heap it waits */
	uint8_t failing,
		probed;	    /* masks of bearers: the latest block failed; they get only probes */
	int64_t busy_until; /* the end of its latest PDSCH or PUSCH, in symbols from slot 0 */
	struct slot last_served; /* the end of its latest turn */
	double served;		 /* see policy_served() */
	struct ue_flow flows[CONFIG_MAX_BEARERS];
	struct standing standing;
	int64_t hindered_ns[LIMITING_CAUSES]; /* when each last held it back, or 0 */
	struct ue_link_stats stats;
	struct harq harq;
	struct reach reach[CONFIG_MAX_BEARERS];
};

struct ue {
	_Alignas(CACHE_LINE_BYTES) const struct group *group; /* NULL while the seat is free */
	uint16_t index;
	bool leaving; /* it gets nothing more, but its last feedback is still awaited */
	struct ue_resources resources;

	/* Feedback keeps the order of its PDSCHs, so only the latest group can still grow. */
	int64_t ack_subslot; /* from slot 0 */
	uint8_t ack_group;
	struct slot pucch_slot; /* the latest for which its PUCCHs have been listed */

	struct slot heard;	 /* the latest slot in which it was */
	struct slot awake_until; /* by its inactivity timer, from the DCIs that it is known to have
				    had */

	uint64_t granted_bytes; /* in all new uplink blocks so far */
	uint64_t reported_mark; /* `granted_bytes` at the block that had the latest BSR */

	struct slot csi_slot; /* of its latest report, or of one that has been asked for */
	struct downlink_sight downlink;
	struct power_loop pusch_power, pucch_power;
	bool at_full_power; /* by its latest headroom report */
	struct uplink_sight uplink;
	struct ue_link link[DIRECTIONS];
};

static inline const struct route *ue_route(const struct ue *ue, enum direction direction,
					   uint32_t bearer)
{
	return &ue->group->routes[direction][bearer];
}

/* That of the bearer to be served next. */
static inline const struct route *ue_lead_route(const struct ue *ue, enum direction direction)
{
	return ue_route(ue, direction, ue->link[direction].lead);
}

/* TS 38.214 5.1 and 6.1: a UE's transmissions follow each other in the order of their DCIs. */
static inline bool ue_is_free_from(const struct ue *ue, enum direction direction, struct slot slot,
				   uint32_t symbol)
{
	return ue->link[direction].busy_until <= slot.count * SLOT_SYMBOLS + symbol;
}

static inline const struct dedicated_config *ue_radio(const struct ue *ue)
{
	return ue->group->dedicated;
}

static inline bool ue_is_awake(const struct ue *ue, struct slot slot)
{
	return drx_is_on_duration(ue_radio(ue), &ue->resources, slot) ||
	       slot_before(slot, ue->awake_until);
}

/* Whether the slot has, or may have, an occasion of its semi-persistent grant. */
static inline bool ue_has_occasion(const struct ue *ue, enum direction direction, struct slot slot)
{
	const struct standing *standing = &ue->link[direction].standing;

	return ue->resources.cs_rnti && standing->state >= STANDING_ACTIVATED &&
	       slot_is_due(slot, standing->when) && !slot_before(slot, standing->first);
}

/* The outer loops' offsets were from the reports, so they go with them. */
static inline void ue_distrust_reports(struct ue *ue, float sinr_db, bool is_close)
{
	sight_distrust(&ue->downlink, sinr_db, is_close);
	for (size_t bearer = 0; bearer < CONFIG_MAX_BEARERS; bearer++)
		ue->link[DOWNLINK].flows[bearer].loop_db[0] = 0;
}

/* With thousands of UEs, one whose turn comes has long left the cache. */
static inline void ue_prefetch(const struct ue *ue)
{
	slab_prefetch(ue, offsetof(struct ue, uplink.gap_db));
}

static inline void ue_prefetch_link(const struct ue_link *link)
{
	slab_prefetch(link, offsetof(struct ue_link, flows[1]));
	slab_prefetch(&link->stats,
		      offsetof(struct ue_link, harq.block[1]) - offsetof(struct ue_link, stats));
}
