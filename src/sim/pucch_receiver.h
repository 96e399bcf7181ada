/* The cell's PUCCH receiver, for formats 0, 2 and 3. */
#pragma once

#include "sim/outbox.h"
#include "sim/ue/terminal.h"

/* Reports what it makes of the resource. `terminal` is NULL if no UE has the PDU's RNTI. */
void pucch_receiver_run(struct terminal *terminal, struct slot slot, const struct air_pucch *pucch,
			struct outbox *outbox);

/* A UE as this receiver meets it. */
struct pucch_source {
	struct truth *truth;
	const struct transmitter *transmitter;
	struct fading *fading;
	struct rng *rng;
	const struct terminal_uci *sent; /* NULL unless it has sent just what the PDU describes */
};

/* The same for a UE without a seat. */
void pucch_receiver_run_from(const struct pucch_source *source, struct slot slot,
			     const struct air_pucch *pucch, struct outbox *outbox);

/* What a receiver takes a word for when it is mistaken. */
struct bits pucch_receiver_guess(uint32_t count, struct rng *rng);

/* The HARQ-ACK bits that differ. Silence stands for NACK on both sides. */
uint32_t pucch_receiver_errors(const struct bits *sent, const struct bits *heard);
