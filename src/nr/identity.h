/* What names a cell in its network. */
#pragma once

#include "util/base.h"

struct plmn {
	uint16_t mcc, mnc;
	uint8_t mnc_digits; /* 2 or 3 */
};

struct cell_identity {
	struct plmn plmn;
	uint32_t tac;	  /* 24 bits */
	uint64_t cell_id; /* 36 bits */
};

static inline bool plmn_equal(struct plmn a, struct plmn b)
{
	return a.mcc == b.mcc && a.mnc == b.mnc && a.mnc_digits == b.mnc_digits;
}
