/* The value in an input cell, as people and spreadsheets write it. */
#pragma once

#include "apps/nrschedctl/kind.h"

/* Names match in any letter case, and with a space or a hyphen for an underscore. */
bool value_names_match(const char *typed, const char *name);

/* On failure, fills the fault's text. */
bool value_read(const struct kind_input *input, const char *cell, uint32_t *value,
		struct kind_fault *fault);

/* In its plain form, but hexadecimal if `cell` was. */
void value_write(const struct kind_input *input, const char *cell, uint32_t value, FILE *file);
