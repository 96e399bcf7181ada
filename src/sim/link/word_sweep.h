/*
 * One transmission's pass through one stream of a code block, counted without visiting its bits.
 * Bit i goes out at the places from (i sent + phase) / coded up to, but not including, ((i + 1)
 * sent + phase) / coded. So the remainder of i sent / coded decides how many copies go, and the
 * quotient where they lie in a symbol.
 */
#pragma once

#include "sim/link/word_strength.h"

enum {
	WORD_SWEEP_MAX_QM = 2 * WORD_STRENGTH_PAIRS,
	WORD_SWEEP_ECHOES = 8, /* the latest copies of a bit, with which the next is compared */
};

/* How many earlier copies a copy echoes on average, and what that does to its strength. */
struct word_sweep_echoes {
	float count, change;
};

struct word_sweep {
	uint32_t coded, sent, phase;
	uint32_t start; /* the stream's first place in the transmission */
	uint8_t qm, mapping;
	struct word_strength strength;
	struct word_sweep_echoes by_chance[WORD_STRENGTH_PAIRS];
};

/* Remainders whose bits have equally many copies. */
struct word_sweep_range {
	uint32_t first, last;
};

struct word_sweep_copy {
	float strength;
	float neighbour; /* how far off in the stream its axis's next weaker bit is, on average */
	uint8_t pair, mapping;
};

/* What sweeps in step gave one bit. A zeroed struct has received nothing. */
struct word_sweep_bit {
	float strength;
	size_t count;
	struct word_sweep_copy latest[WORD_SWEEP_ECHOES];
};

/* Sweeps in step give every bit the same remainder and quotient. */
static inline bool word_sweep_in_step(const struct word_sweep *a, const struct word_sweep *b)
{
	return a->sent == b->sent && a->qm == b->qm;
}

/* Notes the echoes of an earlier sweep that is not in step. */
void word_sweep_follow(struct word_sweep *sweep, const struct word_sweep *earlier);

/* The share of the bits in `range` that has each quotient, modulo `qm`. */
void word_sweep_quotients(const struct word_sweep *sweep, struct word_sweep_range range,
			  float shares[WORD_SWEEP_MAX_QM]);

void word_sweep_receive(const struct word_sweep *sweep, struct word_sweep_range range,
			uint32_t quotient, struct word_sweep_bit *bit);
