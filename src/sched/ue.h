/* All that the scheduler keeps of one UE. */
#pragma once

#include "sched/group.h"
#include "sched/harq.h"
#include "sched/power.h"
#include "sched/sight.h"
#include "stats/stats.h"

/* One bearer in one direction. */
struct ue_flow {
	uint32_t backlog_bytes;
	float loop_db[3]; /* the outer loops' offsets: alone, and in a pair of UEs or of codewords
			   */
	uint16_t usual_bytes; /* uplink: what its latest small packet took */
	int64_t oldest_ns;
	struct slot last_led; /* so that bearers of equal priority take turns */
};

struct ue_link {
	uint8_t waiting;	 /* the bearers with a backlog, as a mask */
	uint8_t lead;		 /* the one of them to be served next */
	int64_t busy_until;	 /* the end of its latest PDSCH or PUSCH, in symbols from slot 0 */
	struct slot last_served; /* the end of its latest turn */
	double served;		 /* see policy_served() */
	struct ue_flow flows[CONFIG_MAX_BEARERS];
	struct harq harq;
	struct ue_link_stats stats;
};

struct ue {
	const struct group *group; /* NULL while the seat is free */
	uint16_t index;
	bool leaving; /* it gets nothing more, but its last feedback is still awaited */
	struct seat seat;

	/* Feedback keeps the order of its PDSCHs, so only the latest group can still grow. */
	int64_t ack_subslot; /* from slot 0 */
	uint8_t ack_group;
	struct slot pucch_slot; /* the latest for which its PUCCHs have been listed */

	uint64_t granted_bytes; /* in all new uplink blocks so far */
	uint64_t reported_mark; /* `granted_bytes` at the block that had the latest BSR */

	struct slot csi_slot; /* of its latest report, or of one that has been asked for */
	struct downlink_sight downlink;
	struct uplink_sight uplink;
	struct power_loop pusch_power, pucch_power;
	bool at_full_power; /* by its latest headroom report */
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

static inline const struct radio *ue_radio(const struct ue *ue)
{
	return ue->group->radio;
}
