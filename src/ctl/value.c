#include "ctl/value.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/options.h"

#define DIGITS "0123456789"

static int fold(char letter)
{
	return letter == ' ' || letter == '-' ? '_' : tolower((unsigned char)letter);
}

bool value_names_match(const char *typed, const char *name)
{
	for (; *typed && fold(*typed) == fold(*name); typed++)
		name++;
	return !*typed && !*name;
}

static bool is_hexadecimal(const char *cell)
{
	return strncasecmp(cell, "0x", 2) == 0;
}

/* As in 1,000 and 12.581, which are whole numbers in some countries and fractions in others. */
static bool may_have_thousands(const char *cell)
{
	size_t lead = strspn(cell, DIGITS);

	return lead >= 1 && lead <= 3 && cell[0] != '0' && cell[lead] && strchr(".,", cell[lead]) &&
	       strspn(cell + lead + 1, DIGITS) == 3 && !cell[lead + 4];
}

/* Returns NULL, or what is wrong with the cell. */
static const char *read_number(const char *cell, double *number)
{
	char plain[64], *comma, *end;
	uint64_t integer;

	if (options_read_integer(cell, &integer)) {
		*number = (double)integer;
		return NULL;
	}
	if (may_have_thousands(cell + (cell[0] == '+')))
		return "has decimals or a thousands separator; write only digits, from";
	if (cell[strspn(cell, DIGITS "+-.,eE")] || strlen(cell) >= sizeof(plain))
		return "is not a number; write only digits, from";
	snprintf(plain, sizeof(plain), "%s", cell);
	comma = strchr(plain, ',');
	if (comma)
		*comma = '.';
	*number = strtod(plain, &end);
	if (*end || end == plain)
		return "is not a number; write only digits, from";
	return *number == floor(*number) ? NULL : "is not a whole number; use";
}

static bool read_name(const struct kind_input *input, const char *cell, uint32_t *value,
		      struct kind_fault *fault)
{
	for (*value = 0; *value <= input->high; ++*value)
		if (value_names_match(cell, input->name_of(*value)))
			return true;

	snprintf(fault->text, sizeof(fault->text), "is %s; use", *cell ? "unknown" : "empty");
	for (uint32_t i = 0; i <= input->high; i++) {
		size_t used = strlen(fault->text);
		const char *joint = i == input->high ? " or" : ",";

		snprintf(fault->text + used, sizeof(fault->text) - used, "%s %s",
			 i > 0 ? joint : "", input->name_of(i));
	}
	return false;
}

bool value_read(const struct kind_input *input, const char *cell, uint32_t *value,
		struct kind_fault *fault)
{
	const char *error;
	double number = 0;

	if (input->name_of)
		return read_name(input, cell, value, fault);
	error = *cell ? read_number(cell, &number) : "is empty; use";
	if (!error && (number < input->low || number > input->high))
		error = "is out of range; use";
	if (error) {
		snprintf(fault->text, sizeof(fault->text), "%s %u to %u", error, input->low,
			 input->high);
		return false;
	}
	*value = (uint32_t)number;
	return true;
}

void value_write(const struct kind_input *input, const char *cell, uint32_t value, FILE *file)
{
	if (input->name_of)
		fputs(input->name_of(value), file);
	else
		fprintf(file, is_hexadecimal(cell) ? "0x%04x" : "%u", value);
}
