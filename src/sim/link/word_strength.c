#include "sim/link/word_strength.h"

#include <math.h>

enum {
	MAX_LEVELS = 1 << WORD_STRENGTH_PAIRS, /* on one axis, which has one bit of each pair */
	NOISES = 13,
	POINTS_PER_OCTAVE = 2,
};

#define NOISE_STEP 0.75 /* standard deviations */
#define LEAST_SINR 0x1p-8
#define CERTAIN 0.9999 /* beyond this much information, the sums are too coarse to tell more */

/* The odds against each bit that was sent, for the lower half of the levels and each noise. */
struct axis {
	uint32_t bits, levels;
	double chance[NOISES];
	double odds[WORD_STRENGTH_PAIRS][MAX_LEVELS / 2][NOISES];
};

static double noise_at(uint32_t step)
{
	return NOISE_STEP * (step - (NOISES - 1) / 2.0);
}

static void demap(struct axis *axis, double spacing, uint32_t sent, uint32_t step)
{
	double likelihood[WORD_STRENGTH_PAIRS][2] = {0};

	for (uint32_t level = 0; level < axis->levels; level++) {
		double distance = ((double)sent - level) * spacing + noise_at(step);
		double density = fabs(distance) < 12 ? exp(-distance * distance / 2) : 0;
		uint32_t wrong = (level ^ sent) ^ (level ^ sent) >> 1;

		for (uint32_t pair = 0; pair < axis->bits; pair++)
			likelihood[pair][wrong >> (axis->bits - 1 - pair) & 1] += density;
	}
	for (uint32_t pair = 0; pair < axis->bits; pair++)
		axis->odds[pair][sent][step] = likelihood[pair][1] / likelihood[pair][0];
}

static void listen_to(struct axis *axis, uint32_t bits, double sinr)
{
	uint32_t levels = 1U << bits;
	double spacing = 2 * sqrt(3 * sinr / (levels * levels - 1));

	*axis = (struct axis){.bits = bits, .levels = levels};
	for (uint32_t step = 0; step < NOISES; step++) {
		double noise = noise_at(step);

		axis->chance[step] = NOISE_STEP * exp(-noise * noise / 2) / sqrt(2 * M_PI);
		for (uint32_t sent = 0; sent < levels / 2; sent++)
			demap(axis, spacing, sent, step);
	}
}

/* The equivocation of a bit at level `sent`, when the odds against it were `prior` before. */
static double equivocation(const struct axis *axis, uint32_t pair, uint32_t sent, double prior)
{
	double sum = 0;

	for (uint32_t step = 0; step < NOISES; step++)
		sum += axis->chance[step] * log2(1 + prior * axis->odds[pair][sent][step]);
	return sum;
}

static double received_once(const struct axis *axis, uint32_t pair)
{
	double lost = 0;

	for (uint32_t sent = 0; sent < axis->levels / 2; sent++)
		lost += equivocation(axis, pair, sent, 1);
	return 1 - 2 * lost / axis->levels;
}

static double received_twice(const struct axis *axis, uint32_t pair, enum word_echo echo)
{
	double lost = 0;

	for (uint32_t sent = 0; sent < axis->levels / 2; sent++)
		for (uint32_t step = 0; step < NOISES; step++)
			lost += axis->chance[step] *
				equivocation(axis, pair, sent ^ (echo == WORD_ECHO_INVERTED),
					     axis->odds[pair][sent][step]);
	return 1 - 2 * lost / axis->levels;
}

static float strength_of(const struct information *information, double per_bit)
{
	return information_sinr(information, 2, (float)CLAMP(per_bit, 1e-9, CERTAIN));
}

/* Returns the mean information of the positions. */
static float measure(struct word_strength *strength, const struct axis *axis,
		     const struct information *information)
{
	double sum = 0;

	*strength = (struct word_strength){0};
	for (uint32_t pair = 0; pair < axis->bits; pair++) {
		double once = received_once(axis, pair);

		sum += once;
		strength->pair[pair] = strength_of(information, once);
		for (enum word_echo echo = 0; echo < WORD_ECHOES; echo++) {
			double twice = axis->bits > 1 ? received_twice(axis, pair, echo) : 1;
			float ratio = strength_of(information, twice) / strength->pair[pair];

			strength->echo[echo][pair] = twice < CERTAIN ? fmaxf(ratio - 1, 0) : 1;
		}
	}
	return (float)(sum / axis->bits);
}

void word_strength_init(struct word_strength_table *table, const struct information *information)
{
	struct axis axis;

	for (uint32_t i = 0; i < INFORMATION_MODULATIONS; i++) {
		for (uint32_t point = 0; point < WORD_STRENGTH_POINTS; point++) {
			listen_to(&axis, i + 1,
				  LEAST_SINR * exp2((double)point / POINTS_PER_OCTAVE));
			table->per_bit[i][point] =
				measure(&table->at[i][point], &axis, information);
		}
	}
}

static struct word_strength blend(struct word_strength low, const struct word_strength *high,
				  float share)
{
	for (size_t pair = 0; pair < WORD_STRENGTH_PAIRS; pair++) {
		low.pair[pair] += share * (high->pair[pair] - low.pair[pair]);
		for (size_t echo = 0; echo < WORD_ECHOES; echo++)
			low.echo[echo][pair] +=
				share * (high->echo[echo][pair] - low.echo[echo][pair]);
	}
	return low;
}

struct word_strength word_strength_at(const struct word_strength_table *table, uint32_t qm,
				      float per_bit)
{
	const float *curve = table->per_bit[qm / 2 - 1];
	const struct word_strength *at = table->at[qm / 2 - 1];
	size_t high = 1;

	per_bit = CLAMP(per_bit, 0, (float)CERTAIN);
	if (per_bit <= curve[0])
		return blend((struct word_strength){0}, at, per_bit / curve[0]);
	while (high < WORD_STRENGTH_POINTS - 1 && curve[high] < per_bit)
		high++;
	return blend(at[high - 1], &at[high],
		     (per_bit - curve[high - 1]) / (curve[high] - curve[high - 1]));
}
