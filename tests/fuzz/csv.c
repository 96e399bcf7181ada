/* The CSV of nrschedctl calc. The input is a byte that picks the kind, and the file. */
#include <stdlib.h>

#include "apps/nrschedctl/calc.h"
#include "apps/nrschedctl/value.h"
#include "fuzz/fuzz.h"
#include "util/text.h"

enum {
	MAX_FILE_BYTES = 1024, /* a row of 20 bytes can ask for 25,000 numbers */
};

/* Returns whether the file was taken. Free `result` in either case. */
static bool calculate(const struct kind *kind, struct text file, struct text *result,
		      struct calc_error *error)
{
	FILE *input = fmemopen(file.bytes, file.size, "r");
	FILE *output = open_memstream(&result->bytes, &result->size);
	bool done;

	FUZZ_REQUIRE(input && output);
	done = calc_run(kind, input, "in.csv", output, error);
	fclose(input);
	fclose(output);
	return done;
}

/* The output is an input too, unless its new columns take it past a limit. */
static void require_fixed_point(const struct kind *kind, struct text result)
{
	struct calc_error error;
	struct text again;

	if (calculate(kind, result, &again, &error))
		FUZZ_REQUIRE(strcmp(again.bytes, result.bytes) == 0);
	else
		FUZZ_REQUIRE(strstr(error.text, "longer than 64 KiB") ||
			     strstr(error.text, "more than 256 cells"));
	text_free(&again);
}

static const struct kind *kind_numbered(uint32_t number)
{
	size_t count = 1;

	while (kinds[count])
		count++;
	return kinds[number % count];
}

static void run(struct wire input)
{
	const struct kind *kind = kind_numbered(wire_read(&input, 1));
	struct text file = {(char *)input.at, MIN(wire_left(&input), MAX_FILE_BYTES)}, result;
	struct calc_error error;

	if (calculate(kind, file, &result, &error))
		require_fixed_point(kind, result);
	else
		FUZZ_REQUIRE(result.size == 0 && fuzz_is_message(error.text));
	text_free(&result);
}

static void write_row(const struct kind *kind, uint32_t quarters, const char *joint, FILE *file)
{
	for (const struct kind_input *input = kind->inputs; input->name; input++) {
		value_write(input, "", input->low + (input->high - input->low) / 4 * quarters,
			    file);
		fputs(joint, file);
	}
	fputs("\"a \"\"note\"\"\"\r\n", file);
}

static void add_seed(struct fuzz_seeds *seeds, uint8_t number, uint32_t quarters)
{
	const char *joint = quarters % 2 ? "; " : ",";
	struct text seed;
	FILE *file = open_memstream(&seed.bytes, &seed.size);

	FUZZ_REQUIRE(file);
	fprintf(file, "%c%s", number, quarters % 2 ? "\ufeffA title\n\n" : "");
	for (const struct kind_input *input = kinds[number]->inputs; input->name; input++)
		fprintf(file, "%s%s", input->name, joint);
	fputs("note\n", file);
	write_row(kinds[number], quarters, joint, file);
	fclose(file);
	seeds->add(seeds, (const uint8_t *)seed.bytes, seed.size);
	text_free(&seed);
}

static void make_seeds(struct fuzz_seeds *seeds)
{
	for (uint8_t number = 0; kinds[number]; number++)
		for (uint32_t quarters = 0; quarters < 3; quarters++)
			add_seed(seeds, number, quarters);
}

const struct fuzz_target fuzz_csv = {"csv", run, make_seeds};
