#include "apps/nrsched-sim/report/chart.h"

#include <math.h>

/* A chart is as wide as a phone, so that its text stays legible there. */
enum {
	WIDTH = 420,
	HEIGHT = 256,
	LEFT = 62,
	RIGHT = WIDTH - 18,
	TOP = 22,
	BOTTOM = HEIGHT - 44,
	MOST_STEPS = 5,
	MOST_DECADE_LABELS = 7,
};

#define SLACK 1e-9 /* for comparing round numbers */

/* The least of 1, 2, 5, 10, 20 and so on that is not below the value. */
static double round_up(double value)
{
	double decade = pow(10, floor(log10(value))), digits = value / decade - SLACK;

	return decade * (digits <= 1 ? 1 : digits <= 2 ? 2 : digits <= 5 ? 5 : 10);
}

struct chart_axis chart_axis_to(const char *title, double most)
{
	double high = most > 0 ? most : 1;

	return (struct chart_axis){title, 0, high, round_up(high / MOST_STEPS)};
}

struct chart_axis chart_axis_over(const char *title, double most)
{
	struct chart_axis axis = chart_axis_to(title, most);

	axis.high = axis.step * ceil(axis.high / axis.step - SLACK);
	return axis;
}

struct chart_axis chart_axis_log(const char *title, double least, double most)
{
	/* The reciprocals of those round numbers are the same numbers. */
	double low = 1 / round_up(1 / least);

	return (struct chart_axis){title, low, round_up(fmax(most, 4 * low)), 0};
}

/* From 0 to 1. What lies outside the axis is drawn at its end. */
static double share_along(const struct chart_axis *axis, double value)
{
	value = CLAMP(value, axis->low, axis->high);
	return axis->step > 0 ? value / axis->high
			      : log(value / axis->low) / log(axis->high / axis->low);
}

static double x_of(const struct chart *chart, double value)
{
	return LEFT + (RIGHT - LEFT) * share_along(&chart->x, value);
}

static double y_of(const struct chart *chart, double value)
{
	return BOTTOM - (BOTTOM - TOP) * share_along(&chart->y, value);
}

static void write_tick(const struct chart *chart, const struct chart_axis *axis, double value,
		       bool has_label)
{
	FILE *file = chart->file;
	double power = round(log10(value));

	fprintf(file, "<path class=\"%s\" ", has_label ? "major" : "minor");
	if (axis == &chart->x)
		fprintf(file, "d=\"M%.1f %dV%d\"/>", x_of(chart, value), TOP, BOTTOM);
	else
		fprintf(file, "d=\"M%d %.1fH%d\"/>", LEFT, y_of(chart, value), RIGHT);
	if (!has_label)
		return;
	if (axis == &chart->x)
		fprintf(file, "<text x=\"%.1f\" y=\"%d\">", x_of(chart, value), BOTTOM + 17);
	else
		fprintf(file, "<text class=\"y\" x=\"%d\" y=\"%.1f\">", LEFT - 6,
			y_of(chart, value) + 4);
	if (axis->step == 0 && power <= -3 && fabs(value / pow(10, power) - 1) < SLACK)
		fprintf(file, "10<tspan dy=\"-5\" font-size=\"10\">−%.0f</tspan></text>\n", -power);
	else
		fprintf(file, "%.10g</text>\n", value);
}

static void write_log_ticks(const struct chart *chart, const struct chart_axis *axis)
{
	double decades = log10(axis->high / axis->low);
	int stride = (int)ceil(decades / MOST_DECADE_LABELS);

	for (int power = (int)floor(log10(axis->low)); power <= ceil(log10(axis->high)); power++) {
		for (int digit = 1; digit < (axis == &chart->x ? 10 : 2); digit++) {
			double value = digit * pow(10, power);
			bool has_label = digit == 1 ? power % stride == 0
						    : decades < 2.8 && (digit == 2 || digit == 5);

			if (value > axis->low * (1 - SLACK) && value < axis->high * (1 + SLACK))
				write_tick(chart, axis, value, has_label);
		}
	}
}

static void write_ticks(const struct chart *chart, const struct chart_axis *axis)
{
	if (axis->step == 0)
		write_log_ticks(chart, axis);
	else
		for (int i = 0; i * axis->step < axis->high * (1 + SLACK); i++)
			write_tick(chart, axis, i * axis->step, true);
}

void chart_open(const struct chart *chart)
{
	fprintf(chart->file,
		"<svg class=\"chart\" viewBox=\"0 0 %d %d\" role=\"img\" "
		"aria-label=\"%s, against %s\">\n",
		WIDTH, HEIGHT, chart->y.title, chart->x.title);
	write_ticks(chart, &chart->x);
	write_ticks(chart, &chart->y);
	fprintf(chart->file,
		"<path class=\"axes\" d=\"M%d %dV%dH%d\"/>\n"
		"<text class=\"title\" x=\"%d\" y=\"%d\">%s</text>\n"
		"<text class=\"title\" transform=\"rotate(-90)\" x=\"%d\" y=\"12\">%s</text>\n",
		LEFT, TOP, BOTTOM, RIGHT, (LEFT + RIGHT) / 2, HEIGHT - 7, chart->x.title,
		-(TOP + BOTTOM) / 2, chart->y.title);
}

void chart_close(const struct chart *chart)
{
	fputs("</svg>\n", chart->file);
}

static void trace_steps(const struct chart *chart, const struct point *points, size_t count)
{
	for (size_t i = 0; i < count; i++)
		fprintf(chart->file, "H%.1fV%.1f", x_of(chart, points[i].x),
			y_of(chart, points[i].y));
}

void chart_line(const struct chart *chart, const struct curve *curve, double start_y, double end_x,
		size_t style)
{
	fprintf(chart->file, "<path class=\"line s%zu\" d=\"M%d %.1f", style, LEFT,
		y_of(chart, start_y));
	trace_steps(chart, curve->points, curve->count);
	fprintf(chart->file, "H%.1f\"/>\n", x_of(chart, end_x));
}

void chart_area(const struct chart *chart, const struct point *points, size_t count)
{
	fprintf(chart->file, "<path class=\"area\" d=\"M%d %d", LEFT, BOTTOM);
	trace_steps(chart, points, count);
	fprintf(chart->file, "H%dV%dz\"/>\n", RIGHT, BOTTOM);
}

void chart_mark(const struct chart *chart, double x, const char *label)
{
	double place = x_of(chart, x);

	fprintf(chart->file, "<path class=\"mark\" d=\"M%.1f %dV%d\"/>", place, TOP - 4, BOTTOM);
	if (*label)
		fprintf(chart->file, "<text class=\"mark\" x=\"%.1f\" y=\"%d\">%s</text>\n",
			fmin(place, WIDTH - 62), TOP - 9, label);
}

void chart_write_sample(size_t style, FILE *file)
{
	fprintf(file,
		"<svg width=\"36\" height=\"10\" aria-hidden=\"true\">"
		"<path class=\"line s%zu\" d=\"M0 5H36\"/></svg>",
		style);
}
