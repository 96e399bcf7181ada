/* What waits on a UE's bearers in one direction, which of them goes next, and what it has had. */
#pragma once

#include <math.h>

#include "sched/backlog/rate_limit.h"
#include "sched/ue/ue.h"

struct bearer_backlog {
	uint32_t bytes;
	uint16_t usual_packet_bytes; /* uplink: what its latest small packet took */
	uint16_t foreseen_bytes;     /* uplink: of `bytes`, what no BSR can take back */
	int64_t oldest_ns;
	struct rate_limit rates;
	struct slot last_led; /* so that bearers of equal priority take turns */
};

struct backlog {
	uint16_t waiting;    /* the bearers that have data, as a mask */
	uint8_t lead;	     /* the one of them to be served next */
	bool seeks_cg_phase; /* uplink: every slot is granted, to see in which the packets come */
	uint16_t with_gbr, with_mbr; /* masks of the bearers that have rates of their own */

	/*
	 * The moving average of the bytes served. That decays alike for all UEs, so it is kept as
	 * the log2 of what it would have been at time 0, which changes only when the UE is served.
	 */
	double served_log2;

	struct bearer_backlog bearers[CONFIG_MAX_BEARERS];

	/* Uplink: a running sum of the bytes granted, and what it was at each TB and at the latest
	 * BSR. */
	uint64_t granted_bytes, granted_at_bsr, granted_at_tb[HARQ_PROCESSES];
	struct slot last_tb; /* uplink: when the latest was granted */
	uint32_t bsr_due;    /* a mask of the processes whose TB came after periodicBSR-Timer */

	struct bit_rates own_rates[CONFIG_MAX_BEARERS]; /* in place of their services' */
};

/* The bearers that have data, as masks, by what their GBR, MBR and probing allow now. */
struct backlog_gates {
	uint32_t open;
	uint32_t below_gbr;
	int64_t next_change_ns; /* INT64_MAX for never */
};

void backlog_attach(struct ue *ue);

/*
 * Each bearer that the old class had too keeps its backlog, but not its own rates. The caller tells
 * the observer.
 */
void backlog_follow_class(struct ue *ue, const struct ue_class *old);

/* A rate of 0 is left to the service. */
void backlog_set_rates(struct ue *ue, const struct bearer *bearer, struct bit_rates rates);

/* Those bearers of a mask that may be in this one's TBs. One with an MBR is accounted apart. */
static inline uint32_t backlog_companions(const struct ue *ue, const struct bearer *bearer,
					  uint32_t bearers)
{
	return bearers & ~(ue->backlog[bearer->direction]->with_mbr & ~(1U << bearer->index));
}

static inline bool backlog_has_data(const struct ue *ue, enum direction direction,
				    uint32_t bearer_index)
{
	return ue->backlog[direction]->waiting >> bearer_index & 1;
}

static inline const struct bearer *backlog_lead(const struct ue *ue, enum direction direction)
{
	return ue_bearer(ue, direction, ue->backlog[direction]->lead);
}

static inline void backlog_prefetch(const struct ue *ue, enum direction direction)
{
	slab_prefetch(ue->backlog[direction], offsetof(struct backlog, bearers[1]));
}

/* `bytes` includes the headers. */
void backlog_set(struct ue *ue, const struct bearer *bearer, uint32_t bytes, int64_t oldest_ns);

/* The same for several uplink bearers at once: those of the mask. */
void backlog_set_uplink(struct ue *ue, uint32_t bearers, const uint32_t bytes[CONFIG_MAX_BEARERS]);

/* An uplink packet is thought to have arrived. All such bytes together stay within `most_bytes`. */
void backlog_foresee(struct ue *ue, uint32_t index, uint32_t bytes, uint32_t most_bytes);

/* While this is on, the configured grant's bearer counts as having a packet whenever it is set. */
void backlog_seek_cg_phase(struct ue *ue, bool is_on);

struct backlog_gates backlog_gates(const struct ue *ue, enum direction direction);

/* Makes the most important bearer of a mask the lead; among equals, the one that waited longest. */
const struct bearer *backlog_choose_lead(struct ue *ue, enum direction direction, uint32_t bearers);

/* What the UE's next TB should hold. */
uint32_t backlog_tb_bytes(const struct ue *ue, enum direction direction);

/* A new TB of this size has been granted to the bearer and its equals. */
void backlog_serve(struct ue *ue, const struct bearer *bearer, uint32_t bytes);

/*
 * The link has lost so much of its rate that it was cut off. What it was served counts at the new
 * rate, or proportional fair would keep it waiting until its old throughput has decayed.
 */
static inline void backlog_scale_served(struct ue *ue, enum direction direction, float share)
{
	ue->backlog[direction]->served_log2 += (double)log2f(share);
	ue_changed(ue, direction);
}
