#include "apps/nrschedctl/calc.h"

#include <stdarg.h>
#include <string.h>

#include "apps/nrschedctl/csv.h"
#include "apps/nrschedctl/value.h"
#include "util/text.h"

enum {
	SHOWN_BYTES = 40 /* of a cell, in an error */
};

enum role {
	ROLE_SKIPPED, /* an output, or a column with neither name nor text */
	ROLE_INPUT,
	ROLE_TEXT,
};

struct column {
	enum role role;
	size_t input;
};

struct sheet {
	const struct kind *kind;
	const char *name;
	struct calc_error *error;
	struct csv_reader body; /* at the row after the header */
	struct csv_record header, row;
	struct column column[CSV_MAX_CELLS];
	size_t column_of[KIND_MAX_INPUTS];
	uint32_t value[KIND_MAX_INPUTS]; /* of `row` */
};

static bool fail(struct sheet *sheet, size_t line, const char *format, ...) PRINTF_LIKE(3);

static bool fail(struct sheet *sheet, size_t line, const char *format, ...)
{
	char *text = sheet->error->text, place[24] = "", cause[384];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(cause, sizeof(cause), format, arguments);
	va_end(arguments);
	if (line > 0)
		snprintf(place, sizeof(place), ":%zu", line);
	snprintf(text, sizeof(sheet->error->text), "%.300s%s: %s", sheet->name, place, cause);
	text_make_printable(text);
	return false;
}

static size_t find_cell(const struct csv_record *record, size_t from, const char *name)
{
	while (from < record->count && !value_names_match(record->cell[from], name))
		from++;
	return from;
}

static size_t count_inputs_named(const struct kind *kind, const struct csv_record *record)
{
	size_t count = 0;

	for (const struct kind_input *input = kind->inputs; input->name; input++)
		count += find_cell(record, 0, input->name) < record->count;
	return count;
}

/* A faulty line counts as far as it can be read, and loses only to a sound one that is as good. */
static size_t rate_as_header(struct sheet *sheet, struct csv_reader reader)
{
	bool is_sound = !csv_read(&reader, &sheet->row);
	size_t named = count_inputs_named(sheet->kind, &sheet->row);

	return named ? 2 * named + is_sound : 0;
}

/* The header is the first line that names the most inputs, and that tells the delimiter too. */
static bool find_header(struct sheet *sheet, const char *text)
{
	size_t best = 0;

	for (size_t line = 1; *text && line <= CALC_MAX_TITLE_LINES + 1; line++) {
		for (const char *delimiter = ",;\t|"; *delimiter; delimiter++) {
			struct csv_reader start = {text, line, *delimiter};
			size_t rating = rate_as_header(sheet, start);

			if (rating > best) {
				best = rating;
				sheet->body = start;
			}
		}
		text = strchrnul(text, '\n');
		text += *text != '\0';
	}
	return best > 0;
}

static bool read_record(struct sheet *sheet, struct csv_reader *reader, struct csv_record *record)
{
	const char *error = csv_read(reader, record);

	return !error || fail(sheet, record->line, "column %zu: %s", record->count + 1, error);
}

static bool fail_for_header(struct sheet *sheet, size_t line, const char *cause)
{
	char names[256] = "";

	for (const struct kind_input *input = sheet->kind->inputs; input->name; input++)
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
			 *names ? "," : "", input->name);
	return fail(sheet, line, "%s; calc %s needs a header with %s", cause, sheet->kind->name,
		    names);
}

static bool is_output(const struct kind *kind, const char *title)
{
	for (const char *const *output = kind->outputs; *output; output++)
		if (value_names_match(title, *output))
			return true;
	return false;
}

static bool fail_for_column(struct sheet *sheet, const char *name)
{
	struct text_suggestion suggestion = {.typed = name};
	char cause[160];

	for (size_t i = 0; i < sheet->header.count; i++)
		if (sheet->column[i].role == ROLE_TEXT)
			text_suggest(&suggestion, sheet->header.cell[i]);
	if (suggestion.best)
		snprintf(cause, sizeof(cause), "no column is named %s (is \"%.*s\" misspelt?)",
			 name, SHOWN_BYTES, suggestion.best);
	else
		snprintf(cause, sizeof(cause), "no column is named %s", name);
	return fail_for_header(sheet, sheet->header.line, cause);
}

static bool map_columns(struct sheet *sheet)
{
	const struct csv_record *header = &sheet->header;
	const char *missing = NULL;

	for (size_t i = 0; i < header->count; i++)
		if (*header->cell[i] && !is_output(sheet->kind, header->cell[i]))
			sheet->column[i].role = ROLE_TEXT;
	for (size_t input = 0; sheet->kind->inputs[input].name; input++) {
		const char *name = sheet->kind->inputs[input].name;
		size_t first = find_cell(header, 0, name);
		size_t second = find_cell(header, first + 1, name);

		if (second < header->count)
			return fail(sheet, header->line,
				    "columns %zu and %zu are both %s; remove one", first + 1,
				    second + 1, name);
		if (first < header->count)
			sheet->column[first] = (struct column){ROLE_INPUT, input};
		else if (!missing)
			missing = name;
		sheet->column_of[input] = first;
	}
	return !missing || fail_for_column(sheet, missing);
}

