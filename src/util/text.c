#include "util/text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
	FIRST_READ_BYTES = 4096,
	MAX_WORD_BYTES = 64, /* longer words get no suggestion */
};

static const char byte_order_mark[] = "\xef\xbb\xbf";

PRINTF_LIKE(3) static bool fail(struct text_error *error, size_t line, const char *format, ...)
{
	va_list arguments;

	error->line = line;
	va_start(arguments, format);
	vsnprintf(error->cause, sizeof(error->cause), format, arguments);
	va_end(arguments);
	return false;
}

/* The bytes of the UTF-8 character at the start of a string; 0 if it is malformed (RFC 3629). */
static size_t read_character(const char *string, uint32_t *code)
{
	static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
	const uint8_t *bytes = (const uint8_t *)string;
	size_t size = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;

	*code = bytes[0];
	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
		return 0;
	*code &= 0x7fU >> size;
	for (size_t i = 1; i < size; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3f);
	}
	if (*code < least[size] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff))
		return 0;
	return size;
}

/*
 * The encoding, by the byte-order mark or the zeros around a first ASCII character: YAML 1.2 5.2.
 */
static const char *detect_encoding(const char *bytes, size_t size)
{
	if (size >= 4 && !bytes[0] && !bytes[1] && bytes[3])
		return "UTF-32BE";
	if (size >= 4 && bytes[0] && !bytes[2] && !bytes[3])
		return "UTF-32LE";
	if (size >= 2 && ((!bytes[0] && bytes[1]) || memcmp(bytes, "\xfe\xff", 2) == 0))
		return "UTF-16BE";
	if (size >= 2 && ((bytes[0] && !bytes[1]) || memcmp(bytes, "\xff\xfe", 2) == 0))
		return "UTF-16LE";
	return "UTF-8";
}

/* The name of an office format that the bytes start as; NULL for anything else. */
static const char *detect_document(const char *bytes, size_t size)
{
	static const char *const signatures[][2] = {
		{"PK\3\4", "a workbook, a document or a ZIP archive"},
		{"\xd0\xcf\x11\xe0", "an Excel workbook or a Word document"},
		{"{\\rtf1", "rich text"},
	};

	for (size_t i = 0; i < COUNT_OF(signatures); i++)
		if (size >= strlen(signatures[i][0]) &&
		    memcmp(bytes, signatures[i][0], strlen(signatures[i][0])) == 0)
			return signatures[i][1];
	return NULL;
}

/* Stops at the first bytes that are not in the encoding, and returns whether there were none. */
static bool convert(struct text *text, size_t room, const char *encoding, const char *bytes,
		    size_t size)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	char *in = (char *)bytes, *out = text->bytes;

	if ((intptr_t)converter == -1)
		return false;
	if (size)
		iconv(converter, &in, &size, &out, &room);
	iconv_close(converter);
	text->size = (size_t)(out - text->bytes);
	return size == 0;
}

/* Drops the byte-order mark, and turns CR and CRLF into LF. */
static void tidy(struct text *text)
{
	const char *in = text->bytes, *end = text->bytes + text->size;
	char *out = text->bytes;

	while (strncmp(in, byte_order_mark, strlen(byte_order_mark)) == 0)
		in += strlen(byte_order_mark);
	for (; in < end; in++) {
		if (*in != '\r')
			*out++ = *in;
		else if (in[1] != '\n')
			*out++ = '\n';
	}
	*out = '\0';
	text->size = (size_t)(out - text->bytes);
}

static bool check(const struct text *text, bool converted, const char *encoding,
		  struct text_error *error)
{
	size_t line = 1, at = 0, step;
	uint32_t code;

	for (; at < text->size && (step = read_character(text->bytes + at, &code)); at += step) {
		if (code == 0)
			return fail(error, line,
				    "a zero byte, so this is not text; save it as plain UTF-8");
		line += code == '\n';
	}
	if (at < text->size || !converted)
		return fail(error, line, "this line is not valid %s; save the file as UTF-8",
			    encoding);
	return true;
}

bool text_decode(struct text *text, const char *bytes, size_t size, size_t max_bytes,
		 struct text_error *error)
{
	const char *encoding = detect_encoding(bytes, size),
		   *document = detect_document(bytes, size);
	size_t room = size + size / 2; /* two bytes of UTF-16 become three at most */
	bool converted;

