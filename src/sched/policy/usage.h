/* Who has had the cell's shared resources: lately, for `explain`, and in all, for round robin. */
#pragma once

#include "sched/result/result.h"
#include "sched/ue/ue.h"

enum {
	USAGE_WINDOW_MS = CAUSE_MEMORY_MS / 2 /* the present window and the one before it count */
};

/* Each resource in its own unit: PRBs times symbols, CCEs, and HARQ-ACKs. */
struct recent_use {
	uint32_t window;
	uint32_t amounts[2][SHARED_RESOURCES]; /* in that window, and in the one before */
};

struct ue_usage {
	int64_t turn; /* round robin: the PRB symbols that it counts as having had */
	struct recent_use recent;
};

struct usage {
	const struct cell_params *params;
	const struct slot_clock *clock;
	struct ue *ues;

	uint32_t window;
	int64_t turn[DIRECTIONS]; /* the highest at which a UE has been served */
	struct recent_use offered[DIRECTIONS];
	struct recent_use services[DIRECTIONS][CONFIG_MAX_SERVICES];
	struct ue_usage by_ue[CONFIG_MAX_UES][DIRECTIONS];
};

/* What data could use of the present slot. */
void usage_offer(struct usage *usage, enum direction direction, uint32_t prb_symbols);

void usage_charge_prbs(struct usage *usage, uint32_t ue_index, const struct bearer *bearer,
		       uint32_t prb_symbols);

/* Charges the CCEs and HARQ-ACKs of the grants that have not been sent yet. */
void usage_charge_control(struct usage *usage, const struct slot_result *result);

/* The direction under which a use is kept. Both share the control channels, so those have one. */
enum direction usage_account(enum shared_resource resource, enum direction direction);

uint64_t usage_lately(const struct usage *usage, const struct recent_use *use,
		      enum shared_resource resource);
