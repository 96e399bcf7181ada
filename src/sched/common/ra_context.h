/* One UE's random access, from its RAR to the HARQ-ACK of its Msg4, and the grants on the way. */
#pragma once

#include "sched/common/sender.h"
#include "sched/grid/ul_grid.h"

struct ra_context {
	enum ra_state {
		RA_FREE,
		RA_AWAITS_MSG3,
		RA_NEEDS_MSG3_GRANT,
		RA_AWAITS_CCCH, /* from the CU */
		RA_NEEDS_MSG4,
		RA_AWAITS_ACK,
	} state;
	uint16_t rnti;		 /* the TC-RNTI */
	uint16_t timing_advance; /* as its RAR gives it */
	uint8_t rounds;
	struct slot due;     /* of its Msg3 or its HARQ-ACK */
	struct slot expires; /* ra-ContentionResolutionTimer */
	struct pucch_resource ack;
	struct opaque msg4; /* the MAC PDU: the contention resolution, the CCCH message or both */
	bool is_resolved;   /* the former has gone alone, and `msg4` is the latter */
	bool has_ccch;	    /* the CCCH message has come, if there is to be any */
	struct opaque ccch; /* its subPDU, until that is in `msg4` */
	struct common_allocation msg4_allocation; /* the first, for the same TBS again */
};

/* What those grants are made with. */
struct ra_channels {
	const struct common_sender *sender;
	struct ul_grid *grid;
};

/* The first uplink slot with room, for a RAR's grant or else for a DCI's. */
bool ra_allocate_msg3(const struct ra_channels *channels, const struct ra_context *context,
		      bool in_rar, struct common_allocation *allocation);
struct transmission ra_await_msg3(const struct ra_channels *channels, struct ra_context *context,
				  bool in_rar, const struct common_allocation *allocation);

/* Both are false if there is no room. */
bool ra_grant_msg3_retx(const struct ra_channels *channels, struct ra_context *context);
bool ra_send_msg4(const struct ra_channels *channels, struct ra_context *context);

/* Its Msg3 or its Msg4 has failed. False if that was the last round. */
bool ra_fail_round(struct ra_context *context);
