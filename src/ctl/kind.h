/* The kinds of calculation. A new one is its columns, two functions and a row of `kinds`. */
#pragma once

#include <stdio.h>

#include "util/base.h"

enum {
	KIND_MAX_INPUTS = 16,
	KIND_MAX_OUTPUTS = 4,
};

/* A column of whole numbers in a range, or of names, which stand for the numbers 0 to `high`. */
struct kind_input {
	const char *name;
	uint32_t low, high;
	const char *(*name_of)(uint32_t value); /* NULL for numbers */
};

/* Why inputs that are each in range cannot be used. */
struct kind_fault {
	size_t input;
	char text[160]; /* cause and cure, to follow the value: "is too ...; use ..." */
};

struct kind {
	const char *name;
	struct kind_input inputs[KIND_MAX_INPUTS + 1]; /* both lists end at a NULL name */
	const char *outputs[KIND_MAX_OUTPUTS + 1];

	/* Both take the values in the order of `inputs`. The second writes the output cells. */
	bool (*check)(const uint32_t *value, struct kind_fault *fault);
	void (*print)(const uint32_t *value, FILE *file);
};

extern const struct kind *const kinds[]; /* ends with NULL */

/* In any letter case; NULL if there is none. */
const struct kind *kind_named(const char *name);
