#include "sim/link/decoder.h"

/*
 * The normal approximation for short codes: the information that a word gathers scatters about its
 * mean, and the word fails when it falls below the payload. The variance of a bit's information is
 * close to a multiple of I (1 - I); the multiple is fitted to link-level curves of NR's LDPC code.
 */
double decoder_error(uint32_t bits, uint32_t coded_bits, double per_bit)
{
	const double beyond_doubt = 8; /* standard deviations: errors are rarer than 1e-15 */
	double rate, variance, margin;

	if (coded_bits <= bits || per_bit <= 0)
		return 1;
	rate = (double)bits / coded_bits;
	variance = (1.9 + rate * rate) * per_bit * (1 - per_bit) / coded_bits;
	if (variance <= 0)
		return 0;
	margin = (per_bit - rate) / sqrt(variance);
	return fabs(margin) > beyond_doubt ? margin < 0 : erfc(margin * M_SQRT1_2) / 2;
}

double decoder_need(uint32_t bits, uint32_t coded_bits, double error)
{
	double low = 0, high = 1;

	for (int step = 0; step < 20; step++) {
		double middle = (low + high) / 2;

		if (decoder_error(bits, coded_bits, middle) > error)
			low = middle;
		else
			high = middle;
	}
	return high;
}

/* The energy in the strongest of `words` correlators that get only noise. */
static double strongest_noise(uint32_t words, struct rng *rng)
{
	return words ? -log1p(-pow(rng_uniform(rng), 1.0 / words)) : 0;
}

static double with_noise(double energy, struct rng *rng)
{
	double noise = rng_exponential(rng, 1);

	return energy + noise + 2 * sqrt(energy * noise) * cos(2 * M_PI * rng_uniform(rng));
}

enum detection decoder_detect(uint32_t words, double energy, struct rng *rng)
{
	const double beyond_doubt = 100; /* errors are rarer than 1e-15 */
	double right, wrong;

	if (energy <= 0)
		return rng_chance(rng, DECODER_FALSE_ALARM) ? DETECTED_WRONG : DETECTED_NOTHING;
	if (energy > beyond_doubt)
		return DETECTED_RIGHT;
	right = with_noise(energy, rng);
	wrong = strongest_noise(words - 1, rng);
	if (fmax(right, wrong) < log(words / DECODER_FALSE_ALARM))
		return DETECTED_NOTHING;
	return right > wrong ? DETECTED_RIGHT : DETECTED_WRONG;
}
