/* The cell's receiver of sounding signals. */
#pragma once

#include "sim/outbox.h"
#include "sim/ue/terminal.h"

/* Reports the SNR of each block. `terminal` is NULL if no UE has the PDU's RNTI. */
void srs_receiver_run(struct terminal *terminal, const struct carrier *carrier, struct slot slot,
		      const struct p7_srs *pdu, struct outbox *outbox);
