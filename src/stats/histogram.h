/* A distribution in buckets that widen with the value. A zeroed one is empty. */
#pragma once

#include "util/base.h"

enum {
	HISTOGRAM_STEP_BITS = 7,   /* 128 buckets to each doubling: an error under 0.8% */
	HISTOGRAM_RANGE_BITS = 40, /* 18 minutes of nanoseconds; larger values share a bucket */
	HISTOGRAM_BUCKETS = (HISTOGRAM_RANGE_BITS - HISTOGRAM_STEP_BITS + 1) << HISTOGRAM_STEP_BITS,
};

struct histogram {
	uint64_t count, max;
	uint64_t sum_low, sum_high; /* 64 bits of nanoseconds would overflow within days */
	uint64_t bucket[HISTOGRAM_BUCKETS];
};

/* A negative value counts as 0. */
void histogram_add(struct histogram *histogram, int64_t value);

double histogram_sum(const struct histogram *histogram);

/* The values that share the bucket of `limit` count too. */
uint64_t histogram_count_up_to(const struct histogram *histogram, uint64_t limit);

/* Both give 0 for an empty histogram. A quantile is never too low, and never above `max`. */
double histogram_mean(const struct histogram *histogram);
uint64_t histogram_quantile(const struct histogram *histogram, double share);
