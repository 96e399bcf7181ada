#include "apps/nrschedctl/value.h"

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

/* A column of fractions that all lie below a thousand has one reading of 3.125. */
static bool is_ambiguous(const struct kind_input *input, const char *cell)
{
	return may_have_thousands(cell + (cell[0] == '+')) &&
	       (input->form != KIND_THOUSANDTHS || input->high >= 1000 * KIND_ONE);
}

/* Returns NULL, or what is wrong with the cell. */
static const char *read_number(const struct kind_input *input, const char *cell, double *number)
{
	char plain[64], *comma, *end;
	uint64_t integer;

	if (options_read_integer(cell, &integer)) {
		*number = (double)integer;
		return NULL;
	}
	if (is_ambiguous(input, cell))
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
	return NULL;
}

static bool read_name(const struct kind_input *input, const char *cell, uint32_t *value,
		      struct kind_fault *fault)
{
	for (*value = input->low; *value <= input->high; ++*value)
		if (value_names_match(cell, input->name_of(*value)))
			return true;

	snprintf(fault->text, sizeof(fault->text), "is %s; use", *cell ? "unknown" : "empty");
	for (uint32_t i = input->low; i <= input->high; i++) {
		size_t used = strlen(fault->text);
		const char *joint = i == input->high ? " or" : ",";

		snprintf(fault->text + used, sizeof(fault->text) - used, "%s %s",
			 i > input->low ? joint : "", input->name_of(i));
	}
	return false;
}

/* A spreadsheet keeps leading zeros behind an apostrophe. */
static bool read_bitmap(const struct kind_input *input, const char *cell, uint32_t *value,
			struct kind_fault *fault)
{
	const char *digits = cell + (*cell == '\'');
	size_t count = strspn(digits, "01");

	if (!count || digits[count] || count > highest_bit(input->high))
		return kind_refuse(fault, fault->input,
				   "is not a bitmap; write 1 to %u zeros and ones, as in 010",
				   highest_bit(input->high));
	for (*value = 1; count > 0; count--)
		*value = *value << 1 | (digits[count - 1] == '1');
	return true;
}

static bool read_scaled(const struct kind_input *input, const char *cell, uint32_t *value,
			struct kind_fault *fault)
{
	uint32_t one = input->form == KIND_THOUSANDTHS ? KIND_ONE : 1;
	double number = 0;
	const char *error = *cell ? read_number(input, cell, &number) : "is empty; use";
	double steps = round(number * one);

	if (!error && steps / one != number)
		error = one == 1 ? "is not a whole number; use"
				 : "has more than three decimals; use";
	if (!error && (steps < input->low || steps > input->high))
		error = "is out of range; use";
	if (error)
		return kind_refuse(fault, fault->input, "%s %.10g to %.10g", error,
				   (double)input->low / one, (double)input->high / one);
	*value = (uint32_t)steps;
	return true;
}

bool value_read(const struct kind_input *input, const char *cell, uint32_t *value,
		struct kind_fault *fault)
{
	if (input->name_of)
		return read_name(input, cell, value, fault);
	if (input->form == KIND_BITMAP)
		return read_bitmap(input, cell, value, fault);
	return read_scaled(input, cell, value, fault);
}

void value_write(const struct kind_input *input, const char *cell, uint32_t value, FILE *file)
{
	if (input->name_of)
		fputs(input->name_of(value), file);
	else if (input->form == KIND_BITMAP)
		for (; value > 1; value >>= 1)
			fputc(value & 1 ? '1' : '0', file);
	else if (input->form == KIND_THOUSANDTHS)
		fprintf(file, "%.10g", (double)value / KIND_ONE);
	else
		fprintf(file, is_hexadecimal(cell) ? "0x%04x" : "%u", value);
}
