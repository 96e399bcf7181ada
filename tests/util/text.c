#include "util/text.h"

#include <iconv.h>
#include <string.h>

#include "support/test.h"
#include "util/rng.h"

#define BYTES(literal) literal, sizeof(literal) - 1

enum {
	LIMIT = 1 << 16
};

static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
static const char *const line_ends[] = {"\n", "\r\n", "\r"};

TEST_EACH(every_encoding_mark_and_line_end_gives_the_same_text, 5 * 3 * 2)
{
	const char *end = line_ends[run / 5 % 3];
	char clean[64], saved[256], *in = clean, *out = saved;
	size_t size, room = sizeof(saved);
	iconv_t converter = iconv_open(encodings[run % 5], "UTF-8");
	struct text_error error;
	struct text text;

	snprintf(clean, sizeof(clean), "%sa: é%s%s语📡%s", run / 15 ? "\ufeff" : "", end, end, end);
	size = strlen(clean);
	ck_assert_uint_eq(iconv(converter, &in, &size, &out, &room), 0);
	iconv_close(converter);
	ck_assert(text_decode(&text, saved, sizeof(saved) - room, LIMIT, &error));
	ck_assert_str_eq(text.bytes, "a: é\n\n语📡\n");
	ck_assert_uint_eq(text.size, strlen(text.bytes));
	text_free(&text);
}

static const struct {
	const char *bytes;
	size_t size, line;
	const char *cause;
} broken[] = {
	{BYTES("a\r\nb\rcaf\xe9\n"), 3, "not valid UTF-8"},
	{BYTES("a\n\xc0\xaf"), 2, "not valid UTF-8"},
	{BYTES("ab\xed\xa0\x80"), 1, "not valid UTF-8"},
	{BYTES("ab\xf4\x90\x80\x80"), 1, "not valid UTF-8"},
	{BYTES("a\n\xe2\x82"), 2, "not valid UTF-8"},
	{BYTES("abc\nd\0e"), 2, "zero byte"},
	{BYTES("\xff\xfex\0\n\0y"), 2, "not valid UTF-16LE"},
	{BYTES("\xfe\xff\xd8\0\0x"), 1, "not valid UTF-16BE"},
};

TEST_EACH(broken_text_is_refused_with_its_line, COUNT_OF(broken))
{
	struct text_error error;
	struct text text;

	ck_assert(!text_decode(&text, broken[run].bytes, broken[run].size, LIMIT, &error));
	ck_assert_uint_eq(error.line, broken[run].line);
	ck_assert_msg(strstr(error.cause, broken[run].cause), "%s", error.cause);
}

TEST_EACH(a_file_is_read_up_to_its_limit_and_no_further, 2)
{
	static char bytes[2 * LIMIT];
	FILE *file = fmemopen(memset(bytes, 'x', sizeof(bytes)), run ? sizeof(bytes) : LIMIT, "r");
	struct text_error error;
	struct text text;

	ck_assert_int_eq(text_read(&text, file, LIMIT, &error), !run);
	ck_assert_uint_eq(text.size, run ? 0 : LIMIT);
	ck_assert_int_le(ftell(file), LIMIT + 1);
	if (run)
		ck_assert_str_eq(error.cause, "too large; the limit is 65536 bytes");
	text_free(&text);
	fclose(file);
}

TEST(an_unreadable_file_is_refused_with_the_cause)
{
	struct text_error error;
	struct text text;

	ck_assert(!text_load(&text, test_source_path("conf/absent"), LIMIT, &error));
	ck_assert_str_eq(error.cause, "cannot be opened: No such file or directory");
	ck_assert(!text_load(&text, test_source_path("conf"), LIMIT, &error));
	ck_assert_str_eq(error.cause, "cannot be read: Is a directory");
}

TEST(random_bytes_are_refused_or_become_clean_text)
{
	static const char alphabet[] = "a\r\n\0\xff\xfe\xef\xbb\xbf\xd8\xc3\xa9";
	struct rng rng = rng_seed(1, 0);
	size_t accepted = 0;

	for (int i = 0; i < 3000; i++) {
		size_t size = rng_between(&rng, 0, 8);
		struct text_error error;
		struct text text;
		char bytes[8];

		for (size_t j = 0; j < size; j++)
			bytes[j] = alphabet[rng_between(&rng, 0, sizeof(alphabet) - 2)];
		if (!text_decode(&text, bytes, size, LIMIT, &error))
			continue;
		accepted++;
		ck_assert(strlen(text.bytes) == text.size && !strchr(text.bytes, '\r'));
		text_free(&text);
	}
	ck_assert_uint_gt(accepted, 300);
}

TEST(what_could_steer_a_terminal_is_replaced)
{
	char string[] = "é\n\x1b[2J\xc2\x9b\xff语\xe2\x80\xa8.";

	ck_assert(!text_is_printable(string));
	text_make_printable(string);
	ck_assert_str_eq(string, "é??[2J???语???.");
	ck_assert(text_is_printable(string));
}

static const char *const suggestions[][2] = {
	{"polcy", "policy"},
	{"PRSB", "prbs"},
	{"deadline", "deadline_ms"},
	{"max_rate", "max-rate"},
	{"xy", NULL},
	{"bandwidth", NULL},
	{"", NULL},
};

TEST_EACH(only_a_close_word_is_suggested, COUNT_OF(suggestions))
{
	static const char *const known[] = {"pf", "prbs", "policy", "deadline_ms", "max-rate"};
	struct text_suggestion suggestion = {.typed = suggestions[run][0]};

	for (size_t i = 0; i < COUNT_OF(known); i++)
		text_suggest(&suggestion, known[i]);
	ck_assert_pstr_eq(suggestion.best, suggestions[run][1]);
}
