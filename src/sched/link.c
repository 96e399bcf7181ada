#include "sched/link.h"

#include <math.h>

/* NR's LDPC code stays this far from Shannon's limit, and further with denser constellations. */
static const double gap_db = 1.3, gap_db_per_bit = 0.22;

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

float link_sigmas(double error_rate)
{
	return (float)(tail_sigmas(error_rate) - tail_sigmas(0.1));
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
