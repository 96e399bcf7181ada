/* CSV records, RFC 4180, with any delimiter and with spaces around the cells. */
#pragma once

#include <stdio.h>

#include "util/base.h"

enum {
	CSV_MAX_CELLS = 256,
	CSV_MAX_RECORD_BYTES = 65536,
};

/* The text ends in a NUL, and its lines in \n. */
struct csv_reader {
	const char *next;
	size_t line; /* that `next` is on, from 1 */
	char delimiter;
};

/* The cells are trimmed and unquoted. The empty ones at the end do not count. */
struct csv_record {
	const char *cell[CSV_MAX_CELLS];
	size_t count;
	size_t line; /* where it starts */
	size_t used;
	char storage[CSV_MAX_RECORD_BYTES];
};

/* Returns NULL, or the cause and cure of an error in the cell at index `record->count`. */
const char *csv_read(struct csv_reader *reader, struct csv_record *record);

static inline const char *csv_cell(const struct csv_record *record, size_t index)
{
	return index < record->count ? record->cell[index] : "";
}

/* Writes one cell so that it stays text, in a spreadsheet and on a terminal. */
void csv_write_text(const char *text, FILE *file);
