/* Finds the first key in which two configurations differ. */
#pragma once

#include "config/phrase.h"

/* A struct that a table of keys fills, in two versions. */
struct comparison {
	const char *section; /* a top-level key, or "" for the whole file */
	const uint8_t *a, *b;
	const char *const *ignored; /* keys, dotted from the section on and up to a NULL */
	const uint8_t *scenario_a,
		*scenario_b; /* their parts of struct scenario, if they have any */
};

#define COMPARISON(section, a, b, ...) \
	((struct comparison){section, (const uint8_t *)(a), (const uint8_t *)(b), \
			     (const char *const[]){__VA_ARGS__, NULL}, NULL, NULL})

/* False if they are alike. Otherwise adds the first such key to `path`. */
bool compare_differ(struct comparison comparison, struct phrase *path);
