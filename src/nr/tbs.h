/* Transport blocks (TBs): their size (TBS), their code blocks, and code block groups (CBGs). */
#pragma once

#include "nr/mcs.h"

enum {
	TBS_MAX_RES_PER_PRB = 156,
	CBG_MAX = 8,
	TBS_MAX_BYTES = 159749, /* 273 PRBs of 4 layers at the highest MCS */
};

/* The REs of a PRB that count towards the TBS, TS 38.214 5.1.3.2, step 1. */
static inline uint32_t tbs_res_per_prb(uint32_t symbols, uint32_t dmrs_res, uint32_t overhead_res)
{
	uint32_t all = 12 * symbols, lost = dmrs_res + overhead_res;

	return all > lost ? MIN(all - lost, (uint32_t)TBS_MAX_RES_PER_PRB) : 0;
}

/* The TBS for `res` REs on each layer, TS 38.214 5.1.3.2, steps 2 to 4. */
uint32_t tbs_bits(struct mcs mcs, uint32_t res, uint32_t layers);

struct code_blocks {
	uint8_t base_graph; /* 1 or 2 */
	uint16_t count;
	uint16_t bits; /* of each, with its CRC and without filler */
};

/* Base graph selection and code block segmentation, TS 38.212 7.2.2 and 5.2.2. */
struct code_blocks tbs_code_blocks(uint32_t size_bits, struct mcs mcs);

/* The LDPC code of one code block. */
struct ldpc_sizes {
	uint32_t input_bits;	  /* K, with filler */
	uint32_t coded_bits;	  /* the circular buffer, without filler */
	uint32_t systematic_bits; /* of those */
};

/* TS 38.212 5.2.2 and 5.4.2.1. The buffer holds at most `limit_bits`, unless that is 0. */
struct ldpc_sizes tbs_ldpc_sizes(uint32_t size_bits, struct code_blocks code_blocks,
				 uint32_t limit_bits);

/* TBS_LBRM of TS 38.212 5.4.2.1, which limits the soft buffer. */
uint32_t tbs_lbrm_bits(uint32_t bwp_prbs, uint32_t max_layers, bool qam256);

/* The code blocks of a CBG, TS 38.214 5.1.7.1. A TB has min(max_cbgs, code_blocks) CBGs. */
struct cbg_span {
	uint16_t first, count;
};

struct cbg_span cbg_span(uint32_t code_blocks, uint32_t max_cbgs, uint32_t cbg);

/* The code blocks in a mask of CBGs, where bit g is CBG g. */
uint32_t cbg_code_block_count(uint32_t code_blocks, uint32_t max_cbgs, uint32_t cbgs);

/* An upper bound on the bits of a TB's code blocks, with their CRCs, under either base graph. */
static inline uint32_t tbs_most_coded_bits(uint32_t size_bits)
{
	return size_bits + size_bits / 128 + 64;
}
