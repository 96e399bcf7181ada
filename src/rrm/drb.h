/* What a CU's 5QI and S-NSSAI make of a DRB. */
#pragma once

#include "rrm/profiles.h"

/* The DRB's service, with its slice, and with its 5QI's figures if the file lists none for it. */
enum profile_verdict drb_service(const struct cell_config *config, const struct drb_request *drb,
				 struct service_config *service);

uint8_t drb_lcg(const struct cell_config *config, uint8_t service_index,
		const struct service_config *service);
