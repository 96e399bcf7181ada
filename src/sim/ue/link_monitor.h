/* How a connected UE notices that the cell does not hear it, and tries random access by C-RNTI. */
#pragma once

#include "sim/ue/random_access.h"
#include "sim/ue/sim_ue.h"

struct link_monitor {
	uint64_t serial;	     /* of the UE's latest uplink TB */
	uint32_t sr_count;	     /* SR_COUNTER, TS 38.321 5.4.4 */
	struct slot sr_allowed_from; /* by sr-ProhibitTimer */
	struct slot connected;
};

enum link_verdict {
	LINK_HOLDS,
	LINK_SR_FAILED, /* sr-TransMax SRs have had no answer, and random access has begun */
	LINK_FAILED,	/* so has random access */
};

/* Call it as each slot begins. */
enum link_verdict link_monitor_run(struct link_monitor *monitor, struct sim_ue *ue,
				   struct ra_ue *ra_ue, struct slot slot);
