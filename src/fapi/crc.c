/*
 * libdeflate 1.14 multiplies 128 bits at a time, which makes a full slot's checksums its largest
 * cost outside the kernel. Where the processor can multiply more, long runs are folded here first.
 */
#include "fapi/crc.h"

#include <libdeflate.h>
#include <string.h>

#ifdef __x86_64__
#include <immintrin.h>

enum {
	LANES = 4,
	LINE_BYTES = sizeof(__m512i),
	STRIDE_BYTES = LANES * LINE_BYTES,
	LEAST_FOLDED_BYTES = 4 * STRIDE_BYTES,
	XOR_OF_THREE = 0x96, /* as a truth table */
};

/* x^(2048 - 32) and x^(2048 + 32), reduced and reflected, for each half of 128 bits */
#define POWERS _mm_set_epi64x(0x1322d1430, 0x11542778a)

/*
 * These two take whole strides. Multiplying by x^2048 modulo the polynomial moves one stride onto
 * the next without changing the remainder, so the last has the CRC of them all.
 */
__attribute__((target("avx2,vpclmulqdq"))) static uint32_t
fold_avx2(uint32_t crc, const uint8_t *bytes, size_t size)
{
	__m256i powers = _mm256_broadcastsi128_si256(POWERS), lanes[2 * LANES];

	memcpy(lanes, bytes, sizeof(lanes));
	lanes[0] ^= _mm256_setr_epi64x(~crc, 0, 0, 0);
	for (size_t done = STRIDE_BYTES; done < size; done += STRIDE_BYTES)
#pragma GCC unroll 8
		for (size_t i = 0; i < COUNT_OF(lanes); i++)
			lanes[i] = _mm256_clmulepi64_epi128(lanes[i], powers, 0x00) ^
				   _mm256_clmulepi64_epi128(lanes[i], powers, 0x11) ^
				   _mm256_loadu_si256((const __m256i_u *)(bytes + done) + i);
	return libdeflate_crc32(UINT32_MAX, lanes, sizeof(lanes));
}

__attribute__((target("avx512f,vpclmulqdq"))) static uint32_t
fold_avx512(uint32_t crc, const uint8_t *bytes, size_t size)
{
	__m512i powers = _mm512_broadcast_i32x4(POWERS), lanes[LANES];

	for (size_t i = 0; i < LANES; i++)
		lanes[i] = _mm512_loadu_si512(bytes + i * LINE_BYTES);
	lanes[0] ^= _mm512_maskz_set1_epi32(1, (int)~crc);
	for (size_t done = STRIDE_BYTES; done < size; done += STRIDE_BYTES)
#pragma GCC unroll 4
		for (size_t i = 0; i < LANES; i++)
			lanes[i] = _mm512_ternarylogic_epi64(
				_mm512_clmulepi64_epi128(lanes[i], powers, 0x00),
				_mm512_clmulepi64_epi128(lanes[i], powers, 0x11),
				_mm512_loadu_si512(bytes + done + i * LINE_BYTES), XOR_OF_THREE);
	return libdeflate_crc32(UINT32_MAX, lanes, sizeof(lanes));
}
#endif

uint32_t crc_add(uint32_t crc, const uint8_t *bytes, size_t size)
{
#ifdef __x86_64__
	if (size >= LEAST_FOLDED_BYTES && __builtin_cpu_supports("avx2") &&
	    __builtin_cpu_supports("vpclmulqdq")) {
		size_t head = -(uintptr_t)bytes % LINE_BYTES; /* so that no load spans two lines */
		size_t tail = size - (size - head) % STRIDE_BYTES;

		crc = libdeflate_crc32(crc, bytes, head);
		crc = __builtin_cpu_supports("avx512f")
			      ? fold_avx512(crc, bytes + head, tail - head)
			      : fold_avx2(crc, bytes + head, tail - head);
		return libdeflate_crc32(crc, bytes + tail, size - tail);
	}
#endif
	return libdeflate_crc32(crc, bytes, size);
}
