#include "stats/histogram.h"

#include <math.h>

enum {
	STEPS = 1 << HISTOGRAM_STEP_BITS
};

/* Values below 2 * STEPS have a bucket each. From there, each doubling drops one more low bit. */
static size_t bucket_of(uint64_t value)
{
	uint32_t shift = highest_bit(value | STEPS) - HISTOGRAM_STEP_BITS;
	uint64_t bucket = (uint64_t)shift * STEPS + (value >> shift);

	return (size_t)MIN(bucket, HISTOGRAM_BUCKETS - 1);
}

static uint64_t highest_in(size_t bucket)
{
	size_t shift = MAX(bucket / STEPS, 1) - 1;

	return ((uint64_t)(bucket - shift * STEPS + 1) << shift) - 1;
}

void histogram_add(struct histogram *histogram, int64_t value)
{
	uint64_t sample = (uint64_t)MAX(value, 0);

	histogram->count++;
	histogram->max = MAX(histogram->max, sample);
	histogram->sum_low += sample;
	histogram->sum_high += histogram->sum_low < sample;
	histogram->bucket[bucket_of(sample)]++;
}

double histogram_sum(const struct histogram *histogram)
{
	return (double)histogram->sum_high * 0x1p64 + (double)histogram->sum_low;
}

uint64_t histogram_count_up_to(const struct histogram *histogram, uint64_t limit)
{
	size_t last = bucket_of(limit);
	uint64_t count = 0;

	for (size_t bucket = 0; bucket <= last; bucket++)
		count += histogram->bucket[bucket];
	return count;
}

double histogram_mean(const struct histogram *histogram)
{
	return histogram->count ? histogram_sum(histogram) / (double)histogram->count : 0;
}

uint64_t histogram_quantile(const struct histogram *histogram, double share)
{
	/* The factor keeps a product that should be whole from rounding up to the next rank. */
	double rank = fmax(ceil(share * (double)histogram->count * (1 - 1e-14)), 1);
	size_t last = bucket_of(histogram->max);
	uint64_t seen = 0;

	for (size_t bucket = 0; bucket < last; bucket++) {
		seen += histogram->bucket[bucket];
		if ((double)seen >= rank)
			return highest_in(bucket);
	}
	return histogram->max;
}
