/* One uplink grant: its timing, its allocation, its codewords and its UCI. */
#pragma once

#include "sched/grant/grant.h"

struct pusch_request {
	struct ue *ue;
	const struct bearer *bearer;
	const struct harq_tb *retx; /* NULL for new data */
	uint8_t tdra_index;
	bool wants_csi;
	bool is_early;		   /* a later PDCCH grants its slot too */
	bool is_last;		   /* no other PUSCH will want the rest of its slot */
	const struct pdcch *pdcch; /* a mini-slot's own, or NULL for one at the slot's start */
};

/* NULL, with nothing changed, if the UE cannot obey it or there is no room. */
const struct grant *pusch_grant(const struct grant_maker *grants,
				const struct pusch_request *request);

/* The longest run of PRBs that it could have, with those of a PUCCH that it would replace. */
uint32_t pusch_widest_prbs(const struct grant_maker *grants, const struct pusch_request *request);
