/*
 * The strength of a bit in a Gray-mapped QAM symbol: the SINR at which a QPSK bit would carry as
 * much information. When LLRs are added, so are strengths.
 */
#pragma once

#include "sim/link/information.h"

enum {
	WORD_STRENGTH_PAIRS = 4, /* of 256QAM */
	WORD_STRENGTH_POINTS = 44,
};

/*
 * A bit is safer at some levels than at others. If its symbol goes again as it was, a bit at a poor
 * level stays there. With the weakest pair inverted, it moves to the neighbouring level.
 */
enum word_echo {
	WORD_ECHO_SAME,
	WORD_ECHO_INVERTED,
	WORD_ECHOES,
};

/* By pair of positions, the strongest first. */
struct word_strength {
	float pair[WORD_STRENGTH_PAIRS];
	/* What a second copy adds, relative to one among unrelated bits. */
	float echo[WORD_ECHOES][WORD_STRENGTH_PAIRS];
};

struct word_strength_table {
	float per_bit[INFORMATION_MODULATIONS][WORD_STRENGTH_POINTS];
	struct word_strength at[INFORMATION_MODULATIONS][WORD_STRENGTH_POINTS];
};

void word_strength_init(struct word_strength_table *table, const struct information *information);

/* In a channel whose positions carry `per_bit` on average. */
struct word_strength word_strength_at(const struct word_strength_table *table, uint32_t qm,
				      float per_bit);
