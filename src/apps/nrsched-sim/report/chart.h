/* Axes and lines, as SVG inside a page. The page's style gives them their colours. */
#pragma once

#include <stdio.h>

#include "apps/nrsched-sim/report/curve.h"

enum {
	CHART_STYLES = 8 /* of lines, which differ in both colour and dashes */
};

struct chart_axis {
	const char *title;
	double low, high;
	double step; /* between labels; 0 for a log axis */
};

struct chart {
	FILE *file;
	struct chart_axis x, y;
};

/* From 0: to just `most`, or to the label at or above it. */
struct chart_axis chart_axis_to(const char *title, double most);
struct chart_axis chart_axis_over(const char *title, double most);

/* Both ends are above 0, and move outwards to round numbers. */
struct chart_axis chart_axis_log(const char *title, double least, double most);

/* No title or label here may hold markup. */
void chart_open(const struct chart *chart);
void chart_close(const struct chart *chart);

/* The curve has `start_y` before its first point, and its last y until `end_x`. */
void chart_line(const struct chart *chart, const struct curve *curve, double start_y, double end_x,
		size_t style);
void chart_area(const struct chart *chart, const struct point *points, size_t count);
void chart_mark(const struct chart *chart, double x, const char *label);

/* A short line for a legend. */
void chart_write_sample(size_t style, FILE *file);
