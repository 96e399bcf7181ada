#include "support/vectors.h"

#include <stdlib.h>
#include <string.h>

#include "support/test.h"

static bool read_line(FILE *file, struct vectors_line *line)
{
	char *rest = line->text;

	if (!fgets(line->text, sizeof(line->text), file))
		return false;
	line->text[strcspn(line->text, "\r\n")] = '\0';
	for (line->cells = 0; rest && line->cells < VECTORS_MAX_COLUMNS; line->cells++)
		line->cell[line->cells] = strsep(&rest, ",");
	return true;
}

void vectors_open(struct vectors *vectors, const char *name)
{
	char relative[64];

	snprintf(relative, sizeof(relative), "vectors/%s.csv", name);
	*vectors = (struct vectors){.file = fopen(test_shared_path(relative), "r")};
	ck_assert(vectors->file && read_line(vectors->file, &vectors->header));
}

bool vectors_next(struct vectors *vectors)
{
	if (read_line(vectors->file, &vectors->row)) {
		vectors->rows++;
		return true;
	}
	fclose(vectors->file);
	ck_assert_uint_gt(vectors->rows, 0);
	return false;
}

const char *vectors_text(const struct vectors *vectors, const char *column)
{
	for (size_t i = 0; i < vectors->header.cells && i < vectors->row.cells; i++)
		if (strcmp(vectors->header.cell[i], column) == 0)
			return vectors->row.cell[i];
	ck_abort_msg("row %u has no column %s", vectors->rows, column);
	return "";
}

uint32_t vectors_integer(const struct vectors *vectors, const char *column)
{
	return (uint32_t)strtoul(vectors_text(vectors, column), NULL, 10);
}

double vectors_number(const struct vectors *vectors, const char *column)
{
	return strtod(vectors_text(vectors, column), NULL);
}
