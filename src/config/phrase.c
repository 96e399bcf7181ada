#include "config/phrase.h"

#include <stdio.h>
#include <string.h>

#include "util/text.h"

void phrase_add_formatted(struct phrase *phrase, const char *format, va_list arguments)
{
	size_t size = strlen(phrase->text);

	vsnprintf(phrase->text + size, sizeof(phrase->text) - size, format, arguments);
}

void phrase_add(struct phrase *phrase, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	phrase_add_formatted(phrase, format, arguments);
	va_end(arguments);
}

struct phrase phrase_of(const char *format, ...)
{
	struct phrase phrase = {0};
	va_list arguments;

	va_start(arguments, format);
	phrase_add_formatted(&phrase, format, arguments);
	va_end(arguments);
	return phrase;
}

const char *phrase_separator(size_t index, size_t count)
{
	if (index == 0)
		return "";
	return index + 1 == count ? " or " : ", ";
}

static bool is_ascii(const char *text)
{
	while (*text && !(*text & 0x80))
		text++;
	return !*text;
}

struct phrase phrase_cure(const char *typed, const char *const *known, size_t count)
{
	struct text_suggestion suggestion = {.typed = typed};
	struct phrase all =
		phrase_of("%suse ", is_ascii(typed) ? "" : "mind its letters outside ASCII, and ");

	for (size_t i = 0; i < count; i++) {
		text_suggest(&suggestion, known[i]);
		phrase_add(&all, "%s%s", phrase_separator(i, count), known[i]);
	}
	return suggestion.best ? phrase_of("did you mean %s?", suggestion.best) : all;
}
