/* The cell's PUSCH receiver for one UE. It knows only what the PDU says, and what it hears. */
#pragma once

#include "sim/outbox.h"
#include "sim/ue/terminal.h"

/* A zeroed one is ready. */
struct pusch_receiver {
	struct pusch_process {
		struct soft_buffer soft;
		uint64_t serial; /* of the UE's block that `soft` has heard */
		uint32_t round;
	} processes[HARQ_PROCESSES];
};

void pusch_receiver_free(struct pusch_receiver *receiver);

/* Reports its UCI, each codeword's CRC, and the data that passed. Without a UE, both pointers are
 * NULL. */
void pusch_receiver_run(struct pusch_receiver *receiver, struct terminal *terminal,
			struct slot slot, const struct air_pusch *pusch, struct outbox *outbox);

/* `decoded` is empty if the block has failed. Returns NULL if the indication is full. */
struct p7_crc_pdu *pusch_receiver_report(struct outbox *outbox, const struct p7_pusch *pdu,
					 struct p7_quality quality, struct p7_bytes decoded);
