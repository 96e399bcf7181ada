/* The cell's receiver for the UCI on a PUSCH. */
#pragma once

#include "sim/air/ul_indications.h"
#include "sim/ue/sim_ue.h"

/* The effect of UCI on the data of each codeword. */
struct uci_impact {
	struct losses losses[2];
	bool displaced[2]; /* its bits are not where the receiver looks for them */
};

/* Reports what the PDU asks for. `ue` is NULL if the RNTI is no UE's. */
struct uci_impact uci_receiver_run(struct sim_ue *ue, struct slot slot,
				   const struct air_pusch *pusch,
				   struct ul_indications *indications);
