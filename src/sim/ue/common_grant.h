/* A grant as a UE reads it from a DCI in CORESET 0 or from a RAR, knowing only SIB1. */
#pragma once

#include "nr/common.h"
#include "nr/rar.h"
#include "sim/air/ue_grant.h"

/* It must not be copied, because `grant.tdra` points into it. */
struct common_grant {
	struct ue_grant grant;
	struct tdra tdra;
};

/* Both return false if the UE cannot use the grant. `slot` is that of the DCI or of the RAR. */
bool common_grant_read(const struct common_channels *common, enum common_kind kind,
		       struct slot slot, const struct air_dci *dci, struct common_grant *read);
bool common_grant_read_rar(const struct common_channels *common, struct slot slot,
			   const struct rar *rar, struct common_grant *read);
