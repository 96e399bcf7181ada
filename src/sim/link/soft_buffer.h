/*
 * The HARQ soft buffer of one TB: for each code block, which coded bits were received, and how
 * well.
 */
#pragma once

#include "method/extension.h"
#include "nr/tbs.h"
#include "sim/link/footprint.h"
#include "sim/link/word_model.h"

enum {
	SOFT_BUFFER_MAX_CODE_BLOCKS = 160,
	SOFT_BUFFER_RVS = 4,
};

struct soft_code_block;

/* A zeroed struct is empty. It keeps its memory from one TB to the next. */
struct soft_buffer {
	uint32_t tbs_bits; /* 0 while it holds nothing */
	struct code_blocks blocks;
	uint16_t undecoded;
	/* The circular buffer of TS 38.212 5.4.2.1, without its filler bits. */
	uint32_t length, systematic, start[SOFT_BUFFER_RVS];
	struct soft_code_block *code_block;
	uint16_t capacity;
};

/* One transmission of some or all CBGs. */
struct soft_input {
	const struct footprint *footprint;
	const struct exposure *exposure;
	uint32_t rvs;	  /* see soft_buffer_rv() */
	uint8_t max_cbgs; /* 1 if the TB is not divided */
	uint8_t cbg_mask; /* the CBGs that are sent */
	uint8_t replaced; /* a mask of the CBGs whose soft bits are flushed first */

	const struct extension *extension; /* with one, `rvs` has joint words */
	const struct word_model *word_model;
};

/* The same RV for every CBG. */
static inline uint32_t soft_buffer_same_rvs(uint32_t rv)
{
	return rv * 011111111;
}

/* Each CBG has three bits for its RV or joint word. */
static inline uint8_t soft_buffer_rv(uint32_t rvs, size_t cbg)
{
	return (uint8_t)((rvs >> DCI_WORD_BITS * cbg) % RV_WORDS);
}

/*
 * Starts a new TB. `lbrm_bits` is TBS_LBRM, or 0 for no limit. If memory is short, it stays empty.
 */
void soft_buffer_start(struct soft_buffer *buffer, uint32_t tbs_bits, struct code_blocks blocks,
		       uint32_t lbrm_bits);
void soft_buffer_free(struct soft_buffer *buffer);

/*
 * Soft-combines a transmission, and decodes the code blocks that still lack it. A code block with
 * punctured bits fails until they are flushed or erased.
 */
void soft_buffer_receive(struct soft_buffer *buffer, const struct soft_input *input,
			 const struct information *information, struct fading *fading,
			 struct rng *rng);

/* Removes the symbols `exposure->erased` from the latest input. It decodes nothing. */
void soft_buffer_erase(struct soft_buffer *buffer, const struct soft_input *input,
		       const struct information *information, struct fading *fading);

bool soft_buffer_has_code_block(const struct soft_buffer *buffer, uint32_t code_block);

/* The mask of the CBGs whose code blocks are all decoded. */
uint32_t soft_buffer_decoded_cbgs(const struct soft_buffer *buffer, uint32_t max_cbgs);

static inline bool soft_buffer_is_decoded(const struct soft_buffer *buffer)
{
	return buffer->tbs_bits && !buffer->undecoded;
}
