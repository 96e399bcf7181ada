/* Seeded random numbers (SplitMix64). Each user keeps its own stream, so that runs repeat. */
#pragma once

#include <math.h>

#include "util/base.h"

struct rng {
	uint64_t state;
};

static inline uint64_t rng_next(struct rng *rng)
{
	uint64_t z = rng->state += UINT64_C(0x9e3779b97f4a7c15);

	z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
	z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
	return z ^ (z >> 31);
}

/* Streams of one seed are independent of each other. */
static inline struct rng rng_seed(uint64_t seed, uint64_t stream)
{
	struct rng mixer = {seed};

	mixer.state = rng_next(&mixer) ^ stream;
	return (struct rng){rng_next(&mixer)};
}

/* In [0, 1). */
static inline double rng_uniform(struct rng *rng)
{
	return (double)(rng_next(rng) >> 11) * 0x1p-53;
}

/* In [low, high]. */
static inline uint32_t rng_between(struct rng *rng, uint32_t low, uint32_t high)
{
	return low + (uint32_t)(rng_next(rng) % ((uint64_t)high - low + 1));
}

static inline bool rng_chance(struct rng *rng, double probability)
{
	return rng_uniform(rng) < probability;
}

static inline double rng_exponential(struct rng *rng, double mean)
{
	return -mean * log(1 - rng_uniform(rng));
}
