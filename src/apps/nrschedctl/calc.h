/* nrschedctl calc: a CSV of inputs in, the same with its outputs out. */
#pragma once

#include "apps/nrschedctl/kind.h"

enum {
	CALC_MAX_BYTES = 16 << 20,
	CALC_MAX_TITLE_LINES = 100, /* above the header */
};

/* Reads like: in.csv:3: column 3 (prbs): "300" is out of range; use 1 to 275 */
struct calc_error {
	char text[768];
};

/* `name` is the input's, for errors. Nothing is written unless every row is good. */
bool calc_run(const struct kind *kind, FILE *input, const char *name, FILE *output,
	      struct calc_error *error);
