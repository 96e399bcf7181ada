/*
 * The mutual information per coded bit, from 0 to 1, that a practical receiver draws from
 * Gray-mapped QAM at a linear SINR. `qm` is 2, 4, 6 or 8.
 */
#pragma once

#include <string.h>

#include "util/base.h"

enum {
	INFORMATION_MODULATIONS = 4,
	INFORMATION_STEP_BITS = 3, /* eight points to each doubling of the SINR */
	INFORMATION_OCTAVES = 24,
	INFORMATION_POINTS = (INFORMATION_OCTAVES << INFORMATION_STEP_BITS) + 1,
};

#define INFORMATION_LEAST_SINR 0x1p-10F

struct information {
	float curve[INFORMATION_MODULATIONS][INFORMATION_POINTS];
};

void information_init(struct information *information);

/* A float's bits rise with its logarithm, so they index the curve without a call to log(). */
static inline float information_at(const struct information *information, uint32_t qm, float sinr)
{
	const uint32_t fraction_bits = 23 - INFORMATION_STEP_BITS;
	const float *curve = information->curve[qm / 2 - 1];
	float scaled = sinr / INFORMATION_LEAST_SINR, fraction;
	uint32_t bits, point;

	if (scaled < 1)
		return curve[0] * scaled;
	memcpy(&bits, &scaled, sizeof(bits));
	point = (bits >> fraction_bits) - (127U << INFORMATION_STEP_BITS);
	if (point >= INFORMATION_POINTS - 1)
		return 1;
	fraction = (float)(bits & bit_run(0, fraction_bits)) / (float)(1U << fraction_bits);
	return curve[point] + fraction * (curve[point + 1] - curve[point]);
}

/* The inverse: the flat channel that gives this much. */
float information_sinr(const struct information *information, uint32_t qm, float per_bit);
