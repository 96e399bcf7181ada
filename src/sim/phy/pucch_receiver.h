/* The cell's PUCCH receiver, for formats 0, 2 and 3. */
#pragma once

#include "sim/air/ul_indications.h"
#include "sim/ue/sim_ue.h"

/* Receives a PUCCH into UCI.indication. `ue` is NULL if no UE has the PDU's RNTI. */
void pucch_receiver_run(struct sim_ue *ue, struct slot slot, const struct air_pucch *pucch,
			struct ul_indications *indications);

/* The parts of a UE that this receiver needs. */
struct pucch_source {
	struct sim_context *context;
	const struct transmitter *transmitter;
	struct fading *fading;
	struct rng *rng;
	const struct sim_ue_uci *sent; /* NULL unless it has sent just what the PDU describes */
};

/* The same for a UE that is not attached. */
void pucch_receiver_run_from(const struct pucch_source *source, struct slot slot,
			     const struct air_pucch *pucch, struct ul_indications *indications);

/* The random payload of a false detection. */
struct bits pucch_receiver_guess(uint32_t count, struct rng *rng);

/* The HARQ-ACK bits that differ. DTX counts as NACK on both sides. */
uint32_t pucch_receiver_errors(const struct bits *sent, const struct bits *decoded);