	*text = (struct text){0};
	if (document)
		return fail(error, 0, "this is %s; save it as plain text, or a table as CSV",
			    document);
	if (size > max_bytes)
		return fail(error, 0, "too large; the limit is %zu bytes", max_bytes);
	text->bytes = calloc(room + 1, 1);
	if (!text->bytes)
		return fail(error, 0, "out of memory");
	converted = convert(text, room, encoding, bytes, size);
	tidy(text);
	if (check(text, converted, encoding, error))
		return true;
	text_free(text);
	return false;
}

/* Reads to the end, or to `limit` bytes. On failure, errno has the cause. */
static bool read_bytes(struct text *raw, FILE *file, size_t limit)
{
	for (size_t room = FIRST_READ_BYTES; raw->size < limit && !feof(file); room *= 2) {
		char *larger = realloc(raw->bytes, MIN(room, limit));

		if (!larger)
			return false;
		raw->bytes = larger;
		raw->size += fread(larger + raw->size, 1, MIN(room, limit) - raw->size, file);
		if (ferror(file))
			return false;
	}
	return true;
}

bool text_read(struct text *text, FILE *file, size_t max_bytes, struct text_error *error)
{
	struct text raw = {0};
	bool done;

	*text = (struct text){0};
	if (read_bytes(&raw, file, max_bytes + 1))
		done = text_decode(text, raw.bytes, raw.size, max_bytes, error);
	else
		done = fail(error, 0, "cannot be read: %s", strerror(errno));
	text_free(&raw);
	return done;
}

bool text_load(struct text *text, const char *path, size_t max_bytes, struct text_error *error)
{
	FILE *file = fopen(path, "re");
	bool done;

	*text = (struct text){0};
	if (!file)
		return fail(error, 0, "cannot be opened: %s", strerror(errno));
	done = text_read(text, file, max_bytes, error);
	fclose(file);
	return done;
}

void text_free(struct text *text)
{
	free(text->bytes);
	*text = (struct text){0};
}

static bool is_printable(uint32_t code)
{
	bool is_control = code < 0x20 || (code >= 0x7f && code < 0xa0);
	bool moves_text = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);

	return !is_control && !moves_text;
}

static size_t printable_span(const char *string)
{
	size_t span = 0, step;
	uint32_t code;

	while ((step = read_character(string + span, &code)) && is_printable(code))
		span += step;
	return span;
}

bool text_is_printable(const char *string)
{
	return !string[printable_span(string)];
}

void text_make_printable(char *string)
{
	while (*(string += printable_span(string)))
		*string = '?';
}

static bool same_letter(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The fewest letters to insert, drop, change or swap with a neighbour. */
static size_t edit_distance(const char *a, size_t a_size, const char *b, size_t b_size)
{
	uint8_t cost[MAX_WORD_BYTES + 1][MAX_WORD_BYTES + 1];

	for (size_t i = 0; i <= MAX_WORD_BYTES; i++)
		cost[i][0] = cost[0][i] = (uint8_t)i;
	for (size_t i = 1; i <= a_size; i++) {
		for (size_t j = 1; j <= b_size; j++) {
			int best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;

			best = MIN(best, cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
			if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
			    same_letter(a[i - 2], b[j - 1]))
				best = MIN(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = (uint8_t)best;
		}
	}
	return cost[a_size][b_size];
}

void text_suggest(struct text_suggestion *suggestion, const char *known)
{
	size_t typed_size = strlen(suggestion->typed), known_size = strlen(known);
	size_t shorter = MIN(typed_size, known_size), longer = MAX(typed_size, known_size);
	size_t distance;
	bool shares_stem;

	if (longer > MAX_WORD_BYTES)
		return;
	distance = edit_distance(suggestion->typed, typed_size, known, known_size);
	/* A word without its unit, such as "deadline" for "deadline_ms", is close however short. */
	shares_stem = shorter >= 3 && strncasecmp(suggestion->typed, known, shorter) == 0;
	if (distance > longer / 3 && !shares_stem)
		return;
	if (!suggestion->best || distance < suggestion->distance) {
		suggestion->best = known;
		suggestion->distance = distance;
	}
}
