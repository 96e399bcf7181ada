/* What a UE makes of a DCI in CORESET 0 or of a response's grant, from its bits and SIB1 alone. */
#pragma once

#include "nr/common.h"
#include "nr/rar.h"
#include "sim/ue_grant.h"

/* It must not be copied, because `grant.row` points into it. */
struct common_grant {
	struct ue_grant grant;
	struct tdra tdra;
};

/* Both return false if the UE cannot use it. `slot` is that of the DCI or of the response. */
bool common_grant_read(const struct common_channels *common, enum common_kind kind,
		       struct slot slot, const struct air_dci *dci, struct common_grant *read);
bool common_grant_read_response(const struct common_channels *common, struct slot slot,
				const struct rar *response, struct common_grant *read);
