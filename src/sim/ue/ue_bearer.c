#include "sim/ue/ue_bearer.h"

#include "rlc/rlc.h"
#include "rrm/lcp.h"

struct ue_bearer_settings ue_bearer_of_class(const struct config *config, uint32_t class_index,
					     uint32_t bearer)
{
	const struct bearer_config *stated = &config->cell.ue_classes[class_index].bearers[bearer];
	const struct service_config *service = &config->cell.services[stated->service];

	return (struct ue_bearer_settings){
		.config = {.lcid = (uint8_t)(LCID_FIRST_DRB + bearer),
			   .id = (uint8_t)(1 + bearer),
			   .rlc = *rlc_default_config(service->rlc),
			   .channel = lcp_class_channel(
				   &config->cell, &config->cell.ue_classes[class_index], bearer)},
		.service = stated->service,
		.traffic = {[DOWNLINK] = config_traffic(config, class_index, bearer, DOWNLINK),
			    [UPLINK] = config_traffic(config, class_index, bearer, UPLINK)},
	};
}
