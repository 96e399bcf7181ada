#include "stats/histogram.h"

#include "support/test.h"
#include "util/rng.h"

TEST(an_empty_histogram_gives_zeros)
{
	struct histogram histogram = {0};

	ck_assert_double_eq(histogram_mean(&histogram), 0);
	ck_assert_uint_eq(histogram_quantile(&histogram, 0.99), 0);
}

TEST(a_quantile_is_never_low_and_under_one_percent_high)
{
	struct rng rng = rng_seed(1, 0);

	for (int trial = 0; trial < 1000; trial++) {
		struct histogram histogram = {0};
		uint64_t value = rng_next(&rng) >> rng_between(&rng, 25, 63), median;

		histogram_add(&histogram, (int64_t)value);
		ck_assert_uint_eq(histogram_quantile(&histogram, 0.5), value);
		histogram_add(&histogram, INT64_MAX);
		median = histogram_quantile(&histogram, 0.5);
		ck_assert(median >= value && median <= value + value / 128);
	}
}

TEST(five_nines_allow_exactly_one_outlier_in_100000)
{
	struct histogram histogram = {0};

	for (int i = 0; i < 99999; i++)
		histogram_add(&histogram, 100);
	histogram_add(&histogram, 1000000);
	ck_assert_uint_eq(histogram_quantile(&histogram, 0.99999), 100);
	histogram_add(&histogram, 1000000);
	ck_assert_uint_eq(histogram_quantile(&histogram, 0.99999), 1000000);
}

TEST(the_mean_survives_a_sum_beyond_64_bits)
{
	struct histogram histogram = {0};

	for (int i = 0; i < 7; i++)
		histogram_add(&histogram, INT64_C(1) << 62);
	histogram_add(&histogram, -5);
	ck_assert_double_eq(histogram_mean(&histogram), 7 * 0x1p59);
}
