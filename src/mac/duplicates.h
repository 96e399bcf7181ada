/*
 * Duplicate detection for uplink TBs. A UE that has missed every DCI of a TB sees no toggle in the
 * next TB's NDI, and if the size fits it sends its old TB again: TS 38.321 5.4.2.1.
 */
#pragma once

#include "fapi/p7.h"

/* The latest TB that arrived on one HARQ process. A zeroed one matches none. */
struct last_tb {
	uint32_t size;
	uint32_t digest; /* of its first bytes, which have the RLC's and the packet's headers */
	bool ndi;
};

/* Whether the TB repeats the last one. It is the last one afterwards. */
bool duplicates_check(struct last_tb *last, bool ndi, struct p7_bytes tb);
