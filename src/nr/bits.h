/* Short strings of bits (DCI, UCI), in the order of transmission. */
#pragma once

#include <assert.h>

#include "util/base.h"

enum {
	BITS_MAX = 256
};

/* The first bit is the highest of word 0. Bits past `count` are zero. */
struct bits {
	uint64_t word[BITS_MAX / 64];
	uint16_t count;
};

/* Appends the low `width` bits of `value`, highest first; `width` is at most 32. */
static inline void bits_append(struct bits *bits, uint32_t value, uint32_t width)
{
	uint32_t word = bits->count / 64U, used = bits->count % 64U;
	uint64_t aligned;

	assert(width <= 32 && bits->count + width <= BITS_MAX);
	if (width == 0)
		return;
	aligned = (uint64_t)value << (64 - width);
	bits->word[word] |= aligned >> used;
	if (used + width > 64)
		bits->word[word + 1] |= aligned << (64 - used);
	bits->count = (uint16_t)(bits->count + width);
}

/* The `width` bits from position `first`, as a number; `width` is at most 32. */
static inline uint32_t bits_read(const struct bits *bits, uint32_t first, uint32_t width)
{
	uint32_t word = first / 64, skipped = first % 64;
	uint64_t aligned;

	assert(width <= 32 && first + width <= bits->count);
	if (width == 0)
		return 0;
	aligned = bits->word[word] << skipped;
	if (skipped + width > 64)
		aligned |= bits->word[word + 1] >> (64 - skipped);
	return (uint32_t)(aligned >> (64 - width));
}

/* Reverses a bitmap: a DCI has item 0 in the highest bit, and our masks in the lowest. */
static inline uint32_t bits_mirror(uint32_t value, uint32_t width)
{
	uint32_t mirrored = 0;

	FOR_EACH_BIT(bit, value & bit_run(0, width))
		mirrored |= 1U << (width - 1 - bit);
	return mirrored;
}
