/* Why a UE is not getting more. */
#pragma once

#include "nr/slot.h"
#include "sched/ue/cause.h"

enum {
	CAUSE_MEMORY_MS = 200
};

/* Of one direction. */
struct explanation {
	uint32_t causes; /* a mask of the limiting causes that hold, or did within that memory */
	uint64_t waiting_bytes;
	uint32_t rivals; /* the other UEs that wait */
	float sinr_db;	 /* as the cell estimates it, for a single layer */
	uint8_t mcs, harq_busy;
};
