#include "apps/nrsched-sim/report/figure.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static struct figure with_unit(double value, const char *unit)
{
	struct figure figure;

	if (isnan(value))
		return (struct figure){"-"};
	if (value < 0.001)
		snprintf(figure.text, sizeof(figure.text), "%.2g%s", value, unit);
	else
		snprintf(figure.text, sizeof(figure.text), "%.*f%s",
			 MAX(2 - (int)floor(log10(value)), 0), value, unit);
	return figure;
}

struct figure figure_of(double value)
{
	return with_unit(value, "");
}

struct figure figure_percent(double share)
{
	return with_unit(100 * share, "%");
}

struct figure figure_count(uint64_t count)
{
	struct figure figure;

	snprintf(figure.text, sizeof(figure.text), "%" PRIu64, count);
	return figure;
}
