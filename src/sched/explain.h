/* Why a UE is not getting more. */
#pragma once

#include "nr/slot.h"

enum hindrance {
	HINDRANCE_NO_DATA,
	HINDRANCE_ASLEEP,
	HINDRANCE_NO_HARQ,
	HINDRANCE_MAXIMUM_RATE,
	HINDRANCE_SLICE_LIMIT,
	HINDRANCE_NO_PDCCH,
	HINDRANCE_NO_PUCCH,
	HINDRANCE_POOR_CHANNEL,
	HINDRANCE_OTHERS,
	HINDRANCES,
};

enum {
	HINDRANCE_MEMORY_MS = 200
};

/* Of one direction. */
struct explanation {
	uint32_t hindrances; /* a mask of those that hold, or did within that memory */
	uint64_t waiting_bytes;
	uint32_t rivals; /* the other UEs that wait */
	float sinr_db;	 /* as the cell judges it, for a single layer */
	uint8_t mcs, harq_busy;
};
