/* The cell's PUSCH receiver for one UE. It knows only what the PDU says, and what it receives. */
#pragma once

#include "sim/air/ul_indications.h"
#include "sim/ue/sim_ue.h"

/* A zeroed struct is ready. */
struct pusch_receiver {
	struct pusch_process {
		struct soft_buffer soft;
		uint64_t serial; /* of the UE's TB that `soft` holds */
		uint32_t round;
	} processes[HARQ_PROCESSES];
};

void pusch_receiver_free(struct pusch_receiver *receiver);

/*
 * Reports the PUSCH's UCI, each codeword's CRC, and the data that passed. Without a UE, `receiver`
 * and `ue` are NULL.
 */
void pusch_receiver_run(struct pusch_receiver *receiver, struct sim_ue *ue, struct slot slot,
			const struct air_pusch *pusch, struct ul_indications *indications);

/* `decoded` is empty if the TB has failed. Returns NULL if the indication is full. */
struct p7_crc_pdu *pusch_receiver_report(struct ul_indications *indications,
					 const struct p7_pusch *pdu, struct p7_quality quality,
					 struct p7_bytes decoded);
