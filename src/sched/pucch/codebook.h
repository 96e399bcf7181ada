/* A dynamic HARQ-ACK codebook, TS 38.213 9.1.3: the DCIs that one UE answers in one sub-slot. */
#pragma once

#include "nr/pucch.h"

/* What a position may answer in place of a HARQ process. */
enum {
	CODEBOOK_SPS_RELEASE = HARQ_PROCESSES,
	CODEBOOK_NOTHING, /* an SPS occasion for which there was no process */
};

/* The sub-codebook of whole TBs, and after it that of CBGs. */
enum sub_codebook {
	SUB_CODEBOOK_TBS,
	SUB_CODEBOOK_CBGS,
	SUB_CODEBOOKS,
};

struct codebook {
	uint16_t ue_index;
	uint8_t subslot;
	uint8_t pri; /* or PUCCH_SPS_RESOURCE */
	bool is_answered;
	int64_t ready_halves; /* when the UE knows all its bits, in half symbols from slot 0 */
	bool has_sps;	      /* an SPS PDSCH, whose bit comes last */
	uint8_t sps_id;
	uint8_t count[SUB_CODEBOOKS];
	uint8_t ids[SUB_CODEBOOKS][HARQ_PROCESSES]; /* HARQ processes, in the order of their DAIs */
};

/* What a received codebook says of each position. */
struct codebook_answers {
	bool is_heard;
	uint8_t dci_count;
	uint8_t count;
	struct codebook_answer {
		uint8_t id;
		uint8_t acked_cbgs; /* bit 0 for a whole TB */
	} list[SUB_CODEBOOKS * HARQ_PROCESSES + 1];
};

static inline uint32_t codebook_bits(const struct codebook *codebook,
				     const struct dedicated_config *dedicated)
{
	return codebook->has_sps + codebook->count[SUB_CODEBOOK_TBS] +
	       (uint32_t)codebook->count[SUB_CODEBOOK_CBGS] * dedicated->pxsch[DOWNLINK].cbgs;
}

/* Adds a DCI's position, and returns its counter DAI. */
uint32_t codebook_add(struct codebook *codebook, bool has_cbgs, uint32_t id, int64_t ready_halves);

/* `bits` is NULL if nothing came. A codebook of the wrong length is not heard, and never misread.
 */
void codebook_read(struct codebook *codebook, const struct dedicated_config *dedicated,
		   const struct bits *bits, struct codebook_answers *answers);
