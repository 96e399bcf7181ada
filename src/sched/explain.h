/* Why a UE is not getting more. */
#pragma once

#include "nr/slot.h"

enum limiting_cause {
	CAUSE_NO_DATA,
	CAUSE_ASLEEP,
	CAUSE_NO_HARQ,
	CAUSE_MAXIMUM_RATE,
	CAUSE_SLICE_LIMIT,
	CAUSE_NO_PDCCH,
	CAUSE_NO_PUCCH,
	CAUSE_POOR_CHANNEL,
	CAUSE_OTHERS,
	LIMITING_CAUSES,
};

enum {
	CAUSE_MEMORY_MS = 200
};

/* Of one direction. */
struct explanation {
	uint32_t causes; /* a mask of those that hold, or did within that memory */
	uint64_t waiting_bytes;
	uint32_t rivals; /* the other UEs that wait */
	float sinr_db;	 /* as the cell judges it, for a single layer */
	uint8_t mcs, harq_busy;
};
