/* Small things that every layer uses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

/* From an embedded member (a table of callbacks, say) to the struct that holds it. */
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Runs with `index` at each set bit of a 64-bit or narrower mask, lowest first. */
#define FOR_EACH_BIT(index, mask) \
	for (uint64_t index##_rest = (mask), (index) = 0; \
	     index##_rest && ((index) = lowest_bit(index##_rest), true); \
	     index##_rest &= index##_rest - 1)

static inline uint32_t div_ceil(uint32_t value, uint32_t divisor)
{
	return (value + divisor - 1) / divisor;
}

/* The width of a field that tells `choices` values apart. */
static inline uint32_t log2_ceil(uint32_t choices)
{
	return choices <= 1 ? 0 : 32 - (uint32_t)__builtin_clz(choices - 1);
}

static inline uint32_t count_bits(uint64_t mask)
{
	return (uint32_t)__builtin_popcountll(mask);
}

/* These two need a mask that is not zero. */
static inline uint32_t lowest_bit(uint64_t mask)
{
	return (uint32_t)__builtin_ctzll(mask);
}

static inline uint32_t highest_bit(uint64_t mask)
{
	return 63 - (uint32_t)__builtin_clzll(mask);
}

/* `count` ones from bit `first` upwards. */
static inline uint32_t bit_run(uint32_t first, uint32_t count)
{
	return (uint32_t)(((UINT64_C(1) << count) - 1) << first);
}
