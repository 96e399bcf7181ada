/* The Type-2 (dynamic) HARQ-ACK codebook of one serving cell, TS 38.213 9.1.3. */
#pragma once

#include "nr/bits.h"
#include "nr/pucch.h"

/* A detected DCI or an SPS occasion, and the HARQ-ACK of its PDSCH. */
struct assignment {
	int64_t occasion; /* the symbol at which its feedback's slot or sub-slot begins */
	uint8_t dai, resource;
	bool per_cbg;	/* it belongs to the second sub-codebook */
	bool lacks_dci; /* SPS: its bit comes after all others */
	uint8_t acks;	/* bit g is CBG g; without CBGs, bit 0 is the TB */
};

/* A zeroed struct is empty. */
struct ue_codebook {
	struct assignment ring[2 * HARQ_PROCESSES];
	uint64_t count;
	int64_t last_occasion;
};

struct ue_codebook_report {
	struct bits bits; /* 1 is ACK; none without an assignment */
	uint8_t resource; /* the PRI of the last DCI, or PUCCH_SPS_RESOURCE */
};

/* Adds DCIs in their order. The caller may set the result's `acks` until the feedback is due. */
struct assignment *ue_codebook_add(struct ue_codebook *codebook, struct assignment assignment);

/* `totals` is NULL, or has an uplink grant's DAI for each sub-codebook. */
struct ue_codebook_report ue_codebook_report(const struct ue_codebook *codebook, int64_t occasion,
					     uint32_t max_cbgs, const uint32_t totals[2]);
