/* Running averages that start from their first samples. */
#pragma once

#include <math.h>

#include "util/base.h"

enum {
	AVERAGE_LONG_MEMORY = 48 /* in samples */
};

struct moments {
	float mean, variance;
	uint16_t samples;
};

static inline float square(float value)
{
	return value * value;
}

/* A negligible result becomes 0, or a steady channel's variance would turn subnormal, and slow. */
static inline float average_add(float average, float sample, uint32_t samples, uint32_t memory)
{
	float next = average + (sample - average) / (float)CLAMP(samples, 1U, memory);

	return fabsf(next) < 1e-9F ? 0 : next;
}

/* `memory` is that of the mean. */
static inline void moments_add(struct moments *moments, float sample, uint32_t memory)
{
	if (moments->samples)
		moments->variance = average_add(moments->variance, square(sample - moments->mean),
						moments->samples + 1U, AVERAGE_LONG_MEMORY);
	moments->samples = (uint16_t)MIN(moments->samples + 1, UINT16_MAX);
	moments->mean = average_add(moments->mean, sample, moments->samples, memory);
}
