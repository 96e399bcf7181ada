/* The cell's receiver for the UCI on a PUSCH. */
#pragma once

#include "sim/outbox.h"
#include "sim/ue/terminal.h"

/* What the UCI has done to the data of each codeword. */
struct uci_toll {
	struct losses losses[2];
	bool displaced[2]; /* its bits are not where the receiver looks for them */
};

/* Reports what the PDU asks for. `terminal` is NULL if the RNTI is no UE's. */
struct uci_toll uci_receiver_run(struct terminal *terminal, struct slot slot,
				 const struct air_pusch *pusch, struct outbox *outbox);
