/* Reverses the bytes of each 32-bit word of a payload. */
#pragma once

#include "util/base.h"

enum {
	WORD_BYTES = 4
};

/* All give the same bytes. */
enum words_way {
	WORDS_PORTABLE,
	WORDS_AVX2,
	WORDS_AVX512,
};

/* The fastest way that this processor supports. It supports the ways before it too. */
enum words_way words_fastest_way(void);

/* Fills whole words, the last one padded with zeros. `to` may overlap `from` if not above it. */
void words_reverse(enum words_way way, uint8_t *to, const uint8_t *from, size_t size);
