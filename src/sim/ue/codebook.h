/* The dynamic HARQ-ACK codebook of one serving cell, TS 38.213 9.1.3. */
#pragma once

#include "nr/bits.h"
#include "nr/pucch.h"

/* A DCI that the UE has detected or a semi-persistent occasion, and what became of its PDSCH. */
struct assignment {
	int64_t occasion; /* the symbol at which its feedback's slot or sub-slot begins */
	uint8_t dai, resource;
	bool per_group; /* it belongs to the second sub-codebook */
	bool lacks_dci; /* its bit comes after all others */
	uint8_t acks;	/* bit g is group g; without groups, bit 0 is the block */
};

/* A zeroed one is empty. */
struct codebook {
	struct assignment ring[2 * HARQ_PROCESSES];
	uint64_t count;
	int64_t last_occasion;
};

struct codebook_report {
	struct bits bits; /* 1 is ACK; none without an assignment */
	uint8_t resource; /* the indicator of the last DCI, or PUCCH_SPS_RESOURCE */
};

/* Takes DCIs in their order. The result is for setting `acks`, until the feedback is due. */
struct assignment *codebook_add(struct codebook *codebook, struct assignment assignment);

/* `totals` is NULL, or has an uplink grant's DAI for each sub-codebook. */
struct codebook_report codebook_report(const struct codebook *codebook, int64_t occasion,
				       uint32_t max_groups, const uint32_t totals[2]);
