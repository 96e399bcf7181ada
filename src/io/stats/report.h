/* The stats object of nrschedctl(1), as JSON and as tables for people. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "stats/stats.h"

enum {
	REPORT_SCHEMA = 1
};

/* NULL if memory is short. */
json_t *report_json(const struct stats *stats);

/* One line of JSON without its line end, to be freed. NULL if memory is short. */
char *report_text(const json_t *report);

/* Both print JSON or tables, and return false with errno set if memory or the file fails. */
bool report_print(const json_t *report, bool as_json, FILE *file);
bool stats_print(const struct stats *stats, bool as_json, FILE *file);
