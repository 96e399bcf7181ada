/* The stats object for people. */
#pragma once

#include <jansson.h>
#include <stdio.h>

enum {
	TABLES_MAX_WIDTH = 100,
	TABLES_MAX_UES = 32,
};

/* Takes any JSON: what is missing shows as a dash, and text is made safe for a terminal. */
void tables_print(const json_t *report, FILE *file);
