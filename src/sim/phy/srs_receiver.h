/* The cell's SRS receiver. */
#pragma once

#include "sim/air/ul_indications.h"
#include "sim/ue/sim_ue.h"

/* Reports the SNR of each PRB. `ue` is NULL if no UE has the PDU's RNTI. */
void srs_receiver_run(struct sim_ue *ue, const struct carrier *carrier, struct slot slot,
		      const struct p7_srs *pdu, struct ul_indications *indications);
