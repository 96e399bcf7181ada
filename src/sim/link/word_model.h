/*
 * The mutual information that a code block gathers from transmissions under the joint word. The
 * receiver adds up the LLRs of each coded bit. The cost does not depend on the code block's size.
 * With 16QAM and above it is too hopeful once a transmission sends each bit more than twice.
 */
#pragma once

#include "method/rv_word.h"
#include "sim/link/word_strength.h"

enum {
	WORD_MODEL_MAX_ROUNDS = 16,
};

/* Tables that every code block shares. */
struct word_model {
	struct word_strength_table strengths;
};

/* The rounds of one code block agree in `block.coded` and `block.systematic`. */
struct word_round {
	struct rv_code_block block;
	float per_bit; /* what it carries by itself: information_at() of its effective SINR */
	uint8_t word;
};

struct word_gathered {
	double bits;	     /* of information */
	uint32_t received;   /* different coded bits */
	uint32_t systematic; /* among those */
};

void word_model_init(struct word_model *model, const struct information *information);

/* Up to WORD_MODEL_MAX_ROUNDS. A single one that repeats no bit gives `sent` times `per_bit`. */
struct word_gathered word_model_gather(const struct word_model *model,
				       const struct information *information,
				       const struct rv_settings *settings,
				       const struct word_round *rounds, size_t count);
