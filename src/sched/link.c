#include "sched/link.h"

#include <math.h>

/* NR's LDPC code stays this far from Shannon's limit, and further with denser constellations. */
static const double gap_db = 1.3, gap_db_per_bit = 0.22;

/* A short code's errors fall like a Gaussian's tail with this deviation. */
static const double waterfall_db = 0.7;

/* Above this target, an outer loop learns the margin from its NACKs soon enough. */
static const double learnable_target = 0.05;

static const float margin_steps_per_db = 4;
static const float loop_step_db = 0.25F, loop_limit_db = 40;

float link_required_db(double efficiency)
{
	return (float)(10 * log10(exp2(efficiency) - 1) + gap_db + gap_db_per_bit * efficiency);
}

float link_efficiency(float sinr_db)
{
	double bits = log2(1 + exp10((sinr_db - gap_db) / 10));

	return (float)log2(1 + exp10((sinr_db - gap_db - gap_db_per_bit * bits) / 10));
}

/* The inverse of the Gaussian tail, by bisection. */
static double tail_sigmas(double probability)
{
	double low = 0, high = 8;

	while (high - low > 1e-4) {
		double middle = (low + high) / 2;

		if (erfc(middle / M_SQRT2) / 2 > probability)
			low = middle;
		else
			high = middle;
	}
	return low;
}

float link_waterfall_db(double error_rate)
{
	return (float)((tail_sigmas(error_rate) - tail_sigmas(0.1)) * waterfall_db);
}

/*
 * The depth that a fade exceeds with this probability. The power of m independent Rayleigh fades
 * has a gamma distribution, whose tail is far longer than that of a Gaussian in dB. Both estimates
 * of its quantile are too deep: the first term of its series, and Wilson and Hilferty's cube.
 */
static double fade_db(double deviation_db, double probability, double sigmas)
{
	double m = pow(10 / M_LN10 / deviation_db, 2) + 0.5;
	double series = exp((log(probability) + lgamma(m + 1)) / m) / m;
	double cube = pow(1 - 1 / (9 * m) - sigmas / (3 * sqrt(m)), 3);

	return -10 * log10(fmax(series, cube));
}

bool link_can_learn(double error_rate)
{
	return error_rate >= learnable_target;
}

/* A deep fade and bad luck with the noise seldom come together, so their margins add in squares. */
void link_margin_init(struct link_margin *margin, double error_rate)
{
	double sigmas = tail_sigmas(error_rate);
	float noise_db = link_waterfall_db(error_rate);

	*margin = (struct link_margin){.is_learnt = link_can_learn(error_rate)};
	for (size_t i = 0; !margin->is_learnt && i < LINK_MARGIN_STEPS; i++)
		margin->db[i] = (float)(hypot(fade_db((double)(i + 1) / margin_steps_per_db,
						      error_rate, sigmas),
					      noise_db) +
					waterfall_db);
}

float link_margin_db(const struct link_margin *margin, float variance)
{
	return margin
		->db[(size_t)MIN(sqrtf(variance) * margin_steps_per_db, LINK_MARGIN_STEPS - 1)];
}

void link_ladder_init(struct link_ladder *ladder, const struct mcs_table *table)
{
	ladder->table = table;
	for (size_t i = 0; i < MCS_MAX; i++)
		ladder->required_db[i] = i < table->count
						 ? link_required_db(mcs_efficiency(table->entry[i]))
						 : INFINITY;
}

uint8_t link_ladder_climb(const struct link_ladder *ladder, float sinr_db)
{
	uint32_t supported = 0;

	for (size_t i = 0; i < MCS_MAX; i++)
		supported += ladder->required_db[i] <= sinr_db;
	return (uint8_t)(supported ? supported - 1 : 0);
}

float link_outer_loop(float offset_db, double target, bool failed)
{
	offset_db += failed ? -loop_step_db : loop_step_db * (float)(target / (1 - target));
	return CLAMP(offset_db, -loop_limit_db, loop_limit_db);
}
