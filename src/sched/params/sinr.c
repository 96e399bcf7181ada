#include "sched/params/sinr.h"

#include <math.h>

/* The gap of NR's LDPC code to Shannon's limit. It grows with the constellation. */
static const double gap_db = 1.3, gap_db_per_bit = 0.22;

/* The waterfall of a short code: its BLER falls like a Gaussian's tail with this deviation. */
static const double waterfall_db = 0.7;

static const double lowest_olla_target = 0.05;
static const float margin_steps_per_db = 4;

float sinr_required_db(double efficiency)
{
	return (float)(10 * log10(exp2(efficiency) - 1) + gap_db + gap_db_per_bit * efficiency);
}

float sinr_efficiency(float sinr_db)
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

/* How much more SINR a short code needs for this BLER than for 10%. */
static float extra_db(double bler)
{
	return (float)((tail_sigmas(bler) - tail_sigmas(0.1)) * waterfall_db);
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

bool sinr_olla_finds_margin(double bler_target)
{
	return bler_target >= lowest_olla_target;
}

/* The margins for fading and for noise add in squares, since their worst cases seldom coincide. */
void sinr_margin_init(struct sinr_margin *margin, double bler_target)
{
	double sigmas = tail_sigmas(bler_target);
	float noise_db = extra_db(bler_target);

	*margin = (struct sinr_margin){.is_left_to_olla = sinr_olla_finds_margin(bler_target)};
	for (size_t i = 0; !margin->is_left_to_olla && i < SINR_MARGIN_STEPS; i++) {
		double deviation_db = (double)(i + 1) / margin_steps_per_db;

		margin->db[i] =
			(float)(hypot(fade_db(deviation_db, bler_target, sigmas), noise_db) +
				waterfall_db);
	}
}

float sinr_margin_db(const struct sinr_margin *margin, float variance)
{
	float step = sqrtf(variance) * margin_steps_per_db;

	return margin->db[(size_t)MIN(step, SINR_MARGIN_STEPS - 1)];
}

void sinr_by_mcs_init(struct sinr_by_mcs *thresholds, const struct mcs_table *table)
{
	for (size_t i = 0; i < MCS_MAX; i++)
		thresholds->required_db[i] =
			i < table->count ? sinr_required_db(mcs_efficiency(table->entry[i]))
					 : INFINITY;
}

uint8_t sinr_highest_mcs(const struct sinr_by_mcs *thresholds, float sinr_db)
{
	uint32_t supported = 0;

	for (size_t i = 0; i < MCS_MAX; i++)
		supported += thresholds->required_db[i] <= sinr_db;
	return (uint8_t)(supported ? supported - 1 : 0);
}

/* CQI 0 is out of range (TS 38.214 5.2.2.1), and counts as half of CQI 1: the UE is still served.
 */
static float cqi_efficiency(enum cqi_table table, uint32_t cqi)
{
	float bits = (float)mcs_efficiency(cqi_mcs(table, MAX(cqi, 1U))) / (cqi > 0 ? 1.0F : 2.0F);

	if (table != CQI_TABLE_LOWSE)
		return bits;
	return sinr_efficiency(sinr_required_db(bits) + extra_db(cqi_bler_target(table)));
}

struct sinr_level sinr_level_of(float efficiency)
{
	return (struct sinr_level){efficiency, log2f(efficiency), sinr_required_db(efficiency)};
}

void sinr_by_cqi_init(struct sinr_by_cqi *levels, enum cqi_table table)
{
	for (uint32_t cqi = 0; cqi <= CQI_MAX; cqi++)
		levels->level[cqi] = sinr_level_of(cqi_efficiency(table, cqi));
}
