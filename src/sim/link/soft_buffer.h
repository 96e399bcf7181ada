/* What a receiver holds of one transport block: for each code block, what it heard of which bits.
 */
#pragma once

#include "method/extension.h"
#include "nr/tbs.h"
#include "sim/link/footprint.h"
#include "sim/word_model.h"

enum {
	SOFT_BUFFER_MAX_BLOCKS = 160,
	SOFT_BUFFER_VERSIONS = 4,
};

struct soft_block;

/* A zeroed one holds nothing. It keeps its memory from one transport block to the next. */
struct soft_buffer {
	uint32_t tbs_bits; /* 0 while it holds nothing */
	struct code_blocks blocks;
	uint16_t undecoded;
	/* The circular buffer of TS 38.212 5.4.2.1, without its filler bits. */
	uint32_t length, systematic, start[SOFT_BUFFER_VERSIONS];
	struct soft_block *block;
	uint16_t capacity;
};

/* One transmission of some or all code block groups. */
struct soft_input {
	const struct footprint *footprint;
	const struct exposure *exposure;
	uint32_t rvs;	    /* see soft_buffer_rv() */
	uint8_t max_groups; /* 1 if the block is not divided */
	uint8_t groups;	    /* a mask */
	uint8_t replaced;   /* a mask of those whose soft bits are forgotten first */

	const struct extension *extension; /* with one, `rvs` has joint words */
	const struct word_model *word_model;
};

/* The same version for every group. */
static inline uint32_t soft_buffer_same_rvs(uint32_t rv)
{
	return rv * 011111111;
}

/* Each group has three bits for its version or word. */
static inline uint8_t soft_buffer_rv(uint32_t rvs, size_t group)
{
	return (uint8_t)((rvs >> DCI_WORD_BITS * group) % RV_WORDS);
}

/* `lbrm_bits` is TBS_LBRM, or 0 for no limit. If memory is short, it holds nothing. */
void soft_buffer_start(struct soft_buffer *buffer, uint32_t tbs_bits, struct code_blocks blocks,
		       uint32_t lbrm_bits);
void soft_buffer_free(struct soft_buffer *buffer);

/*
 * Combines, and tries the code blocks that are not decoded yet. One that holds punctured bits fails
 * until they are replaced or erased.
 */
void soft_buffer_receive(struct soft_buffer *buffer, const struct soft_input *input,
			 const struct information *information, struct fading *fading,
			 struct rng *rng);

/* Takes the symbols `exposure->erased` back out of the latest input. It decodes nothing. */
void soft_buffer_erase(struct soft_buffer *buffer, const struct soft_input *input,
		       const struct information *information, struct fading *fading);

bool soft_buffer_has_block(const struct soft_buffer *buffer, uint32_t code_block);

/* The mask of groups whose code blocks are all decoded. */
uint32_t soft_buffer_decoded_groups(const struct soft_buffer *buffer, uint32_t max_groups);

static inline bool soft_buffer_is_decoded(const struct soft_buffer *buffer)
{
	return buffer->tbs_bits && !buffer->undecoded;
}
