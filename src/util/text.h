/* Users' text, however an editor or a spreadsheet saved it. */
#pragma once

#include <stdio.h>

#include "util/base.h"

/* Valid UTF-8 without a byte-order mark. Lines end in \n, and a NUL follows the last byte. */
struct text {
	char *bytes;
	size_t size;
};

struct text_error {
	size_t line; /* from 1; 0 if the cause has no place */
	char cause[160];
};

/*
 * These take UTF-8, UTF-16 and UTF-32, marked or not, with any line ends. They refuse other
 * encodings, which they could only guess, and more than `max_bytes` of input.
 */
bool text_load(struct text *text, const char *path, size_t max_bytes, struct text_error *error);
bool text_read(struct text *text, FILE *file, size_t max_bytes, struct text_error *error);
bool text_decode(struct text *text, const char *bytes, size_t size, size_t max_bytes,
		 struct text_error *error);
void text_free(struct text *text);

/* Whether a string is UTF-8 with no control character, line separator or change of direction. */
bool text_is_printable(const char *string);

/* Makes it so, by replacing bytes with question marks. */
void text_make_printable(char *string);

/* "Did you mean": set `typed`, and offer each known word. `best` stays NULL if none is close. */
struct text_suggestion {
	const char *typed;
	const char *best;
	size_t distance;
};

void text_suggest(struct text_suggestion *suggestion, const char *known);
