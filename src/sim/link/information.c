#include "sim/link/information.h"

#include <math.h>

enum {
	MAX_LEVELS = 16,  /* on one axis of 256QAM */
	NOISE_STEPS = 12, /* of half a standard deviation, to each side */
};

/* How far NR's LDPC decoders stay from capacity, fitted to link-level curves. */
#define RECEIVER_LOSS_DB 0.76

static float point_sinr(uint32_t point)
{
	uint32_t steps = 1U << INFORMATION_STEP_BITS;

	return ldexpf(INFORMATION_LEAST_SINR * (1 + (float)(point % steps) / (float)steps),
		      (int)(point / steps));
}

static uint32_t gray(uint32_t level)
{
	return level ^ level >> 1;
}

/* What remains unknown of an axis's bits, when `noise` is added to level `sent`. */
static double equivocation(uint32_t bits, double spacing, uint32_t sent, double noise)
{
	double likelihood[MAX_LEVELS], total = 0, odds = 1;

	for (uint32_t level = 0; level < 1U << bits; level++) {
		double distance = ((double)sent - level) * spacing + noise;

		likelihood[level] = fabs(distance) < 12 ? exp(-distance * distance / 2) : 0;
		total += likelihood[level];
	}
	for (uint32_t bit = 0; bit < bits; bit++) {
		double agreeing = 0;

		for (uint32_t level = 0; level < 1U << bits; level++)
			if (!((gray(level) ^ gray(sent)) >> bit & 1))
				agreeing += likelihood[level];
		odds *= total / agreeing;
	}
	return log2(odds);
}

/* The capacity of bit-interleaved coded modulation. The axes are alike, and so are their halves. */
static double capacity_per_bit(uint32_t qm, double sinr)
{
	uint32_t bits = qm / 2, levels = 1U << bits;
	double spacing = 2 * sqrt(3 * sinr / (levels * levels - 1));
	double lost = 0, weights = 0;

	for (int step = -NOISE_STEPS; step <= NOISE_STEPS; step++) {
		double noise = step / 2.0, weight = exp(-noise * noise / 2);

		for (uint32_t sent = 0; sent < levels / 2; sent++) {
			lost += weight * equivocation(bits, spacing, sent, noise);
			weights += weight;
		}
	}
	return 1 - lost / weights / bits;
}

void information_init(struct information *information)
{
	double efficiency = pow(10, -RECEIVER_LOSS_DB / 10);

	for (uint32_t i = 0; i < INFORMATION_MODULATIONS; i++)
		for (uint32_t point = 0; point < INFORMATION_POINTS; point++)
			information->curve[i][point] = (float)capacity_per_bit(
				2 * (i + 1), efficiency * point_sinr(point));
}

float information_sinr(const struct information *information, uint32_t qm, float per_bit)
{
	const float *curve = information->curve[qm / 2 - 1];
	uint32_t low = 0, high = INFORMATION_POINTS - 1;

	if (per_bit <= curve[0])
		return INFORMATION_LEAST_SINR * per_bit / curve[0];
	per_bit = fminf(per_bit, curve[high]);
	while (high - low > 1) {
		uint32_t middle = (low + high) / 2;

		if (curve[middle] < per_bit)
			low = middle;
		else
			high = middle;
	}
	return point_sinr(low) + (point_sinr(high) - point_sinr(low)) * (per_bit - curve[low]) /
					 (curve[high] - curve[low]);
}
