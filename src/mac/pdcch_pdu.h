/* The PDCCH PDUs of DL_TTI and UL_DCI requests. */
#pragma once

#include "mac/requests.h"

/* The DCIs that have not been sent, in PDUs of up to 8 for each CORESET and occasion. */
void pdcch_pdu_add_grants(struct p7_dl_request *request, const struct requests *requests,
			  const struct slot_result *result, enum direction direction);

void pdcch_pdu_add_preemption(struct p7_dl_request *request, const struct carrier *carrier,
			      const struct preemption_indication *preemption);
