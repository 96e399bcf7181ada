/* Reads the reference data's vectors/NAME.csv row by row. */
#pragma once

#include <stdio.h>

#include "util/base.h"

enum {
	VECTORS_MAX_COLUMNS = 32,
	VECTORS_MAX_LINE = 4096,
};

struct vectors_line {
	char text[VECTORS_MAX_LINE];
	const char *cell[VECTORS_MAX_COLUMNS];
	size_t cells;
};

struct vectors {
	FILE *file;
	struct vectors_line header, row;
	unsigned rows;
};

/* Skips the test if the reference data is absent. */
void vectors_open(struct vectors *vectors, const char *name);

/* False after the last row, when it closes the file. A file without rows fails the test. */
bool vectors_next(struct vectors *vectors);

const char *vectors_text(const struct vectors *vectors, const char *column);
uint32_t vectors_integer(const struct vectors *vectors, const char *column);
double vectors_number(const struct vectors *vectors, const char *column);
