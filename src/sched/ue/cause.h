/* The limiting causes: why a UE is not getting more. */
#pragma once

enum {
	CAUSE_MEMORY_MS = 200
};

/* What UEs compete for. */
enum shared_resource {
	RESOURCE_PRBS,
	RESOURCE_PDCCH,
	RESOURCE_PUCCH,
	SHARED_RESOURCES,
};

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
