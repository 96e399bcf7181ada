/* CORESETs, search spaces and PDCCH candidates, TS 38.213 10.1. */
#pragma once

#include "nr/prb.h"

enum {
	PDCCH_LEVELS = 5, /* aggregation levels 1, 2, 4, 8 and 16; arrays go by their log2 */
	PDCCH_MAX_CANDIDATES = 8,
	PDCCH_CCE_REGS = 6,
	PDCCH_CCE_BITS = 108,
	PDCCH_CRC_BITS = 24,
	PDCCH_HASHES = 3, /* a CORESET's id modulo 3 selects the multiplier A */
	PDCCH_HASH_MODULUS = 65537,
};

struct coreset {
	uint8_t id;
	struct prb_run prbs; /* in steps of 6 PRBs on the carrier's grid */
	uint8_t symbols;
	bool interleaved;
	uint8_t bundle_regs; /* 6 unless interleaved */
	uint8_t interleaver_rows;
	uint16_t shift;
};

/* A search space, monitored in every slot in which its symbols are downlink. */
struct search_space {
	uint8_t id;
	uint8_t coreset; /* an index into the UE's CORESETs, not an id */
	bool common;
	bool fallback;		/* DCI 0_0 and 1_0, in place of 0_1 and 1_1 */
	uint16_t start_symbols; /* a mask */
	uint8_t candidates[PDCCH_LEVELS];
};

/* monitoringCapabilityConfig: what the limits on blind decodes and CCEs apply to. */
enum pdcch_monitoring {
	MONITORING_BY_SLOT,
	MONITORING_BY_SPAN, /* Release 16, at 15 and 30 kHz */
};

/* Monitored PDCCH candidates, one for each DCI size, and their non-overlapped CCEs. */
struct pdcch_effort {
	uint32_t decodes, cces;
};

struct pdcch_effort pdcch_slot_limit(uint32_t mu);
/* For spans that start at this mask of symbols, symbol 0 among them. Zeros if there is no such UE.
 */
struct pdcch_effort pdcch_span_limit(uint32_t mu, uint16_t start_symbols);

static inline uint32_t coreset_cces(const struct coreset *coreset)
{
	return (uint32_t)coreset->prbs.count * coreset->symbols / PDCCH_CCE_REGS;
}

/* The PRBs of `level` CCEs from `first_cce`: the CCE-to-REG mapping, TS 38.211 7.3.2.2. */
struct prb_set coreset_cce_prbs(const struct coreset *coreset, uint32_t first_cce, uint32_t level);

/* The factor of the hash Y that all RNTIs share in one slot. */
uint32_t pdcch_hash_factor(uint32_t coreset_id, uint32_t slot_in_frame);

static inline uint32_t pdcch_hash_by(uint16_t rnti, uint32_t factor)
{
	return rnti * factor % PDCCH_HASH_MODULUS;
}

/* The hash Y of a UE-specific search space; a common one has 0. */
static inline uint32_t pdcch_hash(uint16_t rnti, uint32_t coreset_id, uint32_t slot_in_frame)
{
	return pdcch_hash_by(rnti, pdcch_hash_factor(coreset_id, slot_in_frame));
}

/* The first CCE of a candidate. `level` is at most `cces`. */
static inline uint32_t pdcch_first_cce(uint32_t hash, uint32_t cces, uint32_t level,
				       uint32_t candidate, uint32_t candidates)
{
	return level * ((hash + candidate * cces / (level * candidates)) % (cces / level));
}