static bool fail_for_value(struct sheet *sheet, const struct kind_fault *fault)
{
	size_t column = sheet->column_of[fault->input];
	const char *cell = csv_cell(&sheet->row, column);

	return fail(sheet, sheet->row.line, "column %zu (%s): \"%.*s%s\" %s", column + 1,
		    sheet->kind->inputs[fault->input].name, SHOWN_BYTES, cell,
		    strlen(cell) > SHOWN_BYTES ? "..." : "", fault->text);
}

static bool read_values(struct sheet *sheet)
{
	const struct kind *kind = sheet->kind;
	struct kind_fault fault;

	if (sheet->row.count > sheet->header.count)
		return fail(sheet, sheet->row.line,
			    "column %zu lies beyond the header; name it, or quote the cell that "
			    "has a \"%c\" in it",
			    sheet->row.count, sheet->body.delimiter);
	for (fault.input = 0; kind->inputs[fault.input].name; fault.input++)
		if (!value_read(&kind->inputs[fault.input],
				csv_cell(&sheet->row, sheet->column_of[fault.input]),
				&sheet->value[fault.input], &fault))
			return fail_for_value(sheet, &fault);
	return !kind->check || kind->check(sheet->value, &fault) || fail_for_value(sheet, &fault);
}

/* A column without a name is kept if it holds something: row numbers, say. */
static void note_unnamed_columns(struct sheet *sheet)
{
	for (size_t i = 0; i < sheet->row.count; i++)
		if (!*sheet->header.cell[i] && *sheet->row.cell[i])
			sheet->column[i].role = ROLE_TEXT;
}

static void write_header(const struct sheet *sheet, FILE *output)
{
	for (size_t i = 0; i < sheet->header.count; i++) {
		if (sheet->column[i].role == ROLE_SKIPPED)
			continue;
		if (sheet->column[i].role == ROLE_INPUT)
			fputs(sheet->kind->inputs[sheet->column[i].input].name, output);
		else
			csv_write_text(sheet->header.cell[i], output);
		fputc(',', output);
	}
	for (const char *const *name = sheet->kind->outputs; *name; name++)
		fprintf(output, "%s%c", *name, name[1] ? ',' : '\n');
}

static void write_row(const struct sheet *sheet, FILE *output)
{
	for (size_t i = 0; i < sheet->header.count; i++) {
		const char *cell = csv_cell(&sheet->row, i);
		size_t input = sheet->column[i].input;

		if (sheet->column[i].role == ROLE_SKIPPED)
			continue;
		if (sheet->column[i].role == ROLE_INPUT)
			value_write(&sheet->kind->inputs[input], cell, sheet->value[input], output);
		else
			csv_write_text(cell, output);
		fputc(',', output);
	}
	sheet->kind->print(sheet->value, output);
	fputc('\n', output);
}

/* A table that was copied from Markdown ends in a code fence. */
static bool is_blank(const struct csv_record *row)
{
	return row->count == 0 || (row->count == 1 && strcmp(row->cell[0], "```") == 0);
}

/* Without an output, this only checks. */
static bool walk_rows(struct sheet *sheet, FILE *output)
{
	for (struct csv_reader reader = sheet->body; *reader.next;) {
		if (!read_record(sheet, &reader, &sheet->row))
			return false;
		if (is_blank(&sheet->row))
			continue;
		if (!read_values(sheet))
			return false;
		if (output)
			write_row(sheet, output);
		else
			note_unnamed_columns(sheet);
	}
	return true;
}

static bool calculate(struct sheet *sheet, const char *text, FILE *output)
{
	if (!text[strspn(text, " \t\n")])
		return fail_for_header(sheet, 0, "the input is empty");
	_Static_assert(CALC_MAX_TITLE_LINES == 100 && CSV_MAX_CELLS == 256, "the text names them");
	if (!find_header(sheet, text))
		return fail_for_header(sheet, 1,
				       "no line near the top names a column (101 lines and 256 "
				       "columns are searched)");
	if (!read_record(sheet, &sheet->body, &sheet->header) || !map_columns(sheet) ||
	    !walk_rows(sheet, NULL))
		return false;
	write_header(sheet, output);
	return walk_rows(sheet, output);
}

bool calc_run(const struct kind *kind, FILE *input, const char *name, FILE *output,
	      struct calc_error *error)
{
	struct sheet sheet = {.kind = kind, .name = name, .error = error};
	struct text_error text_error;
	struct text text;
	bool done;

	if (!text_read(&text, input, CALC_MAX_BYTES, &text_error))
		return fail(&sheet, text_error.line, "%s", text_error.cause);
	done = calculate(&sheet, text.bytes, output);
	text_free(&text);
	return done;
}
