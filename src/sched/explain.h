/* Why a UE is not getting more. */
#pragma once

#include "nr/slot.h"
#include "sched/ue/cause.h"

/* The shared resource for want of which a UE's data has waited, and who has had most of it. */
struct bottleneck {
	bool exists;
	enum shared_resource resource;
	uint8_t service;
	uint16_t rnti;
	float service_share, ue_share, own_share; /* of what all UEs have had, 0 to 1 */
};

/* Of one direction. */
struct explanation {
	uint32_t causes; /* a mask of the limiting causes that hold, or did within that memory */
	uint64_t waiting_bytes;
	uint32_t rivals; /* the other UEs that wait */
	float sinr_db;	 /* as the cell estimates it, for a single layer */
	uint8_t mcs, harq_busy;
	float prb_load; /* the share of the cell's PRBs that has been in use, 0 to 1 */
	struct bottleneck bottleneck;

	/* The service of its next bearer, of one at its MBR, and the slice at its maximum. */
	uint8_t service, capped_service, capped_slice;
};
