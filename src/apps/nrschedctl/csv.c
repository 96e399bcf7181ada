#include "apps/nrschedctl/csv.h"

#include <stdlib.h>
#include <string.h>

#include "util/text.h"

#define TOO_LONG "the row is longer than 64 KiB; shorten it, or close its quotes"

static const char *const blanks[] = {" ", "\t", "\n", "\u00a0", "\u202f", "\u200b", "\ufeff"};

static char *trim(char *text)
{
	size_t length = strlen(text);
	bool trimmed = true;

	while (trimmed) {
		trimmed = false;
		for (size_t i = 0; i < COUNT_OF(blanks); i++) {
			size_t size = strlen(blanks[i]);

			if (length >= size && memcmp(text, blanks[i], size) == 0)
				text += size;
			else if (length < size ||
				 memcmp(text + length - size, blanks[i], size) != 0)
				continue;
			length -= size;
			trimmed = true;
		}
	}
	text[length] = '\0';
	return text;
}

static bool store(struct csv_record *record, char byte)
{
	if (record->used == sizeof(record->storage))
		return false;
	record->storage[record->used++] = byte;
	return true;
}

static bool at_cell_end(const struct csv_reader *reader)
{
	return *reader->next == reader->delimiter || *reader->next == '\n' || !*reader->next;
}

static void skip_spaces(struct csv_reader *reader)
{
	while (!at_cell_end(reader) && (*reader->next == ' ' || *reader->next == '\t'))
		reader->next++;
}

static const char *read_quoted(struct csv_reader *reader, struct csv_record *record)
{
	for (reader->next++; reader->next[0] != '"' || reader->next[1] == '"'; reader->next++) {
		if (!*reader->next)
			return "the quote is never closed; end the cell with another";
		reader->next += *reader->next == '"';
		reader->line += *reader->next == '\n';
		if (!store(record, *reader->next))
			return TOO_LONG;
	}
	reader->next++;
	skip_spaces(reader);
	return at_cell_end(reader) ? NULL
				   : "text follows the closing quote; double a quote in a cell";
}

static const char *read_cell(struct csv_reader *reader, struct csv_record *record)
{
	const char *error = NULL;

	skip_spaces(reader);
	if (*reader->next == '"')
		error = read_quoted(reader, record);
	for (; !error && !at_cell_end(reader); reader->next++)
		if (!store(record, *reader->next))
			return TOO_LONG;
	return error || store(record, '\0') ? error : TOO_LONG;
}

const char *csv_read(struct csv_reader *reader, struct csv_record *record)
{
	size_t filled = 0;
	char end;

	record->count = record->used = 0;
	record->line = reader->line;
	do {
		char *cell = record->storage + record->used;
		const char *error = read_cell(reader, record);

		if (error)
			return error;
		cell = trim(cell);
		if (record->count < CSV_MAX_CELLS)
			record->cell[record->count++] = cell;
		else if (*cell)
			return "the row has more than 256 cells; remove some columns";
		if (*cell)
			filled = record->count;
		end = *reader->next;
		reader->next += end != '\0';
	} while (end == reader->delimiter);
	reader->line++;
	record->count = filled;
	return NULL;
}

static bool could_be_formula(const char *text)
{
	char *end;

	if (!text[0] || !text[1] || !strchr("=+-@", text[0]))
		return false;
	(void)strtod(text, &end);
	return *end != '\0';
}

static size_t character_bytes(const char *text)
{
	size_t size = 1;

	while (size < 4 && ((unsigned char)text[size] & 0xc0) == 0x80)
		size++;
	return size;
}

void csv_write_text(const char *text, FILE *file)
{
	const char *quote = strpbrk(text, ",;\"\t\n") ? "\"" : "";

	fputs(quote, file);
	if (could_be_formula(text))
		fputc('\'', file);
	for (; *text; text += character_bytes(text)) {
		char character[5] = {0};

		memcpy(character, text, character_bytes(text));
		if (*text != '\n' && *text != '\t')
			text_make_printable(character);
		fputs(*text == '"' ? "\"\"" : character, file);
	}
	fputs(quote, file);
}
