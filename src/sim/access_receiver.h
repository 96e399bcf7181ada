/* The cell's receivers for UEs without a seat, several of which may send the same thing at once. */
#pragma once

#include "sim/lobby.h"

/* With the preambles of `faults.preambles`. */
void access_receiver_run_prach(struct lobby *lobby, struct slot slot, struct outbox *outbox);

/* Both are for any PDU whose RNTI has no seat. */
void access_receiver_run_pusch(const struct lobby *lobby, struct slot slot,
			       const struct air_pusch *pusch, struct outbox *outbox);
void access_receiver_run_pucch(const struct lobby *lobby, struct slot slot,
			       const struct air_pucch *pucch, struct outbox *outbox);
