/* Part of an error message, built piece by piece. What does not fit is cut off. */
#pragma once

#include <stdarg.h>

#include "config/config.h"

struct phrase {
	char text[sizeof(struct config_error)];
};

struct phrase phrase_of(const char *format, ...) PRINTF_LIKE(1);
void phrase_add(struct phrase *phrase, const char *format, ...) PRINTF_LIKE(2);
void phrase_add_formatted(struct phrase *phrase, const char *format, va_list arguments)
	__attribute__((format(printf, 2, 0)));

/* What goes before word `index` of `count` in "a, b or c". */
const char *phrase_separator(size_t index, size_t count);

/* For a word that is none of `known`: "did you mean b?", or else "use a, b or c". */
struct phrase phrase_cure(const char *typed, const char *const *known, size_t count);
