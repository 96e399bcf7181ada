#include "fapi/words.h"

#include <string.h>

enum {
	LINE_BYTES = 64 /* of the cache */
};

typedef uint32_t words __attribute__((vector_size(16)));
typedef uint16_t halves __attribute__((vector_size(16)));

/* The vectors use shifts alone, which every processor has. */
static void reverse_portably(uint8_t *to, const uint8_t *from, size_t size)
{
	size_t done = 0;

	for (; done + sizeof(words) <= size; done += sizeof(words)) {
		words whole;
		halves half;

		memcpy(&whole, from + done, sizeof(whole));
		half = (halves)(whole << 16 | whole >> 16);
		half = half << 8 | half >> 8;
		memcpy(to + done, &half, sizeof(half));
	}
	for (; done < size; done += WORD_BYTES) {
		uint32_t word = 0;

		memcpy(&word, from + done, MIN(size - done, WORD_BYTES));
		word = __builtin_bswap32(word);
		memcpy(to + done, &word, WORD_BYTES);
	}
}

#ifdef __x86_64__
#include <immintrin.h>

#define REVERSED_ORDER _mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)

/* These two take whole lines. */
__attribute__((target("avx2"))) static void reverse_avx2(uint8_t *to, const uint8_t *from,
							 size_t size)
{
	__m256i order = _mm256_broadcastsi128_si256(REVERSED_ORDER);

	for (size_t done = 0; done < size; done += sizeof(order))
		_mm256_storeu_si256(
			(__m256i_u *)(to + done),
			_mm256_shuffle_epi8(_mm256_loadu_si256((const __m256i_u *)(from + done)),
					    order));
}

__attribute__((target("avx512bw"))) static void reverse_avx512(uint8_t *to, const uint8_t *from,
							       size_t size)
{
	__m512i order = _mm512_broadcast_i32x4(REVERSED_ORDER);

	for (size_t done = 0; done < size; done += sizeof(order))
		_mm512_storeu_si512(to + done,
				    _mm512_shuffle_epi8(_mm512_loadu_si512(from + done), order));
}

/* Processors with AVX-512 but not VBMI2 lower their clock to run it. */
enum words_way words_fastest_way(void)
{
	if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi2"))
		return WORDS_AVX512;
	return __builtin_cpu_supports("avx2") ? WORDS_AVX2 : WORDS_PORTABLE;
}

static void (*const reverse_lines[])(uint8_t *to, const uint8_t *from, size_t size) = {
	reverse_portably, reverse_avx2, reverse_avx512};
#else
enum words_way words_fastest_way(void)
{
	return WORDS_PORTABLE;
}

static void (*const reverse_lines[])(uint8_t *to, const uint8_t *from,
				     size_t size) = {reverse_portably};
#endif

/* A store across two lines costs double, so the wide ones start where a line does. */
void words_reverse(enum words_way way, uint8_t *to, const uint8_t *from, size_t size)
{
	size_t head = MIN(size, -(uintptr_t)to % LINE_BYTES / WORD_BYTES * WORD_BYTES);
	size_t tail = size - (size - head) % LINE_BYTES;

	reverse_portably(to, from, head);
	reverse_lines[way](to + head, from + head, tail - head);
	reverse_portably(to + tail, from + tail, size - tail);
}
